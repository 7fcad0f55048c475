"""Entries: what one source says of one resource, and the keys that it is known by."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bianmu.store.rows import Db, columns, insert, scalar, scalars
from bianmu.store.sources import Scope

KEY_SIZE = 12


class Keys(NamedTuple):
    """Two sources hold the same record only if one of the first three agrees."""

    worldwide: bytes | None
    named: bytes | None  # title with identifier: one hash for each identifier, end to end
    content: bytes
    wanted: str  # the slug that it would like: below its parent's, for a segment
    titled: bytes  # what finds it again in its own source when its identifier or start has been edited

    @property
    def each_named(self) -> set[bytes]:
        named = self.named or b""
        return {named[start : start + KEY_SIZE] for start in range(0, len(named), KEY_SIZE)}


class Entry(NamedTuple):
    source: int
    position: int
    resource: int
    top: bool
    profile: str
    worldwide: bytes | None
    named: bytes | None
    content: bytes
    wanted: str
    titled: bytes
    body: str | None


class EntryId(NamedTuple):
    resource: int
    source: int


class Known(NamedTuple):
    """An entry, as far as matching needs it."""

    resource: int
    source: int
    live: bool
    keys: Keys


def put(db: Db, entries: Sequence[Entry]) -> None:
    insert(db, "entry", entries, "REPLACE")


def set_keys(db: Db, keys: Iterable[tuple[EntryId, Keys]]) -> None:
    db.executemany(
        f"UPDATE entry SET ({columns(Keys)}) = (?, ?, ?, ?, ?) WHERE resource = ? AND source = ?",
        [(*own, entry.resource, entry.source) for entry, own in keys],
    )


def index_named(db: Db, tops: Iterable[tuple[int, Keys]]) -> None:
    """Index top-level resources by each of their identifiers with their title."""
    rows = [(key, resource) for resource, keys in tops for key in keys.each_named]
    db.executemany("INSERT OR IGNORE INTO named (key, resource) VALUES (?, ?)", rows)


def drop(db: Db, entry: EntryId) -> None:
    """The keys stay, so that the record gets its IRI back if it returns."""
    db.execute("UPDATE entry SET body = NULL WHERE resource = ? AND source = ?", entry)


def count(db: Db, scope: Scope) -> int:
    return int(scalar(db, f"SELECT count(*) FROM entry WHERE source IN {scope} AND body IS NOT NULL"))


def _live(db: Db, condition: str, *arguments: object) -> list[EntryId]:
    rows = db.execute(f"SELECT resource, source FROM entry WHERE body IS NOT NULL AND {condition}", arguments)
    return list(map(EntryId._make, rows))


def of_source(db: Db, source: int) -> list[EntryId]:
    return _live(db, "source = ?", source)


def under_path(db: Db, path: str, folder_prefix: str) -> list[EntryId]:
    """Those of the source at a path, or of all the sources in a folder."""
    condition = "source IN (SELECT id FROM source WHERE path = ?1 OR substr(path, 1, length(?2)) = ?2)"
    return _live(db, condition, path, folder_prefix)


def under_slug(db: Db, slug: str) -> list[EntryId]:
    """Those of a resource and its segments, whose slugs begin with its own."""
    condition = "resource IN (SELECT id FROM resource WHERE slug = ?1 OR slug BETWEEN ?1 || '/' AND ?1 || '/~')"
    return _live(db, condition, slug)


def sources_holding(db: Db, resource: int) -> list[int]:
    """The latest load first."""
    return scalars(
        db,
        """SELECT s.id FROM entry e JOIN source s ON s.id = e.source
        WHERE e.resource = ? AND e.body IS NOT NULL ORDER BY s.turn DESC""",
        resource,
    )


def _known(db: Db, condition: str, *arguments: object) -> list[Known]:
    query = f"SELECT resource, source, body IS NOT NULL, {columns(Keys)} FROM entry WHERE {condition}"
    return [
        Known(resource, source, bool(live), Keys(*keys))
        for resource, source, live, *keys in db.execute(query, arguments)
    ]


def tops_of(db: Db, source: int) -> list[Known]:
    return _known(db, "source = ? AND +top ORDER BY position", source)  # + keeps SQLite off the wrong index


def segments_of(db: Db, parent: int) -> list[Known]:
    """In every source."""
    return _known(db, "resource IN (SELECT id FROM resource WHERE parent = ?) ORDER BY position", parent)


def tops_sharing_a_key(db: Db, keys: Keys, except_source: int) -> list[Known]:
    named = keys.each_named
    condition = f"""rowid IN (
        SELECT rowid FROM entry WHERE top AND worldwide = ?
        UNION ALL SELECT rowid FROM entry WHERE top AND content = ?
        UNION ALL SELECT e.rowid FROM named n CROSS JOIN entry e ON e.resource = n.resource
        WHERE n.key IN ({", ".join("?" * len(named))})
    ) AND +source != ?"""
    return _known(db, condition, keys.worldwide, keys.content, *named, except_source)
