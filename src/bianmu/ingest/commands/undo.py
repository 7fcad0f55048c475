"""Taking back a write. That is a write too: harvesters see it, and no IRI is ever given out twice."""

from pathlib import Path

from bianmu.ingest.derive.pipeline import Progress, no_progress
from bianmu.ingest.identity.version import Version, stored_version
from bianmu.ingest.summary import Summary
from bianmu.ingest.write.entries import drop_entries, set_successor
from bianmu.ingest.write.transaction import Transaction, changing
from bianmu.model.decisions import Decision
from bianmu.model.errors import CatalogError
from bianmu.model.phrases import Phrase
from bianmu.store import decisions, entries, history, media, profiles, sources, withholding
from bianmu.store.entries import EntryId
from bianmu.store.history import Action, Write
from bianmu.store.journal import Journal, Subject
from bianmu.store.profiles import ProfileText
from bianmu.store.withholding import Restriction


def _parents_first(version: Version, parent: int | None = None) -> list[int]:
    ordered = []
    for member in version.children(parent):
        ordered += [member, *_parents_first(version, member)]
    return ordered


def _put_back_entries(write: Transaction, last: Write, kept: Journal) -> set[int]:
    """Gives the sources whose entries have changed."""
    earlier = kept.kept_entries()
    affected = {entry.source for entry in earlier}
    for source in kept.kept_sources():
        added_or_changed = entries.of_source(write.db, source.id, from_turn=last.first_turn)
        drop_entries(write.changes, added_or_changed)
        affected.update(entry.source for entry in added_or_changed)
    for entry in earlier:
        entry_id = EntryId(entry.resource, entry.source)
        if entry.body is None:
            drop_entries(write.changes, [entry_id])
        else:
            write.changes.journal.keep_entry(entry_id)
            kept.put_back(entry)
    return affected


def _put_back_sources(write: Transaction, kept: Journal) -> set[int]:
    """Gives those whose holder has changed."""
    affected = set()
    for source in kept.kept_sources():
        now = sources.get(write.db, source.id)
        if now and now.holder != source.holder:
            affected.add(source.id)
        write.changes.put_source(source)
    return affected


def _put_back_media(write: Transaction, kept: Journal) -> None:
    """All go first, since one may have taken another's place on disk."""
    earlier = kept.kept(Subject.MEDIA)
    for token in earlier:
        media.replace(write.changes.journal, token, None)
    for token, item in earlier.items():
        media.replace(write.changes.journal, token, media.kept_item(item))


def _take_back(write: Transaction) -> None:
    last = history.last_to_undo(write.db)
    if last is None:
        raise CatalogError("there is no write to take back", "没有可撤销的写入")
    kept = Journal(write.db, last.id)
    # These come before the graph is opened, since they decide whether it must be derived anew.
    for fields in kept.kept(Subject.PROFILE).values():
        profiles.put_profile(write.db, ProfileText(*fields))
    for name, value in kept.kept(Subject.SETTING).items():
        write.change_setting(name, value)
    write.begin()
    affected = _put_back_entries(write, last, kept) | _put_back_sources(write, kept)
    for resource, successor in kept.kept(Subject.SUCCESSOR).items():
        set_successor(write.changes, int(resource), successor)
    for resource, restrictions in kept.kept(Subject.WITHHOLDING).items():
        withholding.replace(write.changes.journal, int(resource), [Restriction(*fields) for fields in restrictions])
    for source_id, rows in kept.kept(Subject.DECISIONS).items():
        decisions.replace(write.changes.journal, int(source_id), [Decision(*row) for row in rows])
    _put_back_media(write, kept)
    restored = [source for source in sources.current(write.db) if source.id in affected]
    for source in restored:
        sources.put(write.db, source._replace(digest="", fingerprint=""))  # its file says something else now
        entries.set_order(write.db, source.id, _parents_first(stored_version(write.db, source.id)))
    write.begin().derive_sources_again(restored, write.pool_for_stored())
    history.mark_undone(write.db, last.id)
    write.changes.tell(Phrase.TAKEN_BACK.fill(write=last.id, action=last.action, target=last.target))


def undo(folder: Path, *, jobs: int = 1, progress: Progress = no_progress) -> Summary:
    with changing(folder, Action.UNDO, "", jobs, progress) as write:
        _take_back(write)
        return write.complete()
