"""The fates of one record's values, while they are being decided."""

from collections.abc import Sequence

from bianmu.crosswalk.fates import Account, Addition, Fate, Reason, Status, Unplaced
from bianmu.model.profile import Element
from bianmu.model.record import Value, WrittenRecord
from bianmu.values.reading import Reading


def main_first(members: Sequence[Reading]) -> list[Reading]:
    """A group's values in the order of its profile, which has the name before the role."""
    group = members[0].element.group
    return sorted(members, key=lambda member: group.children.index(member.element) if group else 0)


def standing_alone(reading: Reading) -> str:
    """A value as a note gives it, where its element no longer says the unit."""
    unit = reading.element.rules.unit
    return f"{reading.typed.text} {unit}" if unit and reading.typed.text[-1].isdigit() else reading.typed.text


class Ledger:
    def __init__(self, source: WrittenRecord, account: Account) -> None:
        self._source = source
        self._account = account
        self._fates: dict[int, Fate] = {}  # by the reading's identity, since a record may say the same thing twice
        self._made: list[Reading] = []  # kept, so that no other reading gets the identity of one

    def make(self, reading: Reading) -> Reading:
        """Take on a reading that the source doesn't have. Its fate never goes into the account."""
        self._made.append(reading)
        return reading

    def fate(self, reading: Reading) -> Fate | None:
        return self._fates.get(id(reading))

    def note(self, reading: Reading, status: Status, reason: Reason, target: Element | None, text: str = "") -> None:
        """A value that went into several copies of a group is accounted for once, by its first arrival."""
        earlier = self.fate(reading)
        if earlier is None or earlier.status is Status.LOST:
            self._fates[id(reading)] = Fate(self._source, reading.value, status, reason, target, text)

    def reword(self, readings: Sequence[Reading], target: Element, text: str) -> None:
        """For whichever of them went to an element, whose value has been added to since."""
        for fate in filter(None, map(self.fate, readings)):
            if fate.target is target:
                fate.text = text

    def lose(self, reading: Reading, reason: Reason) -> None:
        """A value that has a fate already keeps it."""
        if self.fate(reading) is None:
            self._fates[id(reading)] = Fate(self._source, reading.value, Status.LOST, reason)

    def add(self, element: Element, text: str, reason: Reason) -> Value:
        """Account for a value that the source doesn't have, and give it back to be put in its place."""
        self._account.added.append(Addition(self._source, reason, element, text))
        return Value(element.key, text)

    def is_placed(self, reading: Reading) -> bool:
        fate = self.fate(reading)
        return fate is not None and fate.status is not Status.LOST

    def _close(self, reading: Reading, group: int | None, beside: str) -> None:
        fate = self._fates[id(reading)]
        if fate.status is Status.LOST and reading.typed.datum:
            fate.unplaced = Unplaced(standing_alone(reading), group, beside)
        self._account.values.append(fate)

    def close(self, readings: Sequence[Reading]) -> None:
        """Put the fates into the account, in the order in which the values were written. Each must have one."""
        for place, reading in enumerate(readings):
            if not reading.parts:
                self._close(reading, None, "")
                continue
            placed = [part for part in main_first(reading.parts) if self.is_placed(part) and not part.element.internal]
            for part in reading.parts:
                self._close(part, place, placed[0].typed.text if placed else "")
        for unknown in self._source.unknown:
            value = Value(unknown.name, unknown.text, unknown.location)
            self._account.values.append(Fate(self._source, value, Status.LOST, Reason.UNKNOWN))
