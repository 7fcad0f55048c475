"""Workbooks as a format: XLSX is written here, and `excel/` reads XLSX, XLS and ODS."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, BinaryIO

from bianmu.formats.format import Document, Format
from bianmu.formats.opened import OLE_MARK, ZIP_MARK, OpenedFile
from bianmu.formats.tabular import writer as table_writer
from bianmu.formats.tabular.sheet import Sheet
from bianmu.model.datafiles import word_lists
from bianmu.model.errors import UsageError
from bianmu.model.finding import column_letters

# Excel's limits.
CELL_LENGTH = 32_767
_SHEET_NAME_LENGTH = 31
_ROWS_UNDER_HEADER = 1_048_575
_OUTSIDE_SHEET = -1  # what XlsxWriter returns for a cell past the last row or column


def new_workbook(out: BinaryIO, *, row_by_row: bool = False) -> Any:
    """A workbook in which text stays text: nothing becomes a formula, a link or a number.

    One that is written `row_by_row` keeps only the last row in memory.
    """
    import xlsxwriter  # slow to import, and most commands write no workbook

    keeping = {"constant_memory": True, "use_zip64": True} if row_by_row else {"in_memory": True}
    return xlsxwriter.Workbook(out, keeping | {"strings_to_formulas": False, "strings_to_urls": False})


class DropDowns:
    """A workbook's drop-down lists, whose choices stand on a hidden sheet."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._columns: dict[tuple[str, ...], str] = {}  # by choices, a reference to them
        self._name = word_lists("template")["sheets"]["lists"]

    def add(self, sheet: Any, ranges: str, choices: tuple[str, ...]) -> None:
        """It refuses nothing, since a cell may hold several terms or one of the cataloguer's own."""
        if choices not in self._columns:
            letters = column_letters(len(self._columns) + 1)
            self._columns[choices] = f"='{self._name}'!${letters}$1:${letters}${len(choices)}"
        options = {"validate": "list", "source": self._columns[choices], "show_error": False, "multi_range": ranges}
        sheet.data_validation(0, 0, 0, 0, options)

    def finish(self) -> None:
        """Call it after the last sheet has been added."""
        if not self._columns:
            return
        sheet = self._book.add_worksheet(self._name)
        sheet.hide()
        for index, choices in enumerate(self._columns):
            for number, choice in enumerate(choices):
                sheet.write_string(number, index, choice)


def put_row(sheet: Any, number: int, cells: Sequence[str], style: Any = None) -> None:
    """Write texts into a row. Rows count from 0."""
    for column, cell in enumerate(cells):
        if not cell:
            continue
        if len(cell) > CELL_LENGTH or sheet.write_string(number, column, cell, style) == _OUTSIDE_SHEET:
            raise UsageError(
                f"row {number + 1} doesn't fit a worksheet (too many columns or characters); write CSV instead",
                f"第 {number + 1} 行超出工作表的容量（列数或字符数），请改用 CSV",
            )


def _add_sheet(book: Any, name: str, header: Sequence[str], text_style: Any) -> Any:
    sheet = book.add_worksheet(name)
    sheet.freeze_panes(1, 0)
    sheet.set_column(0, min(len(header), 16_000), 18, text_style)
    put_row(sheet, 0, header, book.add_format({"bold": True, "bottom": 1}))
    return sheet


def write(tables: Mapping[str, Iterable[Sequence[str]]], out: BinaryIO) -> None:
    """A sheet for each table, whose first row is its header. One with too many rows goes on in further sheets."""
    with new_workbook(out, row_by_row=True) as book:
        text_style = book.add_format({"num_format": "@"})
        for name, table in tables.items():
            rows = iter(table)
            header = next(rows, [])
            sheet = _add_sheet(book, name, header, text_style)
            for place, cells in enumerate(rows):
                page, number = divmod(place, _ROWS_UNDER_HEADER)
                if page and not number:
                    sheet = _add_sheet(book, f"{name[:24]} ({page + 1})", header, text_style)
                put_row(sheet, number + 1, cells, text_style)


def _write_records(document: Document, out: BinaryIO) -> None:
    sheet_name = document.profile.id[:_SHEET_NAME_LENGTH]
    write({sheet_name: table_writer.rows(document.profile, document.roots)}, out)


def _is_workbook(file: OpenedFile) -> bool:
    return file.first_bytes.startswith((ZIP_MARK, OLE_MARK))


def _sheets(file: OpenedFile) -> list[Sheet]:
    from bianmu.formats.tabular.excel import reader  # slow to import, and every file is sniffed for a workbook

    return reader.sheets(file, zipped=file.first_bytes.startswith(ZIP_MARK))


XLSX = Format(
    "xlsx",
    (".xlsx", ".xlsm", ".xls", ".et", ".ods"),
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    sniff=_is_workbook,
    sheets=_sheets,
    write=_write_records,
    binary=True,
    suffix_decides=False,  # many systems export text under the name .xls
)
