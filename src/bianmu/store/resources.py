"""Resources: the IRIs, each with what its shown record says for lists and searches."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from bianmu.store.rows import Db, columns, insert, scalar
from bianmu.store.sources import Scope

Tally = dict[tuple[str, str], int]  # records by profile and level


class State(NamedTuple):
    """What follows from the record that is shown."""

    digest: bytes | None  # changes whenever what is published does
    profile: str
    level: str
    title: str
    year: int | None
    names: str  # its link keys, one to a line
    facets: str


class Resource(NamedTuple):
    id: int
    slug: str
    parent: int | None
    clash: int | None
    source: int | None
    changed: int
    digest: bytes | None
    profile: str
    level: str
    title: str
    year: int | None
    names: str
    facets: str


class Nesting(NamedTuple):
    slug: str
    parent_slug: str


def next_id(db: Db) -> int:
    return int(scalar(db, "SELECT coalesce(max(id), 0) + 1 FROM resource"))


def add(db: Db, resources: Sequence[Resource]) -> None:
    insert(db, "resource", resources)


def get(db: Db, resource: int) -> Resource:
    return Resource._make(db.execute(f"SELECT {columns(Resource)} FROM resource WHERE id = ?", (resource,)).fetchone())


def slug_of(db: Db, resource: int) -> str:
    return str(scalar(db, "SELECT slug FROM resource WHERE id = ?", resource))


def id_of(db: Db, slug: str) -> int | None:
    found: int | None = scalar(db, "SELECT id FROM resource WHERE slug = ?", slug)
    return found


def was_removed(db: Db, slug: str) -> bool:
    return bool(scalar(db, "SELECT 1 FROM resource WHERE slug = ? AND source IS NULL", slug))


def set_source(db: Db, resource: int, source: int) -> None:
    db.execute("UPDATE resource SET source = ? WHERE id = ?", (source, resource))


def set_state(db: Db, resource: int, state: State) -> None:
    db.execute(f"UPDATE resource SET ({columns(State)}) = (?, ?, ?, ?, ?, ?, ?) WHERE id = ?", (*state, resource))


def vacate(db: Db, resource: int) -> None:
    db.execute("UPDATE resource SET source = NULL, digest = NULL WHERE id = ?", (resource,))


def tally(db: Db, scope: Scope = Scope.EVERY) -> Tally:
    if scope is Scope.EVERY:
        rows = db.execute("SELECT profile, level, records FROM tally WHERE records")
    else:
        rows = db.execute(
            f"""SELECT r.profile, r.level, count(*) FROM entry e CROSS JOIN resource r ON r.id = e.resource
            WHERE e.source IN {scope} AND r.source = e.source GROUP BY 1, 2"""
        )
    return {(profile, level): count for profile, level, count in rows}


def adjust_tally(db: Db, differences: Counter[tuple[str, str]]) -> None:
    db.executemany(
        """INSERT INTO tally (profile, level, records) VALUES (?, ?, ?)
        ON CONFLICT DO UPDATE SET records = records + excluded.records""",
        [(profile, level, difference) for (profile, level), difference in differences.items()],
    )


def begin_touching(db: Db) -> None:
    """Start the list of resources whose edges this write must add to the graph."""
    db.execute("CREATE TEMP TABLE touched (id INTEGER PRIMARY KEY)")


def touch(db: Db, resources: Iterable[int]) -> None:
    db.executemany("INSERT OR IGNORE INTO touched (id) VALUES (?)", [(resource,) for resource in resources])


def touched_nestings(db: Db) -> Iterator[Nesting]:
    """Each segment with its parent, where either is touched."""
    rows = db.execute(
        """SELECT r.slug, p.slug FROM touched t CROSS JOIN resource r ON r.id = t.id JOIN resource p ON p.id = r.parent
        WHERE r.source IS NOT NULL
        UNION ALL
        SELECT r.slug, p.slug FROM touched t CROSS JOIN resource r ON r.parent = t.id JOIN resource p ON p.id = t.id
        WHERE r.source IS NOT NULL AND r.id NOT IN touched"""
    )
    return map(Nesting._make, rows)
