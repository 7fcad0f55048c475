"""A user's own sheet with each record's IRI in a column, by which a later load knows the record for sure."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from bianmu.formats import registry
from bianmu.formats.assembly.controls import Control, control_named
from bianmu.formats.opened import OpenedFile, Options, Source, opened
from bianmu.formats.tabular import delimited, reader
from bianmu.formats.tabular.editing import NewColumn, edited_text, edited_workbook
from bianmu.formats.tabular.excel.archive import WORKBOOK
from bianmu.formats.tabular.header import Header
from bianmu.formats.tabular.sheet import Row, Sheet
from bianmu.model import decoding
from bianmu.model.errors import InputError
from bianmu.model.identity import RECORD_IRI

Place = tuple[str | None, int]  # a sheet's name, and a row's number
_SECOND_HEADER = "记录IRI"  # for a sheet that has ids of its own under 记录号
_ASCII_HEADER = "record id"  # for Big5, which lacks simplified characters


class Edited(NamedTuple):
    data: bytes
    replaced: int  # the cells that had another IRI


def _is_ours(cell: str, bases: Sequence[str]) -> bool:
    found = RECORD_IRI.fullmatch(cell)
    return bool(found and found["base"] in bases)


def _iri_column(header: Header, rows: Sequence[Row], record_rows: Sequence[Row], bases: Sequence[str]) -> int:
    """Return the index of the column that is for IRIs already, or else of the first after the table."""
    width = max(index for row in rows for index, cell in enumerate(row.cells, 1) if cell)
    for index in reversed(range(width)):
        name = header.cells[index] if index < len(header.cells) else ""
        cells = [row.cell(index) for row in record_rows if row.cell(index)]
        is_for_ids = control_named(name) is Control.ID if name else bool(cells) and index == width - 1
        if is_for_ids and all(_is_ours(cell, bases) for cell in cells):
            return index
    return width


def _new_column(sheet: Sheet, header: Header, iris: Mapping[int, str], bases: Sequence[str], label: str) -> NewColumn:
    rows = list(sheet.rows())
    record_rows = [row for row in rows if row.number in iris]
    index = _iri_column(header, rows, record_rows, bases)

    def others(row: Row) -> tuple[str, ...]:
        return tuple(row.cell(place) for place in range(max(index, len(header.cells))) if place != index)

    by_cells = {others(row): iris[row.number] for row in record_rows}
    header_rows = [row for row in rows if row.number == header.last or row.cells == header.cells]
    texts = {row.number: by_cells[others(row)] for row in rows if others(row) in by_cells}  # a repeat is read once
    texts |= iris
    if header.cells and not any(header.cells[index : index + 1]):
        label = _SECOND_HEADER if label in header.cells and label != _ASCII_HEADER else label
        texts |= {row.number: label for row in header_rows}
    return NewColumn(index, texts)


def _count_replaced(sheet: Sheet, column: NewColumn) -> int:
    written = ((row.cell(column.position), column.texts.get(row.number)) for row in sheet.rows())
    return sum(bool(old and new) and old != new for old, new in written)


def _label(file: OpenedFile, *, is_text: bool) -> str:
    try:
        Control.ID.label.encode(decoding.detect(file.stream) if is_text else "utf-8")
    except UnicodeEncodeError:
        return _ASCII_HEADER
    return Control.ID.label


def with_iris(source: Source, options: Options, iris: Mapping[Place, str], bases: Sequence[str]) -> Edited:
    """Return a file's bytes with the IRIs of its rows in a column. `bases` are those of the catalogue's IRIs."""
    with opened(source, options) as file:
        form = registry.format_of(file)
        is_text = form.sheets is delimited.sheets
        if form.sheets is None or not (is_text or WORKBOOK in file.members):
            raise InputError(
                "IRIs can be written only into CSV, TSV and XLSX files. Save it as one of those, and load it first",
                "只能将 IRI 写入 CSV、TSV 和 XLSX 文件。请另存为其中一种格式，并先载入",
            )
        label = _label(file, is_text=is_text)
        columns = {}
        replaced = 0
        for sheet, header in reader.tables(form.sheets(file), options):
            if own := {row: iri for (name, row), iri in iris.items() if name == sheet.name}:
                columns[sheet.name or ""] = column = _new_column(sheet, header, own, bases, label)
                replaced += _count_replaced(sheet, column)
        data = edited_text(file, columns[""]) if is_text else edited_workbook(file, columns)
    return Edited(data, replaced)
