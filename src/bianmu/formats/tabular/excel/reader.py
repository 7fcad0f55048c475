"""The sheets of an XLSX, XLS or ODS workbook, with each cell as the text that its user sees."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice

import python_calamine as calamine

from bianmu.formats.opened import OpenedFile
from bianmu.formats.tabular.excel import xlsx
from bianmu.formats.tabular.excel.archive import WORKBOOK, column_index
from bianmu.formats.tabular.excel.details import Details
from bianmu.formats.tabular.excel.values import Texts
from bianmu.formats.tabular.excel.xlsx import Prepared
from bianmu.formats.tabular.merges import Merge, Merges
from bianmu.formats.tabular.sheet import DropDown, Row, Sheet
from bianmu.model import limits
from bianmu.model.errors import BianmuError, InputError

_RANGE = re.compile(r"(?:'?(?P<sheet>.+?)'?!)?\$?([A-Z]{1,3})(?:\$?(\d+))?(?::\$?([A-Z]{1,3})(?:\$?(\d+))?)?")
_MOST_CHOICES = 10_000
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
        return _Workbook(_prepared(file, zipped=zipped)).sheets()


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


def _prepared(file: OpenedFile, *, zipped: bool) -> Prepared:
    if not zipped:
        from bianmu.formats.tabular.excel import xls  # slow to import

        return xls.prepare(file.data())
    stream = io.BytesIO(file.data())  # the sheets may be read after the file is closed
    archive = zipfile.ZipFile(stream)
    limits.check_unpacked(sum(member.file_size for member in archive.infolist()))
    if WORKBOOK in archive.namelist():
        return xlsx.prepare(archive, stream)
    return Prepared(stream, {}, from_1904=False, names={})


class _Workbook:
    """Holds one sheet in memory at a time."""

    def __init__(self, prepared: Prepared) -> None:
        prepared.stream.seek(0)
        self._book = calamine.CalamineWorkbook.from_filelike(prepared.stream)
        self._prepared = prepared
        self._loaded: calamine.CalamineSheet | None = None

    def sheets(self) -> list[Sheet]:
        """The worksheets, and not the charts or macros."""
        found = []
        for sheet in self._book.sheets_metadata:
            if sheet.typ != calamine.SheetTypeEnum.WorkSheet:
                continue
            details = self._details(sheet.name)
            found.append(
                Sheet(
                    name=sheet.name,
                    rows=partial(self._rows, sheet.name),
                    hidden=sheet.visible != calamine.SheetVisibleEnum.Visible,
                    hidden_rows=details.hidden_rows,
                    hidden_columns=details.hidden_columns,
                    drop_downs=partial(self._drop_downs, sheet.name),
                )
            )
        return found

    def _details(self, name: str) -> Details:
        return self._prepared.details.get(name) or Details()

    def _rows(self, name: str) -> Iterator[Row]:
        with _reporting_damage():
            if self._loaded is None or self._loaded.name != name:
                self._loaded = self._book.get_sheet_by_name(name)
            details = self._details(name)
            yield from _rows(self._loaded, details, Texts(details, from_1904=self._prepared.from_1904))

    def _choices(self, own_sheet: str, formula: str) -> tuple[str, ...]:
        """Of a list that is written out, or is a range of cells. None of one that has to be calculated."""
        formula = self._prepared.names.get(formula, formula).lstrip("=")
        if formula.startswith('"'):
            return tuple(formula.strip('"').split(","))
        cells = _RANGE.fullmatch(formula)
        name = (cells["sheet"] or own_sheet).replace("''", "'") if cells else ""
        if not cells or name not in self._book.sheet_names:
            return ()
        _, left, top, right, bottom = cells.groups()
        columns = slice(column_index(left.encode()), column_index((right or left).encode()) + 1)
        numbers = range(int(top or 1), int(bottom or top or _MOST_CHOICES) + 1)
        choices = (cell for row in self._rows(name) if row.number in numbers for cell in row.cells[columns] if cell)
        return tuple(map(str, islice(choices, _MOST_CHOICES)))

    def _drop_downs(self, name: str) -> list[DropDown]:
        lists = self._details(name).lists
        choices = {formula: self._choices(name, formula) for formula in {formula for _, formula in lists}}
        return [DropDown(ranges, choices[formula]) for ranges, formula in lists if choices[formula]]


def _merges(sheet: calamine.CalamineSheet, details: Details) -> Merges:
    if details.merges is not None:
        return Merges(details.merges)
    return Merges(Merge(*first, *last) for first, last in sheet.merged_cell_ranges or ())


def _rows(sheet: calamine.CalamineSheet, details: Details, texts: Texts) -> Iterator[Row]:
    if sheet.start is None:
        return
    _, first_column = sheet.start  # the library leaves out empty columns on the left
    columns = details.columns[first_column:] or range(first_column, first_column + sheet.width)
    width = columns[-1] + 1 if not details.columns else 0
    merges = _merges(sheet, details)
    for given_index, values in enumerate(sheet.iter_rows()):
        index = details.rows[given_index] if details.rows else given_index
        filled = {column: value for column, value in zip(columns, values, strict=False) if value != ""}
        if details.errors:
            filled |= details.errors.get(index, {})
        cells = [""] * max(width, max(filled, default=-1) + 1)
        for column, value in filled.items():
            cells[column] = texts.of(value, (index, column))
        yield merges.row(index, cells)
