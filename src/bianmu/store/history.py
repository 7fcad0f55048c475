"""The writes, and what each did to each resource. None of it is ever published."""

import json
import sqlite3
from collections.abc import Iterable, Sequence
from contextlib import suppress
from enum import StrEnum
from typing import NamedTuple

from bianmu.model.differences import Difference
from bianmu.model.phrases import Detail
from bianmu.store.encoding import decode_detail, encode_detail
from bianmu.store.rows import Db, columns, scalars

_NOW = "strftime('%Y-%m-%dT%H:%M:%SZ')"


class Action(StrEnum):
    LOAD = "load"
    ATTACH = "attach"
    REMOVE = "remove"
    REBUILD = "rebuild"
    WITHHOLD = "withhold"
    LIFT = "lift"
    UNDO = "undo"


class Event(StrEnum):
    ADDED = "added"
    CHANGED = "changed"
    REMOVED = "removed"
    WITHHELD = "withheld"
    LIFTED = "lifted"


class Counts(NamedTuple):
    """Of the whole catalogue's records."""

    added: int = 0
    changed: int = 0
    removed: int = 0
    unchanged: int = 0


class Write(NamedTuple):
    id: int
    time: str
    action: str
    target: str
    added: int
    changed: int
    removed: int
    unchanged: int
    first_turn: int
    undone: bool


class Change(NamedTuple):
    """What one write did to one resource."""

    write: int
    slug: str
    title: str  # as it is now
    event: Event
    differences: Sequence[Difference] = ()


def begin(db: Db, action: Action, target: str, first_turn: int) -> int:
    query = "INSERT INTO write (time, action, target, first_turn) VALUES ('', ?, ?, ?)"
    return int(db.execute(query, (action, target, first_turn)).lastrowid or 0)


def end(db: Db, write: int, counts: Counts) -> None:
    db.execute(
        f"UPDATE write SET time = {_NOW}, settled = 0, ({columns(Counts)}) = (?, ?, ?, ?) WHERE id = ?",
        (*counts, write),
    )


def settle(db: Db) -> None:
    """Just after a commit. If another writer has the lock by then, it does this after its own."""
    with suppress(sqlite3.OperationalError):
        db.execute(f"UPDATE write SET time = {_NOW}, settled = 1 WHERE NOT settled")


def _writes(db: Db, condition: str, *arguments: object) -> list[Write]:
    return list(map(Write._make, db.execute(f"SELECT {columns(Write)} FROM write w {condition}", arguments)))


def writes(db: Db) -> list[Write]:
    return _writes(db, "ORDER BY id")


def last_to_undo(db: Db) -> Write | None:
    """The last write that replaced anything, and is neither an undo nor undone."""
    found = _writes(
        db,
        """WHERE action != ? AND NOT undone AND (
            EXISTS (SELECT 1 FROM earlier WHERE write = w.id) OR EXISTS (SELECT 1 FROM earlier_entry WHERE write = w.id)
        ) ORDER BY id DESC LIMIT 1""",
        Action.UNDO,
    )
    return found[0] if found else None


def mark_undone(db: Db, write: int) -> None:
    db.execute("UPDATE write SET undone = 1 WHERE id = ?", (write,))


def add_change(db: Db, write: int, resource: int, event: Event, differences: Sequence[Difference]) -> None:
    query = "INSERT INTO change (resource, write, event, differences) VALUES (?, ?, ?, ?)"
    db.execute(query, (resource, write, event, json.dumps(differences, ensure_ascii=False)))


def _changes(db: Db, condition: str, *arguments: object) -> list[Change]:
    rows = db.execute(
        f"""SELECT c.write, r.slug, r.title, c.event, c.differences FROM change c JOIN resource r ON r.id = c.resource
        WHERE {condition}""",
        arguments,
    )
    return [
        Change(write, slug, title, Event(event), [Difference(*fields) for fields in json.loads(differences)])
        for write, slug, title, event, differences in rows
    ]


def _mintings(db: Db, condition: str, *arguments: object) -> list[Change]:
    rows = db.execute(f"SELECT created, slug, title FROM resource WHERE {condition}", arguments)
    return [Change(write, slug, title, Event.ADDED) for write, slug, title in rows]


def changes_of_resource(db: Db, resource: int) -> list[Change]:
    return _mintings(db, "id = ? AND created", resource) + _changes(db, "c.resource = ? ORDER BY c.write", resource)


def changes_of_write(db: Db, write: int, first_minted: int) -> list[Change]:
    minted = _mintings(db, "id >= ? AND source IS NOT NULL ORDER BY id", first_minted)
    return minted + _changes(db, "c.write = ? ORDER BY c.resource", write)


def add_notices(db: Db, write: int, notices: Iterable[Detail]) -> None:
    db.executemany("INSERT INTO notice (write, detail) VALUES (?, ?)", [(write, encode_detail(one)) for one in notices])


def notices(db: Db, write: int) -> list[Detail]:
    return list(map(decode_detail, scalars(db, "SELECT detail FROM notice WHERE write = ?", write)))
