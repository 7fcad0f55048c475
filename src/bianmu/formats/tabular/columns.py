"""What each column of a table means, from its header, its neighbours and the mapping."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from bianmu.formats.assembly.controls import Control, control_named
from bianmu.formats.assembly.labels import Label, resolve
from bianmu.formats.assembly.splitting import trim
from bianmu.formats.tabular.mapping import Mapping, Target
from bianmu.model.finding import column_letters
from bianmu.model.folding import label_key
from bianmu.model.profile import Element, Profile

Cell = str | list[str]  # a list has been split already

_SEPARATORS = re.compile(r"[；;|\n]")
_NAME_SEPARATORS = r"[；;|\n、，]|(?<=[\u3400-\u9fff]), ?(?=[\u3400-\u9fff])"  # slow to compile, so that waits
_TIME_SEPARATORS = re.compile(r"[；|\n]|;(?!\d\d(?![\d:]))")  # 00:01:00;02 is a drop-frame code
_STRUCTURED = re.compile(r"(name|start|end|east|north)\s*[=:]|://", re.IGNORECASE)  # a DCMI period or point, or a URL


@dataclass(slots=True)
class Column:
    """A column that is read. It has an element, or a control, or else its cells are kept as unknown."""

    index: int  # from 0
    header: str  # or its letters, if it has none
    label: Label
    target: Target
    element: Element | None = None
    control: Control | None = None
    separators: re.Pattern[str] | None = None  # None if a cell is always one value
    scheme_index: int | None = None  # of the column that holds its values' scheme

    @property
    def group(self) -> Element | None:
        return self.element.group if self.element else None

    def pieces(self, cell: Cell) -> list[str]:
        """The cell as a list. Empty places are kept, since they line up parallel lists."""
        if isinstance(cell, list):
            return cell
        if self.separators is None or not self.separators.search(cell) or _STRUCTURED.search(cell):
            return [cell]
        return [trim(piece) for piece in self.separators.split(cell)]


def plan_columns(profile: Profile, level_id: str, headers: Sequence[str], mapping: Mapping) -> list[Column]:
    """The columns in the order in which to read them. Those that the mapping or a leading `#` leaves out are gone."""
    columns = []
    for index, header in enumerate(headers):
        target = mapping.target(header, index + 1) or Target(header or "?")
        if target.element and not target.element.startswith("#"):
            columns.append(_labelled(profile, level_id, index, header, target))
    for position, column in enumerate(columns):
        if column.label.elements:
            column.element = _choose_element(columns, position)
            column.separators = _separators(column, column.element, mapping)
    for position, column in enumerate(columns):
        if column.control is Control.SCHEME:
            _attach_scheme(columns, position)
    return _in_order_of_number(columns)


def _labelled(profile: Profile, level_id: str, index: int, header: str, target: Target) -> Column:
    label = resolve(profile, level_id, target.element)
    if target.unit:
        label = label._replace(unit=target.unit)
    control = None if label.elements else control_named(target.element)
    return Column(index, header or column_letters(index + 1), label, target, control=control)


def _choose_element(columns: Sequence[Column], position: int) -> Element:
    """A qualifier that several groups have belongs with its neighbours: the one before, unless it comes first."""
    first, *others = candidates = columns[position].label.elements
    if not others:
        return first
    # The groups on each side, nearest first. On the right, only labels with one meaning are settled yet.
    before = [column.group for column in reversed(columns[:position]) if column.group]
    after = [column.label.elements[0].group for column in columns[position + 1 :] if len(column.label.elements) == 1]
    opens_group = first.group is not None and first.group.children[0] is first
    neighbours = [*after[:1], *before[:1]] if opens_group else [*before[:1], *after[:1]]
    for group in filter(None, [*neighbours, *before, *after]):
        for candidate in candidates:
            if candidate.group is group:
                return candidate
    return first


def _separators(column: Column, element: Element, mapping: Mapping) -> re.Pattern[str] | None:
    if column.target.separators is not None:
        return _any_of(column.target.separators)
    if not _may_list(column.label, element):
        return None
    if mapping.separators is not None:
        return _any_of(mapping.separators)
    if element.kind.traits.timed:
        return _TIME_SEPARATORS
    if element.kind.traits.name:
        return re.compile(_NAME_SEPARATORS)
    return _SEPARATORS


def _any_of(separators: Sequence[str]) -> re.Pattern[str] | None:
    if not separators:
        return None
    longest_first = sorted(separators, key=len, reverse=True)
    return re.compile("|".join(map(re.escape, longest_first)))


def _may_list(label: Label, element: Element) -> bool:
    """Whether a cell may hold several values."""
    if label.single:
        return False
    if element.group and element.group.repeatable and not label.number:
        return True  # one for each occurrence of the group, in parallel with the other members' lists
    if label.number and not element.group:
        return False  # the number picks one value, whereas 获奖者2 is all the winners of the second award
    return element.repeatable and not element.kind.traits.free_text


def _attach_scheme(columns: Sequence[Column], position: int) -> None:
    """A scheme belongs to the column that its header names, or else to the one on its left."""
    scheme = columns[position]
    whose, _, _ = scheme.target.element.rpartition(".")
    if label_key(whose):
        owners = [column for column in columns if label_key(column.header) == label_key(whose)]
    else:
        owners = list(columns[:position][-1:])
    for owner in owners:
        if owner.element:
            owner.scheme_index = scheme.index
            return
    scheme.control = None  # so it is kept as unknown


def _in_order_of_number(columns: Sequence[Column]) -> list[Column]:
    """Numbered columns of one element or group change places, so that they are read in the order of their numbers."""
    positions: dict[Element, list[int]] = {}
    for position, column in enumerate(columns):
        if column.element and column.label.number:
            positions.setdefault(column.group or column.element, []).append(position)
    ordered = list(columns)
    for own_positions in positions.values():
        own = [columns[position] for position in own_positions]
        own.sort(key=lambda column: column.label.number)
        for position, column in zip(own_positions, own, strict=True):
            ordered[position] = column
    return ordered
