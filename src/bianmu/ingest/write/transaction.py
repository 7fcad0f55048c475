"""The frame around every write: one SQLite transaction, and one new graph folder that its commit switches to."""

from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from bianmu.formats.sources import Source
from bianmu.graph.entailment import entailments
from bianmu.ingest.changes import Changes
from bianmu.ingest.derive import definitions
from bianmu.ingest.derive.pipeline import Pipeline, Progress, is_worth_sharing_out, no_progress
from bianmu.ingest.derive.records import Job
from bianmu.ingest.derive.workers import INLINE, Workers, workers
from bianmu.ingest.indexes.datestamps import serves_otherwise
from bianmu.ingest.indexes.index import Index
from bianmu.ingest.indexes.order import open_indexes
from bianmu.ingest.media.wants import is_unmade
from bianmu.ingest.privacy import check
from bianmu.ingest.sources.paths import home
from bianmu.ingest.sources.relocation import relocate
from bianmu.ingest.summary import Summary, summarise
from bianmu.ingest.write.decisions import follow_decisions
from bianmu.ingest.write.entries import store_redirects
from bianmu.ingest.write.history import store_history
from bianmu.ingest.write.notices import tell_older_versions
from bianmu.ingest.write.publisher import Publisher
from bianmu.media.made import Made
from bianmu.model.errors import CatalogError
from bianmu.model.garbage import FEW_COLLECTIONS, collecting
from bianmu.model.namespaces import DEFAULT_BASE
from bianmu.model.phrases import Phrase
from bianmu.store import database, datestamps, graph_steps, history, media, sources, withholding
from bianmu.store.database import setting, store_setting
from bianmu.store.decisions import decided_in
from bianmu.store.graph import GraphWriter, discard, leftovers, open_graph
from bianmu.store.history import Action, Counts
from bianmu.store.journal import Subject
from bianmu.store.rows import Db
from bianmu.store.settings import write_defaults
from bianmu.store.sources import Scope
from bianmu.validation import engines

_WORTH_A_POOL = 5000  # resources, removed ones included


class Transaction:
    """One write. Call `begin` before changing any entry, `finish` at the end, and then `commit` to keep it.

    The graph is copied only at `begin`, so a write with nothing to do costs little. With no folder,
    as in a check or a dry run, there is no graph and nothing can be committed.
    """

    def __init__(
        self,
        changes: Changes,
        folder: Path | None,
        pool: Workers = INLINE,
        progress: Progress = no_progress,
        engine: str | None = None,
    ) -> None:
        self.db = changes.db
        self.changes = changes
        self.progress = progress
        self.graph: GraphWriter | None = None
        self._counts = Counts()
        self._engine = engine
        self._anew = False
        self._indexes: list[Index] = []
        self._publisher: Publisher | None = None
        self._folder = folder
        self._pool = pool
        self._unused_versions: list[str] = []
        self._is_large = changes.first_minted > _WORTH_A_POOL
        sources.begin_loading(self.db)

    def change_setting(self, name: str, value: str) -> None:
        self.changes.journal.keep(Subject.SETTING, name, setting(self.db, name))
        store_setting(self.db, name, value)

    def pool_for_stored(self) -> Workers:
        return self._pool if self._is_large else INLINE

    def pipeline(self, *, large: bool) -> Pipeline:
        self.begin()
        pool = self._pool if large or self._pool.remote else INLINE
        return Pipeline(self.changes.job, pool, self.progress, self._folder)

    def pipeline_for(self, files: Iterable[Source]) -> Pipeline:
        return self.pipeline(large=is_worth_sharing_out(files))

    @property
    def _base(self) -> str:
        return setting(self.db, "base") or DEFAULT_BASE

    @property
    def _base_changed(self) -> bool:
        return self.changes.base_before not in ("", self._base)

    @cached_property
    def _stamp(self) -> str:
        """A digest of all that the graph is derived with, besides the records."""
        is_check_of_nothing_stored = not self._folder and not self.changes.base_before
        return "" if is_check_of_nothing_stored else definitions.stamp(self.db)

    @property
    def _is_stale(self) -> bool:
        return self._anew or self._base_changed or self._stamp != setting(self.db, "stamp")

    def _open_graph(self, folder: Path) -> Job:
        ontology = definitions.ontology(self.db)
        classes = definitions.classes(self.db)
        copied = None if self._is_stale else setting(self.db, "graph")
        has_hidden = withholding.any_withheld(self.db)
        self.graph = GraphWriter(folder, copied, self._base, classes, set(ontology.about), has_hidden=has_hidden)
        if not copied:
            definitions.add_to(self.graph, self.db, ontology, classes)
        return Job(engines.choose(None), self._stamp, entailments(ontology))

    def begin(self, *, anew: bool = False) -> Publisher:
        """Open the graph, which is derived `anew` on request, or if anything that it depends on has changed."""
        if self._publisher:
            return self._publisher
        self._anew = anew
        changes = self.changes
        job = self._open_graph(self._folder) if self._folder else Job(engines.choose(self._engine))
        bases = (self._base, changes.base_before, *datestamps.former_bases(self.db))
        changes.decided_before = decided_in(self.db)
        changes.job = replace(job, decided=changes.decided_before, bases=bases)
        self._indexes = open_indexes(changes, self.graph)
        self._publisher = Publisher(changes, self._indexes)
        if self._is_stale:
            self._publisher.derive_all_again(self.pool_for_stored(), self.progress)
        return self._publisher

    def follow_moved_catalogue(self, folder: Path) -> None:
        if moved := relocate(self.db, folder):
            self.changes.tell(Phrase.RELOCATED.fill(count=moved))

    def _tell_unmade(self) -> None:
        if self._folder is None or self.changes.action in (Action.ATTACH, Action.REBUILD):  # which see to it
            return
        files = filter(None, (media.get(self.db, token) for token in self.changes.media))
        if count := sum(is_unmade(self.db, self._folder, file) for file in files):
            self.changes.tell(Phrase.MEDIA_TO_MAKE.fill(count=count))

    def clear_unused_media(self) -> None:
        """What was made from files that are no longer attached goes, once the write is committed."""
        self._unused_versions = media.forget_unused_versions(self.db)

    def _publish(self, publisher: Publisher) -> None:
        """Leave every resource with its current version. Each step needs the outcome of the one before."""
        changes = self.changes
        publisher.publish_pending()  # only now is it known which records the whole write adds and removes
        check.protect_withheld(changes)
        publisher.publish_pending()
        while check.withhold_parts(changes):  # a part may have parts of its own
            publisher.publish_pending()
        if changes.action is Action.LOAD:
            tell_older_versions(changes)
        withholding.settle_unpublished(self.db, changes.first_minted)
        store_redirects(changes)
        publisher.publish_again(follow_decisions(changes, self.graph))  # a decision follows its record's redirect

    def _has_work(self) -> bool:
        if self._publisher or self._is_stale or self.changes.journal.has_kept_anything():
            return True
        return bool(self._folder) and serves_otherwise(self.db)

    def finish(self) -> None:
        """Publish what the entries now say, update the indexes, and store the history."""
        if self._has_work():
            publisher = self.begin()
            self._pool.dismiss()  # the bulk load that follows sets the peak of memory
            self._publish(publisher)
            for index in self._indexes:
                index.finish()
            self._tell_unmade()
        elif self._folder:
            open_graph(self._folder, setting(self.db, "graph"))  # so that a damaged one doesn't go unnoticed
        self._counts = store_history(self.changes, base_changed=self._base_changed)

    def summary(self, scope: Scope) -> Summary:
        """Sum up a finished write, with the findings of the sources in a scope."""
        told = replace(summarise(self.db, scope), guessed=len(self.changes.guesses), _notices=self.changes.notices)
        return replace(told, **self._counts._asdict())

    def commit(self) -> None:
        """A write that had nothing to do leaves no trace."""
        assert self._folder
        if self.graph is None and setting(self.db, "home") == home(self._folder):
            return
        if self.graph:
            graph_steps.add(self.db, setting(self.db, "graph"), self.graph.changed_subjects)
            store_setting(self.db, "previous_graph", setting(self.db, "graph"))
            store_setting(self.db, "graph", self.graph.path.name)
            store_setting(self.db, "base", self.graph.base)
            self.graph.close()
        store_setting(self.db, "stamp", self._stamp)
        store_setting(self.db, "home", home(self._folder))
        write_defaults(self._folder)
        history.end(self.db, self.changes.write, self._counts)
        self.graph = None  # from here on only the database says whether its folder is in use
        database.commit(self.db)
        history.settle(self.db)
        for version in self._unused_versions:
            Made.of(self._folder, version).discard()

    def complete(self, scope: Scope = Scope.EVERY) -> Summary:
        """Finish, sum up and commit."""
        self.finish()
        summary = self.summary(scope)
        self.commit()
        return summary

    def close(self) -> None:
        if self.graph:
            self.graph.close()
            discard([self.graph.path])


