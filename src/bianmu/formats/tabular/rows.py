"""The rows of one sheet, once its header is found: which of them are records, and of which level."""

import re
from collections.abc import Iterator
from functools import cache

from bianmu.formats.assembly.controls import Control
from bianmu.formats.assembly.draft import Draft, Placed
from bianmu.formats.assembly.labels import profile_named_at
from bianmu.formats.opened import Options
from bianmu.formats.tabular.dates import DateOrders
from bianmu.formats.tabular.header import Header, distinct
from bianmu.formats.tabular.layout import Layout
from bianmu.formats.tabular.sheet import Row, Sheet
from bianmu.model.datafiles import word_lists
from bianmu.model.finding import column_letters
from bianmu.model.phrases import Detail, Phrase
from bianmu.model.profile import Profile
from bianmu.model.record import Location, Origin, Remark
from bianmu.model.rules import Rule


def stray(sheet: Sheet, row_number: int, text: str, why: Detail | None = None) -> Remark:
    """A remark on a row that was not read as a record."""
    return Remark(Rule.STRAY_TEXT, sheet.name or "", text[:200], Location(row_number), why)


class RowReader:
    """Reads a record from each row. Remarks on rows that are no record go into `pending`."""

    def __init__(self, sheet: Sheet, header: Header, profile: Profile, options: Options, pending: list[Remark]) -> None:
        self._sheet = sheet
        self._profile = profile  # one that a row names holds for the rows after it too
        self._given = options.given_profile
        self._mapping = options.mapping
        self._pending = pending
        self._sheet_level = profile.level_named(sheet.name or "")
        self._title_labels: set[str] = set()
        for key in profile.title_keys:
            self._title_labels.update(profile.elements[key].name)
        self._start_table(header)

    def _start_table(self, header: Header) -> None:
        self._header = header
        self._headers = list(header.cells)  # with an empty one for each further cell of the widest row so far
        self._layouts: dict[tuple[Profile, str], Layout] = {}
        self._dates = DateOrders(self._sheet, self._mapping.date_order)
        columns = self._layout(self._profile.default_level.id, 0).columns
        self._control_indexes = {column.control: column.index for column in columns if column.control}

    def records(self, *, may_join_earlier_sheet: bool) -> Iterator[Placed]:
        """A sheet of segments may join the sheets before it if they had just one top-level record."""
        is_segments_sheet = self._sheet_level is not None and self._sheet_level.is_segment
        apart = is_segments_sheet and Control.LEVEL not in self._control_indexes and not may_join_earlier_sheet
        for written in self._sheet.rows():
            row = self._without_empty_marks(written)
            if row.number <= self._header.last:
                self._report_if_above_header(row)
            elif not any(row.cells) or self._takes_as_header(written):
                continue
            elif footer := _footer(row):
                self._pending.append(stray(self._sheet, row.number, footer))
            else:
                placed = self._draft(row).finish(apart=apart)
                if placed.record.values or placed.record.unknown or self._control_text(Control.LEVEL, row):
                    yield placed

    def _without_empty_marks(self, row: Row) -> Row:
        marks = self._mapping.empty
        if not marks:
            return row
        return row._replace(cells=["" if cell in marks else cell for cell in row.cells])

    def _report_if_above_header(self, row: Row) -> None:
        """A title above the table is no loss, but a row that is nearly full may have been a record."""
        filled = len([cell for cell in row.cells if cell])
        if row.number < self._header.first and filled > max(2, len(self._headers) / 2):
            self._pending.append(stray(self._sheet, row.number, " ".join(row.cells), Phrase.ABOVE_HEADER.fill()))

    def _takes_as_header(self, row: Row) -> bool:
        """A header may come round again on each printed page, or begin another table."""
        if row.cells == self._header.cells:
            return True
        if not self._header.cells or self._title_labels.isdisjoint(row.cells):
            return False
        header = Header.of(row, self._profile, self._mapping)
        if header.known < 2 or 2 * header.known <= len(distinct(row.cells)):
            return False
        self._start_table(header)
        return True

    def _draft(self, row: Row) -> Draft:
        if name := self._control_text(Control.PROFILE, row):
            self._profile = profile_named_at(row.number, name, self._given)
        origin = Origin(sheet=self._sheet.name, line=row.line, row=row.number)
        draft = Draft(self._profile, self._written_level(row), origin)

        cells = _without_empty_end(row.cells)
        layout = self._layout(draft.level_id, len(cells))
        self._report_if_too_wide(draft, cells)
        cells += [""] * (len(self._headers) - len(cells))
        self._dates.settle(draft, layout, cells)
        layout.fill(draft, cells)

        record = draft.record
        if record.source_id and self._mapping.namespace:
            record.source_id = self._mapping.namespace + record.source_id
            record.namespaced = True
        return draft

    def _control_text(self, control: Control, row: Row) -> str:
        index = self._control_indexes.get(control)
        return "" if index is None else row.cell(index)

    def _written_level(self, row: Row) -> str:
        """The row's own level, or else the mapping's, or else the one that the sheet is named for."""
        if level := self._control_text(Control.LEVEL, row) or self._mapping.level:
            return level
        return self._sheet_level.id if self._sheet_level else ""

    def _layout(self, level_id: str, width: int) -> Layout:
        if width > len(self._headers):
            self._headers += [""] * (width - len(self._headers))
            self._layouts.clear()
        key = (self._profile, level_id)
        if key not in self._layouts:
            self._layouts[key] = Layout(self._profile, level_id, self._headers, self._mapping)
        return self._layouts[key]

    def _report_if_too_wide(self, draft: Draft, cells: list[str]) -> None:
        """In CSV, a cell past the header's end suggests an unquoted separator, which shifts the cells after it."""
        width = len(cells)
        if self._sheet.name is None and self._header.cells and width > len(self._header.cells):
            location = Location(draft.record.origin.row, width)
            draft.remark(Rule.MISALIGNED, column_letters(width), cells[-1], location, Phrase.ROW_TOO_WIDE.fill())


def _without_empty_end(cells: list[str]) -> list[str]:
    """A copy of a row that is not all empty, up to its last text."""
    width = len(cells)
    while not cells[width - 1]:
        width -= 1
    return cells[:width]


@cache
def _footer_pattern() -> re.Pattern[str]:
    footers = word_lists("labels")["footers"]
    labels = "|".join(map(re.escape, footers["labels"]))
    openings = "|".join(map(re.escape, footers["openings"]))
    return re.compile(rf"({labels})\s*([:：\d].*)?|({openings})\b.*", re.IGNORECASE | re.DOTALL)


def _footer(row: Row) -> str:
    """The first text of a row of sums or signatures, or nothing if the row is not one."""
    first, *others = filter(None, row.cells)
    if _footer_pattern().fullmatch(first) and all(cell[0].isdigit() for cell in others):
        return first
    return ""
