"""Records laid out as a table. Every value has a cell of its own, so no separator is ever mistaken."""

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
from bianmu.model.kinds import Kind
from bianmu.model.profile import Element, Profile
from bianmu.model.record import Value, WrittenRecord
from bianmu.values.lists import han_words

_ANY_SEPARATOR = re.compile(r"[；;|\n、，,]")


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


def rows(profile: Profile, roots: Sequence[WrittenRecord]) -> list[list[str]]:
    """A header, and a row for each record."""
    records = list(in_file_order(roots))
    values = list(_value_columns(profile, records))
    if any(root.segments for root in roots):
        records = _with_keys(records, values)
    columns = [*_control_columns(profile, records), *values]
    return [list(row) for row in zip(*columns, strict=True)]


def _with_keys(records: Sequence[Placed], values: Sequence[list[str]]) -> list[Placed]:
    """Each record with a row key and its parent's, which unlike a place or a depth outlast sorting."""
    written = [placed.record for placed in records]
    ids = [record.source_id for record in written]
    content = "\n".join("\t".join(column) for column in (ids, *values))
    made = new_keys(len(written), content.encode(errors="replace"))
    keys: dict[WrittenRecord | None, str] = dict(zip(written, made, strict=True))
    return [Placed(record, key=keys[record], parent=keys.get(record.parent, "")) for record in written]


def _control_columns(profile: Profile, records: Sequence[Placed]) -> Iterator[list[str]]:
    """Each column from its header down. The level's is always there, and the others if a record needs them."""
    columns = {
        Control.PROFILE: [profile.id] * len(records),
        Control.LEVEL: [placed.record.level.name.zh for placed in records],
        Control.KEY: [placed.key for placed in records],
        Control.PARENT: [placed.parent for placed in records],
        Control.DEPTH: ["" if placed.depth is None else str(placed.depth) for placed in records],
        Control.ID: [placed.record.source_id for placed in records],
    }
    for control, texts in columns.items():
        if control is Control.LEVEL or any(texts):
            yield [control.label, *texts]


def _might_be_split(element: Element, text: str) -> bool:
    if _ANY_SEPARATOR.search(text) or list_text(text) is not None:
        return True
    if element.kind.traits.name:
        return "/" in text or "／" in text or len(han_words(text)) > 1
    return " / " in text and element.kind in (Kind.DATE, Kind.IDENTIFIER)


def _value_columns(profile: Profile, records: Sequence[Placed]) -> Iterator[list[str]]:
    """Each column from its header down, followed by a column of schemes if any of its values has one."""
    positions: dict[str, _Positions] = {}
    table = [_cells(placed.record, positions) for placed in records]
    slots: set[_Slot] = set()
    # A header that is numbered down to one value tells the reader not to split its cells.
    numbered: set[tuple[str, int]] = set()
    for cells in table:
        slots.update(cells)
        for slot, value in cells.items():
            if slot.repeat > 1 or _might_be_split(profile.elements[value.key], value.text):
                numbered.add((slot.label, slot.occurrence))

    for slot in sorted(slots):
        header = _header(slot, with_repeat=(slot.label, slot.occurrence) in numbered)
        values = [cells.get(slot) for cells in table]
        yield [header, *(value.text if value else "" for value in values)]
        schemes = [value.scheme if value else "" for value in values]
        if any(schemes):
            yield [f"{header}.{Control.SCHEME.label}", *schemes]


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
