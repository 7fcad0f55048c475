"""Where a text that lists values is cut. Some marks always separate, and others only if their column shows it."""

import re
from collections.abc import Callable, Iterable, Sequence
from enum import Enum
from functools import cache
from typing import NamedTuple

from bianmu.formats.assembly.splitting import cut
from bianmu.model.datafiles import word_lists
from bianmu.model.folding import simplified
from bianmu.model.kinds import Kind
from bianmu.model.phrases import Detail, Phrase
from bianmu.model.profile import Element, Profile
from bianmu.values.agent import is_role, read_name
from bianmu.values.countries import is_country
from bianmu.values.lists import BLOT, han_words, is_name_suffix, masked, may_be_two_names

_PLAIN = re.compile(r"[；;|\n]")
_IN_NAMES = re.compile(r"[；;|\n、，]")
_IN_TIMES = re.compile(r"[；|\n]|;(?!\d\d(?![\d:]))")  # 00:01:00;02 is a drop-frame code
_SPACED_SLASH = re.compile(r"\s[/／]|[/／]\s")
# Beside a letter that isn't Latin, a slash or a comma is no part of a name. 1,000 and 1/2 are numbers.
_NOT_LATIN = r"[^\0-\u024f]"
_SLASH = re.compile(rf"(?<={_NOT_LATIN})[/／]|[/／](?={_NOT_LATIN})")
_COMMA = re.compile(rf"(?<={_NOT_LATIN}) ?,|,(?= ?{_NOT_LATIN})")
_ANY_SLASH = re.compile(r"(?<!\d)[/／]|[/／](?!\d)")
_ANY_COMMA = re.compile(r"(?<!\d),|,(?!\d)")
_STRUCTURED = re.compile(
    r"(name|start|end|east|north)\s*[=:]|://|^(audio|video|image|text|application)/", re.IGNORECASE
)
# Smith, John; Tolkien, J. R. R.; Kurosawa, Akira, 1910-1998; and a band such as Earth, Wind & Fire
_PARTICLES = "(?:(?:van|von|de|da|di|del|der|le|la) )*"
_INVERTED_NAME = re.compile(
    rf"{_PARTICLES}[^\s,]+, [^\s,]+(?: (?:& |and )?[^\s,]+)?(?: \w\.)*(?:, [\d-]+)?", re.IGNORECASE
)
_ACRONYM_BEFORE = re.compile(r"(?:^|[\s/])[A-Z]{1,3}$")
_ACRONYM_AFTER = re.compile(r"[A-Z]{1,3}(?:$|[\s/])")
_PAGES = re.compile(
    r"(第\s*[\d一二三四五六七八九十]+.{0,12}[页頁卷期版册]|[\d\-–~ ]+[页頁]|(pp?|vol|no)\.)", re.IGNORECASE
)
_IN_CITATION = re.compile(r"》.*[：:，,]|[：:].*[，,]\s*\d{4}")


class Habit(Enum):
    """A way of listing that a column may turn out to have."""

    SPACED_SLASH = Phrase.SPLIT_AT.fill(separators="“ / ”")
    SLASH = Phrase.SPLIT_AT.fill(separators="“/”")
    COMMA = Phrase.SPLIT_AT.fill(separators="“,”")
    SPACES = Phrase.SPLIT_AT_SPACES.fill()
    LIST_TEXT = Phrase.SPLIT_AS_LIST_TEXT.fill()


class Listed(NamedTuple):
    pieces: list[str]  # empty places are kept, since they line up parallel lists
    notes: Sequence[Detail] = ()  # on what had to be decided


Habits = Callable[[], frozenset[Habit]]  # called only for a text that needs it, since it reads the whole column


def _rejoined(pieces: Sequence[str], mark: str, belongs_to: Callable[[str, str], bool]) -> list[str]:
    """The pieces, with each that belongs to the one before it put back."""
    joined = list(pieces[:1])
    for piece in pieces[1:]:
        if belongs_to(joined[-1], piece):
            joined[-1] += mark + piece
        else:
            joined.append(piece)
    return joined


def _continues_citation(before: str, piece: str) -> bool:
    return bool(_PAGES.match(piece) or (piece and "《" not in piece and _IN_CITATION.search(before[-500:])))


def _citations(text: str) -> list[str]:
    """A citation may have semicolons of its own."""
    mark = "；" if "；" in text else "; "
    lines = cut(text, re.compile(r"[|\n]"))
    return [one for line in lines for one in _rejoined(cut(line, _PLAIN), mark, _continues_citation)]


