"""A sheet that says which file, or which address, is which record's."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote, urlsplit

from bianmu.formats.sources import Source, named_sheets
from bianmu.formats.tabular.sheet import Row, Sheet
from bianmu.media import clock
from bianmu.media.files import shown
from bianmu.model.datafiles import word_lists
from bianmu.model.errors import InputError, within
from bianmu.model.folding import label_key, narrow
from bianmu.model.media_notes import Note
from bianmu.model.text import excerpt

_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".et", ".ods", ".csv", ".tsv", ".txt")
_LONGEST_ADDRESS = 2000
_ANY_RATE = 30000 / 1001  # which allows every time code that any system does
_HEADER_WITHIN = 10  # rows


class Pair(NamedTuple):
    place: str  # its sheet and row
    path: Path | None
    address: str
    record: str
    offset: str


class UnreadColumn(NamedTuple):
    header: str


class _Columns(NamedTuple):
    """Each has its indexes, the best first. A row's first cell that is filled counts."""

    file: list[int]
    record: list[int]
    offset: list[int]
    units: dict[int, str]  # by index, what a header has in brackets


def is_sheet(path: Path) -> bool:
    return path.suffix.lower() in _SUFFIXES and not path.is_dir()


def _columns(row: Row) -> _Columns:
    words = word_lists("media")
    spellings = words["pairs"] | {"file": words["pairs"]["file"] + words["labels"][Note.FILE]}
    parts = [narrow(cell).removesuffix(")").partition("(") for cell in row.cells]
    headers = [label_key(name) for name, _, _ in parts]

    def indexes(name: str) -> list[int]:
        keys = dict.fromkeys(map(label_key, spellings[name]))
        return [index for key in keys for index, header in enumerate(headers) if header == key]

    units = {index: unit for index, (_, _, unit) in enumerate(parts)}
    return _Columns(indexes("file"), indexes("record"), indexes("offset"), units)


def checked_address(written: str) -> str:
    """As an IRI that a fragment can be added to."""
    try:
        parts = urlsplit(written)
        host = (parts.hostname or "").encode("idna").decode()
        port = f":{parts.port}" if parts.port else ""
    except ValueError:
        host = port = ""
    is_plain_host = host.replace(".", "").replace("-", "").replace("_", "").isalnum()
    if (
        not is_plain_host
        or parts.scheme not in ("http", "https")
        or "@" in parts.netloc
        or parts.fragment
        or len(written) > _LONGEST_ADDRESS
    ):
        raise InputError(
            f"“{excerpt(written)}” is not an http or https address without a password or a #",
            f"“{excerpt(written)}”不是有效的 http 或 https 地址（不得含有密码或 #）",
        )
    rest = parts.path + (f"?{parts.query}" if parts.query else "")
    escaped = re.sub(r"%(?![0-9A-Fa-f]{2})", "%25", quote(rest, safe="%/?:@!$&'()*+,;=~"))
    return f"{parts.scheme}://{host}{port}{escaped}"


def _cells(row: Row, indexes: list[int]) -> list[str]:
    return [str(row.cell(index)) for index in indexes if row.cell(index)]


def _offset(row: Row, columns: _Columns) -> str:
    """A bare number takes its header's unit, as under 偏移（帧）."""
    for index in columns.offset:
        if text := str(row.cell(index)):
            return text + columns.units[index] if clock.is_bare_number(text.lstrip("-")) else text
    return ""


def _pairs(row: Row, columns: _Columns, place: str, folder: Path) -> list[Pair]:
    """Several, if the row has both a file and an address."""
    files, records = _cells(row, columns.file), _cells(row, columns.record)
    if not files:
        return []
    if not records:
        raise InputError("the row names no record", "该行未填写记录")
    offset = _offset(row, columns)
    if offset and clock.offset_seconds(offset, _ANY_RATE) is None:
        raise InputError(
            f"the offset “{excerpt(offset)}” is neither seconds nor a time code",
            f"偏移“{excerpt(offset)}”既不是秒数，也不是时码",
        )
    pairs = []
    for file in files:
        if "://" in file:
            pairs.append(Pair(place, None, checked_address(file), records[0], offset))
        else:
            pairs.append(Pair(place, folder / file.replace("\\", "/"), "", records[0], offset))
    return pairs


def _of_sheet(sheet: Sheet, path: Path) -> Iterator[Pair | UnreadColumn | InputError]:
    name = f"{shown(path)}:{sheet.name}!" if sheet.name else f"{shown(path)}:"
    columns = None
    for row in sheet.rows():
        if columns:
            try:
                yield from _pairs(row, columns, f"{name}{row.number}", path.parent)
            except InputError as error:
                yield within(f"{name}{row.number}", error)
        elif (header := _columns(row)).file and header.record:
            columns = header
            read = {*header.file, *header.record, *header.offset}
            yield from (UnreadColumn(cell) for index, cell in enumerate(row.cells) if cell and index not in read)
        elif row.number > _HEADER_WITHIN:
            return


def read_pairs(path: Path) -> list[Pair | UnreadColumn | InputError]:
    """Paths count from the sheet's own folder."""
    try:
        sheets = named_sheets(Source(str(path)))
    except InputError as error:
        return [error]
    found = [pair for sheet in sheets if not sheet.holds_notes for pair in _of_sheet(sheet, path)]
    nothing = InputError(
        "it pairs no file with a record. It needs the columns file and record, and may have offset",
        "其中没有文件与记录的对应关系。表格须有“文件”和“记录”两列，还可以有“偏移”列",
    )
    is_blank = all(isinstance(one, UnreadColumn) for one in found)
    return [within(shown(path), nothing)] if is_blank else found
