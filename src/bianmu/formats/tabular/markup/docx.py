"""The tables of a Word document."""

import io
import zipfile
import zlib
from typing import Any

from bianmu.formats.opened import OpenedFile
from bianmu.formats.tabular.markup.grid import Grid, count
from bianmu.formats.tabular.markup.parsing import attribute, parse
from bianmu.formats.tabular.sheet import Sheet
from bianmu.model import limits
from bianmu.model.errors import InputError

DOCUMENT = "word/document.xml"
_CHARACTERS = {"br": "\n", "cr": "\n", "tab": " ", "noBreakHyphen": "-"}


def _nearest(element: Any, tag: str) -> Any:
    return next(element.iterancestors("{*}" + tag), None)


def _is_hidden(run: Any) -> bool:
    marks = (mark for tag in ("vanish", "strike", "dstrike") for mark in run.iterfind("{*}rPr/{*}" + tag))
    return any(attribute(mark, "val") not in ("0", "false", "off") for mark in marks)


def _run_text(run: Any) -> str:
    """Text that a tracked change has deleted or moved away is not there."""
    if _nearest(run, "moveFrom") is not None or _is_hidden(run):
        return ""
    tags = ((child.tag.rpartition("}")[2], child) for child in run.iterchildren("{*}*"))
    return "".join(child.text or "" if tag == "t" else _CHARACTERS.get(tag, "") for tag, child in tags)


def _text(cell: Any) -> str:
    lines = ("".join(map(_run_text, paragraph.iter("{*}r"))) for paragraph in cell.iter("{*}p"))
    return "\n".join(line for line in lines if line.strip())


def _add_cell(grid: Grid, cell: Any) -> None:
    across = count(attribute(cell.find("{*}tcPr/{*}gridSpan"), "val")) or 1
    merge = cell.find("{*}tcPr/{*}vMerge")
    if merge is not None and attribute(merge, "val") != "restart" and grid.row:
        grid.continue_down(across)
    else:
        grid.add(_text(cell), across=across, had_hidden_text=any(map(_is_hidden, cell.iter("{*}r"))))


def _sheet(table: Any, number: int) -> Sheet:
    grid = Grid()
    for row in table.iter("{*}tr"):
        if _nearest(row, "tbl") is not table or row.find("{*}trPr/{*}del") is not None:
            continue
        grid.start_row()
        grid.column = count(attribute(row.find("{*}trPr/{*}gridBefore"), "val"), 0)
        for cell in row.iter("{*}tc"):
            if _nearest(cell, "tr") is row:
                _add_cell(grid, cell)
    return grid.sheet(str(number))


def _document(file: OpenedFile) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(file.data())) as archive:
            size = archive.getinfo(DOCUMENT).file_size
            if size > limits.WHOLE_FILE_SIZE:
                raise limits.too_large(size, limits.WHOLE_FILE_SIZE, "the unpacked document", "文档解压后")
            return archive.read(DOCUMENT)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"the document is damaged ({error})", f"文档已损坏（{error}）") from None


def sheets(file: OpenedFile) -> list[Sheet]:
    """A sheet for each table, by its number. A table in a cell is that cell's text."""
    tables = [table for table in parse(_document(file)).iter("{*}tbl") if _nearest(table, "tbl") is None]
    if not tables:
        raise InputError(
            "the document has no table. If it has labelled text, save it as .txt",
            "文档中没有表格。如为著录文本，请另存为 .txt",
        )
    return [_sheet(table, number) for number, table in enumerate(tables, 1)]
