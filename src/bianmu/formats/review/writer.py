"""Writing the questions as a workbook."""

from collections.abc import Mapping, Sequence
from typing import Any, BinaryIO, NamedTuple

from bianmu.formats.review.layout import layout, wording
from bianmu.formats.tabular.workbook import DropDowns, new_workbook, put_row
from bianmu.model.datafiles import word_lists
from bianmu.model.decisions import Matter
from bianmu.model.finding import column_letters

_SPARE_ROWS = 200  # that have a drop-down, for a reviewer's own


class Question(NamedTuple):
    cells: dict[str, str]  # by column
    choices: tuple[str, ...] = ()  # beside those that its sheet always offers


def _add_drop_downs(
    drop_downs: DropDowns, sheet: Any, matter: Matter, questions: Sequence[Question], lang: str
) -> None:
    columns = layout(matter)["columns"]
    letter = column_letters(columns.index("answer" if "answer" in columns else "kind") + 1)
    always = tuple(wording("answers", name).say(lang) for name in layout(matter)["answers"])
    runs: dict[tuple[str, ...], list[list[int]]] = {}
    for number, choices in enumerate([one.choices for one in questions] + [()] * _SPARE_ROWS, 2):
        own = runs.setdefault(choices, [])
        if own and own[-1][1] == number - 1:
            own[-1][1] = number
        else:
            own.append([number, number])
    for choices, own in runs.items():
        ranges = " ".join(f"{letter}{first}:{letter}{last}" for first, last in own)
        drop_downs.add(sheet, ranges, choices + always)


def _add_guide(book: Any, lang: str) -> None:
    guide = word_lists("review")["guide"]
    sheet = book.add_worksheet(guide["name"])
    sheet.set_column(0, 0, 130)
    for number, line in enumerate(guide[lang].splitlines()):
        put_row(sheet, number, [line])


def write_review(questions: Mapping[Matter, Sequence[Question]], out: BinaryIO, lang: str) -> None:
    with new_workbook(out) as book:
        drop_downs = DropDowns(book)
        as_text = book.add_format({"num_format": "@", "text_wrap": True, "valign": "top"})
        heading = book.add_format({"bold": True, "bottom": 1})
        _add_guide(book, lang)
        for matter in Matter:
            columns = layout(matter)["columns"]
            sheet = book.add_worksheet(layout(matter)["name"])
            sheet.freeze_panes(1, 2)
            for index, name in enumerate(columns):
                sheet.set_column(index, index, word_lists("review")["columns"][name]["width"], as_text)
            put_row(sheet, 0, [wording("columns", name).say(lang) for name in columns], heading)
            for number, question in enumerate(questions[matter], 1):
                put_row(sheet, number, [question.cells.get(name, "") for name in columns], as_text)
            _add_drop_downs(drop_downs, sheet, matter, questions[matter], lang)
        drop_downs.finish()
