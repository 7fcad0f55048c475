"""Forms of text for matching. Stored text is never folded."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

_DECORATION = re.compile(r"[\s\-_‐–—《》\u200b\ufeff]+")
# With the hyphens of the standard or of the older national form, or with none. A carrier mark such as /V·S may follow.
_ISRC = re.compile(
    r"(?:isrc:?)?([a-z]{2}-[a-z0-9]{3}-\d\d-(?:\d{5}|\d{4}-\d|\d{3}-\d\d)|[a-z]{2}[a-z0-9]{3}\d{7})(?:/[av][.·・•][a-z].*)?"
)
# A Chinese ISBN may be followed by its class and serial number, such as /J·123.
_ISBN = re.compile(r"(isbn:?)?([\d-]{9,16}[\dx])(?:/[a-z]{1,2}[.·・•]\d+)?")


@cache
def _converter(direction: str = "t2s") -> Any:
    import opencc

    return opencc.OpenCC(direction)


class CharacterTable(dict[int, str]):
    """A table for `str.translate` that works out each character when it is first met.

    `translate` takes only a mapping, and is many times faster with a dict than with a cached function behind one.
    """

    def __init__(self, replace: Callable[[str], str]) -> None:
        self._replace = replace

    def __missing__(self, code: int) -> str:
        self[code] = self._replace(chr(code))
        return self[code]


def _simplify(character: str) -> str:
    """One character for one, so that a match has the same offsets in the folded and the written text."""
    is_han = 0x3400 <= ord(character) < 0xA000 or ord(character) > 0x1FFFF
    if not is_han:
        return character
    folded: str = _converter().convert(character)
    return folded if len(folded) == 1 else character


_SIMPLIFIED = CharacterTable(_simplify)


def simplified(text: str) -> str:
    return text if text.isascii() else text.translate(_SIMPLIFIED)


@cache
def _by_simplified_form() -> dict[str, str]:
    characters = list(map(chr, range(0x3400, 0xA000)))
    forms: dict[str, str] = {}
    for character, simple in zip(characters, _converter().convert("\n".join(characters)).split("\n"), strict=True):
        if simple != character:
            forms[simple] = forms.get(simple, "") + character
    return forms


def in_either_script(character: str) -> str:
    """The characters that are simplified as this one is: 发, 發 and 髮."""
    simple = simplified(character)
    return "".join(dict.fromkeys(simple + _by_simplified_form().get(simple, "") + character))


def traditional_forms(text: str) -> list[str]:
    """As it is usually written in general, in Taiwan and in Hong Kong."""
    return [_converter(direction).convert(text) for direction in ("s2t", "s2tw", "s2hk")]


def narrow(text: str) -> str:
    """Full-width digits, letters and signs as ASCII."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).replace("∶", ":").replace("−", "-")


@lru_cache(maxsize=65536)
def label_key(text: str) -> str:
    """A label or term without width, case, script, spacing, hyphens or a form's `*` and `：`."""
    return simplified(_DECORATION.sub("", narrow(text).casefold()).strip("*:"))


@lru_cache(maxsize=256)
def title_key(text: str) -> str:
    """A title without width, case, script or spacing. Hyphens stay: 2003-1-11 is not 2003-11-1."""
    key = simplified("".join(narrow(text).casefold().split())).rstrip("。")
    wholly_in_marks = key.startswith("《") and key.find("》") == len(key) - 1
    return key[1:-1] if wholly_in_marks else key


def _isrc(folded: str) -> str:
    match = _ISRC.fullmatch(folded)
    if not match:
        return ""
    from stdnum import isrc

    code = match[1].replace("-", "")
    return code if isrc.is_valid(code) else ""


def _isbn(folded: str) -> str:
    """One date or shelf number in eleven passes the check digit, so its hyphens must be an ISBN's too."""
    match = _ISBN.fullmatch(folded)
    if not match:
        return ""
    from stdnum import isbn

    says_so, written = match.groups()
    code = written.replace("-", "")
    if not isbn.is_valid(code):
        return ""
    if says_so or "-" not in written:
        return code
    prefix, group, *_ = isbn.split(code)
    start = f"{prefix}-{group}-".lstrip("-")
    is_parted_like_one = written.startswith((start, f"{prefix}-{code[3:]}")) and len(group) > 0
    return code if is_parted_like_one else ""


def published_code(text: str) -> str:
    """A real ISRC or ISBN without its hyphens, or nothing for any other identifier."""
    folded = "".join(narrow(text).casefold().split())
    return _isrc(folded) or _isbn(folded)


@lru_cache(maxsize=256)
def identifier_key(text: str) -> str:
    """An identifier without width, case or spacing. Only a real ISRC or ISBN loses its hyphens too."""
    return published_code(text) or re.sub(r"^isbn:?(?=\d)", "", "".join(narrow(text).casefold().split()))
