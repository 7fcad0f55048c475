"""Full-text search, with facets and highlights."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from bianmu.model.errors import UsageError
from bianmu.model.kinds import Kind
from bianmu.model.record import WrittenRecord
from bianmu.query.index import BREAK, FIRST_IDEOGRAPH, facet_token, searchable, tokens
from bianmu.store import fulltext
from bianmu.store.database import setting
from bianmu.store.fulltext import Match
from bianmu.store.records import written
from bianmu.store.rows import Db

FACETS = ("profile", "level", "class", "year", "language", "role")
WINDOW = 2000  # how many matches are ranked, paged through and counted into facets
_LONGEST = 200
_SNIPPET = 90
_BEFORE_MATCH = 25
Filters = Mapping[str, Sequence[str]]  # the values that each facet must have


@dataclass(frozen=True)
class Hit:
    iri: str
    title: str
    profile: str
    level: str
    year: int | None
    snippet: str


class FacetCount(NamedTuple):
    value: str
    records: int


@dataclass(frozen=True)
class Results:
    total: int  # up to WINDOW + 1, which means "more"
    hits: list[Hit]
    facets: dict[str, list[FacetCount]] = field(default_factory=dict)


class Piece(NamedTuple):
    text: str
    matched: bool


def _phrases(query: str) -> list[list[str]]:
    """The tokens of each word of a query."""
    return [phrase.split() for phrase in tokens(query).split(BREAK) if phrase.strip()]


def _words(query: str) -> list[str]:
    return ["".join(phrase) for phrase in _phrases(query)]


def _expression(query: str, filters: Filters, columns: str) -> str:
    """Only letters and digits survive tokenising, so nothing typed can be taken for FTS5's own syntax."""
    conditions = []
    for phrase in _phrases(query):
        may_go_on = "*" if phrase[-1] < FIRST_IDEOGRAPH else ""
        conditions.append(f'{{{columns}}}: "{" ".join(phrase)}"{may_go_on}')
    for name, values in filters.items():
        for value in values:
            token = facet_token(f"{name}={value}")
            conditions.append(f'facets: "{token}"')
    return " AND ".join(conditions)


def _folded_in_place(text: str) -> str:
    """The text as the index has it, with every character at its own offset."""
    folded = (tokens(character).strip() for character in text)
    return "".join(character if len(character) == 1 else BREAK for character in folded)


def highlighted(text: str, query: str) -> list[Piece]:
    longest_first = sorted(_words(query), key=len, reverse=True)
    pieces = []
    done = 0
    if longest_first:
        for match in re.finditer("|".join(map(re.escape, longest_first)), _folded_in_place(text)):
            pieces.append(Piece(text[done : match.start()], matched=False))
            pieces.append(Piece(text[match.start() : match.end()], matched=True))
            done = match.end()
    pieces.append(Piece(text[done:], matched=False))
    return [piece for piece in pieces if piece.text]


def _cut(text: str, start: int) -> str:
    before = "…" if start else ""
    after = "…" if len(text) > start + _SNIPPET else ""
    return before + text[start : start + _SNIPPET] + after


def _snippet(record: WrittenRecord, query: str) -> str:
    """The first match outside the title, or else the start of the longest description."""
    prose = []
    for value in record.leaves():
        element = record.profile.elements[value.key]
        if not searchable(element):
            continue
        text = " ".join(value.text.split())
        if element.kind is Kind.PROSE:
            prose.append(text)
        pieces = highlighted(text, query)
        if value.text != record.title and any(piece.matched for piece in pieces):
            lead = 0 if pieces[0].matched else len(pieces[0].text)
            return _cut(text, max(0, lead - _BEFORE_MATCH))
    return _cut(max(prose, key=len, default=""), 0)


def _closest_first(matches: list[Match], first_word: str) -> list[Match]:
    def distance(match: Match) -> tuple[bool, bool, int, str]:
        in_title = first_word in tokens(match.title).replace(" ", "")
        is_segment = "/" in match.slug
        return not in_title, is_segment, len(match.title), match.slug

    return sorted(matches, key=distance)


def _ranked(db: Db, query: str, filters: Filters) -> list[Match]:
    """Matches in a title come first. Each pass stops at the window, so that a common word stays cheap."""
    found: dict[int, Match] = {}
    for columns in ("title", "title body"):
        if len(found) > WINDOW:
            break
        matches = fulltext.matching(db, _expression(query, filters, columns), WINDOW + 1)
        for match in _closest_first(matches, _words(query)[0]):
            found.setdefault(match.id, match)
    return list(found.values())[: WINDOW + 1]


def _matches(db: Db, query: str, filters: Filters) -> list[Match]:
    if query.strip():
        return _ranked(db, query, filters)
    if any(filters.values()):
        return fulltext.matching(db, _expression("", filters, "title"), WINDOW + 1)
    return fulltext.everything(db, WINDOW + 1)


def _facet_counts(matches: Sequence[Match]) -> dict[str, list[FacetCount]]:
    counts = Counter(facet for match in matches for facet in match.facets.split("\n"))
    facets: dict[str, list[FacetCount]] = {name: [] for name in FACETS}
    for facet in sorted(counts, key=lambda facet: (-counts[facet], facet)):
        name, _, value = facet.partition("=")
        facets[name].append(FacetCount(value, counts[facet]))
    return facets


def search(db: Db, query: str, filters: Filters, offset: int, limit: int) -> Results:
    if len(query) > _LONGEST:
        raise UsageError(f"a search may have at most {_LONGEST} characters", f"检索词最多 {_LONGEST} 个字符")
    if query.strip() and not _words(query):  # nothing but punctuation
        return Results(0, [])
    matches = _matches(db, query, filters)
    window = matches[:WINDOW]
    base = setting(db, "base")
    hits = []
    for match in window[offset : offset + limit]:
        snippet = _snippet(written(db, match.id, match.source), query)
        hits.append(Hit(f"{base}resource/{match.slug}", match.title, match.profile, match.level, match.year, snippet))
    return Results(len(matches), hits, _facet_counts(window))
