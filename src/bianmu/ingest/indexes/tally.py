"""The number and the length of the records of each profile and level."""

from collections import Counter
from collections.abc import Sequence

from bianmu.ingest.changes import Changes
from bianmu.ingest.derive.current import CurrentVersion
from bianmu.ingest.indexes.index import Index
from bianmu.store import resources
from bianmu.store.graph import GraphWriter
from bianmu.store.resources import Resource, Tallied


class TallyIndex(Index):
    def __init__(self, changes: Changes, graph: GraphWriter | None) -> None:
        super().__init__(changes, graph)
        self._records: Counter[Tallied] = Counter()
        self._milliseconds: Counter[Tallied] = Counter()

    def add(self, records: Sequence[CurrentVersion]) -> None:
        for record in records:
            tallied = Tallied(record.derived.profile, record.derived.level, record.hidden)
            self._records[tallied] += 1
            self._milliseconds[tallied] += record.derived.milliseconds

    def remove(self, resource: Resource) -> None:
        self._records[resource.tallied] -= 1
        self._milliseconds[resource.tallied] -= resource.milliseconds

    def finish(self) -> None:
        resources.adjust_tally(self.db, self._records, self._milliseconds)
