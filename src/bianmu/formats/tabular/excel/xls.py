"""The details of the sheets of an Excel 97 file."""

import io
from typing import Any

import xlrd

from bianmu.formats.tabular.excel import number_formats
from bianmu.formats.tabular.excel.details import Details, Place
from bianmu.formats.tabular.excel.xlsx import Prepared

_FIRST_OWN_FORMAT = 164


def _code(book: Any, style: int) -> str:
    format_id = book.xf_list[style].format_key
    if format_id < _FIRST_OWN_FORMAT:
        return number_formats.BUILT_IN.get(format_id, "")
    return str(book.format_map[format_id].format_str)


def _details(book: Any, sheet: Any) -> Details:
    details = Details(
        hidden_rows={index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden},
        hidden_columns={index for index, column in sheet.colinfo_map.items() if column.hidden},
    )
    codes: dict[Place, str] = {}
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                details.errors.setdefault(row, {})[column] = xlrd.error_text_from_code[sheet.cell_value(row, column)]
            elif kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                codes[row, column] = _code(book, sheet.cell_xf_index(row, column))
    details.codes = {place: code for place, code in codes.items() if code and code != "0"}
    details.any_code = lambda place: codes.get(place, "")
    return details


def prepare(data: bytes) -> Prepared:
    """A file that this library can't follow is left to the other, which reads it or says why not."""
    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
        details = {sheet.name: _details(book, sheet) for sheet in book.sheets()}
    except Exception:  # it has no one error for a file that is not as it expects
        return Prepared(io.BytesIO(data), {}, from_1904=False, names={})
    return Prepared(io.BytesIO(data), details, bool(book.datemode), {})
