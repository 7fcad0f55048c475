"""Records laid out as a table. Every value has a cell of its own, so no separator is ever mistaken."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from bianmu.formats.assembly.controls import Control
from bianmu.formats.assembly.draft import Placed
from bianmu.formats.assembly.labels import qualified
from bianmu.formats.assembly.list_text import list_text
from bianmu.formats.assembly.nesting import in_file_order
from bianmu.formats.assembly.row_keys import new_keys
from bianmu.formats.format import Roots
from bianmu.model.kinds import Kind
from bianmu.model.profile import Element, Profile
from bianmu.model.record import Value, WrittenRecord
from bianmu.values.lists import han_words

_ANY_SEPARATOR = re.compile(r"[；;|\n、，,]")
_CONTROLS = (Control.PROFILE, Control.LEVEL, Control.KEY, Control.PARENT, Control.DEPTH, Control.ID)  # in their order


class _Slot(NamedTuple):
    """A column to write: one value of one element in one occurrence of its group. Columns are sorted as these are."""

    top_position: int  # of its group, or of itself outside groups
    occurrence: int  # of its group, from 1, and 0 outside groups
    own_position: int
    label: str
    repeat: int  # which value of the element, from 1


class _Positions(NamedTuple):
    top: int
    own: int


_Cells = dict[_Slot, Value]  # one record's


class _Survey:
    """What the header depends on, from a first pass over the records."""

    def __init__(self, roots: Roots) -> None:
        self.positions: dict[str, _Positions] = {}
        self.slots: set[_Slot] = set()
        self.with_schemes: set[_Slot] = set()
        # A header that is numbered down to one value tells the reader not to split its cells.
        self.numbered: set[tuple[str, int]] = set()
        self.controls = {Control.LEVEL}
        self.count = 0
        self.content = hashlib.sha256()
        for placed in in_file_order(roots):
            self._note_record(placed)
            for slot, value in _cells(placed.record, self.positions).items():
                self._note_value(placed.record.profile.elements[value.key], slot, value)
        if Control.KEY in self.controls:
            self.controls.discard(Control.DEPTH)  # keys, unlike a place or a depth, outlast sorting

    def _note_record(self, placed: Placed) -> None:
        record = placed.record
        self.count += 1
        self.content.update(f"\n{record.source_id}".encode(errors="replace"))
        self.controls.add(Control.PROFILE)
        if record.segments:
            self.controls |= {Control.KEY, Control.PARENT}
        if placed.depth is not None:
            self.controls.add(Control.DEPTH)
        if record.source_id:
            self.controls.add(Control.ID)

    def _note_value(self, element: Element, slot: _Slot, value: Value) -> None:
        self.slots.add(slot)
        self.content.update(f"\t{slot.label}\t{value.text}".encode(errors="replace"))
        if value.scheme:
            self.with_schemes.add(slot)
        if slot.repeat > 1 or _might_be_split(element, value.text):
            self.numbered.add((slot.label, slot.occurrence))


def _value_headers(slots: Sequence[_Slot], survey: _Survey) -> Iterator[str]:
    """A column is followed by one of schemes if any of its values has one."""
    for slot in slots:
        header = _header(slot, with_repeat=(slot.label, slot.occurrence) in survey.numbered)
        yield header
        if slot in survey.with_schemes:
            yield f"{header}.{Control.SCHEME.label}"


def _value_cells(record: WrittenRecord, slots: Sequence[_Slot], survey: _Survey) -> Iterator[str]:
    cells = _cells(record, survey.positions)
    for slot in slots:
        value = cells.get(slot)
        yield value.text if value else ""
        if slot in survey.with_schemes:
            yield value.scheme if value else ""


def rows(profile: Profile, roots: Roots) -> Iterator[list[str]]:
    """A header, and a row for each record."""
    survey = _Survey(roots)
    slots = sorted(survey.slots)
    controls = [control for control in _CONTROLS if control in survey.controls]
    yield [*(control.label for control in controls), *_value_headers(slots, survey)]
    family_keys: dict[WrittenRecord | None, str] = {}
    for placed, key in zip(in_file_order(roots), new_keys(survey.count, survey.content.digest()), strict=True):
        record = placed.record
        if record.parent is None:
            family_keys.clear()
        family_keys[record] = key
        texts = {
            Control.PROFILE: profile.id,
            Control.LEVEL: record.level.name.zh,
            Control.KEY: key,
            Control.PARENT: family_keys.get(record.parent, ""),
            Control.DEPTH: "" if placed.depth is None else str(placed.depth),
            Control.ID: record.source_id,
        }
        yield [*(texts[control] for control in controls), *_value_cells(record, slots, survey)]


def _might_be_split(element: Element, text: str) -> bool:
    if _ANY_SEPARATOR.search(text) or list_text(text) is not None:
        return True
    if element.kind.traits.name:
        return "/" in text or "／" in text or len(han_words(text)) > 1
    return " / " in text and element.kind in (Kind.DATE, Kind.IDENTIFIER)


def _header(slot: _Slot, *, with_repeat: bool) -> str:
    """As 关键词, 关键词2, 获奖者1 or 获奖者1.2."""
    numbers = []
    if slot.occurrence:
        numbers.append(str(slot.occurrence))
    if with_repeat:
        numbers.append(str(slot.repeat))
    return slot.label + ".".join(numbers)


def _cells(record: WrittenRecord, positions: dict[str, _Positions]) -> _Cells:
    """A record's values by slot. `positions` keeps each label where it was first put, so levels share columns."""
    profile = record.profile
    occurrences: Counter[str] = Counter()
    repeats: Counter[tuple[str, int]] = Counter()
    cells = {}
    for value in record.values:
        if value.parts:
            occurrences[value.key] += 1
        occurrence = occurrences[value.key]
        for part in value.parts or [value]:
            label = qualified(profile, record.level.id, profile.elements[part.key])
            repeats[label, occurrence] += 1
            if label not in positions:
                positions[label] = _Positions(_position(profile, value.key), _position(profile, part.key))
            top, own = positions[label]
            cells[_Slot(top, occurrence, own, label, repeats[label, occurrence])] = part
    return cells


@cache
def _position(profile: Profile, key: str) -> int:
    """Where an element's column goes: with the first element of any level that means the same."""
    meanings = [_meaning(element) for element in profile.elements.values()]
    return meanings.index(_meaning(profile.elements[key]))


def _meaning(element: Element) -> tuple[str, str | None]:
    """Its property, and its group's."""
    return element.property, element.group.property if element.group else None
