"""The tables of the current format, as schema.sql defines them."""

import sqlite3
from contextlib import closing
from functools import cache
from pathlib import Path

from bianmu.store.rows import Db, scalars

FORMAT = 3
# All of these follow from the records.
DERIVED_TABLES = (
    "finding",
    "tally",
    "name",
    "link",
    "want",
    "adoption",
    "work",
    "work_key",
    "same_work",
    "screening",
    "media_use",
    "facet",
    "graph_step",
    "search",
)


def create(db: Db) -> None:
    """Make the tables, inside the open transaction, which `executescript` would end."""
    statement = ""
    for line in Path(__file__).with_name("schema.sql").read_text("utf-8").splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            db.execute(statement)
            statement = ""
    db.execute(f"PRAGMA user_version = {FORMAT}")


def clear_derived(db: Db) -> None:
    for table in DERIVED_TABLES:
        db.execute(f"DELETE FROM {table}")


def table_columns(db: Db) -> dict[str, dict[str, str]]:
    """A database's tables, but for the search index's, each with its columns and their defaults as SQL."""
    tables = {}
    for table in scalars(db, "SELECT name FROM main.sqlite_master WHERE type = 'table' AND name NOT LIKE 'search%'"):
        columns = db.execute("SELECT name, coalesce(dflt_value, 'NULL') FROM pragma_table_info(?, 'main')", (table,))
        tables[table] = dict(columns)
    return tables


@cache
def current_tables() -> dict[str, dict[str, str]]:
    with closing(sqlite3.connect(":memory:")) as db:
        create(db)
        return table_columns(db)
