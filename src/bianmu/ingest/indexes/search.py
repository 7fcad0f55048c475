"""The words of the public records, for full-text search."""

from collections.abc import Sequence

from bianmu.ingest.derive.current import CurrentVersion
from bianmu.ingest.indexes.index import GraphIndex
from bianmu.store import fulltext
from bianmu.store.resources import Resource


class SearchIndex(GraphIndex):
    def add(self, records: Sequence[CurrentVersion]) -> None:
        public = [record for record in records if not record.hidden]
        fulltext.add(self.db, {record.resource: record.derived.words for record in public if record.derived.words})

    def remove(self, resource: Resource) -> None:
        fulltext.drop(self.db, resource.id)
