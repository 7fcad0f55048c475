"""Entries: what one source says of one resource, and the keys that it is known by."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from bianmu.store.encoding import SOURCE_ID_PATH, UNKNOWN_PATH
from bianmu.store.rows import Db, columns, insert, places, scalar, scalars
from bianmu.store.sources import Scope

KEY_SIZE = 12


class Keys(NamedTuple):
    """Two sources hold the same record only if one of the first three agrees."""

    worldwide: bytes | None  # a hash of its global id
    named: bytes | None  # title with identifier: one hash for each identifier, end to end
    content: bytes  # a hash of all that it says
    wanted: str  # the slug that it would like: below its parent's, for a segment
    claim: str = ""  # the slug of the IRI that it gives as its own, if that is under this catalogue's base

    @property
    def each_named(self) -> set[bytes]:
        named = self.named or b""
        return {named[start : start + KEY_SIZE] for start in range(0, len(named), KEY_SIZE)}


class Outline(NamedTuple):
    """A record as far as it is known without opening it."""

    parent: int | None
    keys: Keys


class Entry(NamedTuple):
    source: int
    position: int
    resource: int
    top: bool
    turn: int
    profile: str
    worldwide: bytes | None
    named: bytes | None
    content: bytes
    wanted: str
    claim: str
    body: str | None


class EntryId(NamedTuple):
    resource: int
    source: int


class Known(NamedTuple):
    """An entry, as far as matching needs it."""

    resource: int
    source: int
    live: bool  # its source still has the record
    resource_lives: bool  # some source does: this one or another
    redirects: bool
    keys: Keys


class Holder(NamedTuple):
    """A source that has a record of some resource."""

    source: int
    name: str  # of the institution, or empty


def get(db: Db, entry: EntryId) -> Entry | None:
    row = db.execute(f"SELECT {columns(Entry)} FROM entry WHERE resource = ? AND source = ?", entry).fetchone()
    return Entry._make(row) if row else None


def put(db: Db, entries: Sequence[Entry]) -> None:
    insert(db, "entry", entries, "REPLACE")


def set_keys(db: Db, keys: Iterable[tuple[EntryId, Keys]]) -> None:
    db.executemany(
        f"UPDATE entry SET ({columns(Keys)}) = ({places(Keys)}) WHERE resource = ? AND source = ?",
        [(*own, entry.resource, entry.source) for entry, own in keys],
    )


def set_order(db: Db, source: int, resources: Iterable[int]) -> None:
    rows = [(position, resource, source) for position, resource in enumerate(resources)]
    db.executemany("UPDATE entry SET position = ? WHERE resource = ? AND source = ?", rows)


def index_named(db: Db, tops: Iterable[tuple[int, Keys]]) -> None:
    """Index top-level resources by each of their identifiers with their title."""
    rows = [(key, resource) for resource, keys in tops for key in keys.each_named]
    db.executemany("INSERT OR IGNORE INTO named (key, resource) VALUES (?, ?)", rows)


def drop(db: Db, entry: EntryId) -> None:
    """The keys stay, so that the record gets its IRI back if it returns."""
    db.execute("UPDATE entry SET body = NULL WHERE resource = ? AND source = ?", entry)


def count(db: Db, scope: Scope) -> int:
    return int(scalar(db, f"SELECT count(*) FROM entry WHERE source IN {scope} AND body IS NOT NULL"))


def count_of_source(db: Db, source: int, *, only_tops: bool = False) -> int:
    query = "SELECT count(*) FROM entry WHERE source = ? AND body IS NOT NULL AND (+top OR NOT ?)"
    return int(scalar(db, query, source, only_tops))


def _live(db: Db, condition: str, *arguments: object) -> list[EntryId]:
    rows = db.execute(f"SELECT resource, source FROM entry WHERE body IS NOT NULL AND {condition}", arguments)
    return list(map(EntryId._make, rows))


def of_source(db: Db, source: int, *, from_turn: int = 0) -> list[EntryId]:
    return _live(db, "source = ? AND turn >= ?", source, from_turn)


def under_slug(db: Db, slug: str) -> list[EntryId]:
    """Those of a resource and its segments, whose slugs begin with its own."""
    below = "slug > ?1 || '/' AND slug < ?1 || '0'"  # 0 is the character after /, and a range can use the index
    return _live(db, f"resource IN (SELECT id FROM resource WHERE slug = ?1 OR {below})", slug)


def ids_and_unknowns(db: Db) -> Iterator[tuple[int, str, list[tuple[str, str]]]]:
    """Each entry's resource, its source system's id, and its unknown values' names and texts, if it has any."""
    rows = db.execute(
        """SELECT resource, json_extract(body, ?, ?) AS said FROM entry
        WHERE body IS NOT NULL AND said != json_array('', json_array())""",
        (SOURCE_ID_PATH, UNKNOWN_PATH),
    )
    for resource, said in rows:
        source_id, unknown = json.loads(said)
        yield resource, source_id, [(name, text) for name, text, *_location in unknown]


