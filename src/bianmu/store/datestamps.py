"""Resources by when they last changed, removed ones included: what harvesters and sitemaps page through."""

import sqlite3
from typing import NamedTuple

_COLUMNS = (
    "SELECT r.id, r.slug, r.profile, w.time, r.source IS NULL FROM resource r CROSS JOIN write w ON w.id = r.changed"
)


class Change(NamedTuple):
    id: int
    slug: str
    profile: str
    time: str
    removed: bool


def page(
    db: sqlite3.Connection, after: int, size: int, *, first: str = "", last: str = "~", profile: str = ""
) -> list[Change]:
    query = f"{_COLUMNS} WHERE r.id > ? AND w.time BETWEEN ? AND ? AND ? IN ('', r.profile) ORDER BY r.id LIMIT ?"
    return [Change(*row) for row in db.execute(query, (after, first, last, profile, size))]


def one(db: sqlite3.Connection, slug: str) -> Change | None:
    row = db.execute(f"{_COLUMNS} WHERE r.slug = ?", (slug,)).fetchone()
    return Change(*row) if row else None


def extent(db: sqlite3.Connection) -> tuple[str, str, int]:
    """The times of the first and the last write, and the highest id."""
    first, last = (db.execute(f"SELECT time FROM write ORDER BY id {way}").fetchone()[0] for way in ("ASC", "DESC"))
    return first, last, db.execute("SELECT coalesce(max(id), 0) FROM resource").fetchone()[0]


def tally(db: sqlite3.Connection) -> dict[tuple[str, str], int]:
    """The number of records at each profile and level."""
    return {(profile, level): count for profile, level, count in db.execute("SELECT * FROM tally WHERE records")}
