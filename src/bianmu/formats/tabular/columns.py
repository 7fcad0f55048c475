"""What each column of a table means, from its header, its neighbours and the mapping."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from bianmu.formats.assembly.controls import Control, control_named
from bianmu.formats.assembly.labels import Label, resolve
from bianmu.formats.assembly.list_text import list_text
from bianmu.formats.assembly.separators import Habit, Listed, Splitter, splitter
from bianmu.formats.assembly.splitting import cut
from bianmu.formats.tabular.mapping import Mapping, Target
from bianmu.model.finding import column_letters
from bianmu.model.folding import label_key
from bianmu.model.media_notes import note_named
from bianmu.model.profile import Element, Profile

Cell = str | list[str]  # a list has been split already


@dataclass(slots=True)
class Column:
    """A column that is read. It has an element, or a control, or else its cells are kept as unknown."""

    index: int  # from 0
    header: str  # or its letters, if it has none
    label: Label
    target: Target
    element: Element | None = None
    control: Control | None = None
    # With neither of these, a cell is always one value.
    separators: re.Pattern[str] | None = None  # the mapping's
    splitter: Splitter | None = None
    scheme_index: int | None = None  # of the column that holds its values' scheme

    @property
    def group(self) -> Element | None:
        return self.element.group if self.element else None

    def listed(self, cell: Cell, habits: "HabitsOf") -> Listed:
        if isinstance(cell, list):
            return Listed(cell)
        if cell.isalnum():
            return Listed([cell])
        if self.takes_list_text and (items := list_text(cell)) is not None:
            return Listed(items, [Habit.LIST_TEXT.value])
        if self.separators:
            return Listed([cell] if "://" in cell and "/" in self.separators.pattern else cut(cell, self.separators))
        if self.splitter:
            return self.splitter.split(cell, lambda: habits(self))
        return Listed([cell])

    @property
    def takes_list_text(self) -> bool:
        """Even a title may come as `['江河']`, unless it is said to be one value."""
        is_numbered_as_one = self.label.single or bool(self.label.number and not self.group)
        return self.element is not None and not is_numbered_as_one and self.target.separators is None


HabitsOf = Callable[[Column], frozenset[Habit]]


def plan_columns(profile: Profile, level_id: str, headers: Sequence[str], mapping: Mapping) -> list[Column]:
    """The columns in the order in which to read them. Those that the mapping or a leading `#` leaves out are gone."""
    columns = []
    for index, header in enumerate(headers):
        if mapping.skipped and label_key(header) in mapping.skipped:
            continue
        target = mapping.target(header, index + 1) or Target(header or "?")
        if mapping.is_id(header, index + 1):
            columns.append(Column(index, header or column_letters(index + 1), Label(), Target(), control=Control.ID))
            if not resolve(profile, level_id, target.element).elements:
                continue
        if target.element and not target.element.startswith("#"):
            columns.append(_labelled(profile, level_id, index, header, target))
    for position, column in enumerate(columns):
        if column.label.elements:
            column.element = _choose_element(columns, position)
            _choose_separators(profile, column, column.element, mapping)
    for position, column in enumerate(columns):
        if column.control is Control.SCHEME:
            _attach_scheme(columns, position)
    return _in_order_of_number(columns)


def _labelled(profile: Profile, level_id: str, index: int, header: str, target: Target) -> Column:
    label = resolve(profile, level_id, target.element)
    if target.unit:
        label = label._replace(unit=target.unit)
    control = None if label.elements else control_named(target.element)
    if not label.elements and note_named(target.element):  # it is kept as unknown, under the name that says what it is
        return Column(index, target.element, label, target)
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


def _choose_separators(profile: Profile, column: Column, element: Element, mapping: Mapping) -> None:
    if column.target.separators is not None:
        column.separators = _any_of(column.target.separators)
    elif not _may_list(column.label, element):
        return
    elif mapping.separators is not None:
        column.separators = _any_of(mapping.separators)
    else:
        column.splitter = splitter(profile, element)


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
