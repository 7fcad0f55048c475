"""Writing one column into a user's own CSV or XLSX file, and leaving all the rest of the file as it is."""

import io
import re
import zipfile
from collections.abc import Mapping
from typing import NamedTuple

from lxml import etree

from bianmu.formats.opened import OpenedFile
from bianmu.formats.tabular import delimited
from bianmu.formats.tabular.excel.archive import column_index, sheet_paths
from bianmu.model import decoding
from bianmu.model.finding import column_letters

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_LETTERS = re.compile("[A-Z]+")


class NewColumn(NamedTuple):
    position: int  # from 0
    texts: dict[int, str]  # by the row's number. None needs quoting


def _written_cells(row: str, delimiter: str, *, quoted: bool) -> list[str]:
    """Split a row into its cells as they are written, with their quotation marks and spaces."""
    if not quoted:
        return row.split(delimiter)
    mark = re.escape(delimiter)
    return re.findall(f'( *"(?:[^"]|"")*+"|[^{mark}]*){mark}', row + delimiter)


def edited_text(file: OpenedFile, column: NewColumn) -> bytes:
    """Return a CSV or TSV file with a column filled in, in its own encoding and with its own line ends."""
    delimiter, quoted = delimited.dialect(file)
    encoding = decoding.detect(file.stream)
    lines = _LINE.findall(file.data().decode(encoding))
    (sheet,) = delimited.sheets(file)
    starts = [row.line - 1 for row in sheet.rows()]
    edited = []
    for number, (start, end) in enumerate(zip(starts, [*starts[1:], len(lines)], strict=True), 1):
        written = "".join(lines[start:end])
        row = written.rstrip("\r\n")
        if number not in column.texts:
            edited.append(written)
            continue
        cells = _written_cells(row, delimiter, quoted=quoted)
        cells += [""] * (column.position + 1 - len(cells))
        cells[column.position] = column.texts[number]
        edited.append(delimiter.join(cells) + written[len(row) :])
    return "".join(edited).encode(encoding)


def _cell_at(row: etree._Element, number: int, index: int) -> etree._Element:
    """Return a row's cell in a column, which is added in its place if the row has none there."""
    namespace = f"{{{etree.QName(row).namespace}}}"
    cell_index = -1
    place = 0
    for cell in row.iterfind(namespace + "c"):
        letters = _LETTERS.match(cell.get("r", ""))
        cell_index = column_index(letters[0].encode()) if letters else cell_index + 1
        if cell_index == index:
            return cell
        if cell_index < index:
            place += 1
    cell = row.makeelement(namespace + "c", {"r": f"{column_letters(index + 1)}{number}"})
    row.insert(place, cell)
    return cell


def _widen(dimension: etree._Element, index: int) -> None:
    """Make a sheet's stated range take in a column, since some programs read no further."""
    extent = re.fullmatch(r"([A-Z]+\d+):([A-Z]+)(\d+)", dimension.get("ref", ""))
    if extent and column_index(extent[2].encode()) < index:
        dimension.set("ref", f"{extent[1]}:{column_letters(index + 1)}{extent[3]}")


def _edited_sheet(xml: bytes, column: NewColumn) -> bytes:
    root = etree.fromstring(xml, etree.XMLParser(resolve_entities=False, no_network=True))
    namespace = f"{{{etree.QName(root).namespace}}}"
    for dimension in root.iterfind(namespace + "dimension"):
        _widen(dimension, column.position)
    number = 0
    for row in root.iterfind(f"{namespace}sheetData/{namespace}row"):
        number = int(row.get("r", number + 1))
        if number not in column.texts:
            continue
        row.attrib.pop("spans", "")
        cell = _cell_at(row, number, column.position)
        cell[:] = []
        cell.set("t", "inlineStr")
        etree.SubElement(etree.SubElement(cell, namespace + "is"), namespace + "t").text = column.texts[number]
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)


def edited_workbook(file: OpenedFile, columns: Mapping[str, NewColumn]) -> bytes:
    """Return an XLSX file with a column filled in on each of some sheets. Its other parts keep their bytes."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(file.data())) as old, zipfile.ZipFile(out, "w") as new:
        by_path = {path: columns[name] for name, path in sheet_paths(old).items() if name in columns}
        for member in old.infolist():
            data = old.read(member)
            new.writestr(member, _edited_sheet(data, by_path[member.filename]) if member.filename in by_path else data)
    return out.getvalue()
