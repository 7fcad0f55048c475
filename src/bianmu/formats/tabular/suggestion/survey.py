"""A file's columns, each with its header, if it has one, and its cells."""

from collections import Counter
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from bianmu.formats.tabular.furniture import furniture
from bianmu.formats.tabular.header import distinct, is_read
from bianmu.formats.tabular.mapping import Mapping
from bianmu.formats.tabular.sheet import Row, Sheet
from bianmu.formats.tabular.suggestion.contents import Content, Contents, content_of
from bianmu.formats.tabular.suggestion.synonyms import is_known
from bianmu.model.datafiles import word_lists
from bianmu.model.errors import InputError
from bianmu.model.finding import column_letters
from bianmu.model.folding import label_key

MOST_COLUMNS = 200
_ROWS = 5000  # of each sheet that are looked at
_HEAD_ROWS = 30
_WORDS = (Content.TEXT, Content.NAMES, Content.GENRE, Content.LANGUAGE)  # what a header may seem to be


class Seen(NamedTuple):
    key: str  # what a mapping calls it: its header, or its letters
    header: str
    contents: Contents
    empty_words: list[str]  # those in it that may stand for no value, such as 不详


class Survey(NamedTuple):
    columns: list[Seen]
    header: bool | int  # as a mapping has it
    sheets: list[str]  # those to read, if not all
    other_sheets: list[str]
    empty_marks: list[str]


class _Table(NamedTuple):
    name: str
    header: Row | None
    body: list[Row]
    upper: Row | None = None  # the first row of a header that has two

    @property
    def width(self) -> int:
        return min(max(len(row.cells) for row in (self.header, *self.body) if row), MOST_COLUMNS)

    def header_at(self, index: int) -> str:
        own = self.header.cell(index) if self.header else ""
        return own or (self.upper.cell(index) if self.upper else "")


def _known_count(row: Row) -> int:
    return sum(map(is_known, distinct(row.cells[:MOST_COLUMNS])))


def _has_only_words(row: Row) -> bool:
    return all(len(cell) < 30 and content_of(cell) in _WORDS for cell in distinct(row.cells) if not is_known(cell))


def _differs_from(row: Row, below: Sequence[Row]) -> bool:
    """Whether a word stands over numbers, dates or addresses."""
    for index, cell in enumerate(row.cells[:MOST_COLUMNS]):
        texts = [other.cell(index) for other in below if other.cell(index)]
        is_value = cell in texts or cell in word_lists("columns")["empty_marks"]
        if cell and texts and not is_value and all(content_of(text) not in _WORDS for text in texts):
            return True
    return False


def _is_like(row: Row, below: Sequence[Row]) -> bool:
    """Whether a name stands over names, or a genre over genres."""
    for index, cell in enumerate(row.cells[:MOST_COLUMNS]):
        content = content_of(cell) if cell else Content.TEXT
        is_telling = content is not Content.TEXT and (content is not Content.NAMES or not is_known(cell))
        if is_telling and Contents([other.cell(index) for other in below if other.cell(index)]).main is content:
            return True
    return False


def _header_index(rows: Sequence[Row]) -> int | None:
    """The row with the most known headers, or else the first full row if it is unlike the rest."""
    head = rows[:_HEAD_ROWS]
    counts = list(map(_known_count, head))
    best = counts.index(max(counts))
    is_mostly_known = counts[best] and 2 * counts[best] >= len(distinct(head[best].cells))
    if (is_mostly_known and counts[best] > 1) or (counts[best] > 1 and _has_only_words(head[best])):
        return best
    widest = max(len(distinct(row.cells)) for row in head)
    first = next(index for index, row in enumerate(head) if 2 * len(distinct(row.cells)) > widest)
    is_header = counts[first] or _differs_from(head[first], head[first + 1 :])
    is_data = _is_like(head[first], head[first + 1 :])
    return first if is_header and not is_data and _has_only_words(head[first]) else None


def _is_half_of_header(row: Row, other: Row) -> bool:
    has_gaps = bool(row.spread or row.carried or other.carried or other.spread) or "" in row.cells[: len(other.cells)]
    return abs(row.number - other.number) == 1 and has_gaps and _known_count(row) > 1 and _has_only_words(row)


def _table(sheet: Sheet) -> _Table | None:
    rows = list(islice((row for row in sheet.rows() if any(row.cells)), _ROWS))
    if not rows:
        return None
    index = _header_index(rows)
    if index is None:
        return _Table(sheet.name or "", None, [row for row in rows if not furniture(row, len(row.cells))])
    if index + 1 < len(rows) and _is_half_of_header(rows[index + 1], rows[index]):
        index += 1
    header = rows[index]
    upper = rows[index - 1] if index and _is_half_of_header(rows[index - 1], header) else None
    width = len(distinct(header.cells))
    body = [row for row in rows[index + 1 :] if row.cells != header.cells and not furniture(row, width)]
    return _Table(sheet.name or "", header, body, upper)


def _is_alike(table: _Table, main: _Table) -> bool:
    if table.header is None or main.header is None:
        return table.header is main.header and abs(table.width - main.width) <= main.width // 4
    own = distinct(table.header.cells)
    return 2 * len(own & distinct(main.header.cells)) >= len(own)


def _keys(table: _Table) -> list[str]:
    """A column goes by its letters if it has no header of its own."""
    written = [table.header.cell(index) if table.header else "" for index in range(table.width)]
    counts = Counter(map(label_key, written))
    is_own = [bool(label_key(header)) and counts[label_key(header)] == 1 for header in written]
    return [header if is_own[index] else column_letters(index + 1) for index, header in enumerate(written)]


def survey(sheets: Sequence[Sheet]) -> Survey:
    tables = list(filter(None, (_table(sheet) for sheet in sheets if is_read(sheet, Mapping()))))
    if not any(table.header or table.body for table in tables):
        raise InputError("it has no table with anything in it", "其中没有带内容的表格")
    main = max(tables, key=lambda table: (len(table.body), bool(table.header)))
    alike = [table for table in tables if (table.header or table.body) and _is_alike(table, main)]
    headers: dict[str, str] = {}
    texts: dict[str, list[str]] = {}
    for table in alike:
        for index, key in enumerate(_keys(table)):
            headers.setdefault(key, table.header_at(index))
            texts.setdefault(key, []).extend(str(row.cell(index)) for row in table.body if row.cell(index))
    used = {text for own in texts.values() for text in own}
    all_marks = [mark for mark in word_lists("columns")["empty_marks"] if mark in used]
    words = [mark for mark in all_marks if mark.isalpha()]  # these are for each column to say, as one may be a title
    marks = [mark for mark in all_marks if mark not in words]
    no_value = {*all_marks, "[]", *word_lists("labels")["cells"]["errors"], *word_lists("labels")["cells"]["dittos"]}
    columns = [
        Seen(
            key,
            header,
            Contents([text for text in texts[key] if text not in no_value]),
            [word for word in words if word in texts[key]],
        )
        for key, header in headers.items()
        if header or texts[key]
    ]
    others = [table.name for table in tables if table not in alike]
    return Survey(columns[:MOST_COLUMNS], _header_key(main), [table.name for table in alike if others], others, marks)


def _header_key(main: _Table) -> bool | int:
    """The reader finds a header of one row by itself, on whichever row each sheet has it."""
    if main.header is None:
        return False
    return main.header.number if main.upper else True
