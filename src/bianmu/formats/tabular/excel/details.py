"""What a sheet has besides the values that the workbook library gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from bianmu.formats.tabular.merges import Merge

Place = tuple[int, int]  # a row and a column, both from 0


@dataclass
class Details:
    hidden_rows: set[int] = field(default_factory=set)  # by number
    hidden_columns: set[int] = field(default_factory=set)  # by index
    errors: dict[int, dict[int, str]] = field(default_factory=dict)  # by row and column
    merges: list[Merge] | None = None  # None to ask the library
    codes: dict[Place, str] = field(default_factory=dict)  # the formats that change a cell's meaning
    any_code: Callable[[Place], str] = lambda _: ""  # which may be slow
    # Where a sheet has been closed up, the true index of each row and column that the library gives.
    rows: Sequence[int] = ()
    columns: Sequence[int] = ()
    lists: list[tuple[str, str]] = field(default_factory=list)  # each drop-down's cells, and its formula
