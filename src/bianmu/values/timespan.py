"""Where a unit lies on its programme's time line."""

from collections.abc import Sequence
from typing import NamedTuple

from bianmu.model.namespaces import BM
from bianmu.values.reading import Reading

_ROLES = {BM + "startPoint": 0, BM + "duration": 1, BM + "endPoint": 2}


class Span(NamedTuple):
    start: float | None
    duration: float | None
    end: float | None
    slack: float  # how far off it may be for having been written in whole seconds
    where: Reading


def spans(readings: Sequence[Reading]) -> list[Span]:
    """The unit's own span, or one for each group that holds times."""
    found: list[Span] = []
    times: list[Reading | None] = [None, None, None]
    for reading in readings:
        if reading.parts:
            if any(part.typed.seconds is not None for part in reading.parts):
                found += spans(reading.parts)
        elif reading.typed.seconds is not None and (role := _ROLES.get(reading.element.property)) is not None:
            times[role] = times[role] or reading
    given = [reading for reading in times if reading]
    if given:
        start, duration, end = (reading.typed.seconds if reading else None for reading in times)
        if start is not None and end is None and duration is not None:
            end = start + duration
        elif start is not None and end is not None and duration is None and end >= start:
            duration = end - start
        coarse = not any(r.value.text.count(":") == 3 or (r.typed.seconds or 0) % 1 for r in given)
        found.append(Span(start, duration, end, 1.0 if coarse else 0.001, given[0]))
    return found


def extent(found: Sequence[Span]) -> tuple[float | None, float | None, float | None]:
    """The first start, the total duration and the last end."""
    if len(found) == 1:
        return found[0][:3]
    starts = [span.start for span in found if span.start is not None]
    durations = [span.duration for span in found if span.duration is not None]
    ends = [span.end for span in found if span.end is not None]
    return min(starts, default=None), sum(durations) if durations else None, max(ends, default=None)
