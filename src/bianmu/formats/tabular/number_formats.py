"""XLSX number formats that change what a cell means. The workbook reader gives only the number underneath."""

import html
import posixpath
import re
import zipfile

STYLES = "xl/styles.xml"
# The built-in formats of Chinese Excel, which the reader takes for plain numbers (ECMA-376 part 1, 18.8.30).
_AS_ORDINARY = dict.fromkeys((*range(27, 32), 36, *range(50, 55), 57, 58), 14)
_AS_ORDINARY |= dict.fromkeys((32, 33, 34, 35, 55, 56), 21)
_BUILT_IN = {2: "0.00", 17: "mmm-yy"} | dict.fromkeys((27, 36, 50, 52, 57), "yyyy-m")
_USE = re.compile(rb'(<(?:\w+:)?xf\b[^>]*?numFmtId=")(\d{1,9})')
_LITERAL = r'(?:"[^"]*"|\\.)*'
_PADDED = re.compile(rf"({_LITERAL})(0+)(?:\.(0+))?({_LITERAL})(?:_.)?")
_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,7})"[^>]*? s="(\d{1,9})"')


def _attributes(xml: bytes, tag: str) -> list[dict[str, str]]:
    tags = re.findall(rf"<(?:\w+:)?{tag}\b[^>]*", xml.decode("utf-8", "replace"))
    return [{name: html.unescape(value) for name, value in re.findall(r'(\w+)="([^"]*)"', text)} for text in tags]


def _defined(styles: bytes) -> dict[int, str]:
    return {int(f.get("numFmtId", 0)): f.get("formatCode", "") for f in _attributes(styles, "numFmt")}


def with_ordinary_dates(styles: bytes) -> bytes:
    defined = _defined(styles)
    formats = {old: new for old, new in _AS_ORDINARY.items() if old not in defined}
    return _USE.sub(lambda use: use[1] + b"%d" % formats.get(int(use[2]), int(use[2])), styles)


def _date_parts(code: str) -> str:
    letters = re.sub(r'"[^"]*"|\[[^\]]*\]|\\.', "", code.partition(";")[0]).lower()
    return "".join(letter for letter in "ymd" if letter in letters)


def _matters(code: str) -> bool:
    return (code != "0" and bool(_PADDED.fullmatch(code))) or _date_parts(code) in ("y", "ym")


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def cell_formats(archive: zipfile.ZipFile, styles: bytes) -> dict[str, dict[tuple[int, int], str]]:
    """By sheet, row and column, the formats that pad a number or show only part of a date."""
    codes = _BUILT_IN | _defined(styles)
    uses = (codes.get(int(number), "") for _, number in _USE.findall(styles.partition(b"cellXfs")[2]))
    wanted = {b"%d" % style: code for style, code in enumerate(uses) if _matters(code)}
    if not wanted:
        return {}
    paths = {r["Id"]: r["Target"] for r in _attributes(archive.read("xl/_rels/workbook.xml.rels"), "Relationship")}
    found: dict[str, dict[tuple[int, int], str]] = {}
    for sheet in _attributes(archive.read("xl/workbook.xml"), "sheet"):
        cells, rest = found.setdefault(sheet["name"], {}), b""
        with archive.open(posixpath.join("/xl", paths[sheet["id"]]).lstrip("/")) as stream:
            while block := stream.read(1 << 22):
                for letters, row, style in _CELL.findall(rest + block):
                    if style in wanted:
                        cells[int(row) - 1, column_number(letters) - 1] = wanted[style]
                rest = block[-200:]
    return found


def as_displayed(value: object, text: str, code: str) -> str:
    """7 under 0000 is 0007. A typed month is stored as its first day, and shown without it."""
    if isinstance(value, int | float) and (padded := _PADDED.fullmatch(code)):
        before, after = (re.sub(r'"|\\(.)', r"\1", part) for part in (padded[1], padded[4]))
        places = len(padded[3] or "")
        number = f"{value:0{len(padded[2]) + (places and places + 1)}.{places}f}"
        return before + number + after if float(number) == value else text
    if re.fullmatch(r"\d{4}-\d\d-01", text) and (parts := _date_parts(code)) in ("y", "ym"):
        return text[:4] if parts == "y" and text.endswith("-01-01") else text[:7]
    return text
