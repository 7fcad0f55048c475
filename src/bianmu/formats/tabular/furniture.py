"""Rows that stand among a table's records and are none: headings, sums and signatures."""

import re
from collections.abc import Iterable
from functools import cache
from itertools import islice
from typing import NamedTuple

from bianmu.formats.tabular.sheet import Row
from bianmu.model.datafiles import word_lists
from bianmu.model.phrases import Detail, Phrase

_NUMERAL = "[一二三四五六七八九十]{1,3}"
_HEADING = re.compile(
    rf"(?:{_NUMERAL}\s*[、.．]|[(（]{_NUMERAL}[)）]|第{_NUMERAL}(?:部分|类))\s*(?!{_NUMERAL}[、.．])\S.*"
    r"|\w{2,8}类"
)
_TITLE_ROWS = 5
_SIGNED = re.compile(r"\w{1,6}[:：]")


class Furniture(NamedTuple):
    text: str
    why: Detail | None = None


@cache
def _footer_pattern() -> re.Pattern[str]:
    words = word_lists("labels")["rows"]
    sums = "|".join(map(re.escape, words["sums"]))
    signatures = "|".join(map(re.escape, words["signatures"]))
    signed = rf"(?:{signatures})\s*(?:[(（][^)）]*[)）])?\s*[:：].*"
    return re.compile(rf"(?:{sums})\s*(?:[:：\d].*)?|{signed}|共\s*\d+\s*[条部盘个件种].*", re.IGNORECASE | re.DOTALL)


def _is_footer(texts: list[str]) -> bool:
    """Beside a signature may stand its name, and beside either kind more of them, or numbers."""
    is_footer = _footer_pattern().fullmatch
    if not is_footer(texts[0]):
        return False
    follows_colon = [before.endswith((":", "：")) for before in texts]
    return all(
        is_footer(text) or _SIGNED.match(text) or text[0].isdigit() or follows
        for text, follows in zip(texts[1:], follows_colon, strict=False)
    )


def titles_above(rows: Iterable[Row]) -> set[int]:
    """In a table with no header, the numbers of the rows of one text that stand above its first full row."""
    lone: set[int] = set()
    for row in islice(rows, _TITLE_ROWS + 1):
        filled = len(list(filter(None, row.cells)))
        if filled > 2:
            return lone
        if filled == 2:
            break
        lone.add(row.number)
    return set()


def furniture(row: Row, header_width: int) -> Furniture | None:
    """Of a row that is not empty."""
    texts = list(filter(None, row.cells))
    if _is_footer(texts):
        return Furniture(texts[0])
    if len(texts) > 1 or header_width < 2:
        return None
    if row.cells.index(texts[0]) in row.spread or _HEADING.fullmatch(texts[0]):
        return Furniture(texts[0], Phrase.HEADING_ROW.fill())
    return None
