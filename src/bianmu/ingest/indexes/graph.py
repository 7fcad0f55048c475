"""Each record's own triples in the graph, and the nodes that records share."""

from collections.abc import Sequence

from bianmu.ingest.changes import Changes
from bianmu.ingest.derive.current import CurrentVersion
from bianmu.ingest.indexes.index import GraphIndex
from bianmu.ingest.indexes.triples import RecordWriter
from bianmu.store.graph import GraphWriter
from bianmu.store.resources import Resource


class RecordIndex(GraphIndex):
    def __init__(self, changes: Changes, graph: GraphWriter) -> None:
        super().__init__(changes, graph)
        self._writer = RecordWriter(changes, graph)

    def add(self, records: Sequence[CurrentVersion]) -> None:
        for record in records:
            assert record.derived.triples
            self._writer.write(record.slug, record.derived.triples, record.holders, hidden=record.hidden)

    def remove(self, resource: Resource) -> None:
        self.graph.withdraw(resource.slug)


class SharedNodeIndex(GraphIndex):
    """A name, place or term is public while a public record uses it, and goes when no record does."""

    def finish(self) -> None:
        self.graph.finish()
