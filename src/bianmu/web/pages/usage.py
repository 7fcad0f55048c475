"""Which records use a concept, a name or a place."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from bianmu.model.namespaces import BM, PROFILE, RDF, SKOS
from bianmu.web.request import Visit

PAGE = 100
_MOST = 10_000
_counts: dict[tuple[str, str], str] = {}


class Listed(NamedTuple):
    title: str
    href: str | None
    level: str
    year: str
    episode: str


def page_number(visit: Visit) -> int:
    written = visit.request.query_params.get("page", "")
    return int(written) if written.isascii() and written.isdigit() and len(written) < 6 and int(written) else 1


def narrower(visit: Visit, concept: str) -> list[str]:
    return sorted(visit.subjects(SKOS + "broader", concept))


def with_descendants(visit: Visit, concept: str) -> list[str]:
    found = {concept: None}
    waiting = [concept]
    while waiting:
        below = [child for child in narrower(visit, waiting.pop()) if child not in found]
        found |= dict.fromkeys(below)
        waiting += below
    return list(found)


def users(visit: Visit, nodes: Iterable[str]) -> Iterator[str]:
    seen: set[str] = set()
    for node in nodes:
        for subject in visit.subjects(None, node):
            record = subject.partition("#")[0]
            if record not in seen and record.startswith(visit.base + "resource/"):
                seen.add(record)
                yield record


def count(visit: Visit, concept: str) -> str:
    """How many records use a concept or its descendants. Counting stops, and says so, at a bound."""
    key = (f"{visit.version}{visit.site.internal}", concept)
    if (known := _counts.get(key)) is None:
        if len(_counts) > 100_000:
            _counts.clear()
        total = sum(1 for _ in islice(users(visit, with_descendants(visit, concept)), _MOST + 1))
        known = _counts[key] = f"{_MOST}+" if total > _MOST else str(total)
    return known


def listed(visit: Visit, records: Iterable[str], *, keep_order: bool = False) -> list[Listed]:
    rows = []
    for record in records:
        level = next((name for name in visit.values(record, RDF + "type") if name.startswith(PROFILE)), "")
        profile = level.removeprefix(PROFILE).partition("#")[0]
        kind = f"{visit.profile_name(profile)} · {visit.label(level)}" if level else ""
        year, episode = ("".join(visit.values(record, BM + name)[:1]) for name in ("year", "episodeNumber"))
        rows.append(Listed(visit.label(record), visit.href(record), kind, year, episode))
    return rows if keep_order else sorted(rows, key=lambda row: (row.year, row.episode.zfill(9), row.title, row.href))
