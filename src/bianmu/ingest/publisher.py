"""Keeps the tally, the links, the search index and the graph in step with the records that are shown."""

from collections import Counter
from collections.abc import Sequence
from functools import cache, partial
from typing import NamedTuple

from bianmu.graph.edges import edge_template, held_by, stand_in
from bianmu.graph.entailment import Entailments
from bianmu.ingest.derive import Derived
from bianmu.ingest.links import Linker
from bianmu.model.namespaces import BM
from bianmu.model.profiles import shipped_ontology
from bianmu.store import datestamps, fulltext, links, resources
from bianmu.store.fulltext import Document
from bianmu.store.graph import GraphWriter
from bianmu.store.links import Link, Name
from bianmu.store.profiles import own_profiles
from bianmu.store.resources import State
from bianmu.store.rows import Db


class Shown(NamedTuple):
    """A resource, with the record that it is to show."""

    resource: int
    slug: str
    source: int
    holder: str
    derived: Derived

    @property
    def state(self) -> State:
        derived = self.derived
        return State(
            digest=derived.keys.content + "\n".join((self.holder, *derived.names)).encode(),
            profile=derived.profile,
            level=derived.level,
            title=derived.title,
            year=derived.year,
            names="\n".join(derived.names),
            facets=derived.indexed.facets if derived.indexed else "",
        )


class Publisher:
    """Without a graph it keeps only the tally and the links, which is all that validation needs."""

    def __init__(self, db: Db, write: int, table: Entailments, graph: GraphWriter | None) -> None:
        self._db = db
        self._write = write
        self._table = table
        self._graph = graph
        own_ontologies = [profile.ontology for profile in own_profiles(db).values()]
        self._linker = Linker(db, [shipped_ontology(), *own_ontologies])
        self._tally: Counter[tuple[str, str]] = Counter()
        self._edge_template = cache(partial(edge_template, table))
        self._held_by = cache(partial(held_by, table))
        resources.begin_touching(db)

    def publish(self, shown: Sequence[Shown]) -> None:
        """Add records whose resources have their state, and nothing published."""
        names: list[Name] = []
        new_links: list[Link] = []
        for one in shown:
            self._tally[one.derived.profile, one.derived.level] += 1
            names += [Name(key, one.resource) for key in one.derived.names]
            new_links += [self._linker.link(one.resource, written) for written in one.derived.links]
        self._linker.add(names, new_links)
        if self._graph:
            resources.touch(self._db, [one.resource for one in shown])
            self._index(shown)
            for one in shown:
                self._add_triples(self._graph, one)

    def _index(self, shown: Sequence[Shown]) -> None:
        documents = []
        for one in shown:
            if indexed := one.derived.indexed:
                documents.append(Document(one.resource, indexed.title, indexed.body, indexed.facet_tokens))
        fulltext.add(self._db, documents)

    def _add_triples(self, graph: GraphWriter, one: Shown) -> None:
        assert one.derived.triples
        graph.add_record(one.slug, one.derived.triples)
        if one.holder:
            graph.add(self._held_by(one.holder).format(f"<{graph.base}resource/{one.slug}>"))

    def retract(self, resource_id: int) -> None:
        """Take out all that is published of a resource."""
        resource = resources.get(self._db, resource_id)
        if resource.source is None:
            return
        self._tally[resource.profile, resource.level] -= 1
        self._linker.forget(resource.id, resource.names.split("\n"))
        fulltext.drop(self._db, resource.id)
        resources.vacate(self._db, resource.id)
        datestamps.stamp(self._db, resource.id, self._write)
        if self._graph:
            self._graph.withdraw(resource.slug)

    def show(self, shown: Sequence[Shown]) -> None:
        """Make these the records of resources that exist. One that says the same as before costs next to nothing."""
        changed = []
        for one in shown:
            state = one.state
            if resources.get(self._db, one.resource).digest != state.digest:
                self.retract(one.resource)
                resources.set_state(self._db, one.resource, state)
                datestamps.stamp(self._db, one.resource, self._write)
                changed.append(one)
            resources.set_source(self._db, one.resource, one.source)
        self.publish(changed)

    def _take_out_edge(self, link: Link) -> None:
        datestamps.stamp(self._db, link.resource, self._write)
        resources.touch(self._db, [link.resource])
        if self._graph:
            start = f"resource/{resources.slug_of(self._db, link.resource)}"
            end = f"resource/{resources.slug_of(self._db, link.target)}" if link.target else link.node
            self._graph.unlink(start, end)

    def _add_edges(self, graph: GraphWriter) -> None:
        """Add every edge that touches a record whose triples were written or whose links moved."""
        record = f"<{graph.base}resource/{{}}>".format
        segment_of = self._edge_template(BM + "segmentOf").format
        for nesting in resources.touched_nestings(self._db):
            graph.add(segment_of(record(nesting.slug), record(nesting.parent_slug)))
        stand_ins: set[str] = set()
        for edge in links.touched_edges(self._db):
            end = record(edge.target_slug) if edge.target_slug else f"<{graph.base}{edge.node}>"
            graph.add(self._edge_template(edge.property).format(record(edge.slug), end))
            if not edge.target_slug and edge.node not in stand_ins:
                stand_ins.add(edge.node)
                graph.add(stand_in(self._table, edge.kind, edge.text))

    def finish(self) -> None:
        for untrue in self._linker.settle():
            self._take_out_edge(untrue)
        resources.adjust_tally(self._db, self._tally)
        if self._graph:
            self._add_edges(self._graph)
            self._graph.finish()
