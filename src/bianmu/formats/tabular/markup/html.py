"""The tables of a web page, which is what many systems export under the name .xls."""

import re
from typing import Any

from lxml import etree

from bianmu.formats.opened import OpenedFile
from bianmu.formats.tabular.markup.grid import Grid, count
from bianmu.formats.tabular.sheet import Sheet
from bianmu.model import limits
from bianmu.model.errors import InputError

_BREAKS = ("br", "p", "div", "li", "tr")
_UNSEEN = ("script", "style", "rt")
_HIDDEN = re.compile(r"display\s*:\s*none", re.IGNORECASE)
_SPACES = re.compile(r"[ \t\r\n]+")


def _is_hidden(element: Any) -> bool:
    return element.get("hidden") is not None or bool(_HIDDEN.search(element.get("style", "")))


def _is_link_before_link(element: Any) -> bool:
    """Names are often set apart only by being links."""
    following = element.getnext()
    return element.tag == "a" and following is not None and following.tag == "a" and not (element.tail or "").strip()


def _clear_hidden_text(cell: Any) -> bool:
    """Take it out of a cell, and say whether there was any."""
    hidden = [inner for inner in cell.iterdescendants() if inner.tag == "del" or _is_hidden(inner)]
    had_text = any(text.strip() for inner in hidden for text in inner.itertext())
    for inner in hidden:
        inner.clear(keep_tail=True)
    return had_text


def _text(cell: Any) -> str:
    """As a browser shows it: a line ends only at a tag."""
    pieces = []
    for event, element in etree.iterwalk(cell, ("start", "end")):
        is_between_links = event == "end" and _is_link_before_link(element)
        if element.tag in _BREAKS or is_between_links:
            pieces.append("\n")
        if event == "start" and element.tag not in _UNSEEN:
            pieces.append(_SPACES.sub(" ", element.text or ""))
        elif event == "end" and element is not cell:
            pieces.append(_SPACES.sub(" ", element.tail or ""))
    lines = (line.strip(" \xa0") for line in "".join(pieces).split("\n"))
    return "\n".join(filter(None, lines))


def _sheet(table: Any, number: int) -> Sheet:
    grid = Grid()
    for row in table.iter("tr"):
        grid.start_row()
        if _is_hidden(row):
            grid.hidden_rows.add(grid.row + 1)
        for cell in row.iterchildren("td", "th"):
            had_hidden_text = _clear_hidden_text(cell)
            across = count(cell.get("colspan")) or 1
            down = count(cell.get("rowspan")) or 1
            grid.add(_text(cell), across=across, down=down, had_hidden_text=had_hidden_text)
            if _is_hidden(cell):
                grid.hidden_columns.add(grid.column - 1)
    return grid.sheet(str(number), hidden=_is_hidden(table))


def sheets(file: OpenedFile) -> list[Sheet]:
    """A sheet for each table, by its number. One that holds other tables only lays out the page."""
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, remove_comments=True, remove_pis=True)
    root = etree.fromstring(file.text().encode(errors="replace"), parser)
    if any("depth" in error.message.lower() for error in parser.error_log):  # the parser gives up there
        raise limits.too_deep()
    tables = [table for table in root.iter("table") if table.find(".//table") is None] if root is not None else []
    if not tables:
        raise InputError(
            "it is a web page with no table, so no catalogue records were found in it. "
            "If Excel saved it, save it as .xlsx instead",
            "这是不含表格的网页，其中没有编目记录。如由 Excel 保存，请改存为 .xlsx",
        )
    return [_sheet(table, number) for number, table in enumerate(tables, 1)]
