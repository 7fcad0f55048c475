"""Finding a table's header among its first rows."""

from collections.abc import Iterable, Sequence
from itertools import islice, pairwise, zip_longest
from typing import NamedTuple

from bianmu.formats.assembly.controls import control_named
from bianmu.formats.assembly.labels import fit
from bianmu.formats.tabular.mapping import Mapping
from bianmu.formats.tabular.sheet import Row, Sheet
from bianmu.model.profile import Profile
from bianmu.model.profiles import builtin_profiles

_HEAD_ROWS = 30  # how far down the header is looked for, unless a mapping gives its row
_LONGEST_LABEL = 79


class Header(NamedTuple):
    cells: list[str]  # none, if the table has no header
    first: int  # the numbers of its rows, which differ if it has two
    last: int
    known: int  # how many different labels in it are recognised

    @classmethod
    def of(cls, row: Row, given: Profile | None, mapping: Mapping) -> "Header":
        """A row, taken for the header."""
        return cls(row.cells, row.number, row.number, recognised(row.cells, given, mapping))


def distinct(cells: Iterable[str]) -> set[str]:
    """The different texts in some cells."""
    return set(cells) - {""}


def recognised(cells: Iterable[str], given: Profile | None, mapping: Mapping) -> int:
    """How many different cells are labels: of the profile given, or else of any built-in one."""
    profiles = [given] if given else builtin_profiles()
    count = 0
    for cell in distinct(cells):
        if len(cell) > _LONGEST_LABEL:
            continue
        if control_named(cell) or mapping.target(cell, 0) or any(fit(profile, cell) for profile in profiles):
            count += 1
    return count


def is_read(sheet: Sheet, mapping: Mapping) -> bool:
    """A hidden sheet is read only if the mapping names it."""
    if sheet.holds_notes:
        return False
    return sheet.name in mapping.sheets if mapping.sheets else not sheet.hidden


def head_of(sheet: Sheet, mapping: Mapping) -> list[Row]:
    """The first rows, among which the header is."""
    return list(islice(sheet.rows(), max(_HEAD_ROWS, mapping.header)))


def find_header(head: Sequence[Row], given: Profile | None, mapping: Mapping) -> Header:
    """The first row that is mostly labels, or else the one with the most, with its neighbour if the header has two."""
    if mapping.header is False:
        return Header([], 0, 0, len(mapping.columns))
    rows = [row for row in head if any(row.cells) and mapping.header in (True, row.number)]
    if not rows:
        return Header([], 0, 0, 0)
    candidates = [Header.of(row, given, mapping) for row in rows]
    index = _likeliest(candidates)
    one_row = candidates[index]
    if mapping.columns:
        return one_row

    with_neighbours = rows[max(index - 1, 0) : index + 2]
    for top, bottom in pairwise(with_neighbours):
        cells = _merged(top, bottom, given)
        known = recognised(cells, given, mapping)
        top_helps = recognised(top.cells, given, mapping) > 0 or known > one_row.known
        loses_nothing = known >= recognised(bottom.cells, given, mapping)
        if top_helps and loses_nothing and _looks_like_two_rows(top, bottom, cells, given):
            return Header(cells, top.number, bottom.number, known)
    return one_row


def _likeliest(candidates: list[Header]) -> int:
    """The index of the best candidate, unless one above it is mostly labels too."""
    best = candidates.index(max(candidates, key=_merit))
    for index, candidate in enumerate(candidates[:best]):
        if candidate.known > 1 and 2 * candidate.known >= len(distinct(candidate.cells)):
            return index
    return best


def _merit(candidate: Header) -> tuple[int, int]:
    """The most labels wins. Where no row has any, the most varied one does."""
    if candidate.known:
        return candidate.known, 0
    return 0, len(set(candidate.cells))


def _merged(top: Row, bottom: Row, given: Profile | None) -> list[str]:
    """One header for each column of two rows. A merged heading holds until the next one."""
    headers = []
    heading = ""
    for upper, lower in zip_longest(top.cells, bottom.cells, fillvalue=""):
        heading = upper or heading
        if lower and lower != upper:
            headers.append(_under_heading(heading, upper, lower, given))
        else:
            headers.append(upper)
    return headers


def _under_heading(heading: str, upper: str, lower: str, given: Profile | None) -> str:
    """A header, qualified by its heading where that helps (其他责任者 over 责任方式)."""
    for header in (f"{heading}.{lower}", lower, heading + lower, upper):
        if recognised([header], given, Mapping()):
            return header
    return lower


def _looks_like_two_rows(top: Row, bottom: Row, merged: list[str], given: Profile | None) -> bool:
    """Merged headings leave gaps or repeats in their row, and what is under them are labels."""
    if bottom.number != top.number + 1 or len(distinct(top.cells)) < 2 or not _has_merged_cells(top, bottom):
        return False
    labels = set()
    for index, (header, cell) in enumerate(zip(merged, bottom.cells, strict=False)):
        # 分集次 over 3 is a value, though 分集次3 is a label. Only a heading over several columns is numbered so.
        is_value = cell.isdigit() and not _spans_columns(top, index)
        if cell and cell in header and not is_value and recognised([header], given, Mapping()):
            labels.add(cell)
    return 2 * len(labels) > len(distinct(bottom.cells))


def _spans_columns(top: Row, index: int) -> bool:
    """Whether a column shares its heading with a neighbour."""
    heading = top.cell(index)
    if not heading or top.cells.count(heading) > 1:
        return True
    return index + 1 < len(top.cells) and not top.cell(index + 1)


def _has_merged_cells(top: Row, bottom: Row) -> bool:
    for upper, lower in zip_longest(top.cells, bottom.cells, fillvalue=""):
        is_gap = bool(upper) != bool(lower)
        is_repeat = upper and (upper == lower or top.cells.count(upper) > 1)
        if is_gap or is_repeat:
            return True
    return False
