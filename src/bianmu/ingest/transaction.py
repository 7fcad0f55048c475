"""The frame around every write: one SQLite transaction, and one new graph folder that its commit switches to."""

from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from bianmu.formats.sources import Source
from bianmu.graph.entailment import entailments
from bianmu.ingest import definitions, stamping
from bianmu.ingest.derive import Job
from bianmu.ingest.ledger import Ledger
from bianmu.ingest.media.wants import is_unmade
from bianmu.ingest.pipeline import Pipeline, Progress, is_worth_sharing_out, no_progress
from bianmu.ingest.relocation import relocate
from bianmu.ingest.update import Update
from bianmu.ingest.whereabouts import home
from bianmu.ingest.workers import INLINE, Workers
from bianmu.media.made import Made
from bianmu.model.errors import CatalogError
from bianmu.model.garbage import FEW_COLLECTIONS, collecting
from bianmu.model.namespaces import DEFAULT_BASE
from bianmu.model.phrases import Phrase
from bianmu.store import database, datestamps, graph_steps, history, media, resources, sources, withholding
from bianmu.store.database import setting, store_setting
from bianmu.store.decisions import decided_in
from bianmu.store.graph import GraphWriter, discard, leftovers, open_graph
from bianmu.store.history import Action
from bianmu.store.journal import Subject
from bianmu.store.rows import Db
from bianmu.store.settings import write_defaults
from bianmu.validation import engines

_WORTH_A_POOL = 5000  # resources, removed ones included


