"""Merged cells. One that is merged down a column holds for each of its rows."""

from collections.abc import Iterable
from typing import NamedTuple

from bianmu.formats.tabular.sheet import Row


class Merge(NamedTuple):
    """Rows and columns count from 0, and both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


class _Carried(NamedTuple):
    text: str
    bottom: int


class Merges:
    """For one pass down a sheet."""

    def __init__(self, merges: Iterable[Merge]) -> None:
        self._by_top: dict[int, list[Merge]] = {}
        for merge in merges:
            self._by_top.setdefault(merge.top, []).append(merge)
        self._carried: dict[int, _Carried] = {}  # by column

    def row(self, index: int, cells: list[str]) -> Row:
        """The next row, with the merged texts put into it unless it is empty."""
        if not self._by_top:
            return Row(index + 1, 0, cells)
        self._carried = {column: carried for column, carried in self._carried.items() if carried.bottom >= index}
        filled = dict(self._carried) if any(cells) else {}
        for column, carried in filled.items():
            cells += [""] * (column + 1 - len(cells))
            cells[column] = carried.text
        starting = [merge for merge in self._by_top.get(index, ()) if merge.left < len(cells) and cells[merge.left]]
        for merge in starting:
            self._carried[merge.left] = _Carried(cells[merge.left], merge.bottom)
        return Row(index + 1, 0, cells, filled.keys(), [merge.left for merge in starting if merge.right > merge.left])
