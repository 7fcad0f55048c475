"""A table as any tabular format hands it over: sheets of rows of text."""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from typing import NamedTuple

from bianmu.formats.assembly.splitting import trim
from bianmu.model.record import Location


class Moment(str):
    """A cell that a spreadsheet holds as a date or a time. Its text is the usual spelling of that."""

    __slots__ = ("_find_shown", "hides_year", "serial")
    serial: float  # the number that is stored: days from the start of the workbook's calendar
    hides_year: bool  # it is shown as a month and a day alone
    _find_shown: Callable[[], str]

    @classmethod
    def of(cls, text: str, serial: float, find_shown: Callable[[], str], *, hides_year: bool) -> "Moment":
        moment = cls(text)
        moment.serial = serial
        moment.hides_year = hides_year
        moment._find_shown = find_shown
        return moment

    @property
    def shown(self) -> str:
        """What its user sees, which may be slow to find out."""
        return self._find_shown() or str(self)


class Row(NamedTuple):
    number: int  # from 1, as a spreadsheet shows it
    line: int  # in a text file, and otherwise 0
    cells: list[str]  # trimmed
    carried: Container[int] = ()  # the indexes of the cells that are merged with the one above
    spread: Container[int] = ()  # and of those that are merged with the one on their right

    def cell(self, index: int) -> str:
        """Empty past the row's end."""
        return self.cells[index] if index < len(self.cells) else ""


class DropDown(NamedTuple):
    ranges: str  # as `B2:B500 D2:D500`
    choices: tuple[str, ...]


class Sheet(NamedTuple):
    name: str | None  # None for a file that is one table, as CSV is
    rows: Callable[[], Iterator[Row]]  # may be called again. Empty rows may be left out
    hidden: bool = False
    hidden_rows: Container[int] = ()  # by number
    hidden_columns: Container[int] = ()  # by index
    hidden_texts: Sequence[Location] = ()  # the cells that some text has been left out of
    drop_downs: Callable[[], list[DropDown]] = list

    @classmethod
    def of(cls, name: str | None, table: Iterable[Sequence[str]]) -> "Sheet":
        """A sheet held in memory, from the cells of each row."""
        rows = [Row(number, 0, list(map(trim, cells))) for number, cells in enumerate(table, 1)]
        return cls(name, lambda: iter(rows))

    @property
    def holds_notes(self) -> bool:
        """Such a sheet has no records, though it may name the profile."""
        return (self.name or "").startswith("#")
