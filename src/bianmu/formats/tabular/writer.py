"""Records laid out as a table."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from bianmu.formats.assembly.labels import CONTROLS, qualified
from bianmu.formats.assembly.nesting import in_file_order
from bianmu.model.profile import Profile
from bianmu.model.record import Value, WrittenRecord


class _Slot(NamedTuple):
    """A column to write: one value of one element in one occurrence of its group."""

    order: tuple[int, int, int]
    label: str
    group: int  # 0 outside groups
    repeat: int


def _slots(unit: WrittenRecord, orders: dict[str, tuple[int, int]]) -> Iterator[tuple[_Slot, Value]]:
    groups: Counter[str] = Counter()
    repeats: Counter[tuple[str, int]] = Counter()
    for value in unit.values:
        groups[value.key] += bool(value.parts)
        for part in value.parts or [value]:
            element, number = unit.profile.elements[part.key], groups[value.key]
            label = qualified(unit.profile, unit.level.id, element)
            repeats[label, number] += 1
            outer, inner = orders.setdefault(
                label, (_position(unit.profile, value.key), _position(unit.profile, part.key))
            )
            yield _Slot((outer, number, inner), label, number, repeats[label, number]), part


@cache
def _position(profile: Profile, key: str) -> int:
    """Where an element's column goes: with the first element of any level that has its property."""
    element = profile.elements[key]
    return next(
        index
        for index, other in enumerate(profile.elements.values())
        if other.property == element.property
        and (other.group and other.group.property) == (element.group and element.group.property)
    )


def rows(profile: Profile, roots: Sequence[WrittenRecord]) -> list[list[str]]:
    """A header and a row for each unit. Every value has a cell of its own, so no separator is ever mistaken."""
    units = list(in_file_order(roots))
    orders: dict[str, tuple[int, int]] = {}
    filled = [dict(_slots(unit, orders)) for unit, _ in units]
    slots = sorted({slot for cells in filled for slot in cells})
    schemed = {slot for cells in filled for slot, value in cells.items() if value.scheme}
    risky = {
        (slot.label, slot.group)
        for cells in filled
        for slot, value in cells.items()
        if slot.repeat > 1 or re.search(r"[；;|\n、，,]", value.text)
    }
    controls = {
        "profile": [profile.id] * len(units),
        "level": [unit.level.name.zh for unit, _ in units],
        "depth": ["" if depth is None else str(depth) for _, depth in units],
        "id": [unit.source_id for unit, _ in units],
    }
    columns = [[CONTROLS[name][0], *cells] for name, cells in controls.items() if any(cells) or name == "level"]
    for slot in slots:
        counted = (slot.label, slot.group) in risky
        suffix = (
            f"{slot.group}.{slot.repeat}" if slot.group and counted else slot.group or (slot.repeat if counted else "")
        )
        values = [cells.get(slot) for cells in filled]
        columns.append([f"{slot.label}{suffix}", *(value.text if value else "" for value in values)])
        if slot in schemed:
            columns.append(
                [f"{slot.label}{suffix}.{CONTROLS['scheme'][0]}", *(value.scheme if value else "" for value in values)]
            )
    return [list(row) for row in zip(*columns, strict=True)]
