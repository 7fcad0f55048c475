"""What each programme, item and collection says of its work, and the pairs of records that are one work."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from bianmu.store.rows import Db, scalar, scalars

DECIDED = ""  # the key of the pairs that follow from decisions
Pair = tuple[int, int]  # the lower first


class StoredWork(NamedTuple):
    facts: str
    keys: list[str]


class Member(NamedTuple):
    resource: int
    hidden: bool
    facts: str


class Edge(NamedTuple):
    slug: str
    other_slug: str
    hidden: bool  # either is


def begin(db: Db) -> None:
    """Start the list of keys whose records must be compared again."""
    db.execute("CREATE TEMP TABLE stirred_work (key TEXT PRIMARY KEY) WITHOUT ROWID")


def stir(db: Db, keys: Iterable[str]) -> None:
    db.executemany("INSERT OR IGNORE INTO stirred_work (key) VALUES (?)", [(key,) for key in keys])


def add(db: Db, works: Sequence[tuple[int, StoredWork]]) -> None:
    keyed = [(key, resource) for resource, work in works for key in work.keys]
    db.executemany("INSERT INTO work (resource, facts) VALUES (?, ?)", [(one, work.facts) for one, work in works])
    db.executemany("INSERT INTO work_key (key, resource) VALUES (?, ?)", keyed)
    stir(db, (key for key, _ in keyed))


def facts_of(db: Db, resource: int) -> str | None:
    found: str | None = scalar(db, "SELECT facts FROM work WHERE resource = ?", resource)
    return found


def forget(db: Db, resource: int, keys: Sequence[str]) -> None:
    db.execute("DELETE FROM work WHERE resource = ?", (resource,))
    db.executemany("DELETE FROM work_key WHERE key = ? AND resource = ?", [(key, resource) for key in keys])
    stir(db, keys)


def stirred_keys(db: Db) -> list[str]:
    """But for those that one record has to itself, as it had before."""
    query = """SELECT key FROM stirred_work s
        WHERE EXISTS (SELECT 1 FROM work_key k WHERE k.key = s.key LIMIT 1 OFFSET 1)
        OR EXISTS (SELECT 1 FROM same_work p WHERE p.key = s.key)"""
    return scalars(db, query)


def shared_keys(db: Db) -> list[str]:
    return scalars(db, "SELECT key FROM work_key GROUP BY key HAVING count(*) > 1")


def members(db: Db, key: str) -> list[Member]:
    query = """SELECT r.id, r.hidden, w.facts FROM work_key k CROSS JOIN work w ON w.resource = k.resource
        CROSS JOIN resource r ON r.id = k.resource WHERE k.key = ?"""
    return list(map(Member._make, db.execute(query, (key,))))


def public(db: Db) -> Iterator[Member]:
    query = "SELECT r.id, r.hidden, w.facts FROM work w CROSS JOIN resource r ON r.id = w.resource WHERE NOT r.hidden"
    return map(Member._make, db.execute(query))


def is_linked(db: Db, pair: Pair) -> bool:
    return bool(scalar(db, "SELECT 1 FROM same_work WHERE one = ? AND other = ?", *pair))


def replace_pairs(db: Db, key: str, pairs: set[Pair]) -> dict[Pair, bool]:
    """Gives each pair that the key has gained or lost, with whether any key linked it before."""
    before = set(db.execute("SELECT one, other FROM same_work WHERE key = ?", (key,)))
    changed = {pair: is_linked(db, pair) for pair in before ^ pairs}
    query = "DELETE FROM same_work WHERE key = ? AND one = ? AND other = ?"
    db.executemany(query, [(key, *pair) for pair in before - pairs])
    db.executemany(
        "INSERT INTO same_work (key, one, other) VALUES (?, ?, ?)", [(key, *pair) for pair in pairs - before]
    )
    return changed


def found_alike(db: Db, resource: int) -> list[int]:
    """Those that comparing has linked it to."""
    query = """SELECT other FROM same_work WHERE one = ?1 AND +key != ?2
        UNION SELECT one FROM same_work WHERE other = ?1 AND +key != ?2"""
    return scalars(db, query, resource, DECIDED)


def touched_edges(db: Db) -> Iterator[Edge]:
    rows = db.execute(
        """SELECT r.slug, o.slug, r.hidden OR o.hidden FROM (
            SELECT one, other FROM same_work WHERE one IN touched
            UNION SELECT one, other FROM same_work WHERE other IN touched
        ) p CROSS JOIN resource r ON r.id = p.one CROSS JOIN resource o ON o.id = p.other"""
    )
    return map(Edge._make, rows)


def by_resource(db: Db, decided: Mapping[tuple[str, str], bool]) -> dict[Pair, bool]:
    """What is decided of pairs of slugs, where both have a record."""
    found = {}
    for slugs, is_same in decided.items():
        ids = scalars(db, "SELECT id FROM resource WHERE slug IN (?, ?) AND source IS NOT NULL ORDER BY id", *slugs)
        if len(ids) == 2:
            found[ids[0], ids[1]] = is_same
    return found
