"""What a write did to each resource, as `history` shows it."""

from collections import Counter
from functools import cached_property

from bianmu.formats.assembly.controls import Control
from bianmu.ingest.changes import Changes
from bianmu.model.differences import Difference, differences, texts_by_label
from bianmu.model.holdings import Held, combined
from bianmu.model.namespaces import BM
from bianmu.model.phrases import Phrase
from bianmu.model.profiles import shipped_ontology
from bianmu.store import history, records, resources, sources
from bianmu.store.encoding import decode_record
from bianmu.store.history import Action, Counts, Event
from bianmu.store.profiles import profile_finder
from bianmu.store.resources import Resource


def _all_texts(versions: list[Held]) -> dict[str, list[str]]:
    """What a resource shows, by label, with what is said of the record itself."""
    record = combined(versions)
    texts = texts_by_label(record)
    texts[Control.PROFILE.label] = [record.profile.id]
    texts[Control.LEVEL.label] = [record.level.name.zh]
    texts[Control.ID.label] = [record.source_id]
    held_by = shipped_ontology().label(BM + "heldBy")
    assert held_by
    texts[held_by.zh] = sorted({held.holder for held in versions if held.holder})
    return texts


def _event(before: Resource, after: Resource) -> Event | None:
    if before.source is None:
        return None if after.source is None else Event.ADDED
    if after.source is None:
        return Event.REMOVED
    if before.hidden != after.hidden:
        return Event.WITHHELD if after.hidden else Event.LIFTED
    return Event.CHANGED if before.digest != after.digest else None


class _History:
    def __init__(self, changes: Changes) -> None:
        self._db = changes.db
        self._changes = changes
        self._find_profile = profile_finder(changes.db)

    @cached_property
    def _holders_before(self) -> dict[int, str]:
        kept = self._changes.journal.kept_sources()
        return {source.id: source.holder for source in (*sources.current(self._db), *kept)}

    def _versions_before(self, resource: int) -> list[Held]:
        earlier = self._changes.journal.entries_before(resource)
        versions = []
        for entry in sorted(earlier, key=lambda entry: (-entry.turn, entry.source)):
            record = decode_record(self._find_profile(entry.profile), entry.body or "", "")
            versions.append(Held(self._holders_before[entry.source], record))
        return versions

    def _differences(self, before: Resource, after: Resource) -> list[Difference]:
        if not before.digest or not after.digest or before.digest == after.digest:
            return []
        texts_before = _all_texts(self._versions_before(before.id))
        return differences(texts_before, _all_texts(records.versions(self._db, after.id)))

    def store_events(self) -> Counter[Event]:
        events: Counter[Event] = Counter()
        for before in self._changes.before.values():
            after = resources.get(self._db, before.id)
            if event := _event(before, after):
                events[event] += 1
                history.add_change(self._db, self._changes.write, before.id, event, self._differences(before, after))
        return events


def store_history(changes: Changes, *, base_changed: bool) -> Counts:
    """Store and count a write's net changes. A record that went and came back within the write has none."""
    db = changes.db
    events = _History(changes).store_events()
    if changes.action is Action.LOAD and events[Event.WITHHELD]:
        changes.tell(Phrase.NOW_WITHHELD.fill(count=events[Event.WITHHELD]))
    history.add_notices(db, changes.write, changes.notices)
    added = events[Event.ADDED] + resources.count_shown_from(db, changes.first_minted)
    changed = events[Event.CHANGED] + events[Event.WITHHELD] + events[Event.LIFTED]
    total = sum(resources.tally(db, internal=True).values())
    if base_changed:
        changed = total - added
    return Counts(added, changed, events[Event.REMOVED], total - added - changed)
