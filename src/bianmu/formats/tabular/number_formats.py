"""XLSX number formats that change what a cell means. The workbook reader gives only the number underneath."""

import html
import posixpath
import re
import zipfile
from collections.abc import Iterator

STYLES = "xl/styles.xml"
BLOCK = 1 << 22  # how much of a sheet's XML is searched at a time

CellFormats = dict[tuple[int, int], str]  # format codes by row and column, both from 0

# The built-in formats of Chinese Excel, which the reader takes for plain numbers (ECMA-376 part 1, 18.8.30).
_CHINESE_DATES = (27, 28, 29, 30, 31, 36, 50, 51, 52, 53, 54, 57, 58)
_CHINESE_TIMES = (32, 33, 34, 35, 55, 56)
_CHINESE_MONTHS = (27, 36, 50, 52, 57)  # the dates that show no day
_ORDINARY_DATE = 14
_ORDINARY_TIME = 21
_AS_ORDINARY = dict.fromkeys(_CHINESE_DATES, _ORDINARY_DATE) | dict.fromkeys(_CHINESE_TIMES, _ORDINARY_TIME)
_BUILT_IN_CODES = {2: "0.00", 17: "mmm-yy"} | dict.fromkeys(_CHINESE_MONTHS, "yyyy-m")

_STYLE = re.compile(rb'(?P<start><(?:\w+:)?xf\b[^>]*?numFmtId=")(?P<format>\d{1,9})')
_STYLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,7})"[^>]*? s="(\d{1,9})"')
_LITERAL = r'(?:"[^"]*"|\\.)*'
# As 0000, 0.00 or "TV-"000.
_PADDED = re.compile(rf"(?P<before>{_LITERAL})(?P<whole>0+)(?:\.(?P<decimals>0+))?(?P<after>{_LITERAL})(?:_.)?")
_NOT_A_DATE_PART = re.compile(r'"[^"]*"|\[[^\]]*\]|\\.')
_PARTIAL_DATES = ("y", "ym")


def column_number(letters: bytes) -> int:
    """1 for A, and 27 for AA."""
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number


def with_ordinary_dates(styles: bytes) -> bytes:
    """The styles, with each built-in Chinese date or time format replaced by one that the reader knows."""
    redefined = _defined_codes(styles)

    def ordinary(style: re.Match[bytes]) -> bytes:
        format_id = int(style["format"])
        if format_id not in redefined:
            format_id = _AS_ORDINARY.get(format_id, format_id)
        return style["start"] + b"%d" % format_id

    return _STYLE.sub(ordinary, styles)


def cell_formats(archive: zipfile.ZipFile, styles: bytes) -> dict[str, CellFormats]:
    """By sheet, the cells whose formats pad a number or show only part of a date."""
    codes = _codes_that_matter(styles)
    if not codes:
        return {}
    by_sheet: dict[str, CellFormats] = {}
    for name, path in _sheet_paths(archive):
        formats = by_sheet.setdefault(name, {})
        for letters, row, style in _styled_cells(archive, path):
            if style in codes:
                formats[int(row) - 1, column_number(letters) - 1] = codes[style]
    return by_sheet


def as_displayed(value: object, text: str, code: str) -> str:
    """7 under 0000 is 0007. A typed month is stored as its first day, and shown without it."""
    if isinstance(value, int | float) and (padded := _PADDED.fullmatch(code)):
        return _as_padded(value, padded) or text
    parts = _date_parts(code)
    if parts not in _PARTIAL_DATES or not re.fullmatch(r"\d{4}-\d\d-01", text):
        return text
    if parts == "y" and text.endswith("-01-01"):
        return text.removesuffix("-01-01")
    return text.removesuffix("-01")


def _as_padded(value: float, code: re.Match[str]) -> str:
    """Nothing if the format would round the number."""
    decimals = len(code["decimals"] or "")
    width = len(code["whole"])
    if decimals:
        width += len(".") + decimals
    number = f"{value:0{width}.{decimals}f}"
    if float(number) != value:
        return ""
    return _unquoted(code["before"]) + number + _unquoted(code["after"])


def _unquoted(literal: str) -> str:
    return re.sub(r'"|\\(.)', r"\1", literal)


def _date_parts(code: str) -> str:
    """Which of y, m and d a format shows."""
    for_positive, _, _ = code.partition(";")
    letters = _NOT_A_DATE_PART.sub("", for_positive).lower()
    return "".join(letter for letter in "ymd" if letter in letters)


def _attributes(xml: bytes, tag: str) -> list[dict[str, str]]:
    """The attributes of each element that has a tag, without their prefixes."""
    elements = []
    for start_tag in re.findall(rf"<(?:\w+:)?{tag}\b[^>]*", xml.decode("utf-8", "replace")):
        pairs = re.findall(r'(\w+)="([^"]*)"', start_tag)
        elements.append({name: html.unescape(value) for name, value in pairs})
    return elements


def _defined_codes(styles: bytes) -> dict[int, str]:
    """The workbook's own format codes, by their ids."""
    codes = {}
    for definition in _attributes(styles, "numFmt"):
        codes[int(definition.get("numFmtId", 0))] = definition.get("formatCode", "")
    return codes


def _codes_that_matter(styles: bytes) -> dict[bytes, str]:
    """By a style's index, as cells write it."""
    by_id = _BUILT_IN_CODES | _defined_codes(styles)
    _, _, cell_styles = styles.partition(b"cellXfs")
    by_style = {}
    for index, style in enumerate(_STYLE.finditer(cell_styles)):
        code = by_id.get(int(style["format"]), "")
        pads = code != "0" and _PADDED.fullmatch(code)
        if pads or _date_parts(code) in _PARTIAL_DATES:
            by_style[b"%d" % index] = code
    return by_style


def _sheet_paths(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    """Each sheet's name, and the path of its XML in the archive."""
    relationships = _attributes(archive.read("xl/_rels/workbook.xml.rels"), "Relationship")
    targets = {relationship["Id"]: relationship["Target"] for relationship in relationships}
    for sheet in _attributes(archive.read("xl/workbook.xml"), "sheet"):
        yield sheet["name"], posixpath.join("/xl", targets[sheet["id"]]).lstrip("/")


def _styled_cells(archive: zipfile.ZipFile, path: str) -> Iterator[tuple[bytes, bytes, bytes]]:
    """The column letters, the row and the style of each cell that has one."""
    overlap = b""  # so that a tag across two blocks is found
    with archive.open(path) as stream:
        while block := stream.read(BLOCK):
            yield from _STYLED_CELL.findall(overlap + block)
            overlap = block[-200:]
