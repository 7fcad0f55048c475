"""From a row of cells to a record, once each column's meaning is known."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from bianmu.formats.assembly.draft import Draft, trim
from bianmu.formats.assembly.labels import Label, control, resolve
from bianmu.formats.tabular.mapping import Mapping, Target, role_beside
from bianmu.model.finding import column_letters
from bianmu.model.folding import label_key
from bianmu.model.phrases import Phrase
from bianmu.model.profile import Element, Profile
from bianmu.model.record import Value
from bianmu.model.rules import Rule

Cell = str | list[str]  # a list has been split already
_SEPARATORS = re.compile(r"[；;|\n]")
_NAME_SEPARATORS = re.compile(r"[；;|\n、，]|(?<=[\u3400-\u9fff]), ?(?=[\u3400-\u9fff])")
_TIME_SEPARATORS = re.compile(r"[；|\n]|;(?!\d\d(?![\d:]))")  # 00:01:00;02 is a drop-frame code
_STRUCTURED = re.compile(r"(name|start|end|east|north)\s*[=:]|://", re.IGNORECASE)


@dataclass(slots=True)
class Column:
    index: int
    header: str
    label: Label
    target: Target
    element: Element | None = None
    control: str = ""
    separators: re.Pattern[str] | None = None
    scheme_index: int | None = None

    def pieces(self, cell: Cell) -> list[str]:
        """The cell as a list. Empty places are kept, since they line up parallel lists."""
        if isinstance(cell, list):
            return cell
        if self.separators is None or not self.separators.search(cell) or _STRUCTURED.search(cell):
            return [cell]
        return [trim(piece) for piece in self.separators.split(cell)]


def _separators(element: Element, label: Label, target: Target, mapping: Mapping) -> re.Pattern[str] | None:
    chosen = target.separators
    if chosen is None:
        # Numbering picks one value, except that 获奖者2 is all the winners of the second award.
        listed = element.repeatable if element.group else element.repeatable and not label.number
        parallel = element.group and not label.number and element.group.repeatable
        if label.single or not (parallel or (listed and not element.kind.traits.free_text)):
            return None
        chosen = mapping.separators
    if chosen is not None:
        return re.compile("|".join(map(re.escape, sorted(chosen, key=len, reverse=True)))) if chosen else None
    if element.kind in ("timecode", "clock"):
        return _TIME_SEPARATORS
    return _NAME_SEPARATORS if element.kind in ("agent", "place", "term", "language", "heading") else _SEPARATORS


class Layout:
    """What each column means for records of one profile and level."""

    def __init__(self, profile: Profile, level: str, headers: Sequence[str], mapping: Mapping) -> None:
        self.mapping = mapping
        self.columns: list[Column] = []
        for index, header in enumerate(headers):
            target = mapping.target(header, index + 1) or Target(header or "?")
            if target.element and not target.element.startswith("#"):
                label = resolve(profile, level, target.element)
                column = Column(index, header or column_letters(index + 1), label, target)
                column.label = label._replace(unit=target.unit or label.unit)
                column.control = "" if label.elements else control(target.element)
                self.columns.append(column)
        self._groups: dict[tuple[Element, int, int], list[Column]] = {}
        for position, column in enumerate(self.columns):
            if column.label.elements:
                column.element = element = self._settle(position)
                column.separators = _separators(element, column.label, column.target, mapping)
        for position, column in enumerate(self.columns):
            if column.control == "scheme":
                self._give_scheme(position)
        self._order_by_number()
        for column in self.columns:
            if column.element and column.element.group:
                self._join(column, column.element.group)
        self._constants = [(resolve(profile, level, label), text) for label, text in mapping.constants.items()]
        self._first = {members[0].index: (key[0], members) for key, members in self._groups.items()}

    def _give_scheme(self, position: int) -> None:
        """A scheme belongs to the column that its header names, or else to the one on its left."""
        column = self.columns[position]
        whose = label_key(column.target.element.rpartition(".")[0])
        near = [c for c in self.columns if label_key(c.header) == whose] if whose else self.columns[:position][-1:]
        if owner := next((c for c in near if c.element), None):
            owner.scheme_index = column.index
        else:
            column.control = ""  # so it is kept as unknown

    def _order_by_number(self) -> None:
        """Numbered columns are read in the order of their numbers, wherever they stand."""
        places: dict[Element, list[int]] = {}
        for position, column in enumerate(self.columns):
            if column.element and column.label.number:
                places.setdefault(column.element.group or column.element, []).append(position)
        for own in places.values():
            ordered = sorted((self.columns[at] for at in own), key=lambda column: column.label.number)
            for at, column in zip(own, ordered, strict=True):
                self.columns[at] = column

    def _settle(self, position: int) -> Element:
        """A qualifier that several groups have belongs with its neighbours: the one before, unless it comes first."""
        label = self.columns[position].label
        choices = {element.group: element for element in reversed(label.elements)}
        before = [c.element.group for c in reversed(self.columns[:position]) if c.element and c.element.group]
        after = [e.group for c in self.columns[position + 1 :] if len(c.label.elements) == 1 for e in c.label.elements]
        first = label.elements[0]
        opens = first.group is not None and first.group.children[0] is first
        near = [*after[:1], *before[:1]] if opens else [*before[:1], *after[:1]]
        return next((choices[group] for group in (*near, *before, *after) if group and group in choices), first)

    def _join(self, column: Column, group: Element) -> None:
        """Columns with one number are one group. Without numbers, the nth name goes with the nth role."""
        number, turn = column.label.number, -column.index - 1 if column.target.role else 0
        if not number and not column.target.role:
            plain = [
                c
                for c in self.columns
                if c.element and c.element.group is group and not c.label.number and not c.target.role
            ]
            own, leading = (
                [c.index for c in plain if c.element is element] for element in (column.element, plain[0].element)
            )
            # A column that doesn't come round with the rest belongs to the turn that it stands in.
            turn = own.index(column.index) if len(own) == len(leading) else sum(i < column.index for i in leading) - 1
        self._groups.setdefault((group, number, turn), []).append(column)

    def fill(self, draft: Draft, cells: Sequence[Cell], at: int, *, in_table: bool = True) -> None:
        for column in self.columns:
            cell, number = cells[column.index], column.index + 1 if in_table else 0
            if column.index in self._first:
                self._fill_group(draft, *self._first[column.index], cells, at, in_table)
            elif not cell:
                continue
            elif column.element:
                if not column.element.group:
                    for piece in column.pieces(cell):
                        self._add(draft, column, piece, cells, at, number, None)
            elif column.control:
                draft.set_control(column.control, cell if isinstance(cell, str) else cell[0], at, number)
            else:
                for piece in column.pieces(cell):
                    draft.keep_unknown(column.header, piece, at, number)
        for label, text in self._constants:
            if label.elements and not any(
                p.key == label.elements[0].key for v in draft.unit.values for p in v.parts or [v]
            ):
                draft.put(label, text, at)

    def _add(
        self, draft: Draft, column: Column, text: str, cells: Sequence[Cell], at: int, number: int, group: Value | None
    ) -> None:
        if column.element and text and text not in self.mapping.empty:
            draft.add(
                column.element, draft.as_labelled(column.label, column.element, text, at, number), at, number, group
            )
            scheme = column.target.scheme or (cells[column.scheme_index] if column.scheme_index is not None else "")
            if scheme:
                draft.set_scheme(scheme if isinstance(scheme, str) else scheme[0], at, number)
            if column.target.role and (role := role_beside(column.element)):
                draft.add(role, column.target.role, at, number, group)

    def _fill_group(
        self, draft: Draft, group: Element, members: list[Column], cells: Sequence[Cell], at: int, in_table: bool
    ) -> None:
        filled = [(c, c.element, c.pieces(cells[c.index])) for c in members if c.element and cells[c.index]]
        if not filled:
            return
        # Titles, prose and qualifiers that may repeat follow the others' count; they don't set it.
        counted = [p for c, e, p in filled if not e.repeatable and (not e.kind.traits.free_text or p is cells[c.index])]
        count = len(counted[0]) if counted else 1
        groups = [draft.open(group, at, filled[0][0].index + 1 if in_table else 0) for _ in range(count)]
        for column, element, pieces in filled:
            number, cell = column.index + 1 if in_table else 0, cells[column.index]
            if count == 1 and element.kind.traits.free_text and isinstance(cell, str):
                pieces = [cell]
            if len(pieces) == count or (count == 1 and element.repeatable):
                for position, piece in enumerate(pieces):
                    self._add(draft, column, piece, cells, at, number, groups[position % count])
            else:
                text = cell if isinstance(cell, str) else "；".join(cell)
                why = Phrase.LISTS_DIFFER.fill(own=len(pieces), others=count)
                draft.remark(Rule.MISALIGNED, element.key, text, at, number, why)
                draft.keep_unknown(f"{column.header} (?)", text, at, number)
