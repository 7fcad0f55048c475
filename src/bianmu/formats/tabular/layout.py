"""From a row of cells to a record, once each column's meaning is known."""

from collections.abc import Container, Sequence
from typing import NamedTuple

from bianmu.formats.assembly.draft import Draft
from bianmu.formats.assembly.groups import Group
from bianmu.formats.assembly.labels import MISALIGNED_SUFFIX, resolve
from bianmu.formats.tabular.columns import Cell, Column, HabitsOf, plan_columns
from bianmu.formats.tabular.mapping import Mapping, role_beside
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM
from bianmu.model.phrases import Phrase
from bianmu.model.profile import Element, Profile
from bianmu.model.record import Location
from bianmu.model.rules import Rule


class _Member(NamedTuple):
    column: Column
    element: Element


class _ColumnSet(NamedTuple):
    """Columns that are read together, such as 创建者1 and 责任方式1. Lists in their cells give several occurrences."""

    group: Element
    members: list[_Member]


class _SetKey(NamedTuple):
    """What the columns of one set have in common."""

    group: Element
    number: int = 0  # their labels'
    turn: int = 0  # without numbers: which time round their labels have come
    alone: int | None = None  # the index of a column that the mapping gives a role, which needs no other


class Layout:
    """How to read a row as a record of one profile and level."""

    def __init__(self, profile: Profile, level_id: str, headers: Sequence[str], mapping: Mapping) -> None:
        self.columns = plan_columns(profile, level_id, headers, mapping)
        self.date_elements: dict[int, Element] = {}  # by their columns' indexes
        for column in self.columns:
            if column.element and column.element.kind is Kind.DATE:
                self.date_elements[column.index] = column.element
        self._sets = _sets_by_first_index(self.columns)
        self._empty_marks = mapping.empty
        self._constants = [(resolve(profile, level_id, name), text) for name, text in mapping.constants.items()]

    def fill(self, draft: Draft, cells: Sequence[Cell], habits: HabitsOf = lambda _: frozenset()) -> None:
        """Add a cell for each header to a record, and then the mapping's constants."""
        filler = _Filler(draft, cells, self._empty_marks, habits)
        for column in self.columns:
            if column.index in self._sets:
                filler.add_set(self._sets[column.index])
            elif cells[column.index]:
                filler.add_column(column)
        for label, text in self._constants:
            if label.elements and not _has_value(draft, label.elements[0]):
                draft.put(label, text, Location(draft.record.origin.row_or_line))

    def own_part(self, cells: Sequence[str], carried: Container[int]) -> list[str] | None:
        """If a row only adds credits and the like to the record whose title it is merged with, the cells to add."""
        filled = [column for column in self.columns if cells[column.index]]
        own = [column for column in filled if column.index not in carried]
        has_its_title = any(_is_title(column) and column.index in carried for column in filled)
        if not has_its_title or not all(map(_only_adds, own)):
            return None
        wanted = {column.index for column in own}
        for column_set in self._sets.values():  # a role that is merged down goes with each name
            indexes = {member.column.index for member in column_set.members}
            wanted |= indexes if indexes & wanted else set()
        return [cell if index in wanted else "" for index, cell in enumerate(cells)]


def _is_title(column: Column) -> bool:
    return column.element is not None and column.element.property == BM + "properTitle"


def _only_adds(column: Column) -> bool:
    """Another date, number or length makes a row another episode, and no more of the same record."""
    element = column.element
    if element is None:
        return column.control is None
    if element.group:
        return element.group.repeatable
    return element.repeatable and element.kind not in (Kind.TITLE, Kind.DATE, Kind.IDENTIFIER)


def _has_value(draft: Draft, element: Element) -> bool:
    return any(value.key == element.key for value in draft.record.leaves())


def _sets_by_first_index(columns: Sequence[Column]) -> dict[int, _ColumnSet]:
    sets: dict[_SetKey, _ColumnSet] = {}
    for column in columns:
        if column.element and column.group:
            key = _set_key(columns, column, column.group)
            sets.setdefault(key, _ColumnSet(column.group, [])).members.append(_Member(column, column.element))
    return {column_set.members[0].column.index: column_set for column_set in sets.values()}


def _set_key(columns: Sequence[Column], column: Column, group: Element) -> _SetKey:
    """Columns with one number are one group. Without numbers, the nth name goes with the nth role."""
    if column.target.role:
        return _SetKey(group, alone=column.index)
    if column.label.number:
        return _SetKey(group, number=column.label.number)
    plain = [other for other in columns if other.group is group and not other.label.number and not other.target.role]
    own_indexes = [other.index for other in plain if other.element is column.element]
    leading_indexes = [other.index for other in plain if other.element is plain[0].element]
    if len(own_indexes) == len(leading_indexes):
        return _SetKey(group, turn=own_indexes.index(column.index))
    # A column that doesn't come round with the rest belongs to the turn that it stands in.
    turns_begun = [index for index in leading_indexes if index < column.index]
    return _SetKey(group, turn=len(turns_begun) - 1)


