"""Between named tuples and table rows. A tuple's fields are its table's column names.

Two idioms in the store's SQL keep SQLite from choosing a slow plan: `CROSS JOIN` is a plain join that is run in the
order written, and `+column` is the column, with no index used for it.
"""

import sqlite3
from collections.abc import Sequence
from typing import Any, NamedTuple

Db = sqlite3.Connection


def columns(row_type: type[NamedTuple], alias: str = "") -> str:
    """The column list that selects a row type."""
    prefix = f"{alias}." if alias else ""
    return ", ".join(prefix + name for name in row_type._fields)


def places(row_type: type[NamedTuple]) -> str:
    """A question mark for each of its columns."""
    return ", ".join("?" * len(row_type._fields))


def insert(db: Db, table: str, rows: Sequence[NamedTuple], verb: str = "INSERT") -> None:
    if not rows:
        return
    row_type = type(rows[0])
    db.executemany(f"{verb} INTO {table} ({columns(row_type)}) VALUES ({places(row_type)})", rows)


def scalar(db: Db, query: str, *arguments: object) -> Any:
    """The first column of the first row, or None if there is no row."""
    row = db.execute(query, arguments).fetchone()
    return row[0] if row else None


def scalars(db: Db, query: str, *arguments: object) -> list[Any]:
    """The first column of every row."""
    return [value for value, *_ in db.execute(query, arguments)]
