"""A table as any tabular format hands it over: sheets of rows of text."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from bianmu.formats.assembly.splitting import trim


class Row(NamedTuple):
    number: int  # from 1, as a spreadsheet shows it
    line: int  # in a text file, and otherwise 0
    cells: list[str]  # trimmed

    def cell(self, index: int) -> str:
        """Empty past the row's end."""
        return self.cells[index] if index < len(self.cells) else ""


class Sheet(NamedTuple):
    name: str | None  # None for a file that is one table, as CSV is
    rows: Callable[[], Iterator[Row]]  # may be called again

    @classmethod
    def of(cls, name: str | None, table: Iterable[Sequence[str]]) -> "Sheet":
        """A sheet held in memory, from the cells of each row."""
        rows = [Row(number, 0, list(map(trim, cells))) for number, cells in enumerate(table, 1)]
        return cls(name, lambda: iter(rows))

    @property
    def holds_notes(self) -> bool:
        """Such a sheet has no records, though it may name the profile."""
        return (self.name or "").startswith("#")
