"""Keeps each written relation pointing at the record that it did, or at none.

Its target may have lost the identifier that it was named by, gained a namesake, or had no level to go to.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from bianmu.crosswalk.account import Account
from bianmu.crosswalk.fates import Addition, Fate, Reason, Status
from bianmu.formats.assembly.kinship import part_of_keys
from bianmu.graph.names import names, wanted
from bianmu.model.kinds import Kind
from bianmu.model.profile import Element
from bianmu.model.record import Value, WrittenRecord

Counterparts = Mapping[WrittenRecord, WrittenRecord]  # each source record that was converted, with the result


class _Finder:
    """Finds a written target among some records, as the linker would."""

    def __init__(self, records: Iterable[WrittenRecord]) -> None:
        self._by_key: dict[str, list[WrittenRecord]] = defaultdict(list)
        for record in records:
            for key in names(record):
                self._by_key[key].append(record)

    def find(self, text: str, asking: WrittenRecord) -> WrittenRecord | None:
        """None if no other record has that name, or if several have."""
        for key in wanted(text, False).keys:
            # Three are enough to tell one from several, even if the asking record is among them.
            found = [record for record in self._by_key.get(key, ())[:3] if record is not asking]
            if found:
                return found[0] if len(found) == 1 else None
        return None

    def name_for(self, meant: WrittenRecord | None, options: Iterable[str], asking: WrittenRecord) -> str | None:
        """The first text that finds the record that is meant, or that finds nothing if none is."""
        for text in options:
            if text and self.find(text, asking) is meant:
                return text
        return None


def _drop(record: WrittenRecord, element: Element, text: str) -> None:
    record.values = [value for value in record.values if value.key != element.key or value.text != text]


def _reword(record: WrittenRecord, element: Element, old: str, new: str) -> None:
    for index, value in enumerate(record.values):
        if value.key == element.key and value.text == old:
            record.values[index] = value._replace(text=new, scheme="")


class _Retargeter:
    def __init__(
        self, sources: Iterable[WrittenRecord], converted: Counterparts, series: Sequence[WrittenRecord]
    ) -> None:
        self._converted = converted
        self._series = series
        self._before = _Finder(sources)
        self._after = _Finder([*converted.values(), *series])

    def mend(self, fate: Fate, element: Element) -> None:
        record = self._converted[fate.record]
        text = self._faithful_text(fate, record)
        if text == fate.text:
            return
        if text:
            _reword(record, element, fate.text, text)
            fate.revise(Status.DERIVED, Reason.RETARGETED, element, text)
        elif self._after.find(fate.text, record):
            _drop(record, element, fate.text)
            fate.revise(Status.LOST, Reason.MISLEADS, None, "")
        else:
            fate.revise(Status.BROADENED, Reason.UNLINKED, element, fate.text)

    def _faithful_text(self, fate: Fate, record: WrittenRecord) -> str | None:
        """A text that points, among the converted records, where the value did among their sources."""
        former = self._before.find(fate.value.text, fate.record)
        if former and former in self._converted:
            meant = self._converted[former]
            identifiers = meant.texts(meant.profile.identifier_keys)
            return self._after.name_for(meant, [fate.text, *identifiers, meant.title, meant.source_id], record)
        # With its target gone, a title tells a reader more than a code. A series' new record is a fair target.
        options = [former.title, fate.text] if former else [fate.text]
        found_now = self._after.find(fate.text, record)
        series = found_now if found_now in self._series else None
        return self._after.name_for(series, options, record)


def retarget(
    sources: Iterable[WrittenRecord], converted: Counterparts, series: Sequence[WrittenRecord], account: Account
) -> None:
    """Reword or drop the relations that would point elsewhere. The series are the records that were newly made."""
    relations = [(fate, fate.target) for fate in account.values if fate.target and fate.target.kind is Kind.RELATION]
    if not relations:
        return
    retargeter = _Retargeter(sources, converted, series)
    for fate, element in relations:
        retargeter.mend(fate, element)


def _empty_part_of(record: WrittenRecord) -> Element | None:
    """The element with which a record can name what it is part of, unless it names something already."""
    keys = part_of_keys(record.profile)
    if record.texts(keys):
        return None
    for key in keys:
        element = record.profile.elements[key]
        if record.level.id in element.levels:
            return element
    return None


def name_lost_parents(converted: Counterparts, account: Account) -> None:
    """A record that no longer lies within its parent says by a relation that it is part of it."""
    for source, record in converted.items():
        if record.parent or source.parent is None:
            continue
        title = source.parent.title
        if title and (element := _empty_part_of(record)):
            record.values.append(Value(element.key, title))
            account.added.append(Addition(source, Reason.MOVED, element, title))
