"""Written relations to edges: matched by identifier, then by title, and never guessed."""

from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from bianmu.graph.edges import MENTION, stand_in_path
from bianmu.graph.names import wanted
from bianmu.graph.resolver import Resolver
from bianmu.graph.triples import WrittenLink
from bianmu.ingest.changes import Changes
from bianmu.ingest.derive.current import CurrentVersion
from bianmu.ingest.indexes.index import Index
from bianmu.model.namespaces import BM
from bianmu.model.profiles import shipped_ontology
from bianmu.model.record import WrittenRecord
from bianmu.store import links, records, resources
from bianmu.store.graph import GraphWriter
from bianmu.store.links import Due, Link, LinkState, Name
from bianmu.store.profiles import own_profiles
from bianmu.store.resources import Resource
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


class LinkIndex(Index):
    def __init__(self, changes: Changes, graph: GraphWriter | None) -> None:
        super().__init__(changes, graph)
        self._ontologies = [shipped_ontology(), *(profile.ontology for profile in own_profiles(self.db).values())]
        self._has_open_links = links.any_wanted(self.db)
        self._invalidated: set[str] = set()
        self._stand_in = lru_cache(maxsize=50_000)(self._register)
        links.begin_linking(self.db)

    def _stand_in_class(self, edge: str) -> str:
        for ontology in self._ontologies:
            if kind := ontology.value(edge, BM + "standIn"):
                return kind
        return MENTION

    def _register(self, edge: str, text: str) -> _StandIn:
        kind = self._stand_in_class(edge)
        node = stand_in_path(kind, text)
        links.want(self.db, node, wanted(text, kind != MENTION).keys)
        return _StandIn(kind, node)

    def _link(self, resource: int, written: WrittenLink) -> Link:
        stand_in = self._stand_in(written.edge, written.text)
        return Link(None, resource, written.edge, written.key, written.text, stand_in.kind, stand_in.node)

    def _invalidate(self, keys: Iterable[str]) -> None:
        """Have the links that these keys would answer tried again, looking each key up only once."""
        if self._has_open_links:
            fresh = set(keys) - self._invalidated
            links.stir(self.db, fresh)
            if len(self._invalidated) > _MOST_KEYS:
                self._invalidated.clear()
            self._invalidated |= fresh

    def add(self, records: Sequence[CurrentVersion]) -> None:
        names = [Name(key, record.resource) for record in records for key in record.derived.names]
        new_links = [self._link(record.resource, written) for record in records for written in record.derived.links]
        links.add(self.db, names, new_links)
        self._invalidate(name.key for name in names)

    def remove(self, resource: Resource) -> None:
        keys = resource.names.split("\n")
        links.forget(self.db, resource.id, keys)
        self._invalidate(keys)

    def _remove_edge(self, link: Link) -> None:
        self.changes.touch([link.resource])
        if self.graph:
            start = f"resource/{resources.slug_of(self.db, link.resource)}"
            end = f"resource/{resources.slug_of(self.db, link.target)}" if link.target else link.node
            self.graph.unlink(start, end)

    def finish(self) -> None:
        """Resolve the new links, and those that a decision or a record's coming or going may have changed."""
        decided = self.changes.job.decided.relations
        for slug, text in self.changes.decided_before.relations.keys() | decided.keys():
            links.stir_written(self.db, slug, text)
        resolvers = {hidden: _resolver(self.db, internal=hidden) for hidden in (False, True)}
        for due in links.due(self.db):
            link = due.link
            chosen = decided.get((resources.slug_of(self.db, link.resource), link.text)) if decided else None
            outcome = _outcome(resolvers[due.hidden], link) if chosen is None else _as_decided(self.db, due, chosen)
            if outcome == (link.state, link.target):
                continue
            links.settle(self.db, link, outcome.state, outcome.target)
            if link.state != LinkState.NEW:
                self._remove_edge(link)
