"""Writing one column into a user's own CSV or XLSX file, and leaving all the rest of the file as it is."""

import io
import posixpath
import re
import zipfile
from collections.abc import Mapping
from typing import NamedTuple

from lxml import etree

from bianmu.formats.opened import OpenedFile
from bianmu.formats.tabular import delimited
from bianmu.formats.tabular.excel.archive import attributes, column_index, sheet_paths
from bianmu.model import decoding
from bianmu.model.finding import column_letters

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_RANGE = re.compile(r"(?P<start>[A-Z]+(?P<top>\d+)):(?P<last>[A-Z]+)(?P<bottom>\d+)")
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


def _widen(element: etree._Element, index: int) -> None:
    """Make the range of a sheet, a filter or a table take in a column, or else a sort would leave it behind."""
    extent = _RANGE.fullmatch(element.get("ref", ""))
    if extent and column_index(extent["last"].encode()) < index:
        element.set("ref", f"{extent['start']}:{column_letters(index + 1)}{extent['bottom']}")


def _parsed(xml: bytes) -> etree._Element:
    return etree.fromstring(xml, etree.XMLParser(resolve_entities=False, no_network=True))


def _serialised(root: etree._Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)


def _edited_table(xml: bytes, column: NewColumn) -> bytes:
    """Add the column to an Excel table that ends just before it."""
    root = _parsed(xml)
    extent = _RANGE.fullmatch(root.get("ref", ""))
    columns = root.find("{*}tableColumns")
    if extent is None or columns is None or column_index(extent["last"].encode()) != column.position - 1:
        return xml
    if not (header := column.texts.get(int(extent["top"]))):
        return xml
    for element in (root, *root.iter("{*}autoFilter", "{*}sortState")):
        _widen(element, column.position)
    number = max(int(known.get("id", 0)) for known in columns) + 1
    etree.SubElement(columns, columns[0].tag, {"id": str(number), "name": header})
    columns.set("count", str(len(columns)))
    return _serialised(root)


def _table_paths(archive: zipfile.ZipFile, sheet_path: str) -> list[str]:
    folder, name = posixpath.split(sheet_path)
    relationships = f"{folder}/_rels/{name}.rels"
    if relationships not in archive.namelist():
        return []
    found = attributes(archive.read(relationships), "Relationship")
    targets = [relationship["Target"] for relationship in found if relationship["Type"].endswith("/table")]
    return [posixpath.normpath(posixpath.join("/", folder, target)).lstrip("/") for target in targets]


def _edited_sheet(xml: bytes, column: NewColumn) -> bytes:
    root = _parsed(xml)
    namespace = f"{{{etree.QName(root).namespace}}}"
    for element in root.iter("{*}dimension", "{*}autoFilter", "{*}sortState"):
        _widen(element, column.position)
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
    return _serialised(root)


def edited_workbook(file: OpenedFile, columns: Mapping[str, NewColumn]) -> bytes:
    """Return an XLSX file with a column filled in on each of some sheets. Its other parts keep their bytes."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(file.data())) as old, zipfile.ZipFile(out, "w") as new:
        sheets = {path: columns[name] for name, path in sheet_paths(old).items() if name in columns}
        tables = {table: column for path, column in sheets.items() for table in _table_paths(old, path)}
        for member in old.infolist():
            data = old.read(member)
            if member.filename in sheets:
                data = _edited_sheet(data, sheets[member.filename])
            elif member.filename in tables:
                data = _edited_table(data, tables[member.filename])
            new.writestr(member, data)
    return out.getvalue()
