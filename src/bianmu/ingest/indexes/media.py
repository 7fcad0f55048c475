"""What each record shows of the attached media."""

from bianmu.ingest.indexes.index import Index
from bianmu.store import media


class MediaIndex(Index):
    def finish(self) -> None:
        if media.any_attached(self.db):
            from bianmu.ingest.media.projection import Projection  # a check, which must start quickly, never needs it

            self.changes.media = Projection(self.changes, self.graph).settle(self.changes.media)
