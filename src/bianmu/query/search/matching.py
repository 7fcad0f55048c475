"""Which records a search's words find, and how well."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pyroaring import AbstractBitMap, BitMap

from bianmu.model import pinyin
from bianmu.query.search.tokens import BREAK, FIRST_IDEOGRAPH, initials, tokens
from bianmu.store import fulltext
from bianmu.store.rows import Db

_MOST_WEIGHED = 4  # further words must occur too, and don't change the order
_NAMING_FIELDS = ("title", "names")
_FIELDS = (*_NAMING_FIELDS, "body")
_SPELT_FIELDS = ("title_pinyin", "name_pinyin")
_PIECE = re.compile("[a-z]+|[^a-z]+")
_INITIALS = re.compile("[a-hj-tw-z]{2,}")  # no syllable starts with i, u or v


class Word(NamedTuple):
    """One word of a search, as FTS5 expressions. Only letters and digits are in them, so none is FTS5's own syntax."""

    text: str  # folded
    written: str
    syllables: str  # this and the next are empty if it can't be read so
    initials: str
    pieces: tuple["Word", ...] = ()  # of one that mixes pinyin with characters or digits, as 开国dadian does


class _Place(NamedTuple):
    """Somewhere that a word may be found."""

    weight: int
    field: str
    expression: str


def _as_initials(text: str) -> str:
    if not _INITIALS.fullmatch(text):
        return ""
    # Two letters would be found inside a great many titles, so they must begin one.
    start = f"{BREAK} " if len(text) == 2 else ""
    return f'"{start}{initials(text)}"'


def _as_syllables(text: str) -> str:
    """After two whole syllables, the last may be only begun."""
    if whole := pinyin.divisions(text):
        return " OR ".join(f'"{" ".join(division)}"' for division in whole)
    for begun in (1, 2):
        for division in pinyin.divisions(text[:-begun])[:1]:
            if len(division) > 1:
                return f'"{" ".join(division)} {pinyin.toneless(text[-begun:])}"*'
    return ""


def _pieces(text: str) -> tuple[Word, ...]:
    """Empty unless all its letters can be pinyin."""
    texts = _PIECE.findall(text)
    lettered = [piece for piece in texts if piece.isascii() and piece.isalpha()]
    if not lettered or not all(_as_syllables(piece) or _as_initials(piece) for piece in lettered):
        return ()
    return tuple(_word(tokens(piece).split()) for piece in texts)


def _word(phrase: list[str]) -> Word:
    text = "".join(phrase)
    may_go_on = "*" if phrase[-1] < FIRST_IDEOGRAPH else ""
    written = f'"{" ".join(phrase)}"{may_go_on}'
    if not re.fullmatch("[a-z]+", pinyin.toneless(text)):
        return Word(text, written, "", "", _pieces(text))
    return Word(text, written, _as_syllables(text), _as_initials(text))


def words(query: str) -> list[Word]:
    phrases = [phrase.split() for phrase in tokens(query).split(BREAK) if phrase.strip()]
    return list(dict.fromkeys(map(_word, phrases)))


class Matcher:
    """The index of a format-1 catalogue lacks some fields, and is searched in those that it has."""

    def __init__(self, db: Db, searched: list[Word], *, internal: bool = False) -> None:
        self._db = db
        self._text_fields = (*_FIELDS, "staff_captions" if internal else "captions")
        self._words = searched
        self._fields = fulltext.fields(db)
        self._has_pinyin = _SPELT_FIELDS[0] in self._fields
        self._all_words = " AND ".join(map(self._anywhere, searched))

    @property
    def lacks_pinyin(self) -> bool:
        """Whether a word may be pinyin, and the index has none."""
        return not self._has_pinyin and any(word.syllables or word.initials or word.pieces for word in self._words)

    def _within(self, fields: tuple[str, ...], expression: str) -> str:
        present = [field for field in fields if field in self._fields]
        return f"{{{' '.join(present)}}}: ({expression})" if present and expression else ""

    def _anywhere(self, word: Word, fields: tuple[str, ...] = ()) -> str:
        ways = [
            self._within(fields or self._text_fields, word.written),
            self._within(_SPELT_FIELDS, word.syllables),
            self._within(_SPELT_FIELDS, word.initials),
        ]
        if word.pieces and self._has_pinyin:
            ways.append(f"({' AND '.join(self._anywhere(piece, _NAMING_FIELDS) for piece in word.pieces)})")
        return f"({' OR '.join(filter(None, ways))})"

    def matches(self) -> BitMap:
        return fulltext.matching(self._db, self._all_words)

    def _places(self, word: Word) -> list[_Place]:
        """The best first. Any other match is by a name's initials, a description or a caption, and weighs nothing."""
        places = [
            _Place(16, "title", word.written),
            _Place(12, "title_pinyin", word.syllables),
            _Place(8, "names", word.written),
            _Place(6, "name_pinyin", word.syllables),
            _Place(2, "body", word.written if word.initials else ""),
            _Place(1, "title_pinyin", word.initials),
        ]
        return [place for place in places if place.expression and place.field in self._fields]

    def _by_weight(self, word: Word, matches: AbstractBitMap) -> Iterator[tuple[int, AbstractBitMap]]:
        """The matches, divided by the best place in which each has the word. It looks no further than it is asked."""
        left = matches
        for place in self._places(word):
            if not left:
                return
            expression = self._within((place.field,), place.expression)
            if len(self._words) > 1:
                expression += f" AND {self._all_words}"
            found = left & fulltext.matching(self._db, expression)
            yield place.weight, found
            left = left - found
        yield 0, left

    def best_first(self, matches: AbstractBitMap) -> Iterator[AbstractBitMap]:
        """The matches in groups of equal weight, which is the sum of their words' weights."""
        first, *others = self._words[:_MOST_WEIGHED]
        if not others:
            yield from (group for _, group in self._by_weight(first, matches))
            return
        groups = dict(self._by_weight(first, matches))
        for word in others:
            summed: dict[int, AbstractBitMap] = {}
            for weight, found in self._by_weight(word, matches):
                for so_far, group in groups.items():
                    summed[so_far + weight] = (group & found) | summed.get(so_far + weight, BitMap())
            groups = summed
        yield from (groups[weight] for weight in sorted(groups, reverse=True))
