"""The fates of one record's values, while they are being decided."""

from collections.abc import Sequence

from bianmu.crosswalk.account import Account
from bianmu.crosswalk.fates import Addition, Fate, Reason, Status
from bianmu.model.profile import Element
from bianmu.model.record import Value, WrittenRecord
from bianmu.values.reading import Reading, leaves


class Ledger:
    def __init__(self, source: WrittenRecord, account: Account) -> None:
        self._source = source
        self._account = account
        self._fates: dict[int, Fate] = {}  # by the reading's identity, since a record may say the same thing twice

    def fate(self, reading: Reading) -> Fate | None:
        return self._fates.get(id(reading))

    def note(self, reading: Reading, status: Status, reason: Reason, target: Element | None, text: str = "") -> None:
        """A value that went into several copies of a group is accounted for once, by its first arrival."""
        earlier = self.fate(reading)
        if earlier is None or earlier.status is Status.LOST:
            self._fates[id(reading)] = Fate(self._source, reading.value, status, reason, target, text)

    def lose(self, reading: Reading, reason: Reason) -> None:
        """A value that has a fate already keeps it."""
        if self.fate(reading) is None:
            self._fates[id(reading)] = Fate(self._source, reading.value, Status.LOST, reason)

    def add(self, element: Element, text: str, reason: Reason) -> Value:
        """Account for a value that the source doesn't have, and give it back to be put in its place."""
        self._account.added.append(Addition(self._source, reason, element, text))
        return Value(element.key, text)

    def close(self, readings: Sequence[Reading]) -> None:
        """Put the fates into the account, in the order in which the values were written. Each must have one."""
        for reading in leaves(readings):
            self._account.values.append(self._fates[id(reading)])
        for unknown in self._source.unknown:
            value = Value(unknown.name, unknown.text, unknown.location)
            self._account.values.append(Fate(self._source, value, Status.LOST, Reason.UNKNOWN))
