"""Resources: the IRIs, each with what its shown record says for lists and searches."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from bianmu.store.rows import Db, columns, insert, places, scalar, scalars
from bianmu.store.sources import Scope

Tally = dict[tuple[str, str], int]  # records by profile and level


class Tallied(NamedTuple):
    profile: str
    level: str
    hidden: bool


class State(NamedTuple):
    """What follows from the record that is shown."""

    hidden: bool
    digest: bytes | None  # changes whenever what is published does
    profile: str
    level: str
    title: str
    year: int | None
    names: str  # its link keys, one to a line
    facets: str
    sort_title: str
    milliseconds: int
    holders: int


class Resource(NamedTuple):
    id: int
    slug: str
    parent: int | None
    clash: int | None
    source: int | None
    changed: int
    created: int
    successor: int | None
    unpublished: bool
    hidden: bool
    digest: bytes | None
    profile: str
    level: str
    title: str
    year: int | None
    names: str
    facets: str
    sort_title: str
    milliseconds: int
    holders: int

    @property
    def tallied(self) -> Tallied:
        return Tallied(self.profile, self.level, bool(self.hidden))


class Named(NamedTuple):
    id: int
    slug: str
    title: str
    sort_title: str


class Nesting(NamedTuple):
    slug: str
    parent_slug: str
    hidden: bool


def next_id(db: Db) -> int:
    return int(scalar(db, "SELECT coalesce(max(id), 0) + 1 FROM resource"))


def add(db: Db, resources: Sequence[Resource]) -> None:
    insert(db, "resource", resources)


def get(db: Db, resource: int) -> Resource:
    return Resource._make(db.execute(f"SELECT {columns(Resource)} FROM resource WHERE id = ?", (resource,)).fetchone())


def named(db: Db, resources: Iterable[int]) -> Iterator[Named]:
    query = f"SELECT {columns(Named, 'r')} FROM json_each(?) wanted CROSS JOIN resource r ON r.id = wanted.value"
    return map(Named._make, db.execute(query, (json.dumps(list(resources)),)))


def titles(db: Db, *, internal: bool) -> Iterator[str]:
    rows = db.execute("SELECT title FROM resource WHERE source IS NOT NULL AND (? OR NOT hidden)", (internal,))
    return (title for (title,) in rows)


def slug_of(db: Db, resource: int) -> str:
    return str(scalar(db, "SELECT slug FROM resource WHERE id = ?", resource))


def id_of(db: Db, slug: str) -> int | None:
    found: int | None = scalar(db, "SELECT id FROM resource WHERE slug = ?", slug)
    return found


def was_removed(db: Db, slug: str) -> bool:
    """Whether it was once public, and is now removed or withheld."""
    query = "SELECT 1 FROM resource WHERE slug = ? AND (source IS NULL OR hidden) AND NOT unpublished"
    return bool(scalar(db, query, slug))


def redirect(db: Db, slug: str) -> str | None:
    """The slug of the public resource that a removed one's record has become."""
    found: str | None = scalar(
        db,
        """WITH RECURSIVE chain (id) AS (
            SELECT successor FROM resource WHERE slug = ? AND NOT unpublished
            UNION SELECT r.successor FROM chain c JOIN resource r ON r.id = c.id
        )
        SELECT r.slug FROM chain c JOIN resource r ON r.id = c.id WHERE r.source IS NOT NULL AND NOT r.hidden""",
        slug,
    )
    return found


def heir(db: Db, resource: int) -> str | None:
    """The slug of the resource that a removed one's record has become, be it public or not."""
    found: str | None = scalar(
        db,
        """WITH RECURSIVE chain (id) AS (
            SELECT successor FROM resource WHERE id = ?
            UNION SELECT r.successor FROM chain c JOIN resource r ON r.id = c.id
        )
        SELECT r.slug FROM chain c JOIN resource r ON r.id = c.id WHERE r.source IS NOT NULL""",
        resource,
    )
    return found


def in_family(db: Db, top: str) -> Iterator[Resource]:
    query = f"SELECT {columns(Resource)} FROM resource WHERE slug = ?1 OR slug BETWEEN ?1 || '/' AND ?1 || '/~'"
    return map(Resource._make, db.execute(query, (top,)))


def set_successor(db: Db, resource: int, successor: int | None) -> None:
    db.execute("UPDATE resource SET successor = ? WHERE id = ?", (successor, resource))


def set_hidden(db: Db, resource: int, hidden: bool) -> None:
    """For one that has no record. The others get it with their state."""
    db.execute("UPDATE resource SET hidden = ? WHERE id = ?", (hidden, resource))


