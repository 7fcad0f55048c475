"""Which occurrence of a group a value joins, where only order and numbering show it."""

from collections.abc import Container, Sequence
from dataclasses import dataclass

from bianmu.model.profile import Element
from bianmu.model.record import Location, Value, WrittenRecord


@dataclass(eq=False, slots=True)
class Group:
    """One occurrence of a group, such as one credit, that is still being filled."""

    element: Element
    parts: list[Value]  # the very list that its `Value` in the record holds
    number: int = 0  # the one that its labels carried, if any

    def is_ended_by(self, member: Element) -> bool:
        """Whether a value of this member belongs to the next occurrence, as a second name does."""
        keys = [part.key for part in self.parts]
        if member.repeatable or member.key not in keys:
            return False
        if member is self.element.children[0]:
            return True
        return self.element.repeatable and member.key == keys[0]


class Groups:
    """The groups of one record, in the order in which they were opened."""

    def __init__(self, record: WrittenRecord) -> None:
        self._record = record
        self._opened: list[Group] = []
        self._numbered: dict[tuple[Element, int], Group] = {}

    def open(self, element: Element, location: Location, number: int = 0) -> Group:
        group = Group(element, [], number)
        self._record.values.append(Value(element.key, "", location, "", group.parts))
        self._opened.append(group)
        if number:
            self._numbered[element, number] = group
        return group

    def choose(self, candidates: Sequence[Element], following: Sequence[Element]) -> Element:
        """A qualifier that several groups have joins the one opened last, unless it is starting a new one.

        Then it goes with the label that follows it, whose candidates are `following`.
        """
        if len(candidates) == 1:
            return candidates[0]
        by_group: dict[Element, Element] = {}
        for candidate in candidates:
            if candidate.group:
                by_group.setdefault(candidate.group, candidate)

        latest = self._latest(by_group)
        if latest and latest is self._opened[-1] and not latest.is_ended_by(by_group[latest.element]):
            return by_group[latest.element]
        ahead = [by_group[element.group] for element in following if element.group in by_group]
        if len(ahead) == 1:
            return ahead[0]
        if latest:
            return by_group[latest.element]
        return candidates[0]

    def to_join(self, member: Element, number: int, location: Location) -> Group | None:
        """The occurrence that a value goes into, opened if need be. `number` is its label's."""
        element = member.group
        if element is None:
            return None
        if (element, number) in self._numbered:
            return self._numbered[element, number]
        # While the open group has no number, `获奖者2` counts winners and not awards.
        if number and not (member.repeatable and self._is_open_unnumbered(element)):
            return self.open(element, location, number)
        latest = self._latest((element,))
        if latest is None or latest.is_ended_by(member):
            return self.open(element, location)
        return latest

    def drop_empty(self) -> None:
        if any(not group.parts for group in self._opened):
            self._record.values = [value for value in self._record.values if value.text or value.parts]

    def _latest(self, elements: Container[Element]) -> Group | None:
        for group in reversed(self._opened):
            if group.element in elements:
                return group
        return None

    def _is_open_unnumbered(self, element: Element) -> bool:
        if not self._opened:
            return False
        last = self._opened[-1]
        return last.element is element and not last.number
