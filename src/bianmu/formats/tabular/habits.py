"""How each column of a sheet lists its values, found from all of its cells."""

from bianmu.formats.assembly.separators import Habit
from bianmu.formats.tabular.columns import Column
from bianmu.formats.tabular.sheet import Sheet

_LONGEST = 1000  # characters in a cell that is learned from
_MOST_TEXTS = 10_000  # different ones in a column, which bounds the memory that this takes


class ColumnHabits:
    """The sheet is read for this only when some cell leaves a doubt, and then once for all columns."""

    def __init__(self, sheet: Sheet, header_row: int) -> None:
        self._sheet = sheet
        self._header_row = header_row
        self._texts: dict[int, set[str]] | None = None
        self._habits: dict[int, frozenset[Habit]] = {}

    def _doubtful_texts(self) -> dict[int, set[str]]:
        """By column, the cells that could be lists of names."""
        texts: dict[int, set[str]] = {}
        for row in self._sheet.rows():
            if row.number <= self._header_row:
                continue
            for index, cell in enumerate(row.cells):
                if cell and not cell.isalnum() and len(cell) < _LONGEST:
                    own = texts.setdefault(index, set())
                    if len(own) < _MOST_TEXTS:
                        own.add(cell)
        return texts

    def of(self, column: Column) -> frozenset[Habit]:
        if column.index not in self._habits:
            if self._texts is None:
                self._texts = self._doubtful_texts()
            assert column.splitter
            self._habits[column.index] = column.splitter.habits(self._texts.get(column.index, ()))
        return self._habits[column.index]
