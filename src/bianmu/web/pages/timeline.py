"""A programme's segments in time: as a picture, and as a list."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

from bianmu.model.record import WrittenRecord
from bianmu.values.reading import read_values
from bianmu.values.timecode import clock_text
from bianmu.values.timespan import spans

_NARROWEST = 0.8  # per cent: wide enough to click
_TICKS = (0, 25, 50, 75, 100)
_MOST_BARS = 120  # in a lane, past which neighbours share one
_SHARED_WIDTH = 2  # per cent


class Lane(NamedTuple):
    rank: int
    name: str


class Stretch(NamedTuple):
    """In seconds."""

    start: float
    end: float

    @property
    def text(self) -> str:
        return f"{clock_text(int(self.start))}–{clock_text(int(self.end))}"


class Part(NamedTuple):
    """All that the picture and the list need of one record."""

    slug: str
    title: str
    lane: Lane
    stretches: list[Stretch]


Outline = list[Part]  # a top-level record, and then its segments in time order, each followed by its own


class Bar(NamedTuple):
    lane: int
    left: float  # per cent
    width: float
    title: str
    times: str
    slug: str
    place: int  # in the outline
    stretch: Stretch
    records: int = 1  # a shared bar has the slug and the place of its first


class Tick(NamedTuple):
    left: int  # per cent
    time: str


class Timeline(NamedTuple):
    lanes: list[Lane]
    bars: list[Bar]
    ticks: list[Tick]


class _Placed(NamedTuple):
    place: int
    part: Part
    stretch: Stretch


def _stretches(record: WrittenRecord) -> Iterator[Stretch]:
    """The public spans that have a place. A programme without a starting point starts at 0."""
    for span in spans(read_values(record)):
        if span.where.element.internal or (span.start is None and record.parent is not None):
            continue
        start = span.start or 0
        yield Stretch(start, start + (span.duration or 0) if span.end is None else span.end)


def outline(family: Mapping[str, WrittenRecord], lang: str) -> Outline:
    parts = {}
    for slug, record in family.items():
        lane = Lane(record.level.rank, record.level.name.say(lang))
        parts[record] = Part(slug, record.title, lane, list(_stretches(record)))

    def with_segments(record: WrittenRecord) -> Iterator[Part]:
        yield parts[record]
        for segment in sorted(record.segments, key=lambda segment: [one.start for one in parts[segment].stretches]):
            yield from with_segments(segment)

    return [part for record in parts if record.parent is None for part in with_segments(record)]


class _Scale:
    def __init__(self, placed: list[_Placed]) -> None:
        self.first = min(one.stretch.start for one in placed)
        self.length = max(max(one.stretch.end for one in placed) - self.first, 1)

    def left(self, stretch: Stretch) -> float:
        return 100 * (stretch.start - self.first) / self.length

    def bar(self, lane: int, together: list[_Placed]) -> Bar:
        place, part, _ = together[0]
        stretch = Stretch(together[0].stretch.start, max(one.stretch.end for one in together))
        width = max(100 * (stretch.end - stretch.start) / self.length, _NARROWEST)
        left = min(self.left(stretch), 100 - width)
        return Bar(
            lane, round(left, 3), round(width, 3), part.title, stretch.text, part.slug, place, stretch, len(together)
        )


def _bars(scale: _Scale, lane: int, placed: list[_Placed], current: str) -> list[Bar]:
    """In a crowded lane, the record whose page it is still has a bar of its own, on top."""
    if len(placed) <= _MOST_BARS:
        return [scale.bar(lane, [one]) for one in placed]
    in_order = sorted(placed, key=lambda one: one.stretch)
    neighbours = groupby(in_order, key=lambda one: scale.left(one.stretch) // _SHARED_WIDTH)
    shared = [scale.bar(lane, list(together)) for _, together in neighbours]
    return shared + [scale.bar(lane, [one]) for one in placed if one.part.slug == current]


def timeline(parts: Outline, current: str) -> Timeline | None:
    """A lane for each level of a programme. A programme without segments has none."""
    placed = [_Placed(place, part, stretch) for place, part in enumerate(parts) for stretch in part.stretches]
    if not any(one.place for one in placed):
        return None
    scale = _Scale(placed)
    lanes = sorted({one.part.lane for one in placed})
    bars = []
    for number, lane in enumerate(lanes):
        bars += _bars(scale, number, [one for one in placed if one.part.lane == lane], current)
    ticks = [Tick(left, clock_text(int(scale.first + scale.length * (left / 100)))) for left in _TICKS]
    return Timeline(lanes, bars, ticks)


def contents(parts: Outline, slug: str) -> list[Part]:
    """The segments within a record."""
    return [part for part in parts if part.slug.startswith(slug + "/")]
