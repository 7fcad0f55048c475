"""Written relations to edges: matched by identifier, then by title, and never guessed."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from bianmu.graph.edges import MENTION, stand_in_path
from bianmu.graph.names import wanted
from bianmu.graph.resolver import Resolver
from bianmu.graph.triples import WrittenLink
from bianmu.model.namespaces import BM
from bianmu.model.record import WrittenRecord
from bianmu.model.statements import Statements
from bianmu.store import links, records, resources
from bianmu.store.links import Due, Link, LinkState, Name
from bianmu.store.rows import Db

_MOST_KEYS = 100_000  # that are remembered at once


class _StandIn(NamedTuple):
    kind: str
    node: str


class _Outcome(NamedTuple):
    state: LinkState
    target: int | None = None


def _resolver(db: Db, *, internal: bool) -> Resolver:
    """A public record's links see only public records, just as if the withheld ones were not there."""

    def shown(resource: int) -> WrittenRecord:
        return records.versions(db, resource)[0].record

    return Resolver(partial(links.namesakes, db, internal=internal), shown)


def _outcome(resolver: Resolver, link: Link) -> _Outcome:
    target = wanted(link.text, link.kind != MENTION)
    found = resolver.candidates(link.resource, link.property, target)
    if len(found) == 1:
        return _Outcome(LinkState.MADE, found[0])
    if found:
        return _Outcome(LinkState.AMBIGUOUS)
    if link.kind == MENTION:
        return _Outcome(LinkState.OPEN)
    return _Outcome(LinkState.SELF if resolver.knows(target.keys[-1]) else LinkState.NAMED)


def _as_decided(db: Db, due: Due, target_slug: str) -> _Outcome:
    """While the record that was chosen is gone or withheld, no other takes its place."""
    target = resources.id_of(db, target_slug)
    if target and target != due.link.resource:
        chosen = resources.get(db, target)
        if chosen.source is not None and (due.hidden or not chosen.hidden):
            return _Outcome(LinkState.MADE, target)
    return _Outcome(LinkState.OPEN if due.link.kind == MENTION else LinkState.NAMED)


class Linker:
    def __init__(self, db: Db, ontologies: Sequence[Statements]) -> None:
        self._db = db
        self._ontologies = ontologies
        self._anyone_waiting = links.any_wanted(db)
        self._stirred: set[str] = set()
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

    def link(self, resource: int, written: WrittenLink) -> Link:
        stand_in = self._stand_in(written.edge, written.text)
        return Link(None, resource, written.edge, written.key, written.text, stand_in.kind, stand_in.node)

    def _stir(self, keys: Iterable[str]) -> None:
        """Have the links that these keys would answer tried again. Each key once, however many records have it."""
        if self._anyone_waiting:
            fresh = set(keys) - self._stirred
            links.stir(self._db, fresh)
            if len(self._stirred) > _MOST_KEYS:
                self._stirred.clear()
            self._stirred |= fresh

    def add(self, names: Sequence[Name], new_links: Sequence[Link]) -> None:
        links.add(self._db, names, new_links)
        self._stir(name.key for name in names)

    def forget(self, resource: int, keys: list[str]) -> None:
        links.forget(self._db, resource, keys)
        self._stir(keys)

    def settle(self, decided: Mapping[tuple[str, str], str]) -> Iterator[Due]:
        """Resolve new links, and those that a record's coming or going may have changed.

        `decided` has targets by a record's slug and a relation's text.
        Gives each link whose edge is no longer true, as it was.
        """
        resolvers = {hidden: _resolver(self._db, internal=hidden) for hidden in (False, True)}
        for due in links.due(self._db):
            link = due.link
            chosen = decided.get((resources.slug_of(self._db, link.resource), link.text)) if decided else None
            outcome = _outcome(resolvers[due.hidden], link) if chosen is None else _as_decided(self._db, due, chosen)
            if outcome == (link.state, link.target):
                continue
            links.settle(self._db, link, outcome.state, outcome.target)
            if link.state != LinkState.NEW:
                yield due
