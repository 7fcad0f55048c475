"""Links: written relations, the keys that records answer to, and where each relation ends."""

from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

from bianmu.graph.resolver import Namesake
from bianmu.store.rows import Db, columns, insert, scalar, scalars
from bianmu.store.sources import Scope


class LinkState(StrEnum):
    NEW = "new"  # not yet resolved
    MADE = "made"  # it ends at a record
    NAMED = "named"  # it ends at a series or column that no record describes
    OPEN = "open"  # no record matches
    AMBIGUOUS = "ambiguous"  # several do
    SELF = "self"  # a collection gives its own title as its series, so there is no edge


class Link(NamedTuple):
    id: int | None
    resource: int
    property: str
    element: str
    text: str
    kind: str  # the class of its stand-in
    node: str  # the path of its stand-in
    state: str = LinkState.NEW
    target: int | None = None


class Name(NamedTuple):
    key: str
    resource: int


class Due(NamedTuple):
    link: Link
    hidden: bool  # its record is


class Edge(NamedTuple):
    slug: str
    property: str
    target_slug: str | None
    node: str
    kind: str
    text: str
    hidden: bool


class Ambiguous(NamedTuple):
    resource: int
    source: int
    element: str
    text: str


def begin_linking(db: Db) -> None:
    """Start the list of stand-ins whose links must be tried again."""
    db.execute("CREATE TEMP TABLE stirred (node TEXT PRIMARY KEY) WITHOUT ROWID")


def any_wanted(db: Db) -> bool:
    return bool(scalar(db, "SELECT 1 FROM want"))


def want(db: Db, node: str, keys: Iterable[str]) -> None:
    db.executemany("INSERT OR IGNORE INTO want (key, node) VALUES (?, ?)", [(key, node) for key in keys])


def stir(db: Db, keys: Iterable[str]) -> None:
    db.executemany("INSERT OR IGNORE INTO stirred SELECT node FROM want WHERE key = ?", [(key,) for key in keys])


def stir_written(db: Db, slug: str, text: str) -> None:
    query = """INSERT OR IGNORE INTO stirred SELECT l.node FROM resource r CROSS JOIN link l ON l.resource = r.id
        WHERE r.slug = ? AND l.text = ?"""
    db.execute(query, (slug, text))


def add(db: Db, names: Sequence[Name], links: Sequence[Link]) -> None:
    insert(db, "name", names)
    insert(db, "link", links)


def forget(db: Db, resource: int, keys: Iterable[str]) -> None:
    db.executemany("DELETE FROM name WHERE key = ? AND resource = ?", [(key, resource) for key in keys])
    db.execute("DELETE FROM link WHERE resource = ?", (resource,))


def namesakes(db: Db, key: str, limit: int, *, internal: bool) -> list[Namesake]:
    """The resources that answer to a key."""
    rows = db.execute(
        f"""SELECT {columns(Namesake, "r")} FROM name n CROSS JOIN resource r ON r.id = n.resource
        WHERE n.key = ? AND (? OR NOT r.hidden) LIMIT ?""",
        (key, internal, limit),
    )
    return list(map(Namesake._make, rows))


def public_tops_linking_to(db: Db, key: str, edge: str) -> list[int]:
    """The top-level resources, not hidden, with a written relation that the key would answer."""
    query = """SELECT DISTINCT r.id FROM want w CROSS JOIN link l ON l.node = w.node
        CROSS JOIN resource r ON r.id = l.resource
        WHERE w.key = ? AND l.property = ? AND r.parent IS NULL AND NOT r.hidden"""
    return scalars(db, query, key, edge)


def public_top_with(db: Db, slug: str, text: str, edge: str) -> int | None:
    """The resource with a slug, if it is at the top, is not hidden, and has that written relation."""
    query = """SELECT r.id FROM resource r CROSS JOIN link l ON l.resource = r.id
        WHERE r.slug = ? AND l.text = ? AND l.property = ? AND r.parent IS NULL AND NOT r.hidden"""
    found: int | None = scalar(db, query, slug, text, edge)
    return found


def due(db: Db) -> Iterator[Due]:
    """The links that are new or stirred. They are read from a copy, so that the caller may change them."""
    db.execute(
        f"""CREATE TEMP TABLE due AS SELECT {columns(Link)} FROM link WHERE state = 'new'
        UNION SELECT {columns(Link)} FROM link WHERE node IN stirred"""
    )
    query = f"SELECT r.hidden, {columns(Link, 'd')} FROM due d CROSS JOIN resource r ON r.id = d.resource"
    for hidden, *fields in db.execute(query):
        yield Due(Link._make(fields), bool(hidden))
    db.execute("DROP TABLE due")
    db.execute("DELETE FROM stirred")


def settle(db: Db, link: Link, state: LinkState, target: int | None) -> None:
    db.execute("UPDATE link SET state = ?, target = ? WHERE id = ?", (state, target, link.id))


def touched_edges(db: Db) -> Iterator[Edge]:
    """The edges that start or end at a touched resource."""
    rows = db.execute(
        """SELECT r.slug, l.property, t.slug, l.node, l.kind, l.text, r.hidden
        FROM link l JOIN resource r ON r.id = l.resource LEFT JOIN resource t ON t.id = l.target
        WHERE l.state != 'self' AND l.id IN (
            SELECT id FROM link WHERE resource IN touched UNION ALL SELECT id FROM link WHERE target IN touched
        )"""
    )
    return map(Edge._make, rows)


def _of_shown(scope: Scope) -> str:
    return f"""entry e CROSS JOIN link l ON l.resource = e.resource JOIN resource r ON r.id = e.resource
        WHERE e.source IN {scope} AND r.source = e.source"""


def count_by_state(db: Db, scope: Scope) -> dict[str, int]:
    return dict.fromkeys(LinkState, 0) | dict(
        db.execute(f"SELECT l.state, count(*) FROM {_of_shown(scope)} GROUP BY 1")
    )


def ambiguous(db: Db, scope: Scope) -> Iterator[Ambiguous]:
    query = f"SELECT l.resource, e.source, l.element, l.text FROM {_of_shown(scope)} AND l.state = 'ambiguous'"
    return map(Ambiguous._make, db.execute(query))


def unsettled(db: Db) -> Iterator[Link]:
    """The public links that are open or ambiguous."""
    query = f"""SELECT {columns(Link, "l")} FROM link l CROSS JOIN resource r ON r.id = l.resource
        WHERE l.state IN ('open', 'ambiguous') AND NOT r.hidden"""
    return map(Link._make, db.execute(query))


def link_targets(db: Db, slug: str) -> dict[tuple[str, str], str]:
    """For each of a record's written relations, by element and text, the path that its edge ends at."""
    rows = db.execute(
        """SELECT l.element, l.text, coalesce('resource/' || t.slug, l.node)
        FROM resource r JOIN link l ON l.resource = r.id LEFT JOIN resource t ON t.id = l.target
        WHERE r.slug = ? AND l.state != 'self'""",
        (slug,),
    )
    return {(element, text): path for element, text, path in rows}


def successor(db: Db, node: str) -> str | None:
    """The slug of the one resource that a stand-in's edges have moved to."""
    query = """SELECT DISTINCT t.slug FROM link l JOIN resource t ON t.id = l.target
        JOIN resource r ON r.id = l.resource WHERE l.node = ? AND NOT r.hidden LIMIT 2"""
    slugs = scalars(db, query, node)
    return slugs[0] if len(slugs) == 1 else None
