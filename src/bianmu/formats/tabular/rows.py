"""The rows of one sheet, once its header is found: which of them are records, and of which level."""

from collections.abc import Iterator

from bianmu.formats.assembly.controls import Control
from bianmu.formats.assembly.draft import Draft
from bianmu.formats.assembly.labels import profile_named_at
from bianmu.formats.opened import Options
from bianmu.formats.tabular.cells import CellMender
from bianmu.formats.tabular.dates import DateOrders
from bianmu.formats.tabular.furniture import Furniture, furniture, titles_above
from bianmu.formats.tabular.habits import ColumnHabits
from bianmu.formats.tabular.header import Header, distinct
from bianmu.formats.tabular.layout import Layout
from bianmu.formats.tabular.repeats import ReadRow
from bianmu.formats.tabular.sheet import Row, Sheet
from bianmu.model.finding import column_letters
from bianmu.model.identity import RECORD_IRI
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
        self._hidden_rows: list[int] = []
        self._hidden_columns: dict[int, tuple[int, str]] = {}  # by index, the first row with a value, and the header
        self._start_table(header)

    def _start_table(self, header: Header) -> None:
        self._header = header
        self._column_headers = list(header.cells)  # with an empty one for each further cell of the widest row so far
        self._labelled_columns = len(distinct(header.cells))
        self._table_key = "\t".join((self._sheet_level.id if self._sheet_level else "", *header.cells))
        self._mender = CellMender()
        self._habits = ColumnHabits(self._sheet, header.last)
        self._layouts: dict[tuple[Profile, str], Layout] = {}
        self._dates = DateOrders(self._sheet, self._mapping.date_order)
        columns = self._layout(self._profile.default_level.id, 0).columns
        self._control_indexes = {column.control: column.index for column in columns if column.control}

    def records(self, *, may_join_earlier_sheet: bool) -> Iterator[ReadRow]:
        """A sheet of segments may join the sheets before it if they had just one top-level record."""
        is_segments_sheet = self._sheet_level is not None and self._sheet_level.is_segment
        apart = is_segments_sheet and Control.LEVEL not in self._control_indexes and not may_join_earlier_sheet
        for draft, text in self._drafts():
            yield ReadRow(draft.finish(apart=apart), text)
        self._report_hidden()

    def _drafts(self) -> Iterator[tuple[Draft, str]]:
        """Each with the text that a repeat is known by. One is given once the next row proves to be no more of it."""
        last: Draft | None = None
        text = ""
        for row in self._body():
            if last and row.carried and self._add_if_more_of(last, row):
                text += "\t".join(row.cells)
                continue
            if last:
                yield last, text
            draft, cells = self._draft(row)
            text = "\t".join((self._table_key, *cells))
            has_content = draft.record.values or draft.record.unknown or self._control_text(Control.LEVEL, row)
            last = draft if has_content else None
            if not has_content:
                self._report_no_record(row, draft)
        if last:
            yield last, text

    def _report_no_record(self, row: Row, draft: Draft) -> None:
        """Of a row that gave no value. A number alone is no loss, since empty rows are often numbered."""
        for remark in draft.record.remarks:
            self._pending.append(stray(self._sheet, row.number, remark.value, remark.detail))
        words = [cell for cell in row.cells if cell and not cell.isdigit()]
        if words and self._mapping.columns and not draft.record.remarks:
            self._pending.append(stray(self._sheet, row.number, words[0], Phrase.ONLY_LEFT_OUT.fill()))

    def _body(self) -> Iterator[Row]:
        """The rows that hold values."""
        titles = set() if self._header.cells else titles_above(self._sheet.rows())
        for written in self._sheet.rows():
            row = self._without_empty_marks(written)
            if row.number <= self._header.last:
                self._report_if_above_header(row)
            elif not any(row.cells) or self._start_over_if_header(written):
                continue
            elif row.number in titles:
                self._pending.append(stray(self._sheet, row.number, "".join(row.cells), Phrase.HEADING_ROW.fill()))
            elif found := furniture(row, self._labelled_columns) or self._beside_table(row):
                self._pending.append(stray(self._sheet, row.number, found.text, found.why))
            else:
                if row.number in self._sheet.hidden_rows:
                    self._hidden_rows.append(row.number)
                yield row

    def _beside_table(self, row: Row) -> Furniture | None:
        """A note off to the right of the header, in no column that the mapping names."""
        if row.cells[0] or not self._labelled_columns:
            return None
        first = next(index for index, cell in enumerate(row.cells) if cell)
        if any(self._header.cells[first:]) or self._mapping.target("", first + 1):
            return None
        return Furniture(row.cells[first], Phrase.BESIDE_TABLE.fill())

    def _report_hidden(self) -> None:
        """A filter hides rows too, so what is hidden is read."""
        name = self._sheet.name or ""
        for place in self._sheet.hidden_texts:
            self._pending.append(Remark(Rule.HIDDEN, name, "", place, Phrase.HIDDEN_TEXT.fill()))
        if self._hidden_rows:
            why = Phrase.HIDDEN_ROWS.fill(count=len(self._hidden_rows))
            self._pending.append(Remark(Rule.HIDDEN, name, "", Location(self._hidden_rows[0]), why))
        for index, (row_number, header) in sorted(self._hidden_columns.items()):
            self._pending.append(
                Remark(Rule.HIDDEN, name, header, Location(row_number, index + 1), Phrase.HIDDEN_COLUMN.fill())
            )

    def _without_empty_marks(self, row: Row) -> Row:
        marks = self._mapping.empty
        if not marks:
            return row
        return row._replace(cells=["" if cell in marks else cell for cell in row.cells])

    def _report_if_above_header(self, row: Row) -> None:
        """A title above the table is no loss, but a row that is nearly full may have been a record."""
        filled = len([cell for cell in row.cells if cell])
        may_be_upper_half = self._mapping.header == row.number + 1
        if row.number < self._header.first and not may_be_upper_half and filled > max(2, len(self._column_headers) / 2):
            self._pending.append(stray(self._sheet, row.number, " ".join(row.cells), Phrase.ABOVE_HEADER.fill()))

    def _start_over_if_header(self, row: Row) -> bool:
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

    def _draft(self, row: Row) -> tuple[Draft, list[str]]:
        """With its cells as they were read, ditto marks filled in."""
        if name := self._control_text(Control.PROFILE, row):
            self._profile = profile_named_at(row.number, name, self._given)
        origin = Origin(sheet=self._sheet.name, line=row.line, row=row.number)
        draft = Draft(self._profile, self._written_level(row), origin)

        cells = _without_empty_end(row.cells)
        if self._ends_with_unlabelled_iri(cells):
            draft.set_control(Control.ID, cells.pop(), Location(row.number, len(cells) + 1))
            cells = _without_empty_end(cells)
        layout = self._layout(draft.level_id, len(cells))
        self._report_if_too_wide(draft, cells)
        width = len(cells)
        cells += [""] * (len(self._column_headers) - width)
        self._fill(draft, layout, cells)

        record = draft.record
        if record.source_id != record.claim and self._mapping.namespace:
            record.source_id = self._mapping.namespace + record.source_id
            record.namespaced = True
        return draft, cells[:width]

    def _ends_with_unlabelled_iri(self, cells: list[str]) -> bool:
        """Tell whether a row's last cell is its record's IRI, in a column with no header and no mapping."""
        if any(self._header.cells[len(cells) - 1 :]) or self._mapping.target("", len(cells)):
            return False
        return bool(RECORD_IRI.fullmatch(cells[-1])) and any(cells[:-1])

    def _fill(self, draft: Draft, layout: Layout, cells: list[str]) -> None:
        if self._sheet.hidden_columns:
            for column in layout.columns:
                if column.element and cells[column.index] and column.index in self._sheet.hidden_columns:
                    self._hidden_columns.setdefault(column.index, (draft.record.origin.row, column.header))
        self._mender.mend(draft, layout.columns, cells)
        self._dates.settle(draft, layout, cells)
        layout.fill(draft, cells, self._habits.of)

    def _add_if_more_of(self, draft: Draft, row: Row) -> bool:
        """Add a row to the record above it, if the two share a merged title and are one record."""
        layout = self._layout(draft.level_id, len(_without_empty_end(row.cells)))
        cells = layout.own_part([row.cell(index) for index in range(len(self._column_headers))], row.carried)
        if cells is None:
            return False
        record = draft.record
        draft.remark(Rule.INTERPRETED, "", record.title, Location(row.number), Phrase.MERGED_ROWS.fill())
        first = record.origin
        record.origin = first._replace(row=row.number)  # so that the values are located in their own row
        self._fill(draft, layout, cells)
        record.origin = first
        return True

    def _control_text(self, control: Control, row: Row) -> str:
        index = self._control_indexes.get(control)
        return "" if index is None else row.cell(index)

    def _written_level(self, row: Row) -> str:
        """The row's own level, or else the mapping's, or else the one that the sheet is named for."""
        if level := self._control_text(Control.LEVEL, row) or self._mapping.level:
            return level
        return self._sheet_level.id if self._sheet_level else ""

    def _layout(self, level_id: str, width: int) -> Layout:
        if width > len(self._column_headers):
            self._column_headers += [""] * (width - len(self._column_headers))
            self._layouts.clear()
        key = (self._profile, level_id)
        if key not in self._layouts:
            self._layouts[key] = Layout(self._profile, level_id, self._column_headers, self._mapping)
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