def following_redirects(db: Db, resource: Resource) -> Resource:
    """Return the resource that an IRI leads to, which is itself unless it redirects."""
    while resource.successor:
        resource = get(db, resource.successor)
    return resource


def shown_from(db: Db, first_id: int) -> list[int]:
    return scalars(db, "SELECT id FROM resource WHERE id >= ? AND source IS NOT NULL", first_id)


def count_shown_from(db: Db, first_id: int) -> int:
    return int(scalar(db, "SELECT count(*) FROM resource WHERE id >= ? AND source IS NOT NULL", first_id))


def count_hidden(db: Db, scope: Scope) -> int:
    query = f"""SELECT count(*) FROM resource r WHERE hidden AND EXISTS (
        SELECT 1 FROM entry e WHERE e.resource = r.id AND e.body IS NOT NULL AND +e.source IN {scope}
    )"""
    return int(scalar(db, query))


def set_source(db: Db, resource: int, source: int) -> None:
    db.execute("UPDATE resource SET source = ? WHERE id = ?", (source, resource))


def set_state(db: Db, resource: int, state: State) -> None:
    db.execute(f"UPDATE resource SET ({columns(State)}) = ({places(State)}) WHERE id = ?", (*state, resource))


def set_holders(db: Db, resource: int, holders: int) -> None:
    db.execute("UPDATE resource SET holders = ? WHERE id = ?", (holders, resource))


def set_milliseconds(db: Db, resource: int, milliseconds: int) -> None:
    db.execute("UPDATE resource SET milliseconds = ? WHERE id = ?", (milliseconds, resource))


def vacate(db: Db, resource: int) -> None:
    db.execute("UPDATE resource SET source = NULL, digest = NULL WHERE id = ?", (resource,))


def tally(db: Db, *, internal: bool) -> Tally:
    """The whole catalogue's records, with the withheld ones only if `internal`."""
    query = "SELECT profile, level, sum(records) FROM tally WHERE records AND (? OR NOT hidden) GROUP BY 1, 2"
    return {(profile, level): count for profile, level, count in db.execute(query, (internal,))}


def tally_of_sources(db: Db, scope: Scope) -> Tally:
    rows = db.execute(
        f"""SELECT profile, level, count(*) FROM resource
        WHERE id IN (SELECT resource FROM entry WHERE source IN {scope} AND body IS NOT NULL) GROUP BY 1, 2"""
    )
    return {(profile, level): count for profile, level, count in rows}


def durations(db: Db) -> dict[Tallied, int]:
    """In milliseconds, also for levels whose records have all been removed."""
    rows = db.execute("SELECT profile, level, hidden, milliseconds FROM tally")
    return {Tallied(profile, level, bool(hidden)): total for profile, level, hidden, total in rows}


def adjust_tally(db: Db, records: Counter[Tallied], milliseconds: Counter[Tallied]) -> None:
    db.executemany(
        """INSERT INTO tally (profile, level, hidden, records, milliseconds) VALUES (?, ?, ?, ?, ?) ON CONFLICT
        DO UPDATE SET records = records + excluded.records, milliseconds = milliseconds + excluded.milliseconds""",
        [(*key, records[key], milliseconds[key]) for key in records.keys() | milliseconds.keys()],
    )


def begin_touching(db: Db) -> None:
    """Start the list of resources whose edges this write must add to the graph."""
    db.execute("CREATE TEMP TABLE touched (id INTEGER PRIMARY KEY)")


def touch(db: Db, resources: Iterable[int]) -> None:
    db.executemany("INSERT OR IGNORE INTO touched (id) VALUES (?)", [(resource,) for resource in resources])


def touched_under(db: Db, slug: str) -> list[int]:
    """Those of a resource and its segments that are touched, and have a record."""
    query = """SELECT id FROM resource WHERE (slug = ?1 OR slug BETWEEN ?1 || '/' AND ?1 || '/~')
        AND source IS NOT NULL AND +id IN touched"""
    return scalars(db, query, slug)


def touched_nestings(db: Db) -> Iterator[Nesting]:
    """Each segment with its parent, where either is touched."""
    rows = db.execute(
        """SELECT r.slug, p.slug, r.hidden
        FROM touched t CROSS JOIN resource r ON r.id = t.id JOIN resource p ON p.id = r.parent
        WHERE r.source IS NOT NULL
        UNION ALL
        SELECT r.slug, p.slug, r.hidden
        FROM touched t CROSS JOIN resource r ON r.parent = t.id JOIN resource p ON p.id = t.id
        WHERE r.source IS NOT NULL AND r.id NOT IN touched"""
    )
    return map(Nesting._make, rows)
