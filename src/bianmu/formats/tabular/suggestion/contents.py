"""What the cells of a column hold."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from enum import StrEnum
from functools import cache, cached_property

from bianmu.formats.assembly.list_text import list_text
from bianmu.formats.assembly.splitting import cut
from bianmu.model.datafiles import word_lists
from bianmu.model.folding import label_key, simplified
from bianmu.model.namespaces import VOCAB
from bianmu.model.profiles import builtin
from bianmu.values.countries import is_country
from bianmu.values.dates.plain import read_date
from bianmu.values.dates.uncertain import read_uncertain
from bianmu.values.dates.when import NoDate
from bianmu.values.lists import han_words, is_han
from bianmu.values.number import with_digits
from bianmu.values.timecode import looks_like_duration

_JUDGED = 300  # cells, spread over the column
_LONG = 60  # characters that a title seldom has
_ANY_SEPARATOR = re.compile(r"[；;|\n、，,/／]")
_ADDRESS = re.compile(r"https?://\S+", re.IGNORECASE)
_PICTURE = re.compile(r"\S+\.(jpe?g|png|gif|webp)(\?\S*)?", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?[\d,]*\d(\.\d+)?[%万亿分]?")
_YEAR = re.compile(r"\(?(18[89]\d|19\d\d|20[0-4]\d)(\.0|年)?\)?")
_EPISODES = re.compile(r"[共全]?\s*\d+\s*集[全完]?")
_CODE = re.compile(r"(?=.*\d)[A-Za-z0-9][A-Za-z0-9._/-]{2,39}")
_LATIN_NAME = re.compile(r"[A-Z][\w.'’-]+( [A-Z][\w.'’-]*){1,2}")
_LANGUAGE = re.compile(r".{1,7}(语|话|方言)|[中英日韩法德俄]文|无对白|默片")


class Content(StrEnum):
    """In the order in which a cell is tried for them. `words/columns.toml` uses these names."""

    PICTURE = "picture"
    ADDRESS = "address"
    YEAR = "year"
    EPISODES = "episodes"
    DURATION = "duration"
    DATE = "date"
    NUMBER = "number"
    CODE = "code"
    COUNTRY = "country"
    LANGUAGE = "language"
    GENRE = "genre"
    NAMES = "names"
    PROSE = "prose"
    TEXT = "text"


def _is_date(text: str) -> bool:
    if _NUMBER.fullmatch(text) and not re.fullmatch(r"(19|20)\d\d(\.?[01]\d([0-3]\d)?)", text):
        return False
    if re.fullmatch(r"\d\d?[-/.]\d\d?[-/.]\d{4}", text) or 1000 < (read_date(text).year or 0) < 2101:
        return True
    try:
        return any(map(str.isdigit, with_digits(text))) and read_uncertain(text) is not None
    except NoDate:
        return False


def _is_language(text: str) -> bool:
    known = builtin("nlc-video").vocabulary(VOCAB + "language").find(text)
    return bool(_LANGUAGE.fullmatch(simplified(text)) or (known and len(text) > 1))


@cache
def _genres() -> frozenset[str]:
    return frozenset(map(label_key, word_lists("columns")["genres"]))


def _is_genre(text: str) -> bool:
    return label_key(text) in _genres() or label_key(text).removesuffix("片") in _genres()


def _is_name(text: str) -> bool:
    first, *_ = text.split()
    if "·" in first or _LATIN_NAME.fullmatch(text):
        return True
    return 2 <= len(first) <= 3 and all(map(is_han, first)) and simplified(first[0]) in word_lists("names")["surnames"]


_OF_PIECES: dict[Content, Callable[[str], bool]] = {
    Content.COUNTRY: is_country,
    Content.LANGUAGE: _is_language,
    Content.GENRE: _is_genre,
    Content.NAMES: _is_name,
}


def _pieces(text: str) -> list[str]:
    items = list_text(text)
    pieces = cut(text, _ANY_SEPARATOR) if items is None else items
    return [word for piece in pieces if piece for word in (han_words(piece) or [piece])]


def _of_one_value(text: str) -> Content | None:
    tests: dict[Content, Callable[[str], object]] = {
        Content.PICTURE: _PICTURE.fullmatch,
        Content.ADDRESS: _ADDRESS.fullmatch,
        Content.YEAR: _YEAR.fullmatch,
        Content.EPISODES: _EPISODES.fullmatch,
        Content.DURATION: looks_like_duration,
        Content.DATE: _is_date,
        Content.NUMBER: _NUMBER.fullmatch,
        Content.CODE: _CODE.fullmatch,
    }
    return next((content for content, test in tests.items() if test(text)), None)


def content_of(text: str) -> Content:
    first, *_ = list_text(text) or text.split(" / ")
    if len(first) < 4 * _LONG and first and (content := _of_one_value(first)):
        return content
    pieces = _pieces(text[: 10 * _LONG])
    for content, test in _OF_PIECES.items():
        if pieces and 2 * sum(map(test, pieces)) >= len(pieces) + (len(pieces) == 1):
            return content
    # Foreign names have no surname that we know, but a title is seldom a list of three short words.
    if len(pieces) > 2 and all(len(piece) < 20 for piece in pieces) and not re.search("[。，！？]", text):
        return Content.NAMES
    return Content.PROSE if len(text) > _LONG or (len(text) > 20 and "。" in text) else Content.TEXT


class Contents:
    """Of one column's cells that aren't empty."""

    def __init__(self, texts: Sequence[str]) -> None:
        self.texts = texts
        self._judged = texts[:: max(len(texts) // _JUDGED, 1)]
        self._by_text = {text: content_of(text) for text in set(self._judged)}
        self._counts = Counter(self._by_text[text] for text in self._judged)

    def share(self, *contents: str) -> float:
        return sum(self._counts[Content(content)] for content in contents) / max(len(self._judged), 1)

    @cached_property
    def variety(self) -> float:
        """1 if no two cells are alike."""
        return len(set(self.texts)) / max(len(self.texts), 1)

    @cached_property
    def stock_words(self) -> list[str]:
        """Short words that come again and again, as 未上映 may among dates."""
        counts = Counter(text for text in self.texts if len(text) <= 6 and not any(map(str.isdigit, with_digits(text))))
        return [word for word, count in counts.most_common(5) if count > 2 and content_of(word) is Content.TEXT]

    @cached_property
    def main(self) -> Content:
        """What most cells hold. Stock words among typed values don't count against those."""
        if self.share(Content.DATE) and self.share(Content.DATE, Content.YEAR) > 0.5:
            return Content.DATE
        telling = Counter(self._by_text[text] for text in self._judged if text not in self.stock_words)
        for content, count in telling.most_common(1):
            if 2 * count > telling.total() and 10 * count >= len(self._judged):
                return content
        return Content.PROSE if self.share(Content.PROSE) > 0.25 else Content.TEXT

    @property
    def counts_rows(self) -> bool:
        """1, 2, 3 and so on. Such numbers shift when a row is added, so they are no ids."""
        return len(self.texts) > 1 and all(text == str(number) for number, text in enumerate(self.texts[:20], 1))
