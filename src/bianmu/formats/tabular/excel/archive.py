"""The parts of an XLSX file. They are searched rather than parsed, which is many times quicker."""

import html
import posixpath
import re
import zipfile
from collections.abc import Iterator

from bianmu.formats.tabular.excel import number_formats

STYLES = "xl/styles.xml"
WORKBOOK = "xl/workbook.xml"
_BLOCK = 1 << 22  # how much of a sheet's XML is searched at a time
_ORDINARY_DATE = 14
_ORDINARY_TIME = 21
_STYLE = re.compile(rb'(?P<start><(?:\w+:)?xf\b[^>]*?numFmtId=")(?P<format>\d{1,9})')
_DEFINED_NAME = re.compile(r'<(?:\w+:)?definedName\b[^>]*?\bname="([^"]*)"[^>]*>([^<]*)')


def column_index(letters: bytes) -> int:
    """0 for A, and 26 for AA."""
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1


def attributes(xml: bytes, tag: str) -> list[dict[str, str]]:
    """The attributes of each element that has a tag, without their prefixes."""
    elements = []
    for start_tag in re.findall(rf"<(?:\w+:)?{tag}\b[^>]*", xml.decode("utf-8", "replace")):
        pairs = re.findall(r"""(\w+)=(["'])(.*?)\2""", start_tag)
        elements.append({name: html.unescape(value) for name, _, value in pairs})
    return elements


def is_true(flag: str | None) -> bool:
    return flag in ("1", "true")


def blocks(archive: zipfile.ZipFile, path: str) -> Iterator[bytes]:
    """A sheet's XML in pieces, cut between rows where it has any."""
    rest = b""
    with archive.open(path) as stream:
        while more := stream.read(_BLOCK):
            block = rest + more
            end = block.rfind(b"row>") + len(b"row>")
            if end < len(b"row>"):
                end = block.rfind(b">") + 1 if len(block) > 4 * _BLOCK else 0
            yield block[:end]
            rest = block[end:]
    yield rest


def sheet_paths(archive: zipfile.ZipFile) -> dict[str, str]:
    """By each sheet's name, the path of its XML in the archive."""
    relationships = attributes(archive.read("xl/_rels/workbook.xml.rels"), "Relationship")
    targets = {relationship["Id"]: relationship["Target"] for relationship in relationships}
    paths = {}
    for sheet in attributes(archive.read(WORKBOOK), "sheet"):
        paths[sheet["name"]] = posixpath.join("/xl", targets.get(sheet["id"], "")).lstrip("/")
    stored = {name.lower(): name for name in archive.namelist()}
    return {name: stored[path.lower()] for name, path in paths.items() if path.lower() in stored}


def counts_from_1904(archive: zipfile.ZipFile) -> bool:
    return any(is_true(found.get("date1904")) for found in attributes(archive.read(WORKBOOK), "workbookPr"))


def defined_names(archive: zipfile.ZipFile) -> dict[str, str]:
    found = _DEFINED_NAME.findall(archive.read(WORKBOOK).decode("utf-8", "replace"))
    return {html.unescape(name): html.unescape(formula) for name, formula in found}


def _defined_codes(styles: bytes) -> dict[int, str]:
    """The workbook's own format codes, by their ids."""
    return {int(found.get("numFmtId", 0)): found.get("formatCode", "") for found in attributes(styles, "numFmt")}


def codes_by_style(styles: bytes) -> dict[bytes, str]:
    """By a style's index, as cells write it."""
    by_id = number_formats.BUILT_IN | _defined_codes(styles)
    _, _, cell_styles = styles.partition(b"cellXfs")
    codes = {b"%d" % index: by_id.get(int(style["format"])) for index, style in enumerate(_STYLE.finditer(cell_styles))}
    return {style: code for style, code in codes.items() if code}


def with_ordinary_dates(styles: bytes) -> bytes:
    """The styles, with each built-in Chinese date or time format replaced by one that the library knows."""
    redefined = _defined_codes(styles)

    def ordinary(style: re.Match[bytes]) -> bytes:
        format_id = int(style["format"])
        if format_id in number_formats.CHINESE_DATES and format_id not in redefined:
            format_id = _ORDINARY_DATE
        elif format_id in number_formats.CHINESE_TIMES and format_id not in redefined:
            format_id = _ORDINARY_TIME
        return style["start"] + b"%d" % format_id

    return _STYLE.sub(ordinary, styles)
