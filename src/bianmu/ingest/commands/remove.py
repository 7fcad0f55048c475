"""`remove`: take out sources, records or media."""

from collections.abc import Sequence
from pathlib import Path

from bianmu.ingest import targets
from bianmu.ingest.changes import Changes
from bianmu.ingest.commands.replacing import remove_sources
from bianmu.ingest.sources.paths import is_gone
from bianmu.ingest.summary import Summary
from bianmu.ingest.targets import named
from bianmu.ingest.write.entries import remove_entries
from bianmu.ingest.write.transaction import changing
from bianmu.model.phrases import Phrase
from bianmu.store import entries, media, sources
from bianmu.store.entries import EntryId
from bianmu.store.history import Action
from bianmu.store.rows import Db
from bianmu.store.sources import Scope, StoredSource


def _detach(changes: Changes, written: Sequence[str]) -> list[str]:
    """Detach the media that some arguments name, and return the arguments that may name something else too."""
    attached = {argument: targets.media_named(changes.db, argument) for argument in written}
    tokens = {file.token for files in attached.values() for file in files}
    for token in sorted(tokens):
        media.replace(changes.journal, token, None)
    if tokens:
        changes.tell(Phrase.MEDIA_DETACHED.fill(count=len(tokens)))
    return [argument for argument in written if not attached[argument] or targets.has_sources(changes.db, argument)]


def _named(db: Db, written: Sequence[str]) -> tuple[list[StoredSource], set[EntryId]]:
    """Return the whole sources that some arguments name, and the entries of the records that they name."""
    whole: dict[int, StoredSource] = {}
    single: set[EntryId] = set()
    for argument in written:
        target = targets.find_target(db, argument)
        current = {source.id: source for source in target.sources if source.turn is not None}
        found = entries.under_slug(db, target.resource.slug) if target.resource else []
        if not current and not found:
            raise targets.unknown_target(argument)
        whole |= current
        single.update(found)
    return list(whole.values()), {entry for entry in single if entry.source not in whole}


def _tell_still_in_files(changes: Changes, source_ids: set[int]) -> None:
    for source_id in sorted(source_ids):
        source = sources.get(changes.db, source_id)
        if source and not is_gone(source.path):
            changes.tell(Phrase.STILL_IN_FILE.fill(file=source.name))


def remove(folder: Path, written: Sequence[str]) -> tuple[int, Summary]:
    """Remove sources, media, all of either in folders, or resources with their segments. Returns how many records."""
    written = targets.expanded(written)
    with changing(folder, Action.REMOVE, named(written)) as write:
        write.begin()
        whole, single = _named(write.db, _detach(write.changes, written))
        of_whole = {entry for source in whole for entry in entries.of_source(write.db, source.id)}
        remove_entries(write.changes, sorted(single))
        remove_sources(write, whole)
        _tell_still_in_files(write.changes, {entry.source for entry in single})
        write.clear_unused_media()
        return len({entry.resource for entry in single | of_whole}), write.complete(Scope.JUST_LOADED)
