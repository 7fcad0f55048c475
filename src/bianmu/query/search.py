"""Full-text search, with facets and highlights."""

import itertools
import re
import sqlite3
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from bianmu.model.errors import UsageError
from bianmu.model.record import WrittenRecord
from bianmu.query.index import BREAK, facet_token, searchable, tokens
from bianmu.store.database import setting
from bianmu.store.records import written

FACETS = ("profile", "level", "class", "year", "language", "role")
WINDOW = 2000  # how many matches are ranked, paged through and counted into facets
_LONGEST = 200
Marked = list[tuple[str, bool]]  # pieces of text, and whether each is a match


@dataclass(frozen=True)
class Hit:
    iri: str
    title: str
    profile: str
    level: str
    year: int | None
    snippet: str


@dataclass(frozen=True)
class Results:
    total: int  # up to WINDOW + 1, which means "more"
    hits: list[Hit]
    facets: dict[str, list[tuple[str, int]]] = field(default_factory=dict)


def _phrases(text: str) -> list[list[str]]:
    return [phrase.split() for phrase in tokens(text).split(BREAK) if phrase.strip()]


def _expression(text: str, filters: Mapping[str, Sequence[str]], columns: str) -> str:
    """Only letters and digits survive tokenising, so nothing typed can be taken for FTS5's own syntax."""
    terms = [f'{{{columns}}}: "{" ".join(phrase)}"{"*" if phrase[-1] < "⺀" else ""}' for phrase in _phrases(text)]
    terms += [f'facets: "{facet_token(f"{name}={value}")}"' for name, values in filters.items() for value in values]
    return " AND ".join(terms)


def highlighted(text: str, query: str) -> Marked:
    words = sorted(("".join(phrase) for phrase in _phrases(query)), key=len, reverse=True)
    folded = "".join(f if len(f := tokens(character).strip()) == 1 else BREAK for character in text)
    edges = [
        0,
        *(edge for m in re.finditer("|".join(map(re.escape, words)) or "(?!)", folded) for edge in m.span()),
        len(text),
    ]
    return [(text[start:end], bool(i % 2)) for i, (start, end) in enumerate(itertools.pairwise(edges)) if start < end]


def _snippet(unit: WrittenRecord, query: str) -> str:
    values = [
        part for value in unit.values for part in value.parts or [value] if searchable(unit.profile.elements[part.key])
    ]
    texts = [" ".join(value.text.split()) for value in values if value.text != unit.title]
    for text in texts:
        pieces = highlighted(text, query)
        if any(matched for _, matched in pieces):
            start = 0 if pieces[0][1] else max(0, len(pieces[0][0]) - 25)
            return ("…" if start else "") + text[start : start + 90] + ("…" if len(text) > start + 90 else "")
    prose = (" ".join(value.text.split()) for value in values if unit.profile.elements[value.key].kind == "prose")
    longest = max(prose, key=len, default="")
    return longest[:90] + ("…" if len(longest) > 90 else "")


def search(db: sqlite3.Connection, text: str, filters: Mapping[str, Sequence[str]], offset: int, limit: int) -> Results:
    if len(text) > _LONGEST:
        raise UsageError(f"a search may have at most {_LONGEST} characters", f"检索词最多 {_LONGEST} 个字符")
    columns = "r.id, r.source, r.slug, r.title, r.profile, r.level, r.year, r.facets"
    rows: list[sqlite3.Row] = []
    if text.strip() and not _phrases(text):
        return Results(0, [])
    if not text.strip() and not any(filters.values()):
        rows = db.execute(
            f"SELECT {columns} FROM resource r WHERE source IS NOT NULL LIMIT ?", (WINDOW + 1,)
        ).fetchall()
    else:
        # Matches in a title first, the shorter the title the closer. Each tier stops at the window, so the cost of a
        # common word doesn't grow with the catalogue.
        found: dict[int, sqlite3.Row] = {}
        for tier in ("title", "title body") if text.strip() else ("title",):
            if len(found) <= WINDOW:
                matches = db.execute(
                    f"SELECT {columns} FROM search s CROSS JOIN resource r "
                    f"ON r.id = s.rowid WHERE search MATCH ? LIMIT ?",
                    (_expression(text, filters, tier), WINDOW + 1),
                ).fetchall()
                if text.strip():
                    words = ["".join(phrase) for phrase in _phrases(text)]
                    matches.sort(
                        key=lambda row: (
                            words[0] not in tokens(row[3]).replace(" ", ""),
                            "/" in row[2],
                            len(row[3]),
                            row[2],
                        )
                    )
                found |= {row[0]: row for row in matches if row[0] not in found}
        rows = list(found.values())[: WINDOW + 1]
    counts = Counter(facet for row in rows[:WINDOW] for facet in row[7].split("\n"))
    facets: dict[str, list[tuple[str, int]]] = {name: [] for name in FACETS}
    for facet, count in sorted(counts.items(), key=lambda item: (-item[1], item[0])):
        name, _, value = facet.partition("=")
        facets[name].append((value, count))
    base = setting(db, "base")
    hits = [
        Hit(f"{base}resource/{slug}", title, profile, level, year, _snippet(written(db, resource, source), text))
        for resource, source, slug, title, profile, level, year, _ in rows[:WINDOW][offset : offset + limit]
    ]
    return Results(len(rows), hits, facets)
