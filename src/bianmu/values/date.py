"""Dates, kept at the precision that they were written in."""

import datetime
import re

from bianmu.model.text import Text
from bianmu.values.number import with_digits
from bianmu.values.typed import UNKNOWN, Context, Term, Typed, interpreted, invalid

_MONTHS = "january february march april may june july august september october november december".split()
_TIME = re.compile(r"(?:t|\s+|(?<=日))(?:[上下]午\s*)?(\d\d?:\d\d(?::\d\d(?:\.\d+)?)?)\s*(?:[ap]m|z|[+-]\d\d:?\d\d)?$")
_YEAR_FIRST = re.compile(r"(\d{4})(?:\s*[-/.年 ]\s*(\d\d?)(?:\s*[-/.月 ]\s*(\d\d?)\s*[日号]?|\s*月)?|\s*年|\.0)?")
_PACKED = re.compile(r"(\d{4})(\d\d)(\d\d)?(?:\.0)?")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})")
_NAMED = re.compile(r"(?:(\d\d?)(?:st|nd|rd|th)?[ -]?)?([a-z]{3,9})\.?[ -]?(?:(\d\d?)(?:st|nd|rd|th)?,? )?(\d{4})")
_AMONG_WORDS = re.compile(r"(?:[^\d]{1,20}:\s*)?(\d{4}[-/.年\d月日]*)\s*(?:\([^()\d]*\))?")
_W3CDTF = re.compile(r"\d{4}(-\d\d(-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d))?)?)?")
_EXPECTED = Text("expected a date such as 2002-09-16, 2002-09 or 2002", "应为日期，如 2002-09-16、2002-09 或 2002")
_AMBIGUOUS = Text("day and month can't be told apart; write the year first", "无法区分月和日，请按“年-月-日”书写")

Parts = tuple[int, int, int]


def year_last(text: str) -> Parts | None:
    """The three numbers of a date like 03/04/2002, in the order written."""
    match = _YEAR_LAST.fullmatch(_TIME.sub("", with_digits(text)))
    return (int(match[1]), int(match[2]), int(match[3])) if match else None


def _parts(text: str) -> Parts | Text:
    if match := _YEAR_FIRST.fullmatch(text) or _PACKED.fullmatch(text):
        return int(match[1]), int(match[2] or 0), int(match[3] or 0)
    if written := year_last(text):
        first, second, year = written
        if first != second and first <= 12 and second <= 12:
            return _AMBIGUOUS
        return year, min(first, second), max(first, second)
    if (match := _NAMED.fullmatch(text)) and (months := [m for m in _MONTHS if m.startswith(match[2])]):
        return int(match[4]), _MONTHS.index(months[0]) + 1, int(match[1] or match[3] or 0)
    return _EXPECTED


def read_date(text: str) -> Typed:
    folded = with_digits(text)
    if not folded.strip("0-/.: "):
        return UNKNOWN if "0" in folded else invalid(text, _EXPECTED)
    remarks: tuple[tuple[str, Text], ...] = ()
    if time := _TIME.search(folded):
        folded = folded[: time.start()]
        if time[1].strip("0:."):
            remarks = interpreted("the time of day is left out", "未采用其中的时刻")
    parts = _parts(folded)
    if parts is _EXPECTED and (match := _AMONG_WORDS.fullmatch(folded)):
        parts, remarks = _parts(match[1]), interpreted("the words around the date are left out", "未采用日期前后的文字")
    if isinstance(parts, Text):
        return invalid(text, parts)
    year, month, day = parts
    try:
        clean = datetime.date(year, month or (0 if day else 1), day or 1).isoformat()
    except ValueError:
        return invalid(text, Text("there is no such date", "该日期不存在"))
    form, length = ("date", 10) if day else ("gYearMonth", 7) if month else ("gYear", 4)
    return Typed(clean[:length], Term(form, clean[:length]), lossy=bool(remarks), remarks=remarks)


def date(text: str, context: Context) -> Typed:
    typed = read_date(text)
    if typed.term and typed.valid and context.scheme.endswith("/w3cdtf") and not _W3CDTF.fullmatch(text):
        typed.remarks += (("scheme", Text(f"W3CDTF would be {typed.text}", f"按 W3CDTF 应写作 {typed.text}")),)
    if re.fullmatch(r"[0-9]{4}\.1", text):
        typed.remarks += interpreted(
            "read as January, but a spreadsheet drops the 0 of .10", "按 1 月解读，但电子表格会去掉 .10 末尾的 0"
        )
    return typed
