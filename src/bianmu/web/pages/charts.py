"""Numbers as pictures: bars for things with names, and columns for years."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

_MOST_COLUMNS = 150
_MOST_TICKS = 8


class Amount(NamedTuple):
    label: str
    number: float  # not below zero
    href: str | None = None


class Mark(NamedTuple):
    label: str
    figure: str
    length: float  # per cent of the longest
    href: str | None
    has_tick: bool = False


class Chart(NamedTuple):
    marks: list[Mark]
    is_over_time: bool = False


def _figure(number: float) -> str:
    if number == round(number):
        return f"{number:,.0f}"
    return f"{number:.4g}" if number < 1000 else f"{number:,.1f}"


def bars(amounts: Sequence[Amount]) -> Chart:
    longest = max((amount.number for amount in amounts), default=0) or 1
    marks = []
    for label, number, href in amounts:
        marks.append(Mark(label, _figure(number), round(100 * number / longest, 1), href))
    return Chart(marks)


def _round_years(years: range) -> list[int]:
    """As many as fit under a chart on a phone."""
    for interval in (1, 2, 5, 10, 20, 50, 100, 200):
        ticked = [year for year in years if year % interval == 0]
        if len(ticked) <= _MOST_TICKS:
            return ticked
    return [year for year in years if year % 500 == 0]


def over_time(by_year: Mapping[int, float], step: int, href: Callable[[int], str | None] = lambda _: None) -> Chart:
    """A column for every `step` years, empty ones too. Years that lie too far apart for that get bars."""
    years = range(min(by_year, default=0), max(by_year, default=-1) + 1, step)
    if len(years) > _MOST_COLUMNS:
        return bars([Amount(str(year), by_year[year], href(year)) for year in sorted(by_year)])
    amounts = [Amount(str(year), by_year.get(year, 0), href(year) if year in by_year else None) for year in years]
    ticked = _round_years(years)
    marks = [mark._replace(has_tick=int(mark.label) in ticked) for mark in bars(amounts).marks]
    return Chart(marks, is_over_time=True)
