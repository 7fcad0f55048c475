"""Taking entries and sources out of the catalogue. The write must have begun."""

from collections.abc import Iterable, Sequence

from bianmu.ingest.changes import Changes
from bianmu.model.phrases import Phrase
from bianmu.store import decisions, entries, findings, resources, sources
from bianmu.store.entries import EntryId
from bianmu.store.journal import Subject
from bianmu.store.sources import StoredSource


def drop_entries(changes: Changes, dropped: Iterable[EntryId]) -> None:
    for entry in dropped:
        changes.journal.keep_entry(entry)
        entries.drop(changes.db, entry)
        findings.drop_of_entry(changes.db, entry)
        changes.pending.add(entry.resource)
        changes.dropped.add(entry)


def remove_entries(changes: Changes, removed: Sequence[EntryId]) -> None:
    """Drop entries whose files may still have them, and remove the sources that are left with none."""
    drop_entries(changes, removed)
    for source_id in {entry.source for entry in removed}:
        source = sources.get(changes.db, source_id)
        assert source
        turn = source.turn if entries.count_of_source(changes.db, source_id) else None
        changes.put_source(source._replace(turn=turn, fingerprint=""))  # so that its file is read again


def remove_source(changes: Changes, source: StoredSource) -> None:
    if source.decides:
        count = len(decisions.of_source(changes.db, source.id))
        changes.tell(Phrase.DECISIONS_REMOVED.fill(file=source.name, count=count))
        changes.put_source(source._replace(turn=None, fingerprint=""))
        decisions.replace(changes.journal, source.id, [])
    remove_entries(changes, entries.of_source(changes.db, source.id))


def set_successor(changes: Changes, resource: int, successor: int | None) -> None:
    before = resources.get(changes.db, resource).successor
    if before != successor:
        changes.journal.keep(Subject.SUCCESSOR, resource, before)
        resources.set_successor(changes.db, resource, successor)


def store_redirects(changes: Changes) -> None:
    """Make each resource whose record has a new IRI redirect to it. One that has a record never redirects."""
    for resource, successor in changes.successors.items():
        if resources.get(changes.db, resource).source is None:
            set_successor(changes, resource, successor)
    for resource in changes.before:
        if resources.get(changes.db, resource).source is not None:
            set_successor(changes, resource, None)
