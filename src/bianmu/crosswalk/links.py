"""Keeps each written relation pointing at the record that it did, or at none.

Its target may have lost the identifier that it was named by, gained a namesake, or had no level to go to.
"""

from bianmu.crosswalk.batch import Batch
from bianmu.crosswalk.fates import Addition, Fate, Reason, Status, Unplaced
from bianmu.crosswalk.finder import Finder
from bianmu.formats.assembly.kinship import part_of_keys
from bianmu.model.kinds import Kind
from bianmu.model.profile import Element
from bianmu.model.record import Value, WrittenRecord


def _drop(record: WrittenRecord, element: Element, text: str) -> None:
    record.values = [value for value in record.values if value.key != element.key or value.text != text]


def _reword(record: WrittenRecord, element: Element, old: str, new: str) -> None:
    for index, value in enumerate(record.values):
        if value.key == element.key and value.text == old:
            record.values[index] = value._replace(text=new, scheme="")


class Retargeter:
    """For one batch. The finders have all the source records and all the converted ones, under the same numbers."""

    def __init__(self, before: Finder, after: Finder, batch: Batch) -> None:
        self._before = before
        self._after = after
        self._batch = batch

    def mend_all(self) -> None:
        """Reword or drop the relations that would point elsewhere."""
        for fate in self._batch.account.values:
            if fate.target and fate.target.kind is Kind.RELATION:
                self._mend(fate, fate.target)

    def _found_after(self, fate: Fate, element: Element, text: str) -> int | None:
        return self._after.find(self._batch.numbers[fate.record], element.property, text)

    def _mend(self, fate: Fate, element: Element) -> None:
        record = self._batch.converted[fate.record]
        text = self._faithful_text(fate, element)
        if text == fate.text:
            return
        if text:
            _reword(record, element, fate.text, text)
            fate.revise(Status.DERIVED, Reason.RETARGETED, element, text)
        elif self._found_after(fate, element, fate.text) is not None:
            _drop(record, element, fate.text)
            unplaced = Unplaced(fate.text)
            fate.revise(Status.LOST, Reason.MISLEADS, None, "")
            fate.unplaced = unplaced
        else:
            fate.revise(Status.BROADENED, Reason.UNLINKED, element, fate.text)

    def _faithful_text(self, fate: Fate, element: Element) -> str | None:
        """A text that points, among the converted records, where the value did among their sources."""
        assert fate.element
        meant = self._before.find(self._batch.numbers[fate.record], fate.element.property, fate.value.text)
        converted = None if meant is None else self._after.record(meant)
        if converted:
            identifiers = converted.texts(converted.profile.identifier_keys)
            options = [fate.text, *identifiers, converted.title, converted.source_id]
        else:
            # With its target gone, a title tells a reader more than a code. A series' new record is a fair target.
            former = None if meant is None else self._before.record(meant)
            options = [former.title, fate.text] if former else [fate.text]
            found = self._found_after(fate, element, fate.text)
            is_new_series = found is not None and self._before.record(found) is None
            meant = found if is_new_series else None
        return next((text for text in options if text and self._found_after(fate, element, text) == meant), None)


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


def name_lost_parents(batch: Batch) -> None:
    """A record that no longer lies within its parent says by a relation that it is part of it."""
    for source, record in batch.converted.items():
        if record.parent or source.parent is None:
            continue
        title = source.parent.title
        if title and (element := _empty_part_of(record)):
            record.values.append(Value(element.key, title))
            batch.account.added.append(Addition(source, Reason.MOVED, element, title))
