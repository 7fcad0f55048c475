"""A programme's segments in time: as a picture, and as a list."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from bianmu.model.record import WrittenRecord
from bianmu.values.reading import read_values
from bianmu.values.timecode import clock_text
from bianmu.values.timespan import Span, spans

Family = Mapping[str, WrittenRecord]  # a top-level record and all its segments, by slug
_NARROWEST = 0.8  # per cent: wide enough to click
_TICKS = (0, 25, 50, 75, 100)


class Lane(NamedTuple):
    rank: int
    name: str


class Bar(NamedTuple):
    lane: int
    left: float  # per cent
    width: float
    title: str
    times: str
    slug: str


class Tick(NamedTuple):
    left: int  # per cent
    time: str


class Timeline(NamedTuple):
    lanes: list[Lane]
    bars: list[Bar]
    ticks: list[Tick]


class ListedSegment(NamedTuple):
    depth: int  # 0 for a segment directly in the record
    slug: str
    segment: WrittenRecord
    times: str


class _Stretch(NamedTuple):
    """One span of a record, in seconds."""

    slug: str
    record: WrittenRecord
    start: float
    end: float


def _times(start: float, end: float) -> str:
    return f"{clock_text(int(start))}–{clock_text(int(end))}"


def _public_spans(record: WrittenRecord) -> list[Span]:
    return [span for span in spans(read_values(record)) if not span.where.element.internal]


def _stretches(family: Family) -> Iterator[_Stretch]:
    """The spans that have a place. A programme without a starting point starts at 0."""
    for slug, record in family.items():
        for span in _public_spans(record):
            if span.start is None and record.parent is not None:
                continue
            start = span.start or 0
            end = span.end
            if end is None:
                end = start + (span.duration or 0)
            yield _Stretch(slug, record, start, end)


def _lane(record: WrittenRecord, lang: str) -> Lane:
    return Lane(record.level.rank, record.level.name.say(lang))


def timeline(family: Family, lang: str) -> Timeline | None:
    """A lane for each level of a programme. A programme without segments has none."""
    stretches = list(_stretches(family))
    if not any(stretch.record.parent for stretch in stretches):
        return None
    first = min(stretch.start for stretch in stretches)
    last = max(stretch.end for stretch in stretches)
    length = max(last - first, 1)
    lanes = sorted({_lane(stretch.record, lang) for stretch in stretches})
    bars = []
    for stretch in stretches:
        width = max(100 * (stretch.end - stretch.start) / length, _NARROWEST)
        left = min(100 * (stretch.start - first) / length, 100 - width)
        lane = lanes.index(_lane(stretch.record, lang))
        times = _times(stretch.start, stretch.end)
        bars.append(Bar(lane, round(left, 3), round(width, 3), stretch.record.title, times, stretch.slug))
    ticks = [Tick(left, clock_text(int(first + length * (left / 100)))) for left in _TICKS]
    return Timeline(lanes, bars, ticks)


def _span_text(span: Span) -> str:
    start = span.start or 0
    return _times(start, span.end or start)


def _segments_within(parent: WrittenRecord, depth: int, slugs: Mapping[WrittenRecord, str]) -> Iterator[ListedSegment]:
    placed = {}
    for segment in parent.segments:
        placed[segment] = [span for span in _public_spans(segment) if span.start is not None]
    in_time_order = sorted(placed, key=lambda segment: [span.start for span in placed[segment]])
    for segment in in_time_order:
        yield ListedSegment(depth, slugs[segment], segment, ", ".join(map(_span_text, placed[segment])))
        yield from _segments_within(segment, depth + 1, slugs)


def contents(family: Family, record: WrittenRecord) -> list[ListedSegment]:
    """The segments within a record in time order, each followed by its own."""
    slugs = {member: slug for slug, member in family.items()}
    return list(_segments_within(record, 0, slugs))
