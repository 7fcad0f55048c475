"""Where a record lies on its programme's time line."""

from collections.abc import Sequence
from typing import NamedTuple

from bianmu.model.namespaces import BM
from bianmu.values.reading import Reading

_START = BM + "startPoint"
_DURATION = BM + "duration"
_END = BM + "endPoint"
_TIMES = (_START, _DURATION, _END)


class Span(NamedTuple):
    """In seconds."""

    start: float | None
    duration: float | None
    end: float | None
    slack: float  # how far off it may be for having been written in whole seconds
    where: Reading  # the value that a finding about it points at


class Extent(NamedTuple):
    """Of several spans: the first start, the total duration and the last end."""

    start: float | None
    duration: float | None
    end: float | None


def _is_exact(reading: Reading) -> bool:
    has_frames = reading.value.text.count(":") == 3
    return has_frames or bool((reading.typed.seconds or 0) % 1)


def _span(times: dict[str, Reading]) -> Span:
    """A span from those of its three times that are given, with the end or the duration worked out."""
    seconds = {iri: reading.typed.seconds for iri, reading in times.items()}
    start, duration, end = seconds.get(_START), seconds.get(_DURATION), seconds.get(_END)
    if start is not None and end is None and duration is not None:
        end = start + duration
    elif start is not None and end is not None and duration is None and end >= start:
        duration = end - start
    slack = 0.001 if any(map(_is_exact, times.values())) else 1.0
    return Span(start, duration, end, slack, times.get(_START) or times.get(_DURATION) or times[_END])


def spans(readings: Sequence[Reading]) -> list[Span]:
    """The record's own span, or one for each group that holds times."""
    found: list[Span] = []
    times: dict[str, Reading] = {}
    for reading in readings:
        if reading.parts:
            found += spans(reading.parts)
        elif reading.typed.seconds is not None and reading.element.property in _TIMES:
            times.setdefault(reading.element.property, reading)
    if times:
        found.append(_span(times))
    return found


def extent(found: Sequence[Span]) -> Extent:
    if len(found) == 1:
        return Extent(found[0].start, found[0].duration, found[0].end)
    starts = [span.start for span in found if span.start is not None]
    durations = [span.duration for span in found if span.duration is not None]
    ends = [span.end for span in found if span.end is not None]
    total = sum(durations) if durations else None
    return Extent(min(starts, default=None), total, max(ends, default=None))