def top_titles(db: Db, source: int) -> list[str]:
    query = """SELECT r.title FROM entry e CROSS JOIN resource r ON r.id = e.resource
        WHERE e.source = ? AND +e.top AND e.body IS NOT NULL"""
    return scalars(db, query, source)


def turn_of_content(db: Db, entry: EntryId, content: bytes, before_turn: int) -> int | None:
    """Return the last turn before a given one in which another source said just this of the resource."""
    found: int | None = scalar(
        db,
        """SELECT max(turn) FROM (
            SELECT source, turn, content, body FROM entry WHERE resource = ?1
            UNION ALL SELECT source, turn, content, body FROM earlier_entry WHERE resource = ?1
        ) WHERE source != ?2 AND +content = ?3 AND turn < ?4 AND body IS NOT NULL""",
        *entry,
        content,
        before_turn,
    )
    return found


def sources_with_profile(db: Db, profile: str) -> list[int]:
    return scalars(db, "SELECT DISTINCT source FROM entry WHERE profile = ? AND body IS NOT NULL", profile)


def sources_holding(db: Db, resource: int) -> list[Holder]:
    """The one whose record is to be shown comes first: the one that changed it last."""
    rows = db.execute(
        """SELECT s.id, s.holder FROM entry e CROSS JOIN source s ON s.id = e.source
        WHERE e.resource = ? AND e.body IS NOT NULL ORDER BY e.turn DESC, e.source""",
        (resource,),
    )
    return list(map(Holder._make, rows))


def contents_of(db: Db, resource: int) -> set[bytes]:
    """Return the content keys of what each source says, or last said, of a resource."""
    return set(scalars(db, "SELECT content FROM entry WHERE resource = ?", resource))


def sources_ever(db: Db, resource: int) -> list[int]:
    """Return the sources that have a record of a resource, or if there are none, those that have had one."""
    holding = [holder.source for holder in sources_holding(db, resource)]
    return holding or scalars(db, "SELECT source FROM entry WHERE resource = ?", resource)


def holders_ever(db: Db, resource: int) -> list[str]:
    """Return the holders of the sources that have, or have had, a record of a resource."""
    query = "SELECT s.holder FROM entry e CROSS JOIN source s ON s.id = e.source WHERE e.resource = ?"
    return scalars(db, query, resource)


def with_several_holders(db: Db) -> set[int]:
    query = """SELECT e.resource FROM entry e CROSS JOIN source s ON s.id = e.source
        WHERE e.body IS NOT NULL GROUP BY e.resource HAVING min(s.holder) != max(s.holder)"""
    has_several = scalar(db, "SELECT count(DISTINCT holder) > 1 FROM source WHERE turn IS NOT NULL")
    return set(scalars(db, query)) if has_several else set()


def outlines(db: Db, source: int) -> dict[int, Outline]:
    """A source's records by resource, in its order."""
    rows = db.execute(
        f"""SELECT r.id, r.parent, {columns(Keys, "e")} FROM entry e CROSS JOIN resource r ON r.id = e.resource
        WHERE e.source = ? AND e.body IS NOT NULL ORDER BY e.position""",
        (source,),
    )
    return {resource: Outline(parent, Keys(*keys)) for resource, parent, *keys in rows}


