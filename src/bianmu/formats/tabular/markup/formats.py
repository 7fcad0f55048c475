"""These tables as lines of the registry. Their readers are slow to import, and every file is sniffed for them."""

import re
from collections.abc import Callable
from importlib import import_module

from bianmu.formats.format import Format
from bianmu.formats.opened import OpenedFile
from bianmu.formats.tabular.sheet import Sheet

_PROLOGUE = r"(?:<\?[^>]*>\s*|<!--.*?-->\s*)*+"
_HTML = re.compile(_PROLOGUE + r"<(?:!doctype\s+html|html|head|meta|body|style)\b", re.IGNORECASE | re.DOTALL)
_BARE_TABLE = re.compile(r"<t[dh][\s>]", re.IGNORECASE)
_EXCEL_XML = re.compile(_PROLOGUE + r"<(?:\w+:)?Workbook\b[^>]*urn:schemas-microsoft-com:office:spreadsheet", re.DOTALL)


def _is_html(file: OpenedFile) -> bool:
    """An export may be no more than its table, while XML of records may have a root called Table."""
    is_fragment = re.match(r"<(table|div)\b", file.opening, re.IGNORECASE) and _BARE_TABLE.search(file.opening)
    return bool(_HTML.match(file.opening) or is_fragment)


def _reader(module: str) -> Callable[[OpenedFile], list[Sheet]]:
    return lambda file: import_module(f"{__package__}.{module}").sheets(file)


HTML = Format(
    "html",
    (".html", ".htm"),
    "text/html",
    sniff=_is_html,
    sheets=_reader("html"),
    suffix_decides=False,
    mostly_other_things=True,
)
EXCEL_XML = Format(
    "excel-xml",
    (".xls", ".xml"),
    "application/xml",
    sniff=lambda file: bool(_EXCEL_XML.match(file.opening)),
    sheets=_reader("excel_xml"),
    suffix_decides=False,
)
DOCX = Format(
    "docx",
    (".docx",),
    "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    sniff=lambda file: "word/document.xml" in file.members,
    sheets=_reader("docx"),
    binary=True,
    suffix_decides=False,
    mostly_other_things=True,
)
