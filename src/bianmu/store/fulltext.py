"""The full-text index, which holds only what is public, but for the column of captions that staff alone may search."""

import json
from collections.abc import Mapping
from typing import NamedTuple

from pyroaring import BitMap

from bianmu.store.rows import Db, columns, places, scalar, scalars


class Words(NamedTuple):
    """One record's tokens, by field."""

    title: str
    names: str  # and subjects
    body: str
    title_pinyin: str
    name_pinyin: str


def add(db: Db, by_resource: Mapping[int, Words]) -> None:
    rows = [(resource, *words) for resource, words in by_resource.items()]
    db.executemany(f"INSERT INTO search (rowid, {columns(Words)}) VALUES (?, {places(Words)})", rows)


def set_captions(db: Db, resource: int, public: str, for_staff: str) -> None:
    """Of a record that is in the index."""
    db.execute(
        """UPDATE search SET captions = ?2, staff_captions = ?3
        WHERE rowid = ?1 AND (coalesce(captions, '') != ?2 OR coalesce(staff_captions, '') != ?3)""",
        (resource, public, for_staff),
    )


def drop(db: Db, resource: int) -> None:
    db.execute("DELETE FROM search WHERE rowid = ?", (resource,))


def fields(db: Db) -> list[str]:
    return scalars(db, "SELECT name FROM pragma_table_info('search')")


def matching(db: Db, expression: str) -> BitMap:
    """All the resources that an FTS5 expression finds. One long text comes out of SQLite sooner than many rows."""
    return BitMap(json.loads(scalar(db, "SELECT json_group_array(rowid) FROM search WHERE search MATCH ?", expression)))
