"""The full-text index, which holds only what is public."""

from collections.abc import Sequence
from typing import NamedTuple

from bianmu.store.rows import Db, columns, insert


class Document(NamedTuple):
    rowid: int  # the resource
    title: str
    body: str
    facets: str


class Match(NamedTuple):
    id: int
    source: int
    slug: str
    title: str
    profile: str
    level: str
    year: int | None
    facets: str  # `name=value`, one to a line


def add(db: Db, documents: Sequence[Document]) -> None:
    insert(db, "search", documents)


def drop(db: Db, resource: int) -> None:
    db.execute("DELETE FROM search WHERE rowid = ?", (resource,))


def matching(db: Db, expression: str, limit: int) -> list[Match]:
    """The first matches of an FTS5 expression, unranked."""
    rows = db.execute(
        f"""SELECT {columns(Match, "r")} FROM search s CROSS JOIN resource r ON r.id = s.rowid
        WHERE search MATCH ? LIMIT ?""",
        (expression, limit),
    )
    return list(map(Match._make, rows))


def everything(db: Db, limit: int) -> list[Match]:
    rows = db.execute(
        f"SELECT {columns(Match)} FROM resource WHERE source IS NOT NULL AND NOT hidden LIMIT ?", (limit,)
    )
    return list(map(Match._make, rows))
