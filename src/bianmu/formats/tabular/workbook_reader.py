"""The sheets of an XLSX, XLS or ODS workbook, with each cell as the text that its user sees."""

import datetime
import io
import re
import shutil
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import BinaryIO, NamedTuple

import python_calamine as calamine

from bianmu.formats.assembly.splitting import trim
from bianmu.formats.opened import OpenedFile
from bianmu.formats.tabular import number_formats
from bianmu.formats.tabular.number_formats import BLOCK, STYLES, CellFormats
from bianmu.formats.tabular.sheet import Row, Sheet
from bianmu.model import limits
from bianmu.model.errors import BianmuError, InputError
from bianmu.values.timecode import clock_text

_NEAR_COLUMNS = 702  # A to ZZ
_FAR_COLUMN = re.compile(rb'<(?:\w+:)?c r="([A-Z]{3})\d')
_ROW_NUMBER = re.compile(rb'<(?:\w+:)?c r="[A-Z]+(\d+)"')
_DAY_ZERO = datetime.datetime(1899, 12, 31)  # of Excel's calendar
_FIRST_REAL_DATE = datetime.datetime(1900, 2, 1)
_DAMAGE = (
    calamine.CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
)


def sheets(file: OpenedFile, *, zipped: bool) -> list[Sheet]:
    file.check_fits_in_memory()
    with _reporting_damage():
        stream = file.stream
        stream.seek(0)
        formats: dict[str, CellFormats] = {}
        if zipped:
            stream, formats = _prepared(stream)
            stream.seek(0)
        return _Workbook(stream, formats).sheets()


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except calamine.PasswordError:
        raise InputError("the workbook has a password; save it without one", "工作簿已加密，请去除密码后另存") from None
    except (BianmuError, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException as error:
        # A panic in the Rust reader arrives as a BaseException, of a class that can't be imported.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            f"the workbook is damaged, or is not one ({error})", f"工作簿已损坏，或不是工作簿（{error}）"
        ) from None


def _prepared(stream: BinaryIO) -> tuple[BinaryIO, dict[str, CellFormats]]:
    """The workbook, checked against the limits and with dates that the reader knows, and its cells' formats."""
    with zipfile.ZipFile(stream) as archive:
        _check_limits(archive)
        styles = archive.read(STYLES) if STYLES in archive.namelist() else b""
        formats = number_formats.cell_formats(archive, styles)
        mended = number_formats.with_ordinary_dates(styles)
        if mended != styles:
            stream = _with_styles(archive, mended)
    return stream, formats


def _check_limits(archive: zipfile.ZipFile) -> None:
    size = sum(member.file_size for member in archive.infolist())
    if size > limits.UNPACKED_SIZE:
        raise limits.too_large(size, limits.UNPACKED_SIZE, "the unpacked workbook", "工作簿解压后")
    for member in archive.infolist():
        if member.filename.startswith("xl/worksheets/"):
            _check_extent(archive, member)


def _check_extent(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
    """The reader fills a sheet's whole rectangle, so one cell far away would take all memory."""
    width = _NEAR_COLUMNS
    height = 0
    with archive.open(member) as stream:
        while block := stream.read(BLOCK):
            for letters in set(_FAR_COLUMN.findall(block)):
                width = max(width, number_formats.column_number(letters))
            for row_number in _ROW_NUMBER.findall(block[-4000:]):  # rows are in order, so the end has the highest
                height = max(height, int(row_number))
    if width > _NEAR_COLUMNS and width * height > limits.SHEET_CELLS:
        raise InputError(
            f"a sheet spans more than {limits.SHEET_CELLS} cells; clear the cells far from the table",
            f"工作表的范围超过 {limits.SHEET_CELLS} 个单元格，请清除远离表格的单元格",
        )


def _with_styles(archive: zipfile.ZipFile, styles: bytes) -> BinaryIO:
    """A copy of the workbook in memory, with other styles."""
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
        for member in archive.infolist():
            content = io.BytesIO(styles) if member.filename == STYLES else archive.open(member)
            with content, target.open(member.filename, "w") as out:
                shutil.copyfileobj(content, out)
    return copy


class _Workbook:
    """Holds one sheet in memory at a time."""

    def __init__(self, stream: BinaryIO, formats: dict[str, CellFormats]) -> None:
        self._book = calamine.CalamineWorkbook.from_filelike(stream)
        self._formats = formats
        self._loaded: calamine.CalamineSheet | None = None

    def sheets(self) -> list[Sheet]:
        """The worksheets, and not the charts or macros."""
        names = [sheet.name for sheet in self._book.sheets_metadata if sheet.typ == calamine.SheetTypeEnum.WorkSheet]
        return [Sheet(name, partial(self._rows, name)) for name in names]

    def _rows(self, name: str) -> Iterator[Row]:
        with _reporting_damage():
            if self._loaded is None or self._loaded.name != name:
                self._loaded = self._book.get_sheet_by_name(name)
            yield from _rows(self._loaded, self._formats.get(name, {}))


def _rows(sheet: calamine.CalamineSheet, formats: CellFormats) -> Iterator[Row]:
    if sheet.start is None:
        return
    _, first_column = sheet.start
    margin = [""] * first_column  # the reader leaves out empty columns on the left
    merges = _MergedDown(sheet.merged_cell_ranges or ())
    for index, values in enumerate(sheet.iter_rows()):
        cells = margin + [_text(value) if value != "" else "" for value in values]  # most are empty, and need no call
        if formats:
            for column, value in enumerate(values, first_column):
                if code := formats.get((index, column)):
                    cells[column] = number_formats.as_displayed(value, cells[column], code)
        merges.fill(index, cells)
        yield Row(index + 1, 0, cells)


class _Carried(NamedTuple):
    text: str
    last_row: int


class _MergedDown:
    """A cell merged down a column holds for each of its rows."""

    def __init__(self, ranges: Sequence[tuple[tuple[int, int], tuple[int, int]]]) -> None:
        self._starting: dict[int, dict[int, int]] = {}  # by first row and column, the last row
        for (top, left), (bottom, _) in ranges:
            self._starting.setdefault(top, {})[left] = bottom
        self._carried: dict[int, _Carried] = {}  # by column

    def fill(self, row: int, cells: list[str]) -> None:
        """Put the merged texts into the next row, unless it is empty."""
        for column, carried in list(self._carried.items()):
            if row > carried.last_row:
                del self._carried[column]
            elif any(cells):
                cells[column] = carried.text
        for column, last_row in self._starting.get(row, {}).items():
            if column < len(cells):
                self._carried[column] = _Carried(cells[column], last_row)


def _text(value: object) -> str:
    if isinstance(value, str):
        return trim(value)
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else f"{value:.15g}"
    if isinstance(value, datetime.time):
        return clock_text(value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6)
    if isinstance(value, datetime.timedelta):
        return clock_text(value.total_seconds())
    if isinstance(value, datetime.date):
        return _date_text(value)
    return str(value)


def _date_text(date: datetime.date) -> str:
    moment = date if isinstance(date, datetime.datetime) else datetime.datetime.combine(date, datetime.time())
    # A time past 24 hours, in a format without [h], is a date in the first days of Excel's calendar.
    if moment < _FIRST_REAL_DATE:
        return clock_text((moment - _DAY_ZERO).total_seconds())
    return str(moment).removesuffix(" 00:00:00")
