"""Removing a source that has later versions, whose records then get the IRIs that it gave them first."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from bianmu.ingest.identity.claims import check_claims
from bianmu.ingest.identity.matching import match_versions
from bianmu.ingest.identity.pairing import Doubt
from bianmu.ingest.identity.plan import make_plan
from bianmu.ingest.identity.version import incoming_version, stored_version
from bianmu.ingest.sources.matching import Predecessor, is_perhaps_a_version, newer_neighbours, overlap, relatives
from bianmu.ingest.sources.paths import is_gone
from bianmu.ingest.write.apply import apply_plan
from bianmu.ingest.write.entries import remove_source
from bianmu.ingest.write.notices import tell_doubt
from bianmu.ingest.write.transaction import Transaction
from bianmu.model.identity import Cause
from bianmu.model.phrases import Phrase
from bianmu.store import doubts, sources
from bianmu.store.doubts import StoredDoubt
from bianmu.store.entries import EntryId
from bianmu.store.sources import StoredSource


def _take_over(write: Transaction, earlier: Predecessor, later: StoredSource) -> None:
    """Give a later version the IRIs, the holder and the withholding of an earlier one."""
    db, changes = write.db, write.changes
    write.begin()
    later = later._replace(holder=later.holder or earlier.source.holder)
    if earlier.source.withheld and not later.withheld and earlier.overlap.is_half_old:
        later = later._replace(withheld=True)
        changes.tell(Phrase.SOURCE_WITHHELD_LIKE.fill(file=later.name, other=earlier.source.name))
    with write.pipeline(large=False).read_stored(db, later) as loaded:
        before, incoming = stored_version(db, later.id), incoming_version(db, loaded)
        claims = check_claims(db, later, before, incoming, ())
        plan = make_plan(db, later, before, incoming, claims, [earlier.source.id])
        apply_plan(write, later, loaded, plan)
    changes.continued.update(EntryId(resource, earlier.source.id) for resource in plan.continued())
    changes.tell(Phrase.GHOST_CLEARED.fill(old=earlier.source.path, new=later.path))


def _ask_about_doubts(write: Transaction, old: StoredSource, later: StoredSource) -> None:
    """Ask about the records of two sources that are alike enough to be versions, though too few of them are sure."""
    db, changes = write.db, write.changes
    before, after = stored_version(db, old.id), stored_version(db, later.id)
    if not is_perhaps_a_version(before, after):
        return
    matching = match_versions(before, after)
    alike = {new: Doubt(match.old, Cause.EDITED) for new, match in matching.matches.items()} | matching.doubts
    for new, doubt in alike.items():
        if after.parent(new) is None and doubt.old < new and doubts.is_open(db, doubt.old, new):
            doubts.add(db, [StoredDoubt(doubt.old, new, changes.write, doubt.cause.name, doubt.differing)])
            tell_doubt(changes, after.record(new), doubt)


def _later_versions(
    write: Transaction, among: Sequence[StoredSource], old: Sequence[StoredSource]
) -> dict[int, list[int]]:
    """Return, by old source, the sources that may be its later versions."""
    found: dict[int, list[int]] = {source.id: [] for source in old}
    for later in among:
        earlier = [source for source in old if (source.turn or 0) <= (later.turn or 0)]
        if earlier and not later.decides and not is_gone(later.path):
            for source in relatives(write.db, later, earlier):
                found[source.id].append(later.id)
    return found


def _compared(write: Transaction, old: StoredSource, later_id: int) -> tuple[Predecessor, StoredSource]:
    later = sources.get(write.db, later_id)
    assert later
    return Predecessor(old, overlap(stored_version(write.db, old.id), stored_version(write.db, later_id))), later


def remove_sources(write: Transaction, removed: Sequence[StoredSource]) -> None:
    """Remove sources, each after it has handed its IRIs on to its later versions."""
    write.begin()
    removed_ids = {source.id for source in removed}
    staying = [source for source in sources.current(write.db) if source.id not in removed_ids]
    versions = _later_versions(write, staying, removed)
    by_folder = defaultdict(list)
    for source in staying:
        by_folder[Path(source.path).parent].append(source)
    for old in removed:
        for later_id in versions[old.id] or newer_neighbours(write.db, old, by_folder[Path(old.path).parent]):
            earlier, later = _compared(write, old, later_id)
            if earlier.overlap.is_version:
                _take_over(write, earlier, later)
            else:
                _ask_about_doubts(write, old, later)
        remove_source(write.changes, old)


def remove_replaced(
    write: Transaction, gone: Sequence[StoredSource], loaded: Sequence[StoredSource], *, prune: bool
) -> list[tuple[StoredSource, StoredSource]]:
    """Remove each source whose file is gone, and was copied to a loaded one first. Return them with their copies."""
    replaced = []
    versions = _later_versions(write, loaded, gone)
    for old in gone:
        for later_id in versions[old.id]:
            earlier, later = _compared(write, old, later_id)
            if earlier.is_replaced(prune=prune):
                _take_over(write, earlier, later)
                remove_source(write.changes, old)
                replaced.append((old, later))
                break
    return replaced
