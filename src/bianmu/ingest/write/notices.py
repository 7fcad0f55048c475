"""What a load tells the user about identity: doubts, moved segments, ids that look wrong, and older versions."""

from bianmu.ingest.changes import Changes, mention
from bianmu.ingest.identity.pairing import Doubt
from bianmu.ingest.identity.plan import Plan
from bianmu.ingest.identity.version import Version
from bianmu.model.identity import Cause
from bianmu.model.phrases import Phrase
from bianmu.model.record import WrittenRecord
from bianmu.model.text import Text, excerpt
from bianmu.store import entries, records, resources, sources
from bianmu.store.entries import EntryId
from bianmu.store.sources import StoredSource


def _parent_name(version: Version, member: int) -> str | Text:
    parent = version.parent(member)
    if parent is None:
        return Text("no other record", "（无上层）")
    return excerpt(version.record(parent).title, 30)


def tell_doubt(changes: Changes, record: WrittenRecord, doubt: Doubt) -> None:
    old = resources.get(changes.db, doubt.old)
    phrase = Phrase.MAY_BE if doubt.cause in (Cause.EDITED, Cause.RIVALS) else Phrase.MAY_BE_NAMED
    changes.tell(phrase.fill(new=mention(record), old=excerpt(old.title, 30), slug=old.slug, why=doubt.cause.wording))


def tell_of_plan(changes: Changes, source: StoredSource, plan: Plan) -> None:
    db = changes.db
    if plan.is_renumbered:
        changes.tell(Phrase.RENUMBERED.fill(file=source.name))
    for member, doubt in plan.doubts.items():
        tell_doubt(changes, plan.incoming.record(member), doubt)
    for member, earlier in plan.reparented.items():
        segment = mention(plan.incoming.record(member))
        before, after = _parent_name(plan.before, earlier), _parent_name(plan.incoming, member)
        changes.tell(Phrase.REPARENTED.fill(segment=segment, before=before, after=after))
    for member, other in plan.swapped.items():
        slug = resources.slug_of(db, plan.matches[member].old)
        record = mention(plan.incoming.record(member))
        changes.tell(Phrase.SWAPPED.fill(record=record, other=resources.slug_of(db, other), slug=slug))


def tell_older_versions(changes: Changes) -> None:
    """Name each public record that falls back to another file's older version, because its own file has dropped it."""
    db = changes.db
    for dropped in sorted(changes.dropped - changes.continued):
        before = changes.before.get(dropped.resource)
        after = resources.get(db, dropped.resource)
        if before is None or before.source != dropped.source or after.source is None or after.hidden:
            continue
        was, now = entries.get(db, dropped), entries.get(db, EntryId(after.id, after.source))
        source = sources.get(db, dropped.source)
        if was and now and source and now.turn < was.turn and now.content != was.content:
            record = mention(records.written(db, after.id, after.source))
            changes.tell(Phrase.OLDER_SHOWN.fill(slug=after.slug, file=source.name, record=record))
