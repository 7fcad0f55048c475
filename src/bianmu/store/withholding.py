"""Which resources are withheld, and on whose account."""

import json
from collections.abc import Iterable
from typing import NamedTuple

from bianmu.store.database import setting, store_setting
from bianmu.store.journal import Journal, Subject
from bianmu.store.rows import Db, scalar, scalars

FOLDERS = "withheld_folders"  # the name of the setting that lists them
_WITHHELD = """WITH RECURSIVE withheld (id) AS (
    SELECT resource FROM withholding UNION SELECT r.id FROM withheld w CROSS JOIN resource r ON r.parent = w.id
)"""


class Restriction(NamedTuple):
    """Why a resource is withheld: the source or resource that the user withheld, or the write that held it back."""

    by_source: int = 0
    by_resource: int = 0
    by_write: int = 0


class Flip(NamedTuple):
    resource: int
    hidden: bool


def folders(db: Db) -> list[str]:
    """The resolved paths of the folders that have been withheld."""
    paths: list[str] = json.loads(setting(db, FOLDERS) or "[]")
    return paths


def store_folders(db: Db, paths: Iterable[str]) -> None:
    store_setting(db, FOLDERS, json.dumps(sorted(paths)))


def any_withheld(db: Db) -> bool:
    return bool(scalar(db, "SELECT 1 FROM withholding"))


def own(db: Db, resource: int) -> set[Restriction]:
    """Return a resource's own restrictions, without those of the resources that it lies in."""
    rows = db.execute("SELECT by_source, by_resource, by_write FROM withholding WHERE resource = ?", (resource,))
    return set(map(Restriction._make, rows))


def in_force(db: Db, resource: int) -> set[Restriction]:
    found: set[Restriction] = set()
    ancestor: int | None = resource
    while ancestor:
        found |= own(db, ancestor)
        ancestor = scalar(db, "SELECT parent FROM resource WHERE id = ?", ancestor)
    return found


def replace(journal: Journal, resource: int, new: Iterable[Restriction]) -> None:
    db = journal.db
    old = own(db, resource)
    if old == set(new):
        return
    journal.keep(Subject.WITHHOLDING, resource, sorted(old))
    db.execute("DELETE FROM withholding WHERE resource = ?", (resource,))
    query = "INSERT INTO withholding (resource, by_source, by_resource, by_write) VALUES (?, ?, ?, ?)"
    db.executemany(query, [(resource, *restriction) for restriction in set(new)])


def add(journal: Journal, resource: int, more: set[Restriction]) -> None:
    replace(journal, resource, own(journal.db, resource) | more)


def under(db: Db, restriction: Restriction) -> list[int]:
    query = "SELECT resource FROM withholding WHERE (by_source, by_resource, by_write) = (?, ?, ?)"
    return scalars(db, query, *restriction)


def held_back(db: Db) -> dict[int, int]:
    """Return, by write, how many records it still holds back."""
    query = """SELECT w.by_write, count(*) FROM withholding w CROSS JOIN resource r ON r.id = w.resource
        WHERE w.by_write AND r.source IS NOT NULL GROUP BY 1"""
    return dict(db.execute(query))


def restricted(db: Db) -> list[int]:
    return scalars(db, "SELECT DISTINCT resource FROM withholding")


def flips(db: Db) -> list[Flip]:
    """The resources whose `hidden` no longer follows from the restrictions."""
    rows = db.execute(
        f"""{_WITHHELD}
        SELECT r.id, 1 FROM withheld w CROSS JOIN resource r ON r.id = w.id WHERE NOT r.hidden
        UNION ALL SELECT id, 0 FROM resource WHERE hidden AND id NOT IN withheld"""
    )
    return [Flip(resource, bool(hidden)) for resource, hidden in rows]


def hidden_names(db: Db) -> dict[int, list[str]]:
    """The link keys of each hidden resource that has a record."""
    rows = db.execute("SELECT id, names FROM resource WHERE hidden AND source IS NOT NULL")
    return {resource: names.split("\n") for resource, names in rows}


def hidden_of_source(db: Db, source: int) -> list[int]:
    query = """SELECT r.id FROM entry e CROSS JOIN resource r ON r.id = e.resource
        WHERE e.source = ? AND e.body IS NOT NULL AND r.hidden"""
    return scalars(db, query, source)


def settle_unpublished(db: Db, first_minted: int) -> None:
    """Mark what was minted just now and is not public, and unmark what has become so."""
    db.execute("UPDATE resource SET unpublished = 1 WHERE id >= ? AND (hidden OR source IS NULL)", (first_minted,))
    db.execute("UPDATE resource SET unpublished = 0 WHERE unpublished AND NOT hidden AND source IS NOT NULL")
