"""Numbers as pictures: bars for things with names, and columns for years."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

_MOST_COLUMNS = 150
_MOST_TICKS = 6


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
    return f"{number:,.0f}" if number == round(number) else f"{number:,.6g}" if number < 1000 else f"{number:,.2f}"


def bars(amounts: Sequence[Amount]) -> Chart:
    longest = max((amount.number for amount in amounts), default=0) or 1
    marks = []
    for label, number, href in amounts:
        marks.append(Mark(label, _figure(number), round(100 * number / longest, 1), href))
    return Chart(marks)


def over_time(by_year: Mapping[int, float], step: int, href: Callable[[int], str | None] = lambda _: None) -> Chart:
    """A column for every `step` years, empty ones too. Years that lie too far apart for that get bars."""
    years = range(min(by_year, default=0), max(by_year, default=-1) + 1, step)
    if len(years) > _MOST_COLUMNS:
        return bars([Amount(str(year), by_year[year], href(year)) for year in sorted(by_year)])
    amounts = [Amount(str(year), by_year.get(year, 0), href(year) if year in by_year else None) for year in years]
    tick_every = len(years) // (_MOST_TICKS + 1) + 1
    marks = [mark._replace(has_tick=not place % tick_every) for place, mark in enumerate(bars(amounts).marks)]
    return Chart(marks, is_over_time=True)
