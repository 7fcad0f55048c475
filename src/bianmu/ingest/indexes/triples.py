"""Writing a record's own triples into the graph, with its holders."""

from collections.abc import Iterable
from functools import cache, partial

from bianmu.graph.edges import holder_node
from bianmu.graph.iris import data, node_path
from bianmu.ingest.changes import Changes
from bianmu.linking.bearers import bearer_node
from bianmu.store.graph import GraphWriter, RecordTriples


class RecordWriter:
    def __init__(self, changes: Changes, graph: GraphWriter) -> None:
        self._changes = changes
        self._graph = graph
        self._undescribed_holder = cache(partial(holder_node, changes.entailments))

    def _holder(self, name: str) -> tuple[str, str]:
        """Return a holder's IRI and its node, both in Turtle."""
        if bearer := self._changes.job.decided.bearer_of(name):
            return data(node_path(bearer.datum)), bearer_node(self._changes.entailments, bearer)
        return self._undescribed_holder(name)

    def write(self, slug: str, triples: RecordTriples, holders: Iterable[str], *, hidden: bool) -> None:
        graph = self._graph
        graph.add_record(slug, triples, hidden=hidden)
        for holder in filter(None, holders):
            iri, node = self._holder(holder)
            graph.add(f"<{graph.base}resource/{slug}> bm:heldBy {iri}.\n", hidden=hidden)
            graph.add_nodes([node], hidden=hidden)
