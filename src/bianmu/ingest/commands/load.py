"""`load`: store files, each in place of what it gave before."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from bianmu.formats.sources import Options, Source, expand
from bianmu.graph.iris import checked_base
from bianmu.ingest.changes import Changes
from bianmu.ingest.commands import reviews
from bianmu.ingest.commands.files import FileLoader, Loss
from bianmu.ingest.commands.replacing import remove_replaced, remove_sources
from bianmu.ingest.commands.restoring import restore_iris
from bianmu.ingest.derive.pipeline import Progress, no_progress
from bianmu.ingest.derive.workers import workers
from bianmu.ingest.privacy.copies import note_vanished
from bianmu.ingest.privacy.folders import Arrival, withhold_arrivals
from bianmu.ingest.sources import profiles
from bianmu.ingest.sources.options import ReadOptions
from bianmu.ingest.sources.paths import folder_among, source_path
from bianmu.ingest.summary import Summary
from bianmu.ingest.targets import named
from bianmu.ingest.write.transaction import Transaction, rehearsal, transaction
from bianmu.model.errors import UsageError
from bianmu.model.phrases import Phrase
from bianmu.model.rules import Severity
from bianmu.store import database, history, sources
from bianmu.store.history import Action
from bianmu.store.rows import Db
from bianmu.store.sources import Scope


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


def _warn_if_much(changes: Changes, loss: Loss, taken_over: set[int]) -> None:
    """Warn of the loss of half a small source, or a tenth of a large one, unless another file has taken it over."""
    lost = len(loss.resources - taken_over)
    if (lost >= 2 and 2 * lost >= loss.out_of) or (lost >= 10 and 10 * lost >= loss.out_of):
        changes.tell(Phrase.MUCH_REMOVED.fill(file=loss.file, lost=lost, before=loss.out_of))


def _see_to_gone_sources(write: Transaction, loader: FileLoader, asked: Load) -> int:
    """Remove the sources that loaded files have replaced, name or prune the rest, and return how many were pruned."""
    if not loader.matcher.gone:
        return 0
    loaded = sources.current(write.db, Scope.JUST_LOADED)
    for old, new in remove_replaced(write, list(loader.matcher.gone.values()), loaded, prune=asked.prune):
        loader.matcher.found(old)
        loader.arrivals.append(Arrival(new.id, new.path, came_from=old.path))
    folders = [source_path(Source(str(path))) for path in expand(asked.paths) if path.is_dir()]
    vanished = [source for source in loader.matcher.gone.values() if folder_among(folders, source.path)]
    for source in vanished:
        write.changes.tell((Phrase.PRUNED if asked.prune else Phrase.VANISHED).fill(file=source.path))
    pruned = vanished if asked.prune else []
    if pruned:
        remove_sources(write, pruned)
    pruned_ids = {source.id for source in pruned}
    arrival_folders = {Path(arrival.path).parent for arrival in loader.arrivals}
    for source in loader.matcher.gone.values():
        is_near = folder_among(folders, source.path) or Path(source.path).parent in arrival_folders
        if loader.read and is_near and source.id not in pruned_ids:
            note_vanished(write.changes, source)
    return len(pruned)


def _load(write: Transaction, asked: Load) -> Summary:
    changes = write.changes
    _set_first_base(write.db, asked.base)
    replacement = profiles.keep_profile(changes.journal, asked.options.given_profile)
    holder = None if asked.holder is None else asked.holder.strip()
    loader = FileLoader(write, ReadOptions.given(asked.options), holder, prune=asked.prune)
    loader.load(asked.files)
    pruned = _see_to_gone_sources(write, loader, asked)
    withhold_arrivals(changes, loader.arrivals)
    for loss in loader.losses:
        _warn_if_much(changes, loss, loader.taken_over)
    profiles.check_meanings(write.db, replacement, loader.read)
    restore_iris(write, loader.fresh_decisions)
    reviews.tell_doubts(write, loader.fresh_decisions)
    write.finish()
    summary = write.summary(Scope.JUST_LOADED)
    refused = asked.strict and summary.findings[Severity.ERROR] > 0
    wanted = (summary.sources > 0 or pruned > 0) and not refused
    return replace(summary, failures=loader.failures, stored=wanted, _accepted=wanted)


def load(folder: Path, asked: Load, progress: Progress = no_progress) -> Summary:
    with workers(asked.jobs, asked.scheduler) as pool:
        if asked.dry_run:
            with rehearsal(folder, pool, progress) as write:
                summary = _load(write, asked)
                changes = history.changes_of_write(write.db, write.changes.write, write.changes.first_minted)
                return replace(summary, stored=False, _changes=changes, _guesses=list(write.changes.guesses.values()))
        with transaction(folder, Action.LOAD, named(asked.paths), pool, progress) as write:
            summary = _load(write, asked)
            if summary.stored:
                write.commit()
            return summary
