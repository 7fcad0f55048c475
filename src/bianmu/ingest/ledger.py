"""The account of one write: what it did to each resource, and what it has to tell."""

from collections import Counter
from functools import cached_property

from bianmu.formats.assembly.controls import Control
from bianmu.model.differences import Difference, differences, texts_by_label
from bianmu.model.holdings import Held, combined
from bianmu.model.namespaces import BM
from bianmu.model.phrases import Detail, Phrase
from bianmu.model.profiles import shipped_ontology
from bianmu.model.record import WrittenRecord
from bianmu.model.text import excerpt
from bianmu.store import history, records, resources, sources
from bianmu.store.encoding import decode_record
from bianmu.store.history import Action, Counts, Event
from bianmu.store.journal import Journal
from bianmu.store.profiles import profile_finder
from bianmu.store.resources import Resource
from bianmu.store.rows import Db


def mention(record: WrittenRecord) -> str:
    """A record as a message names it: by its title and its place."""
    return f"{excerpt(record.title, 30)} ({record.origin.file}:{record.origin.row_or_line})"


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


class Ledger:
    def __init__(self, db: Db, action: Action, target: str) -> None:
        self.db = db
        self.first_turn = sources.next_turn(db)
        self.write = history.begin(db, action, target, self.first_turn)
        self.action = action
        self.journal = Journal(db, self.write)
        self.first_minted = resources.next_id(db)
        self.notices: list[Detail] = []
        self.counts = Counts()
        self._before: dict[int, Resource] = {}
        self._find_profile = profile_finder(db)

    def tell(self, notice: Detail) -> None:
        self.notices.append(notice)

    def will_change(self, resource: Resource) -> None:
        if resource.id < self.first_minted:
            self._before.setdefault(resource.id, resource._replace(names="", facets="", sort_title=""))

    def changed_resources(self) -> list[int]:
        return list(self._before)

    @cached_property
    def _holders_before(self) -> dict[int, str]:
        return {source.id: source.holder for source in (*sources.current(self.db), *self.journal.kept_sources())}

    def _versions_before(self, resource: int) -> list[Held]:
        versions = []
        for entry in sorted(self.journal.entries_before(resource), key=lambda entry: -entry.turn):
            record = decode_record(self._find_profile(entry.profile), entry.body or "", "")
            versions.append(Held(self._holders_before[entry.source], record))
        return versions

    def _differences(self, resource: int) -> list[Difference]:
        return differences(_all_texts(self._versions_before(resource)), _all_texts(records.versions(self.db, resource)))

    def close(self, *, base_changed: bool = False) -> None:
        """Count and record the net changes. A record that went and came back within the write has none."""
        events: Counter[Event] = Counter()
        for before in self._before.values():
            after = resources.get(self.db, before.id)
            event = _event(before, after)
            if event is None:
                continue
            events[event] += 1
            is_edited = bool(before.digest and after.digest) and before.digest != after.digest
            history.add_change(self.db, self.write, before.id, event, self._differences(before.id) if is_edited else [])
        if self.action is Action.LOAD and events[Event.WITHHELD]:
            self.tell(Phrase.NOW_WITHHELD.fill(count=events[Event.WITHHELD]))
        history.add_notices(self.db, self.write, self.notices)
        added = events[Event.ADDED] + resources.count_shown_from(self.db, self.first_minted)
        changed = events[Event.CHANGED] + events[Event.WITHHELD] + events[Event.LIFTED]
        total = sum(resources.tally(self.db, internal=True).values())
        if base_changed:
            changed = total - added
        self.counts = Counts(added, changed, events[Event.REMOVED], total - added - changed)
