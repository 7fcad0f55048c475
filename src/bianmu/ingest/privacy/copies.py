"""What a new source has from the sources that it is a copy or a later version of."""

from collections import Counter
from pathlib import Path

from bianmu.ingest.changes import Changes
from bianmu.ingest.identity.plan import Plan
from bianmu.ingest.identity.version import stored_version
from bianmu.ingest.privacy.check import outermost, some_iris
from bianmu.ingest.sources.matching import Overlap, is_perhaps_a_version, may_be_one_holder, sources_sharing_keys
from bianmu.model.phrases import Phrase
from bianmu.store import entries, sources, withholding
from bianmu.store.sources import StoredSource


def note_lacking(changes: Changes, source: StoredSource, plan: Plan) -> None:
    """Note the withheld records that a new version of a file lacks, since any of its new records may be one of them."""
    db = changes.db
    if len(plan.matches) == len(plan.incoming) or source.withheld or not withholding.any_withheld(db):
        return
    continued = plan.continued()
    for original in filter(None, (sources.get(db, other) for other in sources_sharing_keys(db, plan.incoming))):
        lacking = set(withholding.hidden_of_source(db, original.id)) - continued
        if not lacking or not may_be_one_holder(source.holder, original.holder):
            continue
        if is_perhaps_a_version(stored_version(db, original.id), plan.incoming):
            changes.lacking |= lacking
            slugs = some_iris(db, outermost(db, lacking))
            changes.tell(Phrase.WITHHELD_LACKING.fill(file=source.name, other=original.name, slugs=slugs))


def note_vanished(changes: Changes, source: StoredSource) -> None:
    """Note the withheld records of a file that has newly vanished, since a loaded file may be it, rewritten."""
    lacking = withholding.hidden_of_source(changes.db, source.id)
    if lacking and not source.vanished:
        changes.lacking.update(lacking)
        changes.put_source(source._replace(vanished=True))


def follow_originals(changes: Changes, source: StoredSource, plan: Plan, *, may_take_holder: bool) -> StoredSource:
    """Return a new source with the withholding of its originals, and the holder of one in the same folder."""
    db = changes.db
    tops = plan.incoming.children(None)
    found = filter(None, map(plan.resource, tops))
    shared = Counter(other for resource in found for other in entries.sources_ever(db, resource))
    for other_id, count in shared.items():
        original = sources.get(db, other_id)
        assert original
        overlap = Overlap(count, entries.count_of_source(db, other_id, only_tops=True), len(tops))
        if other_id == source.id or not overlap.is_half_old:
            continue
        if original.withheld and not source.withheld:
            source = source._replace(withheld=True)
            changes.tell(Phrase.SOURCE_WITHHELD_LIKE.fill(file=source.name, other=original.name))
        is_beside = Path(original.path).parent == Path(source.path).parent
        if is_beside and original.holder and may_take_holder and not source.holder:
            source = source._replace(holder=original.holder)
            changes.tell(Phrase.HELD_LIKE.fill(file=source.name, other=original.name, holder=original.holder))
    return source
