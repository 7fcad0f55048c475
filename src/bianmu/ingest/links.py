"""Written relations to edges: matched by identifier, then by title, and never guessed."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from bianmu.graph.edges import MENTION, stand_in_path
from bianmu.graph.names import wanted
from bianmu.graph.triples import WrittenLink
from bianmu.model.namespaces import BM
from bianmu.model.statements import Statements
from bianmu.store import links
from bianmu.store.links import Link, LinkState, Name
from bianmu.store.rows import Db


class _StandIn(NamedTuple):
    kind: str
    node: str


class _Outcome(NamedTuple):
    state: LinkState
    target: int | None = None


class Linker:
    def __init__(self, db: Db, ontologies: Sequence[Statements]) -> None:
        self._db = db
        self._ontologies = ontologies
        self._anyone_waiting = links.any_wanted(db)
        self._stand_in = lru_cache(maxsize=50_000)(self._register)
        links.begin_linking(db)

    def _stand_in_class(self, edge: str) -> str:
        for ontology in self._ontologies:
            if kind := ontology.value(edge, BM + "standIn"):
                return kind
        return MENTION

    def _register(self, edge: str, text: str) -> _StandIn:
        kind = self._stand_in_class(edge)
        node = stand_in_path(kind, text)
        links.want(self._db, node, wanted(text, kind != MENTION).keys)
        return _StandIn(kind, node)

    def _stir(self, keys: Iterable[str]) -> None:
        if self._anyone_waiting:
            links.stir(self._db, keys)

    def link(self, resource: int, written: WrittenLink) -> Link:
        stand_in = self._stand_in(written.edge, written.text)
        return Link(None, resource, written.edge, written.key, written.text, stand_in.kind, stand_in.node)

    def add(self, names: Sequence[Name], new_links: Sequence[Link]) -> None:
        links.add(self._db, names, new_links)
        self._stir(name.key for name in names)

    def forget(self, resource: int, keys: list[str]) -> None:
        links.forget(self._db, resource, keys)
        self._stir(keys)

    def _singled_out(self, link: Link, key: str, year: int | None) -> list[int]:
        """What a record itself says can tell namesakes apart: the part is its own segment, or the year is cited."""
        found = []
        if link.property == BM + "hasPart":
            found = links.two_named(self._db, key, link.resource, parent=link.resource)
        if not found and year:
            found = links.two_named(self._db, key, link.resource, year=year)
        return found

    def _resolve(self, link: Link) -> _Outcome:
        target = wanted(link.text, link.kind != MENTION)
        for key in target.keys:
            found = links.two_named(self._db, key, link.resource)
            if len(found) > 1:
                found = self._singled_out(link, key, target.year) or found
            if len(found) == 1:
                return _Outcome(LinkState.MADE, found[0])
            if found:
                return _Outcome(LinkState.AMBIGUOUS)
        if link.kind == MENTION:
            return _Outcome(LinkState.OPEN)
        if links.two_named(self._db, target.keys[-1], other_than=0):
            return _Outcome(LinkState.SELF)
        return _Outcome(LinkState.NAMED)

    def settle(self) -> Iterator[Link]:
        """Resolve new links, and those that a record's coming or going may have changed.

        Gives each link whose edge is no longer true, as it was.
        """
        unmatched: set[str] = set()  # many episodes name one series
        for link in links.due(self._db):
            outcome = _Outcome(LinkState.NAMED) if link.node in unmatched else self._resolve(link)
            if outcome.state is LinkState.NAMED:
                unmatched.add(link.node)
            if outcome == (link.state, link.target):
                continue
            links.settle(self._db, link, outcome.state, outcome.target)
            if link.state != LinkState.NEW:
                yield link
