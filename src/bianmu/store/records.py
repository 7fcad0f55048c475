"""Reading stored records back."""

import sqlite3
from collections.abc import Iterable, Iterator
from functools import cache, partial
from typing import NamedTuple

from bianmu.model.record import WrittenRecord
from bianmu.store.database import stored_profile
from bianmu.store.encoding import Packed, decode_record

BATCH = 1000
_SHOWN = (
    "SELECT r.id, r.slug, r.parent, e.profile, e.body, s.name FROM resource r"
    " JOIN entry e ON e.resource = r.id AND e.source = r.source JOIN source s ON s.id = r.source"
)


class Entry(NamedTuple):
    source: int
    resource: int
    slug: str
    shown: bool


def batches(db: sqlite3.Connection, source: int) -> Iterator[tuple[list[Entry], list[Packed]]]:
    """A source's records in their order, cut between families just as when it was loaded."""
    profile = cache(partial(stored_profile, db))
    entries: list[Entry] = []
    packed: list[Packed] = []
    places: dict[int, int] = {}
    position = -1
    # Read a page at a time, since the caller writes to these tables meanwhile.
    while page := db.execute(
        "SELECT e.position, r.id, r.slug, r.source IS e.source, r.parent, e.profile, e.body FROM entry e"
        " JOIN resource r ON r.id = e.resource WHERE e.source = ? AND e.position > ? AND e.body IS NOT NULL"
        " ORDER BY e.position LIMIT ?",
        (source, position, BATCH),
    ).fetchall():
        position = page[-1][0]
        for _, resource, slug, shown, parent, name, body in page:
            if parent is None and len(packed) >= BATCH:
                yield entries, packed
                entries, packed, places = [], [], {}
            places[resource] = len(packed)
            entries.append(Entry(source, resource, slug, bool(shown)))
            packed.append(Packed(profile(name), places.get(parent), body))
    if packed:
        yield entries, packed


def _units(
    db: sqlite3.Connection, rows: Iterable[tuple[int, str, int | None, str, str, str]]
) -> dict[str, WrittenRecord]:
    profile = cache(partial(stored_profile, db))
    found = {
        resource: (slug, parent, decode_record(profile(name), body, file))
        for resource, slug, parent, name, body, file in rows
    }
    for _, parent, unit in found.values():
        if parent in found and found[parent][2].profile is unit.profile:
            found[parent][2].adopt(unit)
    return {slug: unit for slug, _, unit in found.values()}


def all_roots(db: sqlite3.Connection) -> list[WrittenRecord]:
    """Every top-level record that is shown, with its segments."""
    return [
        unit for unit in _units(db, db.execute(f"{_SHOWN} ORDER BY s.turn, e.position")).values() if not unit.parent
    ]


def family(db: sqlite3.Connection, slug: str) -> dict[str, WrittenRecord]:
    """The records of the programme or item that a slug lies in. A segment's slug begins with its parent's."""
    top = slug.partition("/")[0]
    query = f"{_SHOWN} WHERE r.slug = ? OR r.slug BETWEEN ? AND ? ORDER BY s.turn, e.position"
    return _units(db, db.execute(query, (top, top + "/", top + "/~")))


def link_targets(db: sqlite3.Connection, slug: str) -> dict[tuple[str, str], str]:
    """For each of a record's written relations, by element and text, the path that its edge ends at."""
    rows = db.execute(
        "SELECT l.element, l.text, coalesce('resource/' || t.slug, l.node) "
        "FROM resource r JOIN link l ON l.resource = r.id"
        " LEFT JOIN resource t ON t.id = l.target WHERE r.slug = ? AND l.state != 'self'",
        (slug,),
    )
    return {(element, text): path for element, text, path in rows}


def successor(db: sqlite3.Connection, node: str) -> str | None:
    """The slug of the one resource that a stand-in's edges have moved to."""
    rows = db.execute(
        "SELECT DISTINCT t.slug FROM link l JOIN resource t ON t.id = l.target WHERE l.node = ? LIMIT 2", (node,)
    )
    slugs = [row[0] for row in rows]
    return slugs[0] if len(slugs) == 1 else None


def was_removed(db: sqlite3.Connection, slug: str) -> bool:
    return db.execute("SELECT 1 FROM resource WHERE slug = ? AND source IS NULL", (slug,)).fetchone() is not None


def written(db: sqlite3.Connection, resource: int, source: int) -> WrittenRecord:
    """What one source says of a resource, without its segments."""
    name, body, file = db.execute(
        "SELECT e.profile, e.body, s.name FROM entry e JOIN source s "
        "ON s.id = e.source WHERE resource = ? AND source = ?",
        (resource, source),
    ).fetchone()
    return decode_record(stored_profile(db, name), body, file)