class _Filled(NamedTuple):
    """A member of a set whose cell is not empty."""

    column: Column
    element: Element
    cell: Cell
    pieces: list[str]

    @property
    def is_written_text(self) -> bool:
        """Whether it is a title or prose that only we have split, perhaps at its own punctuation."""
        return self.element.kind.traits.free_text and isinstance(self.cell, str)

    @property
    def text(self) -> str:
        return self.cell if isinstance(self.cell, str) else "；".join(self.cell)


def _occurrence_count(members: Sequence[_Filled]) -> int:
    """Titles, prose and qualifiers that may repeat follow the others' count; they don't set it."""
    for member in members:
        if not member.element.repeatable and not member.is_written_text:
            return len(member.pieces)
    return 1


def _first_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else cell[0]


class _Filler:
    """Puts one row's cells into one draft."""

    def __init__(self, draft: Draft, cells: Sequence[Cell], empty_marks: Sequence[str], habits: HabitsOf) -> None:
        self._habits = habits
        self._draft = draft
        self._cells = cells
        self._empty_marks = empty_marks
        self._origin = draft.record.origin

    def add_column(self, column: Column) -> None:
        """A column with a cell that is not empty. A member of a set is left to `add_set`."""
        cell = self._cells[column.index]
        if column.element:
            if not column.element.group:
                for piece in self._pieces(column, column.element, cell):
                    self._add(column, column.element, piece, None)
        elif column.control:
            self._draft.set_control(column.control, _first_text(cell), self._location(column))
        else:
            for piece in column.listed(cell, self._habits).pieces:
                self._draft.keep_unknown(column.header, piece, self._location(column))

    def _pieces(self, column: Column, element: Element, cell: Cell) -> list[str]:
        pieces, notes = column.listed(cell, self._habits)
        for note in notes:
            self._draft.remark(Rule.INTERPRETED, element.key, _first_text(cell), self._location(column), note)
        return pieces

    def add_set(self, column_set: _ColumnSet) -> None:
        members = []
        for column, element in column_set.members:
            cell = self._cells[column.index]
            if cell and (pieces := self._pieces(column, element, cell)):
                members.append(_Filled(column, element, cell, pieces))
        if not members:
            return
        location = self._location(members[0].column)
        groups = [self._draft.open(column_set.group, location) for _ in range(_occurrence_count(members))]
        for member in members:
            self._share_out(member, groups)

    def _share_out(self, member: _Filled, groups: Sequence[Group]) -> None:
        """Give each occurrence its piece of a cell. A list of another length is reported, and no guess is made."""
        column, element, _, pieces = member
        if len(groups) == 1 and member.is_written_text:
            self._add(column, element, member.text, groups[0])
        elif len(groups) == 1 and (element.repeatable or len(pieces) == 1):
            for piece in pieces:
                self._add(column, element, piece, groups[0])
        elif len(groups) == len(pieces):
            for piece, group in zip(pieces, groups, strict=True):
                self._add(column, element, piece, group)
        elif len(pieces) == 1 and element.property == BM + "role":
            self._draft.remark(
                Rule.INTERPRETED, element.key, member.text, self._location(column), Phrase.ROLE_SHARED.fill()
            )
            for group in groups:
                self._add(column, element, pieces[0], group)
        else:
            why = Phrase.LISTS_DIFFER.fill(own=len(pieces), others=len(groups))
            self._draft.remark(Rule.MISALIGNED, element.key, member.text, self._location(column), why)
            self._draft.keep_unknown(column.header + MISALIGNED_SUFFIX, member.text, self._location(column))

    def _add(self, column: Column, element: Element, text: str, group: Group | None) -> None:
        """One value, with the scheme and the role that go with its column."""
        if not text or text in self._empty_marks or text in column.target.empty:
            return
        draft = self._draft
        location = self._location(column)
        draft.add(element, draft.as_labelled(column.label, element, text, location), location, group)

        scheme: Cell = column.target.scheme
        if not scheme and column.scheme_index is not None:
            scheme = self._cells[column.scheme_index]
        if scheme:
            draft.set_scheme(_first_text(scheme), location)
        if column.target.role and (role := role_beside(element)):
            draft.add(role, column.target.role, location, group)

    def _location(self, column: Column) -> Location:
        """A JSON object is read as a row too, but it has only a line."""
        if self._origin.row:
            return Location(self._origin.row, column.index + 1)
        return Location(self._origin.line)
