"""Sources: the files that have been loaded, each with what it remembers."""

from enum import StrEnum
from typing import NamedTuple

from bianmu.store.database import setting, store_setting
from bianmu.store.rows import Db, columns, insert, scalar


class Scope(StrEnum):
    """Which sources to report on. Each is SQL for a set of their ids."""

    EVERY = "(SELECT id FROM source WHERE turn IS NOT NULL)"
    JUST_LOADED = "loaded"


class StoredSource(NamedTuple):
    id: int
    path: str
    name: str
    turn: int | None = None  # None until it has records, and once they are removed
    holder: str = ""
    mapping: str = ""
    profile: str = ""
    withheld: bool = False
    digest: str = ""
    fingerprint: str = ""
    headers: str = ""
    skipped: str = ""
    vanished: bool = False
    decides: bool = False  # it is a review file


def _select(db: Db, condition: str, *arguments: object) -> list[StoredSource]:
    return list(
        map(StoredSource._make, db.execute(f"SELECT {columns(StoredSource)} FROM source {condition}", arguments))
    )


def get(db: Db, source: int) -> StoredSource | None:
    found = _select(db, "WHERE id = ?", source)
    return found[0] if found else None


def at_path(db: Db, path: str) -> StoredSource | None:
    """The one that is there now, or else the last that was."""
    found = _select(db, "WHERE path = ? ORDER BY turn IS NULL, id DESC", path)
    return found[0] if found else None


def under_path(db: Db, path: str, separator: str) -> list[StoredSource]:
    """The source at a path, or all those in a folder, removed ones included."""
    prefix = path.rstrip(separator) + separator
    return _select(db, "WHERE path = ?1 OR substr(path, 1, length(?2)) = ?2 ORDER BY id", path, prefix)


def current(db: Db, scope: Scope = Scope.EVERY) -> list[StoredSource]:
    """The one whose records changed last comes last."""
    return _select(db, f"WHERE id IN {scope} ORDER BY turn")


def removed(db: Db) -> list[StoredSource]:
    return _select(db, "WHERE turn IS NULL ORDER BY id")


def with_headers(db: Db) -> list[StoredSource]:
    """Removed ones included."""
    return _select(db, "WHERE headers NOT IN ('', '[]') ORDER BY id")


def count(db: Db, scope: Scope) -> int:
    return int(scalar(db, f"SELECT count(*) FROM {scope}"))


def next_id(db: Db) -> int:
    return int(scalar(db, "SELECT coalesce(max(id), 0) + 1 FROM source"))


def put(db: Db, source: StoredSource) -> None:
    insert(db, "source", [source], "REPLACE")


def next_turn(db: Db) -> int:
    """The number that `take_turn` will give."""
    return int(setting(db, "turn") or 0) + 1


def take_turn(db: Db) -> int:
    turn = next_turn(db)
    store_setting(db, "turn", str(turn))
    return turn


def begin_loading(db: Db) -> None:
    db.execute("CREATE TEMP TABLE loaded (id INTEGER PRIMARY KEY)")


def mark_loaded(db: Db, source: int) -> None:
    db.execute("INSERT OR IGNORE INTO loaded (id) VALUES (?)", (source,))
