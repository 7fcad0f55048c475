"""CSV and TSV."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import BinaryIO

from bianmu.formats.assembly.splitting import trim
from bianmu.formats.format import Document, Format
from bianmu.formats.opened import OpenedFile, Options
from bianmu.formats.tabular import writer as table_writer
from bianmu.formats.tabular.header import recognised
from bianmu.formats.tabular.sheet import Row, Sheet
from bianmu.model import limits
from bianmu.model.errors import InputError, at_line

_DELIMITERS = ",\t;|"
# A spreadsheet would run these as formulas, so they are written behind an apostrophe, which reading takes off.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")
_KEPT_ZEROS = re.compile(r'="([0-9]+)"')  # how people stop Excel from making 7 of 007


def dialect(file: OpenedFile) -> tuple[str, bool]:
    """Return a file's delimiter, and whether its cells may be quoted."""
    with file.open_text() as stream:
        head = "".join(islice(stream, 40))[:100_000]
    delimiter = _delimiter(head, file.options)
    # Plain TSV has no quoting, and a title may begin with a quotation mark.
    return delimiter, delimiter != "\t" or _reads_as_quoted(file, delimiter)


def sheets(file: OpenedFile) -> list[Sheet]:
    """The file as one sheet."""
    delimiter, quoted = dialect(file)
    return [Sheet(None, partial(_rows, file, delimiter, quoted=quoted))]


def _delimiter(head: str, options: Options) -> str:
    """The one that gives the most known headers, or else the most columns in a typical row."""

    def score(delimiter: str) -> tuple[int, int]:
        rows = [row for row in csv.reader(io.StringIO(head), delimiter=delimiter) if any(row)]
        if not rows:
            return 0, 0
        known = [recognised(map(trim, row), options.given_profile, options.mapping) for row in rows[:12]]
        widths = sorted(map(len, rows))
        return max(known), widths[len(widths) // 2]

    present = [delimiter for delimiter in _DELIMITERS if delimiter in head]
    if len(present) > 1:
        return max(present, key=score)
    return present[0] if present else ","


def _reads_as_quoted(file: OpenedFile, delimiter: str) -> bool:
    try:
        for _ in _rows(file, delimiter, quoted=True):
            pass
    except InputError:
        return False
    return True


def _rows(file: OpenedFile, delimiter: str, *, quoted: bool) -> Iterator[Row]:
    csv.field_size_limit(max(csv.field_size_limit(), 2 * limits.VALUE_LENGTH))
    with file.open_text() as stream:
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
                yield Row(number, line, [_unguarded(cell) if cell else "" for cell in cells])
                line = reader.line_num + 1
        except csv.Error as error:
            raise _broken(line, error) from None


def _broken(line: int, error: csv.Error) -> InputError:
    if "field limit" in str(error):
        return at_line(
            line,
            f"a value is longer than {limits.VALUE_LENGTH} characters, or a quotation mark is never closed",
            f"取值超过 {limits.VALUE_LENGTH} 个字符的上限，或引号没有闭合",
        )
    return at_line(line, "quotation marks must enclose a whole cell, and be closed", "引号须包住整个单元格，并且成对")


def _unguarded(cell: str) -> str:
    """A cell's text, trimmed, and without what guarded it from a spreadsheet."""
    text = trim(cell)
    first = text[:1]
    if first == "'" and _FORMULA.match(text):
        return text[1:]
    if first == "=" and (digits := _KEPT_ZEROS.fullmatch(text)):
        return digits[1]
    return text


def _guarded(text: str) -> str:
    if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text):
        return "'" + text
    return text


def write(rows: Iterable[Sequence[str]], out: BinaryIO, delimiter: str = ",", *, mark: bool = True) -> None:
    """Without a byte-order mark Excel garbles Chinese; with one, many programs misread the first header."""
    if mark:
        out.write(codecs.BOM_UTF8)
    writer = csv.writer(codecs.getwriter("utf-8")(out), delimiter=delimiter)
    for row in rows:
        writer.writerow([_guarded(cell) for cell in row])


def _write_csv(document: Document, out: BinaryIO) -> None:
    write(table_writer.rows(document.profile, document.roots), out, ",")


def _write_tsv(document: Document, out: BinaryIO) -> None:
    write(table_writer.rows(document.profile, document.roots), out, "\t")


def _looks_like_table(file: OpenedFile) -> bool:
    """Whether the user gave a mapping, or one of the first lines is a row of labels."""
    if file.options.mapping.text:
        return True
    for line in file.head.split("\n")[:8]:
        cells = re.split("[\t,;]", line)
        if len(cells) > 1 and recognised(cells, file.options.profile, file.options.mapping) > 1:
            return True
    return False


CSV = Format("csv", (".csv",), "text/csv", sheets=sheets, write=_write_csv)
TSV = Format("tsv", (".tsv",), "text/tab-separated-values", sheets=sheets, write=_write_tsv)
# Excel's "Unicode text", and any other table under a suffix that doesn't say so.
TABLE_IN_TEXT = Format("table", (".txt",), "text/plain", sniff=_looks_like_table, sheets=sheets, suffix_decides=False)
