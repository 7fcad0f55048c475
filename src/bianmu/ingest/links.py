"""Written relations to edges: matched by identifier, then by title, and never guessed."""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from bianmu.graph.edges import MENTION, stand_in_path
from bianmu.graph.names import wanted
from bianmu.model.namespaces import BM
from bianmu.model.statements import Statements

_CANDIDATES = "FROM name n JOIN resource r ON r.id = n.resource WHERE n.key = ? AND r.id != ?"


class Moved(NamedTuple):
    """An edge that is no longer true."""

    resource: int
    target: int | None
    node: str


class Linker:
    def __init__(self, db: sqlite3.Connection, terms: Sequence[Statements]) -> None:
        self._db = db
        self._terms = terms
        self._anyone_waiting = db.execute("SELECT 1 FROM want").fetchone() is not None
        self._stand_in = lru_cache(maxsize=50_000)(self._register)
        db.execute("CREATE TEMP TABLE IF NOT EXISTS stirred (node TEXT PRIMARY KEY) WITHOUT ROWID")

    def _register(self, edge: str, text: str) -> tuple[str, str]:
        kind = next(filter(None, (terms.value(edge, BM + "standIn") for terms in self._terms)), MENTION)
        node = stand_in_path(kind, text)
        self._db.executemany(
            "INSERT OR IGNORE INTO want VALUES (?, ?)", ((key, node) for key in wanted(text, kind != MENTION)[0])
        )
        return kind, node

    def _stir(self, keys: Iterable[tuple[str]]) -> None:
        if self._anyone_waiting:
            self._db.executemany("INSERT OR IGNORE INTO stirred SELECT node FROM want WHERE key = ?", keys)

    def add(self, names: list[tuple[str, int]], links: list[tuple[int, str, str, str]]) -> None:
        self._db.executemany("INSERT INTO name VALUES (?, ?)", names)
        self._stir((key,) for key, _ in names)
        rows = [(*link, *self._stand_in(link[1], link[3])) for link in links]
        self._db.executemany("INSERT INTO link VALUES (NULL, ?, ?, ?, ?, ?, ?, 'new', NULL)", rows)

    def forget(self, resource: int, names: list[str]) -> None:
        self._db.executemany("DELETE FROM name WHERE key = ? AND resource = ?", ((key, resource) for key in names))
        self._stir((key,) for key in names)
        self._db.execute("DELETE FROM link WHERE resource = ?", (resource,))

    def _candidates(self, key: str, resource: int, condition: str = "", *arguments: object) -> list[int]:
        return [
            row[0]
            for row in self._db.execute(f"SELECT r.id {_CANDIDATES} {condition} LIMIT 2", (key, resource, *arguments))
        ]

    def _resolve(self, resource: int, edge: str, text: str, kind: str) -> tuple[str, int | None]:
        keys, year = wanted(text, kind != MENTION)
        for key in keys:
            found = self._candidates(key, resource)
            if len(found) > 1:
                # What the record itself says can single one out: the part is its own segment, or the year is cited.
                narrowed = (
                    self._candidates(key, resource, "AND r.parent = ?", resource) if edge == BM + "hasPart" else []
                )
                found = narrowed or (self._candidates(key, resource, "AND r.year = ?", year) if year else []) or found
            if found:
                return ("made", found[0]) if len(found) == 1 else ("ambiguous", None)
        if kind == MENTION:
            return "open", None
        # A collection that gives its own title as its series.
        return ("self" if self._candidates(keys[-1], 0) else "named"), None

    def settle(self) -> Iterator[Moved]:
        """Resolve new links, and those that a record's coming or going may have changed."""
        columns = "id, resource, property, text, kind, node, state, target"
        self._db.execute(
            f"CREATE TEMP TABLE due AS SELECT {columns} FROM link WHERE state = 'new'"
            f" UNION SELECT {columns} FROM link WHERE node IN stirred"
        )
        unmatched: set[str] = set()  # many episodes name one series
        for link, resource, edge, text, kind, node, was, old in self._db.execute("SELECT * FROM due"):
            state, target = ("named", None) if node in unmatched else self._resolve(resource, edge, text, kind)
            if state == "named":
                unmatched.add(node)
            if (state, target) != (was, old):
                self._db.execute("UPDATE link SET state = ?, target = ? WHERE id = ?", (state, target, link))
                if was != "new":
                    yield Moved(resource, old, node)
        self._db.execute("DROP TABLE due")
        self._db.execute("DELETE FROM stirred")