@contextmanager
def _locked(folder: Path) -> Iterator[Db]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with database.writing(folder) as db, collecting(FEW_COLLECTIONS):
            discard(leftovers(folder, db))
            yield db
    except OSError as error:
        raise CatalogError(
            f"{folder} can't be written ({error.strerror or error}). Nothing was changed",
            f"无法写入 {folder}（{error.strerror or error}），目录未作任何更改",
        ) from None
    finally:
        tidy(folder)


@contextmanager
def transaction(
    folder: Path, action: Action, target: str = "", pool: Workers = INLINE, progress: Progress = no_progress
) -> Iterator[Transaction]:
    with _locked(folder) as db, closing(Transaction(Changes(db, action, target), folder, pool, progress)) as write:
        definitions.keep_class_tables(db, folder)
        write.follow_moved_catalogue(folder)
        yield write


@contextmanager
def changing(
    folder: Path, action: Action, target: str, jobs: int = 1, progress: Progress = no_progress
) -> Iterator[Transaction]:
    """Open a write to a catalogue that must exist, since only a load makes one."""
    with database.reading(folder):
        pass
    with workers(jobs) as pool, transaction(folder, action, target, pool, progress) as write:
        yield write


@contextmanager
def rehearsal(
    folder: Path | None, pool: Workers, progress: Progress, engine: str | None = None
) -> Iterator[Transaction]:
    """A load that is never committed: into a folder's catalogue if it has one, and else into an empty one."""
    with database.rehearsing(folder) as db, collecting(FEW_COLLECTIONS):
        write = Transaction(Changes(db, Action.LOAD, ""), None, pool, progress, engine)
        if folder:
            write.follow_moved_catalogue(folder)
        yield write


def tidy(folder: Path) -> None:
    """Remove graph folders that are of no more use, unless a writer is at work on one of them."""
    if not (folder / database.FILE).is_file() or not database.is_writable(folder):
        return
    # Look first without the lock, since taking it would make a writer that starts just then fail.
    with suppress(CatalogError), database.reading(folder) as db:
        if not leftovers(folder, db):
            return
    if any(folder.glob("graph-*")):
        with suppress(CatalogError), database.locking(folder, wait=0) as db:
            discard(leftovers(folder, db))