def _at_commas(text: str, pattern: re.Pattern[str]) -> list[str]:
    return _rejoined(cut(text, pattern), ", ", lambda _, piece: is_name_suffix(piece))


def _at_latin_slashes(text: str) -> list[str]:
    def is_one_acronym(before: str, piece: str) -> bool:  # AC/DC
        return bool(_ACRONYM_BEFORE.search(before[-5:]) and _ACRONYM_AFTER.match(piece))

    return _rejoined(cut(text, _ANY_SLASH), "/", is_one_acronym)


class Splitter:
    """Cuts the texts of one element.

    For each doubtful mark, `_shows_…` says whether one cell is evidence that its column lists so, and `_by_…` cuts a
    cell, asking for the column's habits only where the cell itself leaves a doubt.
    """

    def __init__(self, profile: Profile, element: Element) -> None:
        self._profile = profile
        self._kind = element.kind
        self._vocabulary = profile.vocabulary(element.vocabulary) if element.kind.traits.listed else None

    def _is_known(self, text: str) -> bool:
        if self._kind is Kind.PLACE:
            return is_country(text)
        return bool(self._vocabulary and self._vocabulary.has_word(text))

    def _is_whole_name(self, word: str) -> bool:
        """It starts with a Chinese surname, or has a dot between its parts."""
        name = masked(read_name(self._profile, word).name).replace(BLOT, "")
        return "·" in name or (0 < len(name) <= 3 and simplified(name[0]) in word_lists("names")["surnames"])

    def _shows_slashes(self, text: str) -> bool:
        if _SLASH.search(masked(text)):
            return True
        pieces = _at_latin_slashes(text)
        return len(pieces) > 1 and all(len(piece) > 2 and not piece[0].islower() for piece in pieces)

    def _shows_commas(self, text: str) -> bool:
        pieces = _at_commas(text, _ANY_COMMA)
        if len(pieces) < 2:
            return False
        if len(_at_commas(text, _COMMA)) > 1:
            return True
        if self._kind is Kind.PLACE:  # Paris, Texas, USA is one
            return all(map(is_country, pieces))
        return len(pieces) > 2 or (self._kind is Kind.AGENT and not _INVERTED_NAME.fullmatch(text))

    def _shows_spaces(self, text: str) -> bool:
        words = self._words(text)
        if len(words) < 2:
            return False
        if self._kind is Kind.PLACE:  # 四川 成都 is one
            return all(map(is_country, words))
        if self._kind is Kind.AGENT and len(words) == 2:
            return all(map(self._is_whole_name, words))
        if self._kind is Kind.AGENT:  # 中国 中央电视台 新闻中心 may be one body
            return 2 * sum(self._is_whole_name(word) or len(word) <= 3 for word in words) > len(words)
        return len(words) > 2 or self._kind.traits.listed

    def habits(self, texts: Iterable[str]) -> frozenset[Habit]:
        """Of a column. A mark that stands inside the items of another list, as in `Smith, John; Doe, Jane`, is none."""
        shown: set[Habit] = set()
        inside_items: set[Habit] = set()
        for text in texts:
            if text.isalnum() or not text or _STRUCTURED.search(text):
                continue
            items = [item for part in cut(text, _IN_NAMES) for item in cut(part, _SPACED_SLASH)]
            pieces = [piece for item in items for part in cut(item, _SLASH) for piece in _at_commas(part, _COMMA)]
            if any(map(self._shows_slashes, items)):
                shown.add(Habit.SLASH)
            if any(map(self._shows_commas, items)):
                shown.add(Habit.COMMA)
            if any(map(self._shows_spaces, pieces)):
                shown.add(Habit.SPACES)
            if len(items) > 1 and any(_INVERTED_NAME.fullmatch(item) and item.isascii() for item in items):
                inside_items.add(Habit.COMMA)
            if len(pieces) > 1 and any(may_be_two_names(piece) and not self._shows_spaces(piece) for piece in pieces):
                inside_items.add(Habit.SPACES)
        return frozenset(shown - inside_items)

    def _by_slashes(self, text: str, habits: Habits) -> list[str]:
        if "/" not in text and "／" not in text:
            return [text]
        everywhere = cut(text, _ANY_SLASH)
        if all(map(self._is_known, everywhere)):  # DVD/VCD
            return everywhere
        pieces = cut(text, _SLASH)
        if len(pieces) < len(everywhere) and Habit.SLASH in habits():
            return [one for piece in pieces for one in _at_latin_slashes(piece)]
        return pieces

    def _by_commas(self, text: str, habits: Habits) -> list[str]:
        surely = _at_commas(text, _COMMA)
        everywhere = _at_commas(text, _ANY_COMMA)
        if surely == everywhere:
            return surely
        is_all_latin = len(surely) == 1
        if is_all_latin and self._may_be_inverted(text):
            return surely
        if is_all_latin and self._kind is Kind.PLACE:
            return everywhere if self._shows_commas(text) else surely
        return everywhere if Habit.COMMA in habits() else surely

    def _may_be_inverted(self, text: str) -> bool:
        return self._kind is Kind.AGENT and bool(_INVERTED_NAME.fullmatch(text))

    def _words(self, text: str) -> list[str]:
        """A role or 饰 between spaces is no name, and stays with the name before it."""

        def is_about_name(before: str, word: str) -> bool:
            return is_role(self._profile, word) or word.startswith("饰") or before.endswith((" 饰", " 饰演"))

        words = han_words(text)
        return _rejoined(words, " ", is_about_name) if self._kind is Kind.AGENT else words

    def _by_spaces(self, text: str, habits: Habits) -> list[str]:
        words = self._words(text)
        if len(words) < 2:
            return [text]
        if self._kind is Kind.PLACE:
            return words if self._shows_spaces(text) else [text]
        may_be_one_name = self._kind is Kind.AGENT and len(words) == 2 and not any(map(self._is_whole_name, words))
        return words if not may_be_one_name and Habit.SPACES in habits() else [text]

    def _with_leading_roles(self, names: list[str]) -> list[str]:
        """In 主演：甲、乙 the role is 乙's too."""
        leading = ""
        given = []
        for name in names:
            role, colon, _ = name.replace("：", ":").partition(":")
            has_role = bool(name and read_name(self._profile, name).roles)
            if has_role:
                leading = role + "：" if colon else ""
            given.append(leading + name if name and not has_role else name)
        return given

    def _names(self, text: str, habits: Habits) -> Listed:
        steps: dict[Habit, Callable[[str, Habits], list[str]]] = {
            Habit.SPACED_SLASH: lambda piece, _: cut(piece, _SPACED_SLASH),
            Habit.SLASH: self._by_slashes,
            Habit.COMMA: self._by_commas,
            Habit.SPACES: self._by_spaces,
        }
        pieces = cut(text, _IN_NAMES)
        notes: list[Detail] = []
        for habit, step in steps.items():
            finer = [one for piece in pieces for one in ([piece] if self._is_whole(piece) else step(piece, habits))]
            if len(finer) > len(pieces):
                notes.append(habit.value)
            pieces = finer
        if self._kind is Kind.AGENT:  # a program that split at commas has often left a Jr. by itself
            pieces = _rejoined(pieces, ", ", lambda before, piece: bool(before) and is_name_suffix(piece))
            pieces = self._with_leading_roles(pieces) if ":" in text or "：" in text else pieces
        if any(map(self._may_be_inverted, pieces)) and Habit.COMMA in habits():
            notes.append(Phrase.MAY_BE_TWO.fill())
        return Listed(pieces, notes)

    def _is_whole(self, text: str) -> bool:
        """A listed term may have a mark in it, as 化装/造型 has."""
        return text.isalnum() or not text or bool(self._vocabulary and self._vocabulary.has_word(text))

    def split(self, text: str, habits: Habits) -> Listed:
        if _STRUCTURED.search(text):  # a DCMI period or point, an address or a media type
            return Listed([text])
        if self._kind.traits.timed:
            return Listed(cut(text, _IN_TIMES))
        if self._kind is Kind.RELATION:
            return Listed(_citations(text))
        if self._kind.traits.name:
            is_bracketed_list = text[0] + text[-1] == "[]" and "," in text and masked(text[1:-1]).count("]") == 0
            return self._names(text[1:-1] if is_bracketed_list else text, habits)
        pieces = cut(text, _PLAIN)
        if self._kind not in (Kind.DATE, Kind.IDENTIFIER):
            return Listed(pieces)
        finer = [one for piece in pieces for one in cut(piece, re.compile(" / "))]
        return Listed(finer, [Habit.SPACED_SLASH.value] if len(finer) > len(pieces) else [])


@cache
def splitter(profile: Profile, element: Element) -> Splitter:
    return Splitter(profile, element)
