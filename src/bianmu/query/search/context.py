"""Showing why a record was found: its words marked, and a sentence from it."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from bianmu.model import pinyin
from bianmu.model.kinds import Kind
from bianmu.model.profile import Element
from bianmu.model.record import WrittenRecord
from bianmu.query.search.index import Use, uses
from bianmu.query.search.matching import Word, words
from bianmu.query.search.tokens import BREAK, tokens

_LONGEST = 120
_BEFORE_MATCH = 30
_SENTENCE = re.compile(r".+?(?:[。！？!?]+[”’」』）)]*|\.(?=\s+[A-Z])|$)")
_LONGEST_SPELT = 100

Stretch = tuple[int, int]
_words = lru_cache(maxsize=16)(words)


class Piece(NamedTuple):
    text: str
    matched: bool


class MatchedValue(NamedTuple):
    element: Element
    text: str


def _folded_in_place(text: str) -> str:
    """The text as the index has it, with every character at its own offset."""
    folded = (tokens(character).strip() for character in text)
    return "".join(character if len(character) == 1 else BREAK for character in folded)


def _spelt_in(run: str, word: Word) -> Iterator[Stretch]:
    divisions = pinyin.divisions(word.text) if word.syllables else []
    for spelling in pinyin.spellings(run, is_name=True):
        letters = "".join(syllable[0] for syllable in spelling)
        for start in range(len(run)):
            for division in divisions:
                if spelling[start : start + len(division)] == division:
                    yield start, start + len(division)
            if word.initials and letters.startswith(word.text, start):
                yield start, start + len(word.text)


def _stretches(text: str, word: Word, *, spelt: bool) -> Iterator[Stretch]:
    folded = _folded_in_place(text)
    yield from (found.span() for found in re.finditer(re.escape(word.text), folded))
    for piece in word.pieces if spelt else ():
        yield from _stretches(text, piece, spelt=True)
    if not spelt or not (word.syllables or word.initials):
        return
    folded = folded[:_LONGEST_SPELT]
    for run in pinyin.han_runs(folded):
        offset = folded.find(run)
        yield from ((offset + start, offset + end) for start, end in _spelt_in(run, word))


def highlighted(text: str, query: str, *, spelt: bool = False) -> list[Piece]:
    """With `spelt`, as for a title or a name, pinyin matches too."""
    stretches = sorted(stretch for word in _words(query) for stretch in _stretches(text, word, spelt=spelt))
    pieces = []
    done = 0
    for start, end in stretches:
        pieces.append(Piece(text[done:start], matched=False))
        pieces.append(Piece(text[max(start, done) : end], matched=True))
        done = max(done, end)
    pieces.append(Piece(text[done:], matched=False))
    return [piece for piece in pieces if piece.text]


def _first_match(text: str, query: str, *, spelt: bool = False) -> int | None:
    starts = (start for word in _words(query) for start, _ in _stretches(text, word, spelt=spelt))
    return min(starts, default=None)


def _around(text: str, place: int) -> str:
    """From the start of the sentence with that place, as many whole sentences as fit."""
    sentences = [found.span() for found in _SENTENCE.finditer(text)]
    start = max((start for start, _ in sentences if start <= place), default=0)
    ends = [end for _, end in sentences if place < end <= start + _LONGEST]
    if ends:
        return text[start : ends[-1]].strip()
    before = ""
    if place - start > _LONGEST - _BEFORE_MATCH:
        start = place - _BEFORE_MATCH
        before = "…"
    after = "…" if len(text) > start + _LONGEST else ""
    return before + text[start : start + _LONGEST].strip() + after


def _searched_values(record: WrittenRecord) -> Iterator[MatchedValue]:
    for value in record.leaves():
        element = record.profile.elements[value.key]
        if element in uses(record.profile):
            yield MatchedValue(element, " ".join(value.text.split()))


def sentence(record: WrittenRecord, query: str) -> str:
    """Where a description has a word, or else the start of the longest one."""
    prose = [value.text for value in _searched_values(record) if value.element.kind is Kind.PROSE]
    prose.sort(key=len, reverse=True)
    for text in prose:
        place = _first_match(text, query)
        if place is not None:
            return _around(text, place)
    return _around(prose[0], 0) if prose else ""


def matched_values(record: WrittenRecord, query: str) -> list[MatchedValue]:
    """The short values that have a word, other than the title."""
    found = []
    for element, text in _searched_values(record):
        if element.kind is Kind.PROSE or text == record.title:
            continue
        place = _first_match(text, query, spelt=uses(record.profile)[element] in (Use.TITLE, Use.NAME))
        if place is not None:
            found.append(MatchedValue(element, _around(text, place)))
    return list(dict.fromkeys(found))
