"""Gregorian dates, kept at the precision that they were written in."""

import datetime
import re
from typing import NamedTuple

from bianmu.model.datafiles import word_lists
from bianmu.model.phrases import Phrase
from bianmu.model.rules import Rule
from bianmu.values.number import with_digits
from bianmu.values.typed import Datum, Form, Typed, invalid, unknown

_TIME = re.compile(
    r"(?:t|\s+|(?<=日))(?:[上下]午\s*)?(\d\d?:\d\d(?::\d\d(?:\.\d+)?)?)\s*(?:[ap]m|z|[+-]\d\d(?::?\d\d)?)?$"
)
_YEAR_FIRST = re.compile(r"(\d{4})(?:\s*[-/.年 ]\s*(\d\d?)(?:\s*[-/.月 ]\s*(\d\d?)\s*[日号]?|\s*月)?|\s*年|\.0)?")
_PACKED = re.compile(r"(\d{4})(\d\d)(\d\d)?(?:\.0)?")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})")
_NAMED = re.compile(r"(?:(\d\d?)(?:st|nd|rd|th)?[ -]?)?([a-z]{3,9})\.?[ -]?(?:(\d\d?)(?:st|nd|rd|th)?,? )?(\d{4})")
_AMONG_WORDS = re.compile(r"(?:[^\d]{1,20}:\s*)?(\d{4}[-/.年\d月日]*)\s*(?:\([^()\d]*\))?")


class _Date(NamedTuple):
    """A month or day that is not given is 0."""

    year: int
    month: int
    day: int


class YearLast(NamedTuple):
    """A date like 03/04/2002, in the order written."""

    first: int
    second: int
    year: int

    @property
    def is_ambiguous(self) -> bool:
        return self.first != self.second and self.first <= 12 and self.second <= 12


def year_last(text: str) -> YearLast | None:
    match = _YEAR_LAST.fullmatch(_TIME.sub("", with_digits(text)))
    return YearLast(int(match[1]), int(match[2]), int(match[3])) if match else None


def _with_named_month(text: str) -> _Date | None:
    match = _NAMED.fullmatch(text)
    if not match:
        return None
    day_before, written_month, day_after, year = match.groups()
    for month, name in enumerate(word_lists("values")["months"], 1):
        if name.startswith(written_month):
            return _Date(int(year), month, int(day_before or day_after or 0))
    return None


def _numbers(text: str) -> _Date | Phrase:
    """A date's three numbers, or why they can't be read."""
    if match := _YEAR_FIRST.fullmatch(text) or _PACKED.fullmatch(text):
        return _Date(int(match[1]), int(match[2] or 0), int(match[3] or 0))
    if written := year_last(text):
        if written.is_ambiguous:
            return Phrase.DAY_OR_MONTH
        month, day = sorted((written.first, written.second))
        return _Date(written.year, month, day)
    return _with_named_month(text) or Phrase.EXPECTED_DATE


def _datum(date: _Date) -> Datum | None:
    """A date at the precision given. None if the calendar lacks it."""
    if date.day and not date.month:
        return None
    try:
        iso = datetime.date(date.year, date.month or 1, date.day or 1).isoformat()
    except ValueError:
        return None
    if date.day:
        return Datum(Form.DATE, iso)
    if date.month:
        return Datum(Form.YEAR_MONTH, iso[:7])
    return Datum(Form.YEAR, iso[:4])


def exact_date(folded: str) -> Datum | None:
    """Of a text that is a date and nothing more."""
    numbers = _numbers(folded)
    return None if isinstance(numbers, Phrase) else _datum(numbers)


def read_date(text: str) -> Typed:
    folded = with_digits(text)
    if "0" in folded and not folded.strip("0-/.: "):
        return unknown()
    left_out = None
    if time := _TIME.search(folded):
        folded = folded[: time.start()]
        if time[1].strip("0:."):
            left_out = Phrase.TIME_LEFT_OUT
    numbers = _numbers(folded)
    if numbers is Phrase.EXPECTED_DATE and (among_words := _AMONG_WORDS.fullmatch(folded)):
        numbers = _numbers(among_words[1])
        left_out = Phrase.WORDS_LEFT_OUT
    if isinstance(numbers, Phrase):
        return invalid(text, numbers.fill())
    datum = _datum(numbers)
    if datum is None:
        return invalid(text, Phrase.NO_SUCH_DATE.fill())
    typed = Typed(datum.text, datum, year=numbers.year)
    if left_out:
        typed.lossy = True
        typed.remark(Rule.INTERPRETED, left_out.fill())
    return typed
