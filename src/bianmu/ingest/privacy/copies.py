"""What a new source has from the sources that it is a copy or a later version of."""

from collections import Counter
from pathlib import Path

from bianmu.ingest.changes import Changes
from bianmu.ingest.identity.plan import Plan
from bianmu.ingest.privacy.check import outermost, some_iris
from bianmu.ingest.sources.matching import Overlap, may_be_one_holder
from bianmu.model.phrases import Phrase
from bianmu.store import entries, sources, withholding
from bianmu.store.sources import StoredSource


def _note_lacking(changes: Changes, source: StoredSource, original: StoredSource, plan: Plan) -> None:
    """Note the withheld records that a copy lacks, since any of its new records may be one of them, rewritten."""
    if len(plan.matches) == len(plan.incoming):
        return
    lacking = set(withholding.hidden_of_source(changes.db, original.id)) - plan.continued()
    if lacking:
        changes.lacking |= lacking
        slugs = some_iris(changes.db, outermost(changes.db, lacking))
        changes.tell(Phrase.WITHHELD_LACKING.fill(file=source.name, other=original.name, slugs=slugs))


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
        if other_id == source.id or not overlap.is_version:
            continue
        if overlap.is_half_old and original.withheld and not source.withheld:
            source = source._replace(withheld=True)
            changes.tell(Phrase.SOURCE_WITHHELD_LIKE.fill(file=source.name, other=original.name))
        is_beside = Path(original.path).parent == Path(source.path).parent
        if overlap.is_half_old and is_beside and original.holder and may_take_holder and not source.holder:
            source = source._replace(holder=original.holder)
            changes.tell(Phrase.HELD_LIKE.fill(file=source.name, other=original.name, holder=original.holder))
        if not original.withheld and may_be_one_holder(source.holder, original.holder):
            _note_lacking(changes, source, original, plan)
    return source
