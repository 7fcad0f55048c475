"""A programme's segments in time."""

from collections.abc import Mapping
from typing import NamedTuple

from bianmu.model.record import WrittenRecord
from bianmu.values.reading import read_values
from bianmu.values.timecode import clock_text
from bianmu.values.timespan import spans


class Bar(NamedTuple):
    lane: int
    left: float  # per cent
    width: float
    title: str
    times: str
    slug: str


class Timeline(NamedTuple):
    lanes: list[str]
    bars: list[Bar]
    ticks: list[tuple[float, str]]


def _times(start: float, end: float) -> str:
    return f"{clock_text(int(start))}–{clock_text(int(end))}"


def timeline(family: Mapping[str, WrittenRecord], lang: str) -> Timeline | None:
    """A lane for each level of a programme. A programme without segments has none."""
    placed = [
        (slug, unit, span.start or 0, span.end if span.end is not None else (span.start or 0) + (span.duration or 0))
        for slug, unit in family.items()
        for span in spans(read_values(unit))
        if not span.where.element.internal and (span.start is not None or unit.parent is None)
    ]
    if not any(unit.parent for _, unit, _, _ in placed):
        return None
    first = min(start for _, _, start, _ in placed)
    length = max(max(end for *_, end in placed) - first, 1)
    lanes = sorted({(unit.level.rank, unit.level.name.say(lang)) for _, unit, _, _ in placed})
    bars = []
    for slug, unit, start, end in placed:
        width = max(100 * (end - start) / length, 0.8)  # wide enough to click
        left = min(100 * (start - first) / length, 100 - width)
        lane = lanes.index((unit.level.rank, unit.level.name.say(lang)))
        bars.append(Bar(lane, round(left, 3), round(width, 3), unit.title, _times(start, end), slug))
    return Timeline(
        [name for _, name in lanes], bars, [(25 * n, clock_text(int(first + length * n / 4))) for n in range(5)]
    )


def parts(family: Mapping[str, WrittenRecord], unit: WrittenRecord) -> list[tuple[int, str, WrittenRecord, str]]:
    """The segments within a unit in time order: depth, slug, segment and its times."""
    slugs = {member: slug for slug, member in family.items()}

    def within(parent: WrittenRecord, depth: int) -> list[tuple[int, str, WrittenRecord, str]]:
        timed = [
            ([s for s in spans(read_values(segment)) if s.start is not None and not s.where.element.internal], segment)
            for segment in parent.segments
        ]
        rows = []
        for found, segment in sorted(timed, key=lambda pair: [span.start for span in pair[0]]):
            times = ", ".join(_times(span.start or 0, span.end or span.start or 0) for span in found)
            rows += [(depth, slugs[segment], segment, times), *within(segment, depth + 1)]
        return rows

    return within(unit, 0)
