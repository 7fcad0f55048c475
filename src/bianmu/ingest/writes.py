"""The writes, and the check that works as a load into nothing. Each is one transaction."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from bianmu.formats.review.layout import HoldsDecisions
from bianmu.formats.sources import Options, Source, expand
from bianmu.graph.iris import checked_base
from bianmu.ingest import findings, meanings, reviews, targets
from bianmu.ingest import undo as undoing
from bianmu.ingest import withhold as orders
from bianmu.ingest.intake import Intake
from bianmu.ingest.loading import Loading, absorb
from bianmu.ingest.moves import Moves
from bianmu.ingest.pipeline import Progress, no_progress
from bianmu.ingest.recipes import Recipe
from bianmu.ingest.summary import Summary, summarise_write
from bianmu.ingest.transaction import Transaction, rehearsal, transaction
from bianmu.ingest.whereabouts import is_gone, source_path
from bianmu.ingest.workers import workers
from bianmu.model.errors import InputError, UsageError
from bianmu.model.phrases import Phrase
from bianmu.model.rules import Severity
from bianmu.store import database, entries, history, media, sources
from bianmu.store.entries import EntryId
from bianmu.store.history import Action
from bianmu.store.rows import Db
from bianmu.store.sources import Scope, StoredSource
from bianmu.validation import engines
from bianmu.validation.report import Report

_NAMES_KEPT = 3  # of a write's arguments, for its line in the history


@dataclass(frozen=True)
class Load:
    """What a user asks of a load."""

    paths: Sequence[Path]  # as given
    files: Sequence[Source]  # as found there
    options: Options
    base: str | None = None
    holder: str | None = None
    strict: bool = False
    prune: bool = False
    dry_run: bool = False
    jobs: int = 1
    scheduler: str | None = None


def named(arguments: Sequence[object]) -> str:
    names = " ".join(Source(str(argument)).shown for argument in arguments[:_NAMES_KEPT])
    return names + " …" if len(arguments) > _NAMES_KEPT else names


def _set_first_base(db: Db, asked: str | None) -> None:
    if not asked:
        return
    base, old = checked_base(asked), database.setting(db, "base")
    if old not in ("", base):
        raise UsageError(
            f"this catalogue's base is {old}. To change every IRI, run: bianmu rebuild --base {base}",
            f"本目录库的基址是 {old}。如需更改全部 IRI，请运行：bianmu rebuild --base {base}",
        )
    database.store_setting(db, "base", base)


def _load(write: Transaction, asked: Load) -> Summary:
    _set_first_base(write.db, asked.base)
    replacement = meanings.keep_profile(write.ledger.journal, asked.options.given_profile)
    holder = None if asked.holder is None else asked.holder.strip()
    loading = Loading(write, Recipe.given(asked.options), holder)
    loading.load(asked.files)
    folders = [path for path in expand(asked.paths) if path.is_dir()]
    pruned = loading.prune(folders) if asked.prune else 0
    if not asked.prune:
        loading.tell_vanished(folders)
    meanings.check_meanings(write.db, replacement, loading.read)
    reviews.tell_doubts(write, loading.fresh_decisions)
    write.finish()
    summary = summarise_write(write.ledger, Scope.JUST_LOADED)
    refused = asked.strict and summary.findings[Severity.ERROR] > 0
    wanted = (summary.sources > 0 or pruned > 0) and not refused
    return replace(summary, failures=loading.failures, stored=wanted, _accepted=wanted)


def load(folder: Path, asked: Load, progress: Progress = no_progress) -> Summary:
    with workers(asked.jobs, asked.scheduler) as pool:
        if asked.dry_run:
            with rehearsal(folder, pool, progress) as write:
                summary = _load(write, asked)
                changes = history.changes_of_write(write.db, write.ledger.write, write.ledger.first_minted)
                return replace(summary, stored=False, _changes=changes)
        with transaction(folder, Action.LOAD, named(asked.paths), pool, progress) as write:
            summary = _load(write, asked)
            if summary.stored:
                write.commit()
            return summary


def check(
    files: Sequence[Source], options: Options, engine: str | None, jobs: int = 1, progress: Progress = no_progress
) -> Report:
    """Validate files as a load into an empty catalogue would."""
    engine = engines.choose(engine)
    failures: list[InputError] = []
    with workers(jobs) as pool, rehearsal(None, pool, progress, engine) as write:
        meanings.keep_profile(write.ledger.journal, options.given_profile)
        for file, loaded in zip(files, write.pipeline_for(files).read(files, options), strict=True):
            if isinstance(loaded, HoldsDecisions):
                failures += reviews.faults_of(file)
            elif isinstance(loaded, InputError):
                failures.append(loaded)
            else:
                source = StoredSource(sources.next_id(write.db), source_path(loaded.file), loaded.file.shown)
                Intake(write.update, source, loaded).run()
        write.finish()
        return findings.report(write.db, failures=failures)


@contextmanager
def _changing(
    folder: Path, action: Action, target: str, jobs: int = 1, progress: Progress = no_progress
) -> Iterator[Transaction]:
    """A write to a catalogue that exists, since only a load makes one."""
    with database.reading(folder):
        pass
    with workers(jobs) as pool, transaction(folder, action, target, pool, progress) as write:
        yield write


def _committed(write: Transaction, *, in_full: bool = False) -> Summary:
    summary = summarise_write(write.ledger, Scope.EVERY if in_full else Scope.JUST_LOADED)
    write.commit()
    return summary


def _entries_named(db: Db, written: str) -> list[EntryId]:
    target = targets.find_target(db, written)
    found = [entry for source in target.sources for entry in entries.of_source(db, source.id)]
    if target.resource:
        found = entries.under_slug(db, target.resource.slug)
    if not found and not _reviews_named(db, written):
        raise targets.unknown_target(written)
    return found


def _reviews_named(db: Db, written: str) -> list[StoredSource]:
    return [source for source in targets.find_target(db, written).sources if source.decides and source.turn is not None]


def _tell_still_in_files(write: Transaction, source_ids: set[int]) -> None:
    for source_id in sorted(source_ids):
        source = sources.get(write.db, source_id)
        if source and not is_gone(source.path):
            write.ledger.tell(Phrase.STILL_IN_FILE.fill(file=source.name))


def _detach(write: Transaction, written: Sequence[str]) -> list[str]:
    """Detach the media that some arguments name. Gives those that may name something else too."""
    attached = {one: targets.media_named(write.db, one) for one in written}
    tokens = {file.token for files in attached.values() for file in files}
    for token in sorted(tokens):
        media.replace(write.update.ledger.journal, token, None)
    if tokens:
        write.ledger.tell(Phrase.MEDIA_DETACHED.fill(count=len(tokens)))
    return [one for one in written if not attached[one] or targets.has_sources(write.db, one)]


def remove(folder: Path, written: Sequence[str]) -> tuple[int, Summary]:
    """Remove sources, media, all of either in folders, or resources with their segments. Gives how many records."""
    written = targets.expanded(written)
    with _changing(folder, Action.REMOVE, named(written)) as write:
        written = _detach(write, written)
        removed = {entry for one in written for entry in _entries_named(write.db, one)}
        whole_sources = {source.id for one in written for source in targets.find_target(write.db, one).sources}
        moves = Moves(write.db, among=whole_sources)
        absorbed = set()
        for ghost in moves.ghosts(Scope.EVERY):
            if ghost.heir.id not in whole_sources:
                absorb(write, ghost)
                absorbed.add(ghost.source.id)
        write.update.remove(sorted(entry for entry in removed if entry.source not in absorbed))
        for review in {source for one in written for source in _reviews_named(write.db, one)}:
            write.update.remove_source(review)
        _tell_still_in_files(write, {entry.source for entry in removed} - whole_sources)
        write.finish()
        write.clear_unused_media()
        return len({entry.resource for entry in removed}), _committed(write)


def rebuild(folder: Path, *, base: str | None = None, jobs: int = 1, progress: Progress = no_progress) -> Summary:
    with _changing(folder, Action.REBUILD, base or "", jobs, progress) as write:
        if base and checked_base(base) != database.setting(write.db, "base"):
            write.change_setting("base", checked_base(base))
        write.begin(anew=True)
        write.finish()
        return _committed(write, in_full=True)


def _withhold_media(write: Transaction, written: Sequence[str]) -> list[str]:
    """Only `attach --public` takes this back. Gives the arguments that may name records too."""
    attached = {one: targets.media_named(write.db, one) for one in written}
    tokens = {file.token for files in attached.values() for file in files}
    for token in sorted(tokens):
        media.make_internal(write.ledger.journal, token)
    if tokens:
        write.ledger.tell(Phrase.MEDIA_WITHHELD.fill(count=len(tokens)))
    return [one for one in written if not attached[one] or Path(one).is_dir() or targets.has_sources(write.db, one)]


def withhold(folder: Path, written: Sequence[str], *, lift: bool = False, jobs: int = 1) -> Summary:
    """Make whole records internal, or with `lift` public again."""
    written = targets.expanded(written)
    with _changing(folder, Action.LIFT if lift else Action.WITHHOLD, named(written), jobs) as write:
        write.begin()
        if not lift:
            written = _withhold_media(write, written)
        found = {one: targets.find_target(write.db, one, any_folder=not lift) for one in written}
        for target in found.values():
            if lift:
                orders.lift(write, target)
            else:
                orders.withhold(write, target)
        write.finish()
        if lift:
            for one, target in found.items():
                orders.check_lifted(write.db, one, target)
        return _committed(write, in_full=True)


def undo(folder: Path, *, jobs: int = 1, progress: Progress = no_progress) -> Summary:
    with _changing(folder, Action.UNDO, "", jobs, progress) as write:
        undoing.undo(write)
        write.finish()
        return _committed(write, in_full=True)
