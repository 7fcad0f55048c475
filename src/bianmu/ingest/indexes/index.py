"""What an index is: something derived from the published records, which every write keeps up to date."""

from collections.abc import Sequence

from bianmu.ingest.changes import Changes
from bianmu.ingest.derive.current import CurrentVersion
from bianmu.store.graph import GraphWriter
from bianmu.store.resources import Resource


class Index:
    """An index for the length of one write. It overrides the methods that it needs.

    A changed record is removed and then added. A rebuild empties the derived tables, and adds every record.
    """

    def __init__(self, changes: Changes, graph: GraphWriter | None) -> None:
        self.db = changes.db
        self.changes = changes
        self.graph = graph  # None in a check or a dry run

    def add(self, records: Sequence[CurrentVersion]) -> None:
        """Take in a batch of records. Those that are `hidden` are withheld, and must not show in public."""

    def remove(self, resource: Resource) -> None:
        """Take out all that was added for a resource."""

    def finish(self) -> None:
        """Do what has to wait for all of the write's records."""


class GraphIndex(Index):
    """An index that is kept only when there is a graph. Checks and dry runs have none, and skip it."""

    graph: GraphWriter
