"""The stored findings, and the facts behind those that depend on what else the catalogue holds."""

from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from bianmu.model.finding import Finding
from bianmu.store.encoding import decode_finding, encode_finding
from bianmu.store.entries import EntryId
from bianmu.store.rows import Db, insert
from bianmu.store.sources import Scope


class StoredFinding(NamedTuple):
    source: int
    resource: int
    severity: str
    body: str


class Clash(NamedTuple):
    """A resource whose slug has a suffix, and the one that has the slug that both want."""

    resource: int
    source: int
    slug: str
    other: int
    other_source: int


class Disagreement(NamedTuple):
    """A shown entry, and another source's that says something else."""

    resource: int
    source: int
    other_source: int


def add(db: Db, findings: Sequence[StoredFinding]) -> None:
    insert(db, "finding", findings)


def drop_of_source(db: Db, source: int) -> None:
    db.execute("DELETE FROM finding WHERE source = ?", (source,))


def drop_of_entry(db: Db, entry: EntryId) -> None:
    db.execute("DELETE FROM finding WHERE resource = ? AND source = ?", entry)


def replace_some(db: Db, entry: EntryId, rules: Container[str], new: Sequence[Finding]) -> None:
    """Put findings in the place of those that an entry has under some rules."""
    rows = db.execute("SELECT rowid, body FROM finding WHERE resource = ? AND source = ?", entry).fetchall()
    old = [(row,) for row, body in rows if decode_finding(body, "", "").rule in rules]
    db.executemany("DELETE FROM finding WHERE rowid = ?", old)
    add(db, [StoredFinding(entry.source, entry.resource, one.severity, encode_finding(one)) for one in new])


def stored(db: Db, scope: Scope) -> Iterator[Finding]:
    rows = db.execute(
        f"""SELECT f.body, s.name, r.slug FROM source s CROSS JOIN finding f ON f.source = s.id
        JOIN resource r ON r.id = f.resource WHERE s.id IN {scope}"""
    )
    for body, file, slug in rows:
        yield decode_finding(body, file, slug)


def clashes(db: Db, scope: Scope) -> Iterator[Clash]:
    rows = db.execute(
        f"""SELECT r.id, e.source, r.slug, o.id, o.source FROM entry e CROSS JOIN resource r ON r.id = e.resource
        JOIN resource o ON o.id = r.clash JOIN entry x ON x.resource = o.id AND x.source = o.source
        WHERE e.source IN {scope} AND r.source = e.source AND x.wanted = e.wanted"""
    )
    return map(Clash._make, rows)


def disagreements(db: Db, scope: Scope) -> Iterator[Disagreement]:
    """Those in which a source of the scope is on either side."""
    rows = db.execute(
        f"""SELECT DISTINCT r.id, r.source, iif(e.source = r.source, o.source, e.source)
        FROM entry e CROSS JOIN entry o ON o.resource = e.resource AND o.source != e.source
        CROSS JOIN resource r ON r.id = e.resource AND r.source IN (e.source, o.source)
        WHERE e.source IN {scope} AND e.body IS NOT NULL AND o.body IS NOT NULL AND o.content != e.content"""
    )
    return map(Disagreement._make, rows)
