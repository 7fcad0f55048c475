"""Workbooks: XLSX, XLS and ODS in, XLSX out."""

import datetime
import io
import re
import shutil
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, BinaryIO

import python_calamine as calamine

from bianmu.formats.assembly.draft import trim
from bianmu.formats.format import Document, Format
from bianmu.formats.opened import OpenedFile
from bianmu.formats.tabular import number_formats as displayed
from bianmu.formats.tabular import writer as table_writer
from bianmu.formats.tabular.sheet import Row, Sheet
from bianmu.model import limits
from bianmu.model.errors import BianmuError, InputError, UsageError
from bianmu.values.timecode import clock_text

MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_FAR_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{3})\d')
_LAST_ROW = re.compile(rb'<(?:\w+:)?c r="[A-Z]+(\d+)"')
Formats = dict[str, dict[tuple[int, int], str]]
_CELL_LIMIT = 32_767


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except calamine.PasswordError:
        raise InputError("the workbook has a password; save it without one", "工作簿已加密，请去除密码后另存") from None
    except (BianmuError, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException as error:
        # A panic in the Rust reader arrives as a BaseException.
        expected = (calamine.CalamineError, zipfile.BadZipFile, zlib.error, OSError, EOFError, ValueError, RuntimeError)
        if not isinstance(error, (*expected, OverflowError, KeyError)) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            f"the workbook is damaged, or is not one ({error})", f"工作簿已损坏，或不是工作簿（{error}）"
        ) from None


def _check_extent(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
    """The reader fills a sheet's whole rectangle, so one cell far away would take all memory."""
    width, height = 702, 0
    with archive.open(member) as stream:
        while block := stream.read(1 << 22):
            for letters in set(_FAR_CELL.findall(block)):
                width = max(width, displayed.column_number(letters))
            height = max([height, *map(int, _LAST_ROW.findall(block[-4000:]))])
    if width > 702 and width * height > limits.SHEET_CELLS:
        raise InputError(
            f"a sheet spans more than {limits.SHEET_CELLS} cells; clear the cells far from the table",
            f"工作表的范围超过 {limits.SHEET_CELLS} 个单元格，请清除远离表格的单元格",
        )


def _prepared(stream: BinaryIO) -> tuple[BinaryIO, Formats]:
    """The workbook, checked against the limits and with dates that the reader knows, and its cells' formats."""
    with zipfile.ZipFile(stream) as archive:
        size = sum(member.file_size for member in archive.infolist())
        if size > limits.UNPACKED_SIZE:
            raise limits.too_large(size, limits.UNPACKED_SIZE, "the unpacked workbook", "工作簿解压后")
        for member in archive.infolist():
            if member.filename.startswith("xl/worksheets/"):
                _check_extent(archive, member)
        styles = archive.read(displayed.STYLES) if displayed.STYLES in archive.namelist() else b""
        formats, mended = displayed.cell_formats(archive, styles), displayed.with_ordinary_dates(styles)
        if mended == styles:
            return stream, formats
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
            for member in archive.infolist():
                with target.open(member.filename, "w") as out:
                    shutil.copyfileobj(
                        io.BytesIO(mended) if member.filename == displayed.STYLES else archive.open(member), out
                    )
        return copy, formats


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return trim(cell)
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else f"{cell:.15g}"
    if isinstance(cell, datetime.time):
        return clock_text(cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6)
    if isinstance(cell, datetime.timedelta):
        return clock_text(cell.total_seconds())
    if isinstance(cell, datetime.date):
        moment = cell if isinstance(cell, datetime.datetime) else datetime.datetime.combine(cell, datetime.time())
        # A time past 24 hours, in a format without [h], is a date in the first days of Excel's calendar.
        if moment < datetime.datetime(1900, 2, 1):
            return clock_text((moment - datetime.datetime(1899, 12, 31)).total_seconds())
    return str(cell).removesuffix(" 00:00:00")


class _Workbook:
    """Holds one sheet in memory at a time."""

    def __init__(self, stream: BinaryIO, formats: Formats) -> None:
        self._formats = formats
        self.book = calamine.CalamineWorkbook.from_filelike(stream)
        self._sheet: calamine.CalamineSheet | None = None

    def rows(self, name: str) -> Iterator[Row]:
        with _reading():
            if self._sheet is None or self._sheet.name != name:
                self._sheet = self.book.get_sheet_by_name(name)
            sheet = self._sheet
            if sheet.start is None:
                return
            # A cell merged down a column holds for each of its rows.
            merged: dict[int, list[tuple[int, int]]] = {}
            for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
                merged.setdefault(top, []).append((left, bottom))
            carried: dict[int, tuple[str, int]] = {}
            margin, formats = [""] * sheet.start[1], self._formats.get(name, {})
            for index, values in enumerate(sheet.iter_rows()):
                cells = margin + [_text(value) if value != "" else "" for value in values]
                for column, value in enumerate(values, len(margin)) if formats else ():
                    if code := formats.get((index, column)):
                        cells[column] = displayed.as_displayed(value, cells[column], code)
                for column, (text, bottom) in list(carried.items()):
                    if index > bottom:
                        del carried[column]
                    elif any(cells):
                        cells[column] = text
                carried |= {left: (cells[left], bottom) for left, bottom in merged.get(index, ()) if left < len(cells)}
                yield Row(index + 1, 0, cells)


def sheets(file: OpenedFile) -> list[Sheet]:
    file.check_fits_in_memory()
    stream = file.stream
    with _reading():
        stream.seek(0)
        stream, formats = _prepared(stream) if stream.read(4) == MARKS[0] else (stream, {})
        stream.seek(0)
        workbook = _Workbook(stream, formats)
        names = [s.name for s in workbook.book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet]
        return [Sheet(name, partial(workbook.rows, name)) for name in names]


def new_workbook(out: BinaryIO) -> Any:
    """A workbook in which text stays text: nothing becomes a formula, a link or a number."""
    import xlsxwriter

    return xlsxwriter.Workbook(out, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False})


def put_row(sheet: Any, number: int, cells: Sequence[str], style: Any = None) -> None:
    for column, cell in enumerate(cells):
        if len(cell) > _CELL_LIMIT or (cell and sheet.write_string(number, column, cell, style) == -1):
            raise UsageError(
                f"row {number + 1} doesn't fit a worksheet (too many rows, columns or characters); write CSV instead",
                f"第 {number + 1} 行超出工作表的容量（行数、列数或字符数），请改用 CSV",
            )


def write(tables: dict[str, list[list[str]]], out: BinaryIO) -> None:
    """A sheet for each table, whose first row is its header."""
    book = new_workbook(out)
    bold, text = book.add_format({"bold": True, "bottom": 1}), book.add_format({"num_format": "@"})
    for name, rows in tables.items():
        sheet = book.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        sheet.set_column(0, min(max(map(len, rows), default=1), 16_000), 18, text)
        for number, cells in enumerate(rows):
            put_row(sheet, number, cells, text if number else bold)
    book.close()


def _write_records(document: Document, out: BinaryIO) -> None:
    write({document.profile.id[:31]: table_writer.rows(document.profile, document.roots)}, out)


def _is_workbook(file: OpenedFile) -> bool:
    return file.first_bytes.startswith(MARKS)


XLSX = Format(
    "xlsx",
    (".xlsx", ".xlsm", ".xls", ".et", ".ods"),
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    sniff=_is_workbook,
    sheets=sheets,
    write=_write_records,
    binary=True,
    suffix_decides=False,  # many systems export text under the name .xls
)
