"""When each resource last changed, removed ones included: what harvesters and sitemaps page through."""

from typing import NamedTuple

from bianmu.store.rows import Db, scalar

_SELECT = """SELECT r.id, r.slug, r.profile, w.time, r.source IS NULL OR r.hidden
    FROM resource r CROSS JOIN write w ON w.id = r.changed WHERE NOT r.unpublished"""


class Datestamp(NamedTuple):
    id: int
    slug: str
    profile: str
    time: str
    removed: bool  # or withheld, which outsiders can't tell apart


class Extent(NamedTuple):
    earliest: str  # the time of the first write
    latest: str
    highest_id: int


def stamp(db: Db, resource: int, write: int) -> None:
    db.execute("UPDATE resource SET changed = ? WHERE id = ?", (write, resource))


def stamp_all(db: Db, write: int) -> None:
    db.execute("UPDATE resource SET changed = ? WHERE source IS NOT NULL AND NOT hidden", (write,))


def page(db: Db, after: int, size: int, *, first: str = "", last: str = "~", profile: str = "") -> list[Datestamp]:
    query = f"{_SELECT} AND r.id > ? AND w.time BETWEEN ? AND ? AND ? IN ('', r.profile) ORDER BY r.id LIMIT ?"
    return list(map(Datestamp._make, db.execute(query, (after, first, last, profile, size))))


def one(db: Db, slug: str) -> Datestamp | None:
    row = db.execute(f"{_SELECT} AND r.slug = ?", (slug,)).fetchone()
    return Datestamp._make(row) if row else None


def extent(db: Db) -> Extent:
    return Extent(
        earliest=scalar(db, "SELECT time FROM write ORDER BY id"),
        latest=scalar(db, "SELECT time FROM write ORDER BY id DESC"),
        highest_id=scalar(db, "SELECT coalesce(max(id), 0) FROM resource"),
    )
