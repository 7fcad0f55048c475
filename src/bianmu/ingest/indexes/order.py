"""The indexes, in the order in which a write updates them. Each may read what those before it have stored."""

from bianmu.ingest.changes import Changes
from bianmu.ingest.indexes.counts import CountIndex
from bianmu.ingest.indexes.datestamps import DatestampIndex
from bianmu.ingest.indexes.edges import EdgeIndex
from bianmu.ingest.indexes.graph import RecordIndex, SharedNodeIndex
from bianmu.ingest.indexes.index import GraphIndex, Index
from bianmu.ingest.indexes.links import LinkIndex
from bianmu.ingest.indexes.media import MediaIndex
from bianmu.ingest.indexes.parents import ParentIndex
from bianmu.ingest.indexes.search import SearchIndex
from bianmu.ingest.indexes.tally import TallyIndex
from bianmu.ingest.indexes.works import WorkIndex
from bianmu.store.graph import GraphWriter

INDEXES: tuple[type[Index], ...] = (
    TallyIndex,
    SearchIndex,
    RecordIndex,
    LinkIndex,
    WorkIndex,
    ParentIndex,  # a parent in another file is found by its link
    MediaIndex,  # a time line includes the segments that have such a parent
    EdgeIndex,  # it writes the edges of every record that those above have touched
    CountIndex,
    SharedNodeIndex,  # it closes the graph, so nothing below may add a triple
    DatestampIndex,  # it compares the finished graph with the old one
)


def open_indexes(changes: Changes, graph: GraphWriter | None) -> list[Index]:
    return [index(changes, graph) for index in INDEXES if graph or not issubclass(index, GraphIndex)]
