"""The sheets, columns and answers of a review file, as `words/review.toml` has them, and knowing such a file."""

from collections.abc import Sequence
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

from bianmu.formats.tabular.sheet import Row, Sheet
from bianmu.model.datafiles import word_lists
from bianmu.model.decisions import Matter
from bianmu.model.errors import InputError
from bianmu.model.folding import label_key
from bianmu.model.text import Text

MOST_CANDIDATES = 5
_ROWS_ABOVE_HEADER = 5  # at most


class HoldsDecisions(InputError):
    """Records were looked for in a review file."""


class Header(NamedTuple):
    matter: Matter
    row: Row
    columns: dict[str, int]  # the index of each that is known


def layout(matter: Matter) -> dict[str, Any]:
    found: dict[str, Any] = word_lists("review")["sheets"][matter]
    return found


def wording(table: str, name: str) -> Text:
    said = word_lists("review")[table][name]
    return Text(said["en"], said["zh"])


@cache
def _columns_by_header() -> dict[str, str]:
    return {label_key(text): name for name in word_lists("review")["columns"] for text in wording("columns", name)}


def answer_named(matter: Matter, text: str) -> str | None:
    """One of those that the sheet always offers."""
    for name in layout(matter)["answers"]:
        spellings = (*wording("answers", name), *word_lists("review")["answers"][name]["also"])
        if label_key(text) in map(label_key, spellings):
            return str(name)
    return None


def _as_header(row: Row) -> Header | None:
    named = [(_columns_by_header().get(label_key(cell[:100])), index) for index, cell in enumerate(row.cells)]
    for matter in Matter:
        columns = {name: index for name, index in reversed(named) if name in layout(matter)["columns"]}
        is_of_another = any(name and name not in columns for name, _ in named)
        if len(columns) > 1 and columns.keys() >= set(layout(matter)["needs"]) and not is_of_another:
            return Header(matter, row, {name: index for name, index in columns.items() if name})
    return None


def header_of(sheet: Sheet) -> Header | None:
    return next(filter(None, map(_as_header, islice(sheet.rows(), _ROWS_ABOVE_HEADER))), None)


def is_review(sheets: Sequence[Sheet]) -> bool:
    """By a sheet's name, or else by a first header that has nothing but our columns."""
    names = {layout(matter)["name"] for matter in Matter}
    if any(sheet.name in names for sheet in sheets):
        return True
    first = next((sheet for sheet in sheets if not sheet.holds_notes and not sheet.hidden), None)
    header = header_of(first) if first else None
    if header is None or len(header.columns) < len(list(filter(None, header.row.cells))):
        return False
    return not header.columns.keys().isdisjoint(("answer", "preferred", "matches", "mark"))
