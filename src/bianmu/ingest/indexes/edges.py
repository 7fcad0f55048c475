"""The edges between records: nesting, written relations and shared works."""

from functools import cache, partial

from bianmu.graph.edges import edge_template, stand_in
from bianmu.ingest.changes import Changes
from bianmu.ingest.indexes.index import GraphIndex
from bianmu.model.namespaces import BM
from bianmu.store import adoptions, links, resources, works
from bianmu.store.graph import GraphWriter
from bianmu.store.profiles import profile_finder


class EdgeIndex(GraphIndex):
    """Taking a record out of the graph takes its edges too, so this writes every edge of each touched record."""

    def __init__(self, changes: Changes, graph: GraphWriter) -> None:
        super().__init__(changes, graph)
        self._template = cache(partial(edge_template, changes.entailments))
        self._iri = f"<{graph.base}resource/{{}}>".format

    def _add_nesting(self) -> None:
        segment_of = self._template(BM + "segmentOf").format
        for nesting in resources.touched_nestings(self.db):
            self.graph.add(segment_of(self._iri(nesting.slug), self._iri(nesting.parent_slug)), hidden=nesting.hidden)

    def _add_items(self) -> None:
        find_profile = profile_finder(self.db)
        for segment in adoptions.touched_in_items(self.db):
            top = find_profile(segment.top_profile).levels[segment.top_level]
            if not top.is_segment and not top.is_collection:
                edge = f"{self._iri(segment.slug)} bm:inItem {self._iri(segment.top_slug)}.\n"
                self.graph.add(edge, hidden=segment.hidden)

    def _add_works(self) -> None:
        for pair in works.touched_edges(self.db):
            first, second = self._iri(pair.slug), self._iri(pair.other_slug)
            self.graph.add(f"{first} bm:sameWork {second}.\n{second} bm:sameWork {first}.\n", hidden=pair.hidden)

    def _add_relations(self) -> None:
        stand_ins: set[str] = set()
        for edge in links.touched_edges(self.db):
            end = self._iri(edge.target_slug) if edge.target_slug else f"<{self.graph.base}{edge.node}>"
            self.graph.add(self._template(edge.property).format(self._iri(edge.slug), end), hidden=edge.hidden)
            if not edge.target_slug and edge.node not in stand_ins:
                stand_ins.add(edge.node)
                self.graph.add_nodes([stand_in(self.changes.entailments, edge.kind, edge.text)], hidden=edge.hidden)

    def finish(self) -> None:
        self._add_nesting()
        self._add_items()
        self._add_works()
        self._add_relations()
