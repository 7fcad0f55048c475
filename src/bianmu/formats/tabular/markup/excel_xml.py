"""Excel 2003 XML (SpreadsheetML), which many systems export under the name .xls."""

import datetime
from typing import Any

from bianmu.formats.opened import OpenedFile
from bianmu.formats.tabular.excel import number_formats
from bianmu.formats.tabular.excel.details import Details, Place
from bianmu.formats.tabular.excel.values import Texts
from bianmu.formats.tabular.markup.grid import Grid, count
from bianmu.formats.tabular.markup.parsing import attribute, parse
from bianmu.formats.tabular.sheet import Sheet

_NAMED_FORMATS = {"Short Time": "h:mm", "Medium Date": "d-mmm-yy", "Fixed": "0.00"}
_EXACT_DIGITS = 15
_MOST_HIDDEN_COLUMNS = 16_384


def _codes_by_style(root: Any) -> dict[str | None, str]:
    codes = {}
    for style in root.iterfind("{*}Styles/{*}Style"):
        code = attribute(style.find("{*}NumberFormat"), "Format") or ""
        is_a_name = code.istitle() and code.replace(" ", "").isalpha()  # as Short Date is
        codes[attribute(style, "ID")] = _NAMED_FORMATS.get(code, "" if is_a_name else code)
    return codes


def _value(data: Any) -> object:
    text = "".join(data.itertext())
    kind = attribute(data, "Type")
    try:
        if kind == "DateTime":
            moment = datetime.datetime.fromisoformat(text).replace(tzinfo=None)
            return moment.time() if moment.year < 1900 else moment
        is_long_id = text.isdigit() and len(text) > _EXACT_DIGITS
        return float(text) if kind == "Number" and not is_long_id else text
    except ValueError:
        return text


def _note_hidden_columns(table: Any, grid: Grid) -> None:
    index = 0
    for column in table.iterfind("{*}Column"):
        index = count(attribute(column, "Index"), index + 1) - 1
        end = index + count(attribute(column, "Span"), 0) + 1
        if attribute(column, "Hidden") == "1":
            grid.hidden_columns.update(range(index, min(end, _MOST_HIDDEN_COLUMNS)))
        index = end


class _SheetReader:
    def __init__(self, codes: dict[str | None, str]) -> None:
        self._codes_by_style = codes
        self._codes: dict[Place, str] = {}
        self._texts = Texts(
            Details(codes=self._codes, any_code=lambda place: self._codes.get(place, "")), from_1904=False
        )
        self._grid = Grid()

    def _add_cell(self, cell: Any) -> None:
        grid = self._grid
        grid.column = max(count(attribute(cell, "Index"), 0) - 1, grid.column)
        data = cell.find("{*}Data")
        value = "" if data is None else _value(data)
        code = self._codes_by_style.get(attribute(cell, "StyleID"), "")
        place = grid.row, grid.column
        if code and (number_formats.is_date_or_time(code) or number_formats.changes_meaning(code)):
            self._codes[place] = code
        across = count(attribute(cell, "MergeAcross"), 0) + 1
        grid.add(self._texts.of(value, place), across=across, down=count(attribute(cell, "MergeDown"), 0) + 1)

    def read(self, worksheet: Any, number: int) -> Sheet:
        grid = self._grid
        for table in worksheet.iterfind("{*}Table"):
            _note_hidden_columns(table, grid)
            for row in table.iterfind("{*}Row"):
                grid.start_row(max(count(attribute(row, "Index"), 0) - 1, grid.row + 1))
                if attribute(row, "Hidden") == "1":
                    grid.hidden_rows.add(grid.row + 1)
                for cell in row.iterfind("{*}Cell"):
                    self._add_cell(cell)
                grid.row += count(attribute(row, "Span"), 0)
        is_hidden = "Hidden" in (worksheet.findtext("{*}WorksheetOptions/{*}Visible") or "")
        return grid.sheet(attribute(worksheet, "Name") or str(number), hidden=is_hidden)


def sheets(file: OpenedFile) -> list[Sheet]:
    root = parse(file.text().lstrip("\ufeff \t\n").encode(errors="replace"), "utf-8")
    codes = _codes_by_style(root)
    return [_SheetReader(codes).read(sheet, number) for number, sheet in enumerate(root.iterfind("{*}Worksheet"), 1)]