def _known(db: Db, condition: str, *arguments: object) -> list[Known]:
    rows = db.execute(
        f"""SELECT e.resource, e.source, e.body IS NOT NULL,
        EXISTS (SELECT 1 FROM entry o WHERE o.resource = r.id AND o.body IS NOT NULL),
        r.successor IS NOT NULL, {columns(Keys, "e")}
        FROM entry e CROSS JOIN resource r ON r.id = e.resource WHERE {condition}""",
        arguments,
    )
    return [
        Known(resource, source, bool(live), bool(shown), bool(redirects), Keys(*keys))
        for resource, source, live, shown, redirects, *keys in rows
    ]


def segments_of(db: Db, parent: int) -> list[Known]:
    """In every source, removed ones included."""
    return _known(db, "e.resource IN (SELECT id FROM resource WHERE parent = ?)", parent)


def segment_contents(db: Db, parent: Known) -> frozenset[bytes]:
    query = """SELECT e.content FROM resource r CROSS JOIN entry e ON e.resource = r.id AND e.source = ?
        WHERE r.parent = ? AND (e.body IS NOT NULL OR NOT ?)"""
    return frozenset(scalars(db, query, parent.source, parent.resource, parent.live))


def tops_sharing_a_key(db: Db, all_keys: Sequence[Keys]) -> list[Known]:
    """In every source, removed ones included. Each key is looked up once, however many records have it."""
    found: set[Known] = set()
    for worldwide in {keys.worldwide for keys in all_keys if keys.worldwide}:
        found.update(_known(db, "e.top AND e.worldwide = ?", worldwide))
    for content in {keys.content for keys in all_keys}:
        found.update(_known(db, "e.top AND e.content = ?", content))
    for named in {named for keys in all_keys for named in keys.each_named}:
        once_named_so = _known(db, "e.resource IN (SELECT resource FROM named WHERE key = ?)", named)
        found.update(known for known in once_named_so if named in known.keys.each_named)
    return sorted(found, key=lambda known: (known.resource, known.source))


def earlier_versions(db: Db, contents: Iterable[bytes], parent: int | None) -> list[Known]:
    """Return the entries under a parent that once had one of these content keys, each with that key."""
    if not scalar(db, "SELECT 1 FROM earlier_entry WHERE content IS NOT NULL"):
        return []
    found = []
    for content in set(contents):
        condition = """r.parent IS ? AND (e.resource, e.source) IN (
            SELECT resource, source FROM earlier_entry WHERE content = ?
        )"""
        for known in _known(db, condition, parent, content):
            found.append(known._replace(keys=Keys(None, None, content, known.keys.wanted)))
    return found


def at_slug(db: Db, slug: str) -> list[Known]:
    return _known(db, "e.resource = (SELECT id FROM resource WHERE slug = ?)", slug)


def shared_with_others(db: Db, source: int) -> dict[int, list[Known]]:
    """Other sources' entries for a source's top-level resources."""
    condition = """e.resource IN (SELECT resource FROM entry WHERE source = ?1 AND +top AND body IS NOT NULL)
        AND e.source != ?1 AND e.body IS NOT NULL"""
    shared = defaultdict(list)
    for known in _known(db, condition, source):
        shared[known.resource].append(known)
    return shared


def overlapping_sources(db: Db, source: int) -> list[int]:
    """Return the sources that have some of a source's top-level records, or the IRIs that they wanted.

    Those with the most come first.
    """
    query = """SELECT o.source
        FROM entry e CROSS JOIN resource r ON r.id = e.resource CROSS JOIN entry o ON o.resource IN (r.id, r.clash)
        WHERE e.source = ?1 AND +e.top AND e.body IS NOT NULL AND o.source != ?1 AND o.body IS NOT NULL
        GROUP BY 1 ORDER BY count(DISTINCT e.resource) DESC"""
    return scalars(db, query, source)
