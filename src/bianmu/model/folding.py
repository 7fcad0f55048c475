"""Forms of text for matching. Stored text is never folded."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

_DECORATION = re.compile(r"[\s\-_‐–—《》\u200b\ufeff]+")
_PUBLISHED_CODE = re.compile(r"(?:isrc|isbn)?:?([a-z]{2}-?[a-z0-9]{3}-?\d\d-?[\d-]{5,6}|[\d-]{12,16}[\dx])(?:/.*)?")


@cache
def _converter() -> Any:
    import opencc

    return opencc.OpenCC("t2s")


class _Simplified(dict[int, str]):
    """Character by character, so that a match has the same offsets in the folded and the written text."""

    def __missing__(self, code: int) -> str:
        character = chr(code)
        folded = _converter().convert(character) if 0x3400 <= code < 0xA000 or code > 0x1FFFF else character
        self[code] = folded if len(folded) == 1 else character
        return self[code]


_SIMPLIFIED = _Simplified()


def simplified(text: str) -> str:
    return text if text.isascii() else text.translate(_SIMPLIFIED)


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
    return key[1:-1] if key.startswith("《") and key.find("》") == len(key) - 1 else key


def identifier_key(text: str) -> str:
    """An identifier without width, case or spacing; an ISRC or ISBN also without its hyphens."""
    key = re.sub(r"^isbn:?(?=\d)", "", "".join(narrow(text).casefold().split()))
    code = _PUBLISHED_CODE.fullmatch(key)
    return code[1].replace("-", "") if code else key
