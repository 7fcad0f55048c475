"""Records that got a new IRI though they may be earlier ones. The review asks about them."""

from collections.abc import Sequence
from typing import NamedTuple

from bianmu.store.rows import Db, columns, insert


class StoredDoubt(NamedTuple):
    old: int
    new: int
    write: int
    cause: str
    differing: str

    @property
    def kind(self) -> tuple[int, str, str]:
        """Return what the doubts have in common that one answer can settle together."""
        return self.write, self.cause, self.differing


def add(db: Db, doubts: Sequence[StoredDoubt]) -> None:
    insert(db, "doubt", doubts, "REPLACE")


def every(db: Db) -> list[StoredDoubt]:
    return list(map(StoredDoubt._make, db.execute(f"SELECT {columns(StoredDoubt)} FROM doubt ORDER BY write, new")))


def of_write(db: Db, write: int) -> list[StoredDoubt]:
    return list(
        map(StoredDoubt._make, db.execute(f"SELECT {columns(StoredDoubt)} FROM doubt WHERE write = ?", (write,)))
    )


def is_open(db: Db, old: int, new: int) -> bool:
    """Tell whether two resources may yet be one: the new has a record, and no source lists both."""
    holding = "SELECT source FROM entry WHERE resource = ? AND body IS NOT NULL"
    with_new = set(db.execute(holding, (new,)))
    return bool(with_new) and with_new.isdisjoint(db.execute(holding, (old,)))
