"""A sheet from cells that come one after another, and may span rows and columns."""

from collections.abc import Iterator

from bianmu.formats.assembly.splitting import trim
from bianmu.formats.tabular.merges import Merge, Merges
from bianmu.formats.tabular.sheet import Moment, Row, Sheet
from bianmu.model import limits
from bianmu.model.record import Location

_MOST_COLUMNS = 16_384


class Grid:
    """Only the cells that hold text are kept, so that a far or a wide one costs nothing."""

    def __init__(self) -> None:
        self.row = -1
        self.column = 0
        self.hidden_rows: set[int] = set()  # by number
        self.hidden_columns: set[int] = set()
        self._hidden_texts: list[Location] = []
        self._texts: dict[int, dict[int, str]] = {}
        self._merges: dict[int, list[Merge]] = {}  # by their first column, from the top down

    def start_row(self, index: int | None = None) -> None:
        self.row = self.row + 1 if index is None else index
        self.column = 0

    def _merge_above(self) -> Merge | None:
        """The one that reaches down to the present cell."""
        merges = self._merges.get(self.column)
        return merges[-1] if merges and merges[-1].top < self.row <= merges[-1].bottom else None

    def add(self, text: str, *, across: int = 1, down: int = 1, had_hidden_text: bool = False) -> None:
        """A cell, in the next place that no cell above has taken."""
        while merge := self._merge_above():
            self.column = merge.right + 1
        if self.column >= _MOST_COLUMNS:
            raise limits.too_many_cells()
        text = text if isinstance(text, Moment) else trim(text)
        if text:
            self._texts.setdefault(self.row, {})[self.column] = text
        if had_hidden_text:
            self._hidden_texts.append(Location(self.row + 1, self.column + 1))
        across = min(across, _MOST_COLUMNS - self.column)
        if across > 1 or down > 1:
            merge = Merge(self.row, self.column, self.row + down - 1, self.column + across - 1)
            self._merges.setdefault(self.column, []).append(merge)
        self.column += across

    def continue_down(self, across: int) -> None:
        """A cell that is only more of the one above it."""
        merges = self._merges.setdefault(self.column, [])
        top = merges.pop().top if merges and merges[-1].bottom == self.row - 1 else self.row - 1
        merges.append(Merge(top, self.column, self.row, self.column + across - 1))
        self.column += across

    def _rows(self) -> Iterator[Row]:
        merges = Merges(merge for merges in self._merges.values() for merge in merges)
        for index, texts in sorted(self._texts.items()):
            yield merges.row(index, [texts.get(column, "") for column in range(max(texts) + 1)])

    def sheet(self, name: str, *, hidden: bool = False) -> Sheet:
        if sum(max(texts) + 1 for texts in self._texts.values()) > limits.SHEET_CELLS:
            raise limits.too_many_cells()
        return Sheet(name, self._rows, hidden, self.hidden_rows, self.hidden_columns, self._hidden_texts)


def count(written: str | None, default: int = 1) -> int:
    """A span or an index, as an attribute gives it."""
    is_count = written and written.strip().isascii() and written.strip().isdigit() and len(written) < 10
    return int(written or default) if is_count else default
