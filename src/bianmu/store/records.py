"""Reading stored records back."""

from collections.abc import Iterator
from typing import NamedTuple

from bianmu.model.holdings import Held, combined
from bianmu.model.record import WrittenRecord
from bianmu.store.encoding import Packed, decode_record
from bianmu.store.profiles import profile_finder, stored_profile
from bianmu.store.rows import Db

BATCH = 1000  # records that are derived together


class Stored(NamedTuple):
    """Whose record a packed one is."""

    source: int
    resource: int
    slug: str
    shown: bool
    hidden: bool


class StoredBatch(NamedTuple):
    entries: list[Stored]
    packed: list[Packed]


class _Body(NamedTuple):
    position: int
    resource: int
    slug: str
    shown: bool
    hidden: bool
    parent: int | None
    profile: str
    body: str


def _bodies(db: Db, source: int) -> Iterator[_Body]:
    """Read a page at a time, since the caller writes to these tables meanwhile."""
    position = -1
    while True:
        rows = db.execute(
            """SELECT e.position, r.id, r.slug, r.source IS e.source, r.hidden, r.parent, e.profile, e.body
            FROM entry e JOIN resource r ON r.id = e.resource
            WHERE e.source = ? AND e.position > ? AND e.body IS NOT NULL ORDER BY e.position LIMIT ?""",
            (source, position, BATCH),
        )
        page = list(map(_Body._make, rows))
        if not page:
            return
        yield from page
        position = page[-1].position


def batches(db: Db, source: int) -> Iterator[StoredBatch]:
    """A source's records in their order, cut between families just as when it was loaded."""
    find_profile = profile_finder(db)
    batch = StoredBatch([], [])
    places: dict[int | None, int] = {}
    for row in _bodies(db, source):
        if row.parent is None and len(batch.packed) >= BATCH:
            yield batch
            batch = StoredBatch([], [])
            places = {}
        places[row.resource] = len(batch.packed)
        batch.entries.append(Stored(source, row.resource, row.slug, bool(row.shown), bool(row.hidden)))
        batch.packed.append(Packed(find_profile(row.profile), places.get(row.parent), row.body))
    if batch.packed:
        yield batch


def versions(db: Db, resource: int) -> list[Held]:
    """What each source says of a resource, without its segments. The one that is shown comes first."""
    rows = db.execute(
        """SELECT s.holder, e.profile, e.body, s.name FROM entry e CROSS JOIN source s ON s.id = e.source
        WHERE e.resource = ? AND e.body IS NOT NULL ORDER BY e.turn DESC, e.source""",
        (resource,),
    )
    return [Held(holder, decode_record(stored_profile(db, name), body, file)) for holder, name, body, file in rows]


def _shown(db: Db, condition: str, *arguments: object, internal: bool) -> dict[str, WrittenRecord]:
    """Shown records by slug, each inside its parent. Withheld ones come only if `internal`."""
    rows = db.execute(
        f"""SELECT r.id, r.slug, r.holders, e.profile, e.body, s.name FROM resource r
        JOIN entry e ON e.resource = r.id AND e.source = r.source JOIN source s ON s.id = r.source
        WHERE (? OR NOT r.hidden) AND ({condition}) ORDER BY s.turn, e.position""",
        (internal, *arguments),
    )
    find_profile = profile_finder(db)
    records = {}
    for resource, slug, holders, profile, body, file in rows:
        if holders > 1:
            records[slug] = combined(versions(db, resource))
        else:
            records[slug] = decode_record(find_profile(profile), body, file)
    for slug, record in records.items():
        parent = records.get(slug.rpartition("/")[0])  # a segment's slug begins with its parent's
        if parent and parent.profile is record.profile:
            parent.adopt(record)
    return records


def all_roots(db: Db, *, internal: bool) -> Iterator[WrittenRecord]:
    """Every top-level record that is shown, with its segments. One family is in memory at a time."""
    rows = db.execute(
        """SELECT r.slug FROM resource r JOIN entry e ON e.resource = r.id AND e.source = r.source
        JOIN source s ON s.id = r.source WHERE r.parent IS NULL AND (? OR NOT r.hidden) ORDER BY s.turn, e.position""",
        (internal,),
    )
    for (slug,) in rows:
        yield from (record for record in family(db, slug, internal=internal).values() if not record.parent)


def family(db: Db, slug: str, *, internal: bool) -> dict[str, WrittenRecord]:
    """The records of the programme or item that a slug lies in."""
    top = slug.partition("/")[0]
    return _shown(db, "r.slug = ? OR r.slug BETWEEN ? AND ?", top, top + "/", top + "/~", internal=internal)


def with_ancestors(db: Db, slug: str, *, internal: bool) -> dict[str, WrittenRecord]:
    """A record and those above it, with no other segment."""
    steps = slug.split("/")
    slugs = ["/".join(steps[: depth + 1]) for depth in range(len(steps))]
    return _shown(db, f"r.slug IN ({', '.join('?' * len(slugs))})", *slugs, internal=internal)


def last_written(db: Db, resource: int, source: int | None = None) -> WrittenRecord | None:
    """What a source, or any, says or last said of a resource. None if it was removed before there was a history."""
    row = db.execute(
        """SELECT profile, body FROM (
            SELECT profile, body, source, TRUE AS is_live, turn AS age FROM entry WHERE resource = ?1
            UNION ALL SELECT profile, body, source, FALSE, write FROM earlier_entry WHERE resource = ?1
        ) WHERE body IS NOT NULL AND (?2 IS NULL OR source = ?2) ORDER BY is_live DESC, age DESC""",
        (resource, source),
    ).fetchone()
    if row is None:
        return None
    profile, body = row
    return decode_record(stored_profile(db, profile), body, "")


def written(db: Db, resource: int, source: int) -> WrittenRecord:
    """What one source says of a resource, without its segments."""
    profile, body, file = db.execute(
        """SELECT e.profile, e.body, s.name FROM entry e JOIN source s ON s.id = e.source
        WHERE e.resource = ? AND e.source = ?""",
        (resource, source),
    ).fetchone()
    return decode_record(stored_profile(db, profile), body, file)