class Transaction:
    """Change the catalogue through `update`, call `finish`, and then `commit` if it is to be kept.

    The graph is copied only at `begin`, so a write with nothing to do costs little. With no folder,
    as in a check or a dry run, there is no graph and nothing can be committed.
    """

    def __init__(
        self,
        ledger: Ledger,
        folder: Path | None,
        pool: Workers = INLINE,
        progress: Progress = no_progress,
        engine: str | None = None,
    ) -> None:
        self.db = ledger.db
        self.ledger = ledger
        self.progress = progress
        self._engine = engine
        self._anew = False
        self._update: Update | None = None
        self._folder = folder
        self._pool = pool
        self._graph: GraphWriter | None = None
        self._unused_versions: list[str] = []
        self._base_before = setting(self.db, "base")
        self._is_large = resources.next_id(self.db) > _WORTH_A_POOL
        sources.begin_loading(self.db)

    def keep_setting(self, name: str) -> None:
        """Call it before changing a setting, so that `undo` can put it back."""
        self.ledger.journal.keep(Subject.SETTING, name, setting(self.db, name))

    def change_setting(self, name: str, value: str) -> None:
        self.keep_setting(name)
        store_setting(self.db, name, value)

    def pool_for_stored(self) -> Workers:
        return self._pool if self._is_large else INLINE

    def pipeline(self, *, large: bool) -> Pipeline:
        pool = self._pool if large or self._pool.remote else INLINE
        return Pipeline(self.update.job, pool, self.progress, self._folder)

    def pipeline_for(self, files: Iterable[Source]) -> Pipeline:
        return self.pipeline(large=is_worth_sharing_out(files))

    @property
    def _base_changed(self) -> bool:
        return self._base_before not in ("", setting(self.db, "base"))

    @cached_property
    def _stamp(self) -> str:
        """A digest of all that the graph is derived with, besides the records."""
        is_check_of_nothing_stored = not self._folder and not self._base_before
        return "" if is_check_of_nothing_stored else definitions.stamp(self.db)

    @property
    def _is_stale(self) -> bool:
        return self._anew or self._base_changed or self._stamp != setting(self.db, "stamp")

    def _open_graph(self, folder: Path) -> Job:
        ontology = definitions.ontology(self.db)
        classes = definitions.classes(self.db)
        copied = None if self._is_stale else setting(self.db, "graph")
        base = setting(self.db, "base") or DEFAULT_BASE
        has_hidden = withholding.any_withheld(self.db)
        self._graph = GraphWriter(folder, copied, base, classes, set(ontology.about), has_hidden=has_hidden)
        if not copied:
            definitions.add_to(self._graph, self.db, ontology, classes)
        return Job(engines.choose(None), self._stamp, entailments(ontology))

    def begin(self, *, anew: bool = False) -> Update:
        """Open the graph, which is derived `anew` on request, or if anything that it depends on has changed."""
        if self._update:
            return self._update
        self._anew = anew
        job = self._open_graph(self._folder) if self._folder else Job(engines.choose(self._engine))
        self._update = Update(self.ledger, replace(job, decided=decided_in(self.db)), self._graph)
        if self._is_stale:
            self._update.derive_all_again(self.pool_for_stored(), self.progress)
        return self._update

    @property
    def update(self) -> Update:
        """Using it begins the write, if that hasn't been done."""
        return self.begin()

    def follow_moved_catalogue(self, folder: Path) -> None:
        if moved := relocate(self.db, folder):
            self.ledger.tell(Phrase.RELOCATED.fill(count=moved))

    def _tell_unmade(self, tokens: set[str]) -> None:
        if self._folder is None or self.ledger.action in (Action.ATTACH, Action.REBUILD):  # which see to it
            return
        files = filter(None, (media.get(self.db, token) for token in tokens))
        if count := sum(is_unmade(self.db, self._folder, file) for file in files):
            self.ledger.tell(Phrase.MEDIA_TO_MAKE.fill(count=count))

    def clear_unused_media(self) -> None:
        """What was made from files that are no longer attached goes, once the write is committed."""
        self._unused_versions = media.forget_unused_versions(self.db)

    def finish(self) -> None:
        if self._update or self._is_stale or (self._folder and stamping.serves_otherwise(self.db)):
            update = self.begin()
            self._pool.dismiss()  # the bulk load that follows sets the peak of memory
            update.finish()
            self._tell_unmade(update.media_shown_anew)
        elif self._folder:
            open_graph(self._folder, setting(self.db, "graph"))  # so that a damaged one doesn't go unnoticed
        self.ledger.close(base_changed=self._base_changed)

    def _stamp_records(self, graph: GraphWriter, folder: Path) -> None:
        write = self.ledger.write
        if self._base_changed:
            datestamps.change_base(self.db, write, self._base_before, graph.base, self.ledger.first_minted)
        is_as_before = self._stamp == setting(self.db, "stamp")
        stamping.stamp_changed(self.db, write, graph, folder, is_derived_as_before=is_as_before)

    def commit(self) -> None:
        """A write that had nothing to do leaves no trace."""
        assert self._folder
        if self._graph is None and setting(self.db, "home") == home(self._folder):
            return
        if self._graph:
            self._stamp_records(self._graph, self._folder)
            graph_steps.add(self.db, setting(self.db, "graph"), self._graph.changed_subjects)
            store_setting(self.db, "previous_graph", setting(self.db, "graph"))
            store_setting(self.db, "graph", self._graph.path.name)
            store_setting(self.db, "base", self._graph.base)
            self._graph.close()
        store_setting(self.db, "stamp", self._stamp)
        store_setting(self.db, "home", home(self._folder))
        write_defaults(self._folder)
        history.end(self.db, self.ledger.write, self.ledger.counts)
        self._graph = None  # from here on only the database says whether its folder is in use
        database.commit(self.db)
        history.settle(self.db)
        for version in self._unused_versions:
            Made.of(self._folder, version).discard()

    def close(self) -> None:
        if self._graph:
            self._graph.close()
            discard([self._graph.path])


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
    with _locked(folder) as db, closing(Transaction(Ledger(db, action, target), folder, pool, progress)) as write:
        definitions.keep_class_tables(db, folder)
        write.follow_moved_catalogue(folder)
        yield write


@contextmanager
def rehearsal(
    folder: Path | None, pool: Workers, progress: Progress, engine: str | None = None
) -> Iterator[Transaction]:
    """A load that is never committed: into a folder's catalogue if it has one, and else into an empty one."""
    with database.rehearsing(folder) as db, collecting(FEW_COLLECTIONS):
        write = Transaction(Ledger(db, Action.LOAD, ""), None, pool, progress, engine)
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
