"""What one write has changed so far. Its steps add to this, and its indexes and its history read it."""

from collections.abc import Iterable
from typing import NamedTuple

from pyroaring import BitMap

from bianmu.graph.entailment import Entailments
from bianmu.ingest.derive.records import Job
from bianmu.linking.decided import Decided
from bianmu.model.identity import Reason
from bianmu.model.phrases import Detail
from bianmu.model.record import WrittenRecord
from bianmu.model.text import excerpt
from bianmu.store import history, resources, sources
from bianmu.store.database import setting
from bianmu.store.entries import EntryId
from bianmu.store.history import Action
from bianmu.store.journal import Journal
from bianmu.store.resources import Resource
from bianmu.store.rows import Db
from bianmu.store.sources import StoredSource


def mention(record: WrittenRecord) -> str:
    """Name a record for a message, by its title and its place."""
    return f"{excerpt(record.title, 30)} ({record.origin.file}:{record.origin.row_or_line})"


def _without_file_state(source: StoredSource) -> StoredSource:
    return source._replace(name="", digest="", fingerprint="")


class Guess(NamedTuple):
    """An IRI that a record has kept on a guess."""

    slug: str
    title: str
    reason: Reason


class Changes:
    """The one account of a write. Resources are given by their ids."""

    def __init__(self, db: Db, action: Action, target: str) -> None:
        self.db = db
        self.action = action
        self.first_turn = sources.next_turn(db)
        self.first_minted = resources.next_id(db)
        self.base_before = setting(db, "base")
        self.write = history.begin(db, action, target, self.first_turn)
        self.journal = Journal(db, self.write)
        self.notices: list[Detail] = []
        self.guesses: dict[int, Guess] = {}

        # How records are derived. Its decisions are those from before the write, until its entries are all stored.
        self.job = Job("")
        self.decided_before = Decided()

        # What storing entries has done
        self.pending: set[int] = set()  # their current version must be chosen again
        self.dropped: set[EntryId] = set()
        self.continued: set[EntryId] = set()  # their records go on under another IRI, or in a later version of the file
        self.lacking: set[int] = set()  # they are withheld, and their file is gone or a new version of it lacks them
        self.kept_by_id: set[int] = set()  # only an id or an identifier says that their edited records are the same
        self.answered: set[int] = set()  # a review has given them their records back
        self.successors: dict[int, int] = {}  # the resource that each one's record has become
        self.rechecked: set[str] = set()  # the slugs of segments with a parent in another file and new findings
        self.media: set[str] = set()  # the tokens of the media files whose use may have changed

        # What publishing has done. The resources that it has touched are too many for memory: see `touch`.
        self.before: dict[int, Resource] = {}  # the earlier state of each that it may have changed
        self.retracted = BitMap()  # they were taken out of the indexes, and may have been put back
        resources.begin_touching(db)

    @property
    def entailments(self) -> Entailments:
        return self.job.table or Entailments()

    def tell(self, notice: Detail) -> None:
        self.notices.append(notice)

    def will_change(self, resource: Resource) -> None:
        if resource.id < self.first_minted:
            self.before.setdefault(resource.id, resource._replace(names="", facets="", sort_title=""))

    def touch(self, touched: Iterable[int]) -> None:
        """List resources in the temporary table `touched`, so that their edges and facets are written again."""
        resources.touch(self.db, touched)

    def added(self) -> list[int]:
        """Return the resources that have a record now and had none before the write."""
        were_removed = [resource.id for resource in self.before.values() if resource.source is None]
        returned = [resource for resource in were_removed if resources.get(self.db, resource).source is not None]
        return returned + resources.shown_from(self.db, self.first_minted)

    def put_source(self, source: StoredSource) -> None:
        """Store a source, keeping its earlier state for `undo` unless only its file's name or digest is new."""
        before = sources.get(self.db, source.id)
        if before is None or _without_file_state(before) != _without_file_state(source):
            self.journal.keep_source(source)
        sources.put(self.db, source)
