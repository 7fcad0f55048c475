"""Sources: the files that have been loaded."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from bianmu.store.rows import Db, scalar, scalars


class Scope(StrEnum):
    """Which sources to report on. Each is SQL for a set of their ids."""

    EVERY = "(SELECT id FROM source WHERE turn IS NOT NULL)"
    JUST_LOADED = "loaded"


class Listed(NamedTuple):
    path: str
    records: int
    holder: str


def begin_loading(db: Db) -> None:
    db.execute("CREATE TEMP TABLE loaded (id INTEGER PRIMARY KEY)")


def register(db: Db, *, path: str, name: str, holder: str, mapping: str) -> int:
    """Make a path the latest source, and give its id."""
    (source,) = scalars(
        db,
        """INSERT INTO source (path, name, turn, holder, mapping)
        VALUES (?, ?, (SELECT coalesce(max(turn), 0) + 1 FROM source), ?, ?)
        ON CONFLICT (path) DO UPDATE
        SET (name, turn, holder, mapping) = (excluded.name, excluded.turn, excluded.holder, excluded.mapping)
        RETURNING id""",
        path,
        name,
        holder,
        mapping,
    )
    db.execute("INSERT OR IGNORE INTO loaded (id) VALUES (?)", (source,))
    return int(source)


def retire_if_empty(db: Db, sources: Iterable[int]) -> None:
    db.executemany(
        """UPDATE source SET turn = NULL
        WHERE id = :id AND NOT EXISTS (SELECT 1 FROM entry WHERE source = :id AND body IS NOT NULL)""",
        [{"id": source} for source in sources],
    )


def holder(db: Db, source: int) -> str:
    return str(scalar(db, "SELECT holder FROM source WHERE id = ?", source))


def is_alone(db: Db, source: int) -> bool:
    return not scalar(db, "SELECT 1 FROM source WHERE id != ?", source)


def names(db: Db, scope: Scope) -> dict[int, str]:
    """Each source's name as it was given, the earliest load first."""
    return dict(db.execute(f"SELECT id, name FROM source WHERE id IN {scope} ORDER BY turn"))


def count(db: Db, scope: Scope) -> int:
    return int(scalar(db, f"SELECT count(*) FROM {scope}"))


def latest(db: Db, limit: int) -> list[Listed]:
    rows = db.execute(
        """SELECT path, (SELECT count(*) FROM entry WHERE source = s.id AND body IS NOT NULL), holder
        FROM source s WHERE turn IS NOT NULL ORDER BY turn DESC LIMIT ?""",
        (limit,),
    )
    return list(map(Listed._make, rows))
