"""Cells that don't hold what they seem to: ditto marks, errors, pictures, and what a spreadsheet made a date of."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from bianmu.formats.assembly.draft import Draft
from bianmu.formats.tabular.columns import Column
from bianmu.formats.tabular.sheet import Moment
from bianmu.model.datafiles import word_lists
from bianmu.model.kinds import Kind
from bianmu.model.phrases import Detail, Phrase
from bianmu.model.profile import Element
from bianmu.model.record import Location
from bianmu.model.rules import Rule

_PICTURE = re.compile(r"=(?:_xlfn\.)?DISPIMG\(")  # how WPS keeps a picture in a cell
_ROUNDED = re.compile(r"\d(\.\d+)?E\+\d\d")  # as Excel shows, and saves in CSV, a number of many digits
_NUMBER_WITH_POINT = re.compile(r"\d{3,}\.0")  # as programs save a column of whole numbers that has a gap
_SUSPECT = re.compile(r"DISPIMG|E\+|\.0(?:\t|$)")
_YEARS = range(1850, 2101)  # as days, these all fall in one year, a century before most catalogues
_DATED_KINDS = (Kind.DATE, Kind.YEAR, Kind.PERIOD, Kind.LICENCE_TERM)
_WHOLE_MINUTES = re.compile(r"(?P<hours>\d+):(?P<minutes>\d\d):00")


class Meant(NamedTuple):
    """The text that a cell stands for, with what is to be reported of that."""

    text: str
    rule: Rule = Rule.INTERPRETED
    why: Detail | None = None


def _as_date(moment: Moment) -> Meant:
    if moment.serial in _YEARS:
        year = int(moment.serial)
        return Meant(str(year), Rule.CELL, Phrase.YEAR_AS_DATE.fill(year=year))
    if moment.hides_year:
        return Meant(str(moment), Rule.CELL, Phrase.YEAR_NOT_SHOWN.fill(shown=moment.shown))
    return Meant(str(moment))


def _as_time(moment: Moment) -> Meant:
    """A spreadsheet takes a typed 4:30 for hours and minutes, and shows it as typed. 45:30 it shows as 45:30:00."""
    clock = _WHOLE_MINUTES.fullmatch(moment)
    if clock is None:
        return Meant(str(moment))
    hours = int(clock["hours"])
    if moment.shown.lstrip("0") == f"{hours}:{clock['minutes']}".lstrip("0"):
        return Meant(moment.shown)
    if hours >= 24:
        why = Phrase.LIKELY_MINUTES.fill(hours=hours, minutes=hours, seconds=int(clock["minutes"]))
        return Meant(str(moment), Rule.CELL, why)
    return Meant(str(moment))


def as_meant(element: Element | None, moment: Moment) -> Meant:
    if element is None:
        return Meant(moment.shown)
    if element.kind in _DATED_KINDS:
        return _as_date(moment)
    if element.kind.traits.timed:
        return _as_time(moment)
    if element.kind is Kind.TERM:
        return Meant(str(moment))  # its parser knows a ratio that has become a time
    return Meant(moment.shown, Rule.INTERPRETED, Phrase.MADE_A_DATE.fill())


def _is_identifier(column: Column) -> bool:
    return column.element.kind is Kind.IDENTIFIER if column.element else column.control is not None


class CellMender:
    """For the rows of one table, in order."""

    def __init__(self) -> None:
        words = word_lists("labels")["cells"]
        self._dittos = frozenset(words["dittos"])
        self._errors = frozenset(words["errors"])
        self._marks = self._dittos | self._errors
        self._above: list[str] = []

    def mend(self, draft: Draft, columns: Sequence[Column], cells: list[str]) -> None:
        """Put in each cell the text that it stands for, and report where that took a decision."""
        is_ordinary = self._marks.isdisjoint(cells) and Moment not in map(type, cells)
        if not is_ordinary or _SUSPECT.search("\t".join(cells)):
            for column in columns:
                written = cells[column.index]
                cells[column.index], rule, why = self._meant(column, written)
                if why:
                    key = column.element.key if column.element else column.header
                    draft.remark(rule, key, str(written), Location(draft.record.origin.row, column.index + 1), why)
        self._above = cells.copy()

    def _meant(self, column: Column, text: str) -> Meant:
        if isinstance(text, Moment):
            return Meant(str(text)) if column.control else as_meant(column.element, text)
        if text in self._errors:
            return Meant("", Rule.CELL, Phrase.ERROR_CELL.fill())
        if _PICTURE.match(text):
            return Meant("", Rule.INTERPRETED, Phrase.PICTURE_CELL.fill())
        if _ROUNDED.fullmatch(text):
            return Meant(text, Rule.CELL, Phrase.DIGITS_LOST.fill())
        if _NUMBER_WITH_POINT.fullmatch(text) and _is_identifier(column):
            return Meant(text.removesuffix(".0"), Rule.INTERPRETED, Phrase.POINT_ADDED.fill())
        if text not in self._dittos:
            return Meant(text)
        if column.index < len(self._above) and self._above[column.index]:
            return Meant(self._above[column.index], Rule.INTERPRETED, Phrase.DITTO.fill())
        return Meant("", Rule.CELL, Phrase.DITTO_WITHOUT_VALUE.fill())
