"""A copy of one of the cataloguer's sheets, with the faulty cells coloured and explained."""

from collections import defaultdict
from typing import Any, NamedTuple

from bianmu.formats.assembly.labels import detect
from bianmu.formats.sources import Options
from bianmu.formats.tabular.cells import as_meant
from bianmu.formats.tabular.header import find_header, head_of
from bianmu.formats.tabular.layout import Layout
from bianmu.formats.tabular.sheet import Moment, Row, Sheet
from bianmu.formats.tabular.workbook import put_row
from bianmu.model.finding import Finding, explain
from bianmu.model.profile import Profile
from bianmu.model.rules import Severity
from bianmu.model.text import Text
from bianmu.validation.report import gravity

LONGEST_CELL = 32_767  # Excel's limit
_MOST_COLUMNS = 16_383  # with one for the findings
_LONGEST_COMMENT = 30_000
_FINDINGS_HEADING = Text("#findings", "#问题")
_COLOURS = {Severity.ERROR: "#F8B9B5", Severity.WARNING: "#FFE699", Severity.INFO: "#DDEBF7"}


class Styles(NamedTuple):
    """One workbook's cell formats."""

    by_severity: dict[str, Any]
    text: Any
    header: Any


def add_styles(book: Any) -> Styles:
    by_severity: dict[str, Any] = {}
    for severity, colour in _COLOURS.items():
        by_severity[severity] = book.add_format({"bg_color": colour, "num_format": "@"})
    text = book.add_format({"num_format": "@"})
    header = book.add_format({"bold": True, "bottom": 1})
    return Styles(by_severity, text, header)


def _first_columns(profile: Profile, header: list[str], options: Options) -> dict[str | None, int]:
    """By clause, the first column of each element, or of anything within it."""
    columns: dict[str | None, int] = {}
    for level_id in profile.levels:
        for column in Layout(profile, level_id, header, options.mapping).columns:
            if column.element is None:
                continue
            for element in (column.element, *column.element.ancestors()):
                columns.setdefault(element.clause, column.index)
    return columns


def _width(sheet: Sheet, header: list[str]) -> int:
    """The number of the cataloguer's own columns: a last column of findings is from an earlier check."""
    width = min(max((len(row.cells) for row in sheet.rows()), default=0), _MOST_COLUMNS)
    if 0 < width == len(header) and header[-1] in _FINDINGS_HEADING:
        return width - 1
    return width


class MarkedSheet:
    """Copies a sheet into a worksheet, and adds a column that gives all the findings of each row."""

    def __init__(self, sheet: Sheet, options: Options, out: Any, styles: Styles, lang: str) -> None:
        given = options.mapping.profile or options.profile
        self._sheet = sheet
        self._header = find_header(head_of(sheet, options.mapping), given, options.mapping)
        profile = given or detect(self._header.cells)
        self._first_columns = _first_columns(profile, self._header.cells, options)
        width = max((len(row.cells) for row in head_of(sheet, options.mapping)), default=0)
        headers = self._header.cells + [""] * (min(width, _MOST_COLUMNS) - len(self._header.cells))
        columns = Layout(profile, profile.default_level.id, headers, options.mapping).columns
        self._elements = {column.index: column.element for column in columns if not column.control}
        self._width = _width(sheet, self._header.cells)
        self._out = out
        self._styles = styles
        self._lang = lang

    def write(self, findings: list[Finding]) -> None:
        # The gravest finding comes first, and gives a cell its colour.
        by_row: dict[int | None, list[Finding]] = defaultdict(list)
        for finding in sorted(findings, key=gravity):
            by_row[finding.row].append(finding)

        self._out.set_column(0, max(self._width - 1, 0), 16, self._styles.text)
        self._out.set_column(self._width, self._width, 90)
        self._out.freeze_panes(self._header.last, 0)
        if self._sheet.hidden:  # or a load of the corrected workbook would publish it
            self._out.hide()
        for row in self._sheet.rows():
            cells = self._texts(row)
            is_header = self._header.first <= row.number <= self._header.last
            row_index = row.number - 1
            put_row(self._out, row_index, cells, self._styles.header if is_header else self._styles.text)
            if row.number in by_row:
                self._mark_cells(row_index, cells, by_row[row.number])
                self._list_findings(row_index, by_row[row.number])
            elif row.number == self._header.last and not self._sheet.holds_notes:
                self._out.write_string(row_index, self._width, _FINDINGS_HEADING.say(self._lang), self._styles.header)

    def _texts(self, row: Row) -> list[str]:
        """The copy has only text, so a date or a time goes in as it was read."""
        cells = row.cells[: self._width]
        for index, cell in enumerate(cells):
            if isinstance(cell, Moment) and index in self._elements:
                cells[index] = as_meant(self._elements[index], cell).text
        return [cell[:LONGEST_CELL] for cell in cells]

    def _column_index(self, finding: Finding) -> int | None:
        if finding.column and finding.value:
            return finding.column - 1
        # A missing value has no cell of its own, so it is marked under its element's header.
        return self._first_columns.get(finding.clause)

    def _mark_cells(self, row_index: int, cells: list[str], findings: list[Finding]) -> None:
        by_column: dict[int, list[Finding]] = defaultdict(list)
        for finding in findings:
            index = self._column_index(finding)
            if index is not None and index < self._width:
                by_column[index].append(finding)
        for index, own in by_column.items():
            text = cells[index] if index < len(cells) else ""
            comment = "\n".join(explain(finding, self._lang) for finding in own)
            self._out.write_string(row_index, index, text, self._styles.by_severity[own[0].severity])
            self._out.write_comment(row_index, index, comment[:_LONGEST_COMMENT], {"x_scale": 2.5})

    def _list_findings(self, row_index: int, findings: list[Finding]) -> None:
        text = "；".join(explain(finding, self._lang) for finding in findings)
        style = self._styles.by_severity[findings[0].severity]
        self._out.write_string(row_index, self._width, text[:LONGEST_CELL], style)
