"""The details of an XLSX file's sheets, and a copy of it that the workbook library can safely read."""

import html
import io
import re
import shutil
import zipfile
from collections.abc import Iterable, Iterator
from functools import cache
from typing import BinaryIO, NamedTuple

from bianmu.formats.tabular.excel import archive as parts
from bianmu.formats.tabular.excel import number_formats
from bianmu.formats.tabular.excel.details import Details, Place
from bianmu.formats.tabular.merges import Merge
from bianmu.model import limits
from bianmu.model.finding import column_letters

_SMALL_SHEET = 1_000_000  # cells in a rectangle that is never worth closing up
_NO_RESULT = "#FORMULA"  # words/labels.toml has it among the errors
_LAST_COLUMN = 16_384
_CELL = rb"""<(?:\w+:)?c\s(?:[^>]*?\s)?r=["']([A-Z]{1,3})(\d{1,9})["']"""
_FILLED_CELL = re.compile(_CELL + rb"[^>]*(?<!/)>(?!\s*</)")
_WHOLE_CELL = re.compile(rb"<((?:\w+:)?c)(\s[^>]*(?<!/))>(?!\s*</)(.*?)</\1>", re.DOTALL)
_REFERENCE = re.compile(rb"""\sr=["']([A-Z]{1,3})(\d{1,9})["']""")
_STYLE = re.compile(rb"""\ss=["'](\d{1,9})""")
_STYLED_CELL = re.compile(rb"""<(?:\w+:)?c(\s[^>]*?\bs=["']\d[^>]*)""")
_ERROR_MARK = re.compile(rb"""\st=["']e["']""")
_VALUE = re.compile(rb"v>([^<]+)</")
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row(\s[^>]*?\bhidden=["'](?:1|true)[^>]*)""")
_ROW_NUMBER = re.compile(rb"""\sr=["'](\d{1,9})""")
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,9}):([A-Z]{1,3})(\d{1,9})""")
_VALIDATION = re.compile(rb"<((?:\w+:)?dataValidation)(\s[^>]*(?<!/))>(.*?)</\1>", re.DOTALL)
_FORMULA = re.compile(rb"formula1>(?:\s*<\w+:f>)?([^<]+)")
_RANGES = re.compile(rb"""sqref(?:=["']|>)([^<"']+)""")


class Prepared(NamedTuple):
    stream: BinaryIO
    details: dict[str, Details]  # by sheet
    from_1904: bool
    names: dict[str, str]  # the defined ones, with their formulas


def _place(cell_attributes: bytes) -> Place | None:
    reference = _REFERENCE.search(cell_attributes)
    return (int(reference[2]) - 1, parts.column_index(reference[1])) if reference else None


def _codes(archive: zipfile.ZipFile, path: str, by_style: dict[bytes, str]) -> dict[Place, str]:
    """The format of each cell that has one of some styles."""
    codes = {}
    for block in parts.blocks(archive, path) if by_style else ():
        for found in _STYLED_CELL.findall(block):
            style = _STYLE.search(found)
            if style and style[1] in by_style and (place := _place(found)):
                codes[place] = by_style[style[1]]
    return codes


def _note_hidden(block: bytes, details: Details) -> None:
    if b"hidden" not in block:
        return
    numbers = (_ROW_NUMBER.search(found) for found in _HIDDEN_ROW.findall(block))
    details.hidden_rows.update(int(number[1]) for number in numbers if number)
    for columns in parts.attributes(block, "col") if b"cols>" in block else ():
        if parts.is_true(columns.get("hidden")):
            details.hidden_columns.update(range(int(columns["min"]) - 1, min(int(columns["max"]), _LAST_COLUMN)))


def _note_errors(block: bytes, details: Details) -> None:
    """The library gives an error as an empty cell, and likewise a formula that no spreadsheet has worked out."""
    if b'"e"' not in block and b"'e'" not in block and b"f>" not in block:
        return
    for _, found, content in _WHOLE_CELL.findall(block):
        value = _VALUE.search(content)
        is_error = value and _ERROR_MARK.search(found)
        has_no_result = not value and b"f>" in content and b'"str"' not in found
        if (is_error or has_no_result) and (place := _place(found)):
            row, column = place
            details.errors.setdefault(row, {})[column] = _text(value[1]) if value else _NO_RESULT


def _text(xml: bytes) -> str:
    return html.unescape(xml.decode("utf-8", "replace"))


def _lists(block: bytes) -> Iterator[tuple[str, str]]:
    for _, found, content in _VALIDATION.findall(block) if b"dataValidation" in block else ():
        formula = _FORMULA.search(content)
        ranges = _RANGES.search(found + content)
        if b'type="list"' in found and formula and ranges:
            yield _text(ranges[1]), _text(formula[1])


def _merges(block: bytes) -> Iterator[Merge]:
    for left, top, right, bottom in _MERGE.findall(block) if b"mergeCell" in block else ():
        yield Merge(int(top) - 1, parts.column_index(left), int(bottom) - 1, parts.column_index(right))


def _survey(archive: zipfile.ZipFile, path: str) -> Details:
    """The library fills a sheet's whole rectangle, so one that is mostly empty rows or columns is to be closed up."""
    merges: list[Merge] = []
    details = Details(merges=merges)
    letters: set[bytes] = set()
    numbers: set[bytes] = set()
    for block in parts.blocks(archive, path):
        if filled := _FILLED_CELL.findall(block):
            block_letters, block_numbers = zip(*filled, strict=True)
            letters.update(block_letters)
            numbers.update(block_numbers)
        _note_hidden(block, details)
        _note_errors(block, details)
        merges += _merges(block)
        details.lists += _lists(block)
    rows = sorted({int(number) - 1 for number in numbers})
    columns = sorted(map(parts.column_index, letters))
    in_use = len(rows) * len(columns)
    if in_use > limits.SHEET_CELLS:
        raise limits.too_many_cells()
    if in_use and (rows[-1] + 1) * (columns[-1] + 1) > max(2 * in_use, _SMALL_SHEET):
        details.rows, details.columns = rows, columns
    return details


def _closed_up(archive: zipfile.ZipFile, path: str, details: Details) -> Iterator[bytes]:
    """A sheet's XML with only its filled cells, and without its empty rows and columns."""
    new_rows = {row: number for number, row in enumerate(details.rows, 1)}
    new_columns = {column: column_letters(number).encode() for number, column in enumerate(details.columns, 1)}
    yield b"<worksheet><sheetData><row>"
    for block in parts.blocks(archive, path):
        for tag, found, content in _WHOLE_CELL.findall(block):
            if place := _place(found):
                row, column = place
                moved = _REFERENCE.sub(b' r="%s%d"' % (new_columns[column], new_rows[row]), found)
                yield b"<%s%s>%s</%s>" % (tag, moved, content, tag)
    yield b"</row></sheetData></worksheet>"


def _copy(archive: zipfile.ZipFile, replaced: dict[str, Iterable[bytes]]) -> BinaryIO:
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
        for name in dict.fromkeys(archive.namelist()):
            with target.open(name, "w", force_zip64=name in replaced) as out:
                if name in replaced:
                    out.writelines(replaced[name])
                    continue
                with archive.open(name) as content:
                    shutil.copyfileobj(content, out)
    return copy


def _add_codes(details: Details, archive: zipfile.ZipFile, path: str, by_style: dict[bytes, str]) -> None:
    telling = {style: code for style, code in by_style.items() if number_formats.changes_meaning(code)}
    dated = {style: code for style, code in by_style.items() if number_formats.is_date_or_time(code)}
    details.codes = _codes(archive, path, telling)
    all_codes = cache(lambda: _codes(archive, path, dated))
    details.any_code = lambda place: all_codes().get(place, "")


def prepare(archive: zipfile.ZipFile, stream: BinaryIO) -> Prepared:
    """The archive must stay open while the details are used."""
    styles = archive.read(parts.STYLES) if parts.STYLES in archive.namelist() else b""
    by_style = parts.codes_by_style(styles)
    replaced: dict[str, Iterable[bytes]] = {}
    if (mended := parts.with_ordinary_dates(styles)) != styles:
        replaced[parts.STYLES] = [mended]
    by_sheet = {}
    for name, path in parts.sheet_paths(archive).items():
        details = by_sheet[name] = _survey(archive, path)
        _add_codes(details, archive, path, by_style)
        if details.rows:
            replaced[path] = _closed_up(archive, path, details)
    readable = _copy(archive, replaced) if replaced else stream
    return Prepared(readable, by_sheet, parts.counts_from_1904(archive), parts.defined_names(archive))
