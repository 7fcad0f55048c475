"""When each resource last changed, removed ones included: what harvesters and sitemaps page through."""

import json
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from pyroaring import BitMap

from bianmu.store.database import setting
from bianmu.store.rows import Db, scalar, scalars

# A list has the resources, and then those of each former base, whose places start at a multiple of this.
_PLACES_FOR_A_BASE = 10**10
# A write is unsettled until its time has been taken again after its commit. Until then it counts as happening now.
_TIME = "CASE WHEN w.settled THEN w.time ELSE max(w.time, min(:now, :last)) END"
_SELECT = f"""SELECT r.id, :base, r.slug, r.profile, {_TIME} AS time, r.source IS NULL OR r.hidden
    FROM resource r CROSS JOIN write w ON w.id = r.changed WHERE NOT r.unpublished"""


class Datestamp(NamedTuple):
    place: int  # in a list
    base: str
    slug: str
    profile: str
    time: str
    removed: bool  # or withheld, which outsiders can't tell apart

    @property
    def iri(self) -> str:
        return f"{self.base}resource/{self.slug}"


class Span(NamedTuple):
    """Times, as OAI-PMH writes them."""

    now: str = ""
    first: str = ""
    last: str = "~"  # which sorts after any time


class Extent(NamedTuple):
    earliest: str  # the time of the first write
    latest: str
    highest_id: int


class _FormerBase(NamedTuple):
    id: int
    base: str
    time: str
    published: bytes


def stamp(db: Db, resource: int, write: int) -> None:
    db.execute("UPDATE resource SET changed = ? WHERE id = ?", (write, resource))


def stamp_all(db: Db, write: int) -> None:
    db.execute("UPDATE resource SET changed = ? WHERE source IS NOT NULL AND NOT hidden", (write,))


def unstamped(db: Db, write: int, among: Sequence[str] | None = None) -> list[tuple[int, str]]:
    """The ids and slugs of the public records that a write has not stamped."""
    query = "SELECT id, slug FROM resource WHERE changed != ? AND source IS NOT NULL AND NOT hidden"
    if among is None:
        return db.execute(query, (write,)).fetchall()
    return db.execute(f"{query} AND slug IN (SELECT value FROM json_each(?))", (write, json.dumps(among))).fetchall()


def change_base(db: Db, write: int, old: str, new: str, first_minted: int) -> None:
    """Every identifier under the old base is deleted, and every one under the new is new."""
    published = BitMap(scalars(db, "SELECT id FROM resource WHERE NOT unpublished AND id < ?", first_minted))
    published.run_optimize()
    db.execute("DELETE FROM former_base WHERE base = ?", (new,))
    query = "INSERT INTO former_base (base, write, published) VALUES (?, ?, ?)"
    db.execute(query, (old, write, published.serialize()))
    db.execute("UPDATE resource SET changed = ? WHERE NOT unpublished", (write,))


def former_bases(db: Db) -> list[str]:
    return scalars(db, "SELECT base FROM former_base ORDER BY id DESC")


def current(db: Db, after: int, size: int, span: Span, profile: str = "") -> list[Datestamp]:
    """Those with an id above `after`, under the present base."""
    query = f"""{_SELECT} AND r.id > :after AND {_TIME} BETWEEN :first AND :last AND :profile IN ('', r.profile)
        ORDER BY r.id LIMIT :size"""
    given = span._asdict() | {"base": setting(db, "base"), "after": after, "profile": profile, "size": size}
    return list(map(Datestamp._make, db.execute(query, given)))


def _left_within(db: Db, span: Span) -> list[_FormerBase]:
    query = f"""SELECT f.id, f.base, {_TIME}, f.published FROM former_base f JOIN write w ON w.id = f.write
        WHERE {_TIME} BETWEEN :first AND :last ORDER BY f.id"""
    return list(map(_FormerBase._make, db.execute(query, span._asdict())))


def _deleted(db: Db, former: _FormerBase, condition: str, *arguments: object) -> Iterator[Datestamp]:
    published = BitMap.deserialize(former.published)
    for resource, slug, profile in db.execute(f"SELECT id, slug, profile FROM resource WHERE {condition}", arguments):
        if resource in published:
            yield Datestamp(former.id * _PLACES_FOR_A_BASE + resource, former.base, slug, profile, former.time, True)


def page(db: Db, after: int, size: int, span: Span, profile: str = "") -> list[Datestamp]:
    """`after` is the place of the last one that has been listed."""
    found = current(db, after, size, span, profile)
    for former in _left_within(db, span):
        first_id = after - former.id * _PLACES_FOR_A_BASE
        rest = _deleted(db, former, "id > ? AND ? IN ('', profile) ORDER BY id", first_id, profile)
        found += islice(rest, size - len(found))
    return found


def one(db: Db, iri: str, now: str) -> Datestamp | None:
    span = Span(now)
    base = setting(db, "base")
    if iri.startswith(base + "resource/"):
        given = span._asdict() | {"base": base, "slug": iri.removeprefix(base + "resource/")}
        if row := db.execute(f"{_SELECT} AND r.slug = :slug", given).fetchone():
            return Datestamp._make(row)
    for former in _left_within(db, span):
        start = former.base + "resource/"
        if iri.startswith(start) and (found := next(_deleted(db, former, "slug = ?", iri.removeprefix(start)), None)):
            return found
    return None


def extent(db: Db) -> Extent:
    return Extent(
        earliest=scalar(db, "SELECT time FROM write ORDER BY id"),
        latest=scalar(db, "SELECT time FROM write ORDER BY id DESC"),
        highest_id=scalar(db, "SELECT coalesce(max(id), 0) FROM resource"),
    )


def writes_at(db: Db, time: str) -> int:
    """Count the writes that were made within one second."""
    count: int = scalar(db, "SELECT count(*) FROM write WHERE time = ?", time)
    return count
