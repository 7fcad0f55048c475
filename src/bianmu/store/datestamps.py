"""When each resource last changed, removed ones included: what harvesters and sitemaps page through."""

from typing import NamedTuple

from bianmu.store.rows import Db, scalar

_SELECT = """SELECT r.id, r.slug, r.profile, w.time, r.source IS NULL
    FROM resource r CROSS JOIN write w ON w.id = r.changed"""


class Datestamp(NamedTuple):
    id: int
    slug: str
    profile: str
    time: str
    removed: bool


class Extent(NamedTuple):
    earliest: str  # the time of the first write
    latest: str
    highest_id: int


def begin_write(db: Db) -> int:
    return int(db.execute("INSERT INTO write (time) VALUES ('')").lastrowid or 0)


def end_write(db: Db, write: int) -> None:
    db.execute("UPDATE write SET time = strftime('%Y-%m-%dT%H:%M:%SZ') WHERE id = ?", (write,))


def stamp(db: Db, resource: int, write: int) -> None:
    db.execute("UPDATE resource SET changed = ? WHERE id = ?", (write, resource))


def stamp_all(db: Db, write: int) -> None:
    db.execute("UPDATE resource SET changed = ? WHERE source IS NOT NULL", (write,))


def page(db: Db, after: int, size: int, *, first: str = "", last: str = "~", profile: str = "") -> list[Datestamp]:
    query = f"{_SELECT} WHERE r.id > ? AND w.time BETWEEN ? AND ? AND ? IN ('', r.profile) ORDER BY r.id LIMIT ?"
    return list(map(Datestamp._make, db.execute(query, (after, first, last, profile, size))))


def one(db: Db, slug: str) -> Datestamp | None:
    row = db.execute(f"{_SELECT} WHERE r.slug = ?", (slug,)).fetchone()
    return Datestamp._make(row) if row else None


def extent(db: Db) -> Extent:
    return Extent(
        earliest=scalar(db, "SELECT time FROM write ORDER BY id"),
        latest=scalar(db, "SELECT time FROM write ORDER BY id DESC"),
        highest_id=scalar(db, "SELECT coalesce(max(id), 0) FROM resource"),
    )
