"""Dates that are written in the Extended Date/Time Format (EDTF), levels 0 to 2.

The `edtf` package is not used: it takes days that don't exist and ranges that run backwards, and fails on open sets.
"""

import calendar
import re
from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple

from bianmu.model.datafiles import word_lists
from bianmu.model.phrases import Phrase
from bianmu.values.dates.when import NoDate, When

_DATE = re.compile(
    r"""[?~%]? (?P<year>-?[0-9X]{4}) [?~%]?
    (?: - [?~%]? (?P<month>0[1-9X]|1[0-2X]|X[0-9X]) [?~%]?
        (?: - [?~%]? (?P<day>[0-9X]{2}) [?~%]? )? )?""",
    re.VERBOSE,
)
_QUALIFIED_TWICE = re.compile(r"[?~%]-?[0-9X]{4}[?~%]|-[?~%][0-9X]{2}[?~%]")
_NEGATIVE_OR_LONG_YEAR = re.compile(r"(?<![0-9X?~%])-|Y")
_PART_OF_YEAR = re.compile(r"(?P<year>-?[0-9]{4})-(?P<part>2[1-9]|3[0-9]|4[01])")
_ESTIMATED_OR_LONG_YEAR = re.compile(
    r"""(?: (?P<short>-?[0-9]{4})(?=S) | Y(?P<long>-?[1-9][0-9]{4,99})
    | Y(?P<mantissa>-?[1-9][0-9]{0,99})E(?P<exponent>[1-9][0-9]?) ) (?: S(?P<significant>[1-9][0-9]?) )?""",
    re.VERBOSE,
)
_SET = re.compile(r"\[(?P<one_of>.*(?:,|\.\.).*)\]|\{(?P<all_of>.+)\}")  # [1956] alone is a cataloguer's bracket
_OPEN_ENDS = ("", "..")
_FURTHEST_YEAR = 10**12  # older than the universe. A date beyond it gets no year, which must fit in 64 bits
_LEAP_YEAR = 2000


class _Day(NamedTuple):
    year: int  # 0 is 1 BCE
    month: int
    day: int


class _Bounds(NamedTuple):
    """The first and the last day that a date can be. None stands for an end that is open or unknown."""

    first: _Day | None
    last: _Day | None


def _fitting(written: str | None, highest: int) -> list[int]:
    """Return the months or days that two digits can stand for, where X is any digit. All fit if none is written."""
    pattern = (written or "XX").replace("X", ".")
    return [number for number in range(1, highest + 1) if re.fullmatch(pattern, f"{number:02}")]


def _years(written: str) -> list[int]:
    choices = ["0123456789" if character == "X" else character for character in written]
    return sorted(int("".join(characters)) for characters in product(*choices))


def _first_existing(years: Iterable[int], days: Sequence[tuple[int, int]]) -> _Day:
    for year, (month, day) in product(years, days[:2]):  # only 29 February is missing from some years
        if (month, day) != (2, 29) or calendar.isleap(year):
            return _Day(year, month, day)
    raise NoDate(Phrase.NO_SUCH_DATE)


def _of_date(date: re.Match[str]) -> _Bounds:
    days = []
    for month, day in product(_fitting(date["month"], 12), _fitting(date["day"], 31)):
        _, days_in_month = calendar.monthrange(_LEAP_YEAR, month)
        if day <= days_in_month:
            days.append((month, day))
    if not days or date["year"] == "-0000":
        raise NoDate(Phrase.NO_SUCH_DATE)
    if date["year"].lstrip("-").startswith("X"):
        return _Bounds(None, None)
    years = _years(date["year"])
    return _Bounds(_first_existing(years, days), _first_existing(reversed(years), days[::-1]))


def _of_part_of_year(date: re.Match[str]) -> _Bounds:
    first_month, last_month = word_lists("dates")["edtf_parts"][date["part"]]
    year = int(date["year"])
    return _Bounds(_Day(year, first_month, 1), _Day(year, last_month, 31))


