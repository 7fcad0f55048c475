"""CSV and TSV."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import BinaryIO, TextIO

from bianmu.formats.assembly.draft import trim
from bianmu.formats.format import Document, Format
from bianmu.formats.opened import OpenedFile
from bianmu.formats.tabular import writer as table_writer
from bianmu.formats.tabular.mapping import Mapping
from bianmu.formats.tabular.reader import recognised
from bianmu.formats.tabular.sheet import Row, Sheet
from bianmu.model import limits
from bianmu.model.errors import InputError, at_line
from bianmu.model.profile import Profile

# A spreadsheet would run these as formulas, so they are written behind an apostrophe, which reading takes off.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")


def guarded(text: str) -> str:
    return "'" + text if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def _unguarded(text: str) -> str:
    if text[0] == "'" and _FORMULA.match(text):
        return text[1:]
    return text[2:-1] if text[0] == "=" and re.fullmatch(r'="[0-9]+"', text) else text


def _rows(open_text: Callable[[], TextIO], delimiter: str, quoted: bool = True) -> Iterator[Row]:
    csv.field_size_limit(max(csv.field_size_limit(), 2 * limits.VALUE_LENGTH))
    with open_text() as stream:
        reader = csv.reader(
            stream,
            delimiter=delimiter,
            strict=True,
            skipinitialspace=True,
            quoting=csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE,
        )
        line = 1
        try:
            for number, cells in enumerate(reader, 1):
                yield Row(number, line, [_unguarded(text) if cell and (text := trim(cell)) else "" for cell in cells])
                line = reader.line_num + 1
        except csv.Error as error:
            if "field limit" in str(error):
                raise at_line(
                    line,
                    f"a value is longer than {limits.VALUE_LENGTH} characters, or a quotation mark is never closed",
                    f"取值超过 {limits.VALUE_LENGTH} 个字符的上限，或引号没有闭合",
                ) from None
            raise at_line(
                line, "quotation marks must enclose a whole cell, and be closed", "引号须包住整个单元格，并且成对"
            ) from None


def sheet(open_text: Callable[[], TextIO], given: Profile | None, mapping: Mapping) -> Sheet:
    """The file as a sheet, with the separator that gives the most known headers, or else the most even columns."""
    with open_text() as stream:
        head = "".join(islice(stream, 40))[:100_000]

    def score(delimiter: str) -> tuple[int, int]:
        rows = [row for row in csv.reader(io.StringIO(head), delimiter=delimiter) if any(row)]
        widths = sorted(map(len, rows)) or [0]
        known = (recognised(map(trim, row), mapping.profile or given, mapping) for row in rows[:12])
        return max(known, default=0), widths[len(widths) // 2]

    present = [delimiter for delimiter in ",\t;|" if delimiter in head] or [","]
    chosen = present[0] if len(present) == 1 else max(present, key=score)
    quoted = True
    if chosen == "\t":
        try:
            sum(1 for _ in _rows(open_text, chosen))
        except InputError:
            quoted = False  # plain TSV has no quoting, and a title may begin with a quotation mark
    return Sheet(None, lambda: _rows(open_text, chosen, quoted))


def write(rows: Iterable[Sequence[str]], out: BinaryIO, delimiter: str = ",", *, mark: bool = True) -> None:
    """Without a byte-order mark Excel garbles Chinese; with one, many programs misread the first header."""
    out.write(codecs.BOM_UTF8 if mark else b"")
    writer = csv.writer(codecs.getwriter("utf-8")(out), delimiter=delimiter)
    writer.writerows([guarded(cell) for cell in row] for row in rows)


def sheets(file: OpenedFile) -> list[Sheet]:
    return [sheet(file.open_text, file.options.profile, file.options.mapping)]


def _write_records(document: Document, out: BinaryIO, delimiter: str) -> None:
    write(table_writer.rows(document.profile, document.roots), out, delimiter)


def _looks_like_table(file: OpenedFile) -> bool:
    """Whether the user gave a mapping, or one of the first lines is a row of labels."""
    if file.options.mapping.text:
        return True
    for line in file.head.split("\n")[:8]:
        cells = re.split("[\t,;]", line)
        if len(cells) > 1 and recognised(cells, file.options.profile, file.options.mapping) > 1:
            return True
    return False


CSV = Format("csv", (".csv",), "text/csv", sheets=sheets, write=partial(_write_records, delimiter=","))
TSV = Format(
    "tsv", (".tsv",), "text/tab-separated-values", sheets=sheets, write=partial(_write_records, delimiter="\t")
)
# Excel's "Unicode text", and any other table under a suffix that doesn't say so.
TABLE_IN_TEXT = Format("table", (".txt",), "text/plain", _looks_like_table, sheets=sheets, suffix_decides=False)
