"""Keeps the tally, the links, the search index and the graph in step with the records that are shown."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache, partial
from typing import NamedTuple

from pyroaring import BitMap

from bianmu.graph.edges import edge_template, holder_node, stand_in
from bianmu.graph.entailment import Entailments
from bianmu.graph.iris import data, node_path
from bianmu.ingest import counting, same_works
from bianmu.ingest.derive import Derived
from bianmu.ingest.ledger import Ledger
from bianmu.ingest.links import Linker
from bianmu.ingest.redeciding import differing, take_out_outdated, with_split_names
from bianmu.linking.bearers import bearer_node
from bianmu.linking.decided import Decided
from bianmu.model.namespaces import BM
from bianmu.model.profiles import shipped_ontology
from bianmu.store import adoptions, datestamps, entries, fulltext, links, resources, works
from bianmu.store.graph import GraphWriter, RecordTriples
from bianmu.store.links import Due, Link, Name
from bianmu.store.profiles import own_profiles, profile_finder
from bianmu.store.resources import Resource, State, Tallied
from bianmu.values.typed import Datum, Form


class Showable(NamedTuple):
    """A resource, with a record that it can show, and all that is derived from that."""

    resource: int
    slug: str
    source: int
    holders: tuple[str, ...]  # sorted, with an empty one for sources that name none
    hidden: bool
    derived: Derived

    @property
    def state(self) -> State:
        derived = self.derived
        return State(
            hidden=self.hidden,
            digest=derived.keys.content + "\n".join((*filter(None, self.holders), *derived.names)).encode(),
            profile=derived.profile,
            level=derived.level,
            title=derived.title,
            year=derived.year,
            names="\n".join(derived.names),
            facets=derived.facets,
            sort_title=derived.sort_title,
            milliseconds=derived.milliseconds,
            holders=len(self.holders),
        )


class Publisher:
    """Without a graph it keeps only the tally and the links, which is all that a check or a dry run needs."""

    def __init__(self, ledger: Ledger, table: Entailments, graph: GraphWriter | None, decided: Decided) -> None:
        self._db = ledger.db
        self._ledger = ledger
        self.table = table
        self.decided = decided
        self._graph = graph
        own_ontologies = [profile.ontology for profile in own_profiles(self._db).values()]
        self._linker = Linker(self._db, [shipped_ontology(), *own_ontologies])
        self._tally: Counter[Tallied] = Counter()
        self._milliseconds: Counter[Tallied] = Counter()
        self._retracted = BitMap()
        self._edge_template = cache(partial(edge_template, table))
        self._holder_node = cache(self._describe_holder)
        resources.begin_touching(self._db)
        works.begin(self._db)

    @property
    def has_graph(self) -> bool:
        return self._graph is not None

    def may_be_used(self, written: Datum, under: str = "") -> bool:
        """Whether any record has a value, or a record `under` a slug has. With no graph, there is no telling."""
        if self._graph is None or self.decided.datum_of(written).form is Form.CONCEPT:
            return True
        bearers = self.decided.splits.get(written.text, {}).values()
        data = {self.decided.datum_of(written), *(bearer.datum for bearer in bearers)}
        iris = [self._graph.base + node_path(datum) for datum in data]
        if not under:
            return any(map(self._graph.describes, iris))
        return any(f"{slug}/".startswith(f"{under}/") for iri in iris for slug in self._graph.records_naming(iri))

    def _describe_holder(self, holder: str) -> tuple[str, str]:
        if bearer := self.decided.bearer_of(holder):
            return data(node_path(bearer.datum)), bearer_node(self.table, bearer)
        return holder_node(self.table, holder)

    def redecide(self, decided: Decided) -> set[int]:
        """Go by these decisions from now on. Gives the records that must be shown anew."""
        before, self.decided = self.decided, decided
        self._holder_node.cache_clear()
        for slug, text in before.relations.keys() | decided.relations.keys():  # a target may have come or gone, too
            links.stir_written(self._db, slug, text)
        if not self._graph:
            return set()
        same_works.stir(self._db, {slug for pair in differing(before.works, decided.works) for slug in pair})
        return take_out_outdated(self._db, self._graph, before, decided) | with_split_names(self._db, decided)

    def publish(self, shown: Sequence[Showable]) -> None:
        """Add records whose resources have their state, and nothing published."""
        names: list[Name] = []
        new_links: list[Link] = []
        for one in shown:
            tallied = Tallied(one.derived.profile, one.derived.level, one.hidden)
            self._tally[tallied] += 1
            self._milliseconds[tallied] += one.derived.milliseconds
            names += [Name(key, one.resource) for key in one.derived.names]
            new_links += [self._linker.link(one.resource, written) for written in one.derived.links]
        self._linker.add(names, new_links)
        resources.touch(self._db, [one.resource for one in shown])
        if self._graph:
            self._index(shown)
            works.add(self._db, [(one.resource, one.derived.work) for one in shown if one.derived.work])
            for one in shown:
                assert one.derived.triples
                self._add_triples(one.slug, one.derived.triples, one.holders, hidden=one.hidden)

    def _index(self, shown: Sequence[Showable]) -> None:
        public = [one for one in shown if not one.hidden]
        fulltext.add(self._db, {one.resource: one.derived.words for one in public if one.derived.words})

    def _add_triples(self, slug: str, triples: RecordTriples, holders: Iterable[str], *, hidden: bool) -> None:
        graph = self._graph
        assert graph
        graph.add_record(slug, triples, hidden=hidden)
        for holder in filter(None, holders):
            name, node = self._holder_node(holder)
            graph.add(f"<{graph.base}resource/{slug}> bm:heldBy {name}.\n", hidden=hidden)
            graph.add_nodes([node], hidden=hidden)

    def rewrite(self, resource: Resource, triples: RecordTriples, milliseconds: int) -> None:
        """Give a shown record other triples of its own. `finish` puts its edges back."""
        assert self._graph
        self._milliseconds[resource.tallied] += milliseconds - resource.milliseconds
        resources.set_milliseconds(self._db, resource.id, milliseconds)
        self._graph.withdraw(resource.slug)
        holders = {holder.name for holder in entries.sources_holding(self._db, resource.id)}
        self._add_triples(resource.slug, triples, holders, hidden=bool(resource.hidden))
        resources.touch(self._db, [resource.id])

    def put_in_item(self, segment: Resource, item: int) -> None:
        """For a segment that is not nested in it."""
        if self._graph:
            start = f"{self._graph.base}resource/"
            edge = f"<{start}{segment.slug}> bm:inItem <{start}{resources.slug_of(self._db, item)}>.\n"
            self._graph.add(edge, hidden=bool(segment.hidden))

    def _stamp(self, resource: int) -> None:
        """Only for what is public before or after, so that harvesters learn nothing of the rest."""
        datestamps.stamp(self._db, resource, self._ledger.write)

    def retract(self, resource: Resource, *, only_to_republish: bool = False) -> None:
        """Take out all that is published of a resource."""
        self._ledger.will_change(resource)
        if resource.source is None:
            return
        self._tally[resource.tallied] -= 1
        self._milliseconds[resource.tallied] -= resource.milliseconds
        self._retracted.add(resource.id)
        self._linker.forget(resource.id, resource.names.split("\n"))
        fulltext.drop(self._db, resource.id)
        same_works.forget(self._db, resource.id)
        resources.vacate(self._db, resource.id)
        if not resource.hidden and not only_to_republish:
            self._stamp(resource.id)
        if self._graph:
            self._graph.withdraw(resource.slug)

    def show(self, shown: Sequence[Showable], *, anew: bool = False) -> None:
        """Make these the records of resources that exist. One that says the same is left alone, unless `anew`."""
        changed = []
        for one in shown:
            before = resources.get(self._db, one.resource)
            state = one.state
            is_changed = before.digest != state.digest or before.hidden != state.hidden
            if anew or is_changed:
                self.retract(before, only_to_republish=not is_changed)
                resources.set_state(self._db, one.resource, state)
                changed.append(one)
                if is_changed and not one.hidden:
                    self._stamp(one.resource)
            elif before.holders != state.holders:  # a source with no holder has come or gone
                resources.set_holders(self._db, one.resource, state.holders)
            elif before.source == one.source:
                continue
            resources.set_source(self._db, one.resource, one.source)
        self.publish(changed)

    def _take_out_edge(self, untrue: Due) -> None:
        link = untrue.link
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
            graph.add(segment_of(record(nesting.slug), record(nesting.parent_slug)), hidden=nesting.hidden)
        find_profile = profile_finder(self._db)
        for segment in adoptions.touched_in_items(self._db):
            top = find_profile(segment.top_profile).levels[segment.top_level]
            if not top.is_segment and not top.is_collection:
                graph.add(f"{record(segment.slug)} bm:inItem {record(segment.top_slug)}.\n", hidden=segment.hidden)
        for pair in works.touched_edges(self._db):
            one, other = record(pair.slug), record(pair.other_slug)
            graph.add(f"{one} bm:sameWork {other}.\n{other} bm:sameWork {one}.\n", hidden=pair.hidden)
        stand_ins: set[str] = set()
        for edge in links.touched_edges(self._db):
            end = record(edge.target_slug) if edge.target_slug else f"<{graph.base}{edge.node}>"
            graph.add(self._edge_template(edge.property).format(record(edge.slug), end), hidden=edge.hidden)
            if not edge.target_slug and edge.node not in stand_ins:
                stand_ins.add(edge.node)
                graph.add_nodes([stand_in(self.table, edge.kind, edge.text)], hidden=edge.hidden)

    def settle_links(self) -> None:
        for untrue in self._linker.settle(self.decided.relations):
            self._take_out_edge(untrue)

    def settle_works(self) -> None:
        if not self._graph:
            return
        for pair, is_linked in same_works.settle(self._db, self.decided.works).items():
            one, other = (resources.get(self._db, resource) for resource in pair)
            resources.touch(self._db, pair)  # which puts back any other edge between them
            if not is_linked:
                self._graph.unlink(f"resource/{one.slug}", f"resource/{other.slug}")

    def finish(self) -> None:
        resources.adjust_tally(self._db, self._tally, self._milliseconds)
        if self._graph:
            self._add_edges(self._graph)
            counting.refresh(self._db, self._graph, self._retracted, self.decided)
            self._graph.finish()