def _of_year(date: re.Match[str]) -> _Bounds:
    """Return the bounds of a year such as Y17E7, or such as 1950S2, which is any from 1900 to 1999."""
    year = int(date["short"] or date["long"] or date["mantissa"]) * 10 ** int(date["exponent"] or 0)
    digits = max(len(str(abs(year))), 4)
    significant = int(date["significant"] or digits)
    if significant > digits:
        raise NoDate(Phrase.NO_SUCH_DATE)
    step = 10 ** (digits - significant)
    nearest = abs(year) // step * step
    furthest = nearest + step - 1
    first, last = (-furthest, -nearest) if year < 0 else (nearest, furthest)
    return _Bounds(_Day(first, 1, 1), _Day(last, 12, 31))


def _single(text: str) -> _Bounds | None:
    if _QUALIFIED_TWICE.search(text):
        return None
    if date := _DATE.fullmatch(text):
        return _of_date(date)
    if date := _PART_OF_YEAR.fullmatch(text):
        return _of_part_of_year(date)
    if date := _ESTIMATED_OR_LONG_YEAR.fullmatch(text):
        return _of_year(date)
    return None


def _between(start_text: str, end_text: str) -> _Bounds | None:
    """Return the bounds of an interval, or of a range in a set. One of its ends may be open."""
    if start_text in _OPEN_ENDS and end_text in _OPEN_ENDS:
        return None
    start = _Bounds(None, None) if start_text in _OPEN_ENDS else _single(start_text)
    end = _Bounds(None, None) if end_text in _OPEN_ENDS else _single(end_text)
    if start is None or end is None:
        return None
    if start.first and end.last and start.first > end.last:
        raise NoDate(Phrase.PERIOD_ENDS_FIRST)
    return _Bounds(start.first, end.last)


def _of_set(text: str) -> _Bounds | None:
    if ",.." in text or "..," in text or "..." in text:  # only the set's own ends may be open
        return None
    members = []
    for member in text.split(","):
        start_text, is_range, end_text = member.partition("..")
        bounds = _between(start_text, end_text) if is_range else _single(member)
        if bounds is None:
            return None
        members.append(bounds)
    firsts = [bounds.first for bounds in members if bounds.first]
    lasts = [bounds.last for bounds in members if bounds.last]
    first = min(firsts) if len(firsts) == len(members) else None
    last = max(lasts) if len(lasts) == len(members) else None
    return _Bounds(first, last)


def _bounds(text: str) -> _Bounds | None:
    if members := _SET.fullmatch(text):
        return _of_set(members["one_of"] or members["all_of"])
    start_text, is_interval, end_text = text.partition("/")
    return _between(start_text, end_text) if is_interval else _single(text)


def _year_of(day: _Day | None) -> int | None:
    """Return a day's year as historians count it, with no year 0."""
    if day is None or abs(day.year) > _FURTHEST_YEAR:
        return None
    return day.year if day.year > 0 else day.year - 1


def read_edtf(text: str) -> When | None:
    """Read a date in EDTF. Return None if the text is not in that form, and raise `NoDate` if it names no date."""
    edtf = text.replace(", ", ",")
    bounds = _bounds(edtf)
    if bounds is None:
        return None
    may_be_a_slip = not _NEGATIVE_OR_LONG_YEAR.search(edtf)
    return When(edtf, _year_of(bounds.first), _year_of(bounds.last), in_bare_digits=may_be_a_slip)


def as_range_of_years(text: str) -> str | None:
    """Return 1937-1941 for 1937-41, which in EDTF is half of 1937. Return None for a text that can't mean both."""
    date = _PART_OF_YEAR.fullmatch(text)
    if date is None or text.startswith("-") or date["part"] <= date["year"][2:]:
        return None
    return f"{date['year']}-{date['year'][:2]}{date['part']}"
