"""When each record's key frames are, on the time line."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bianmu.media import clock
from bianmu.media.programme import HAIR, INSTANT, Files, Laid, Member
from bianmu.model.media_notes import Note, notes
from bianmu.model.record import Unknown


class Listed(NamedTuple):
    written: Unknown
    seconds: float | None  # None if it can't be read


def sources(member: Member, files: Files) -> list[Laid]:
    """The files that its pictures can come from: its own before its parent's, and the sharpest first."""
    found: list[Laid] = []
    for owner in member.lineage():
        found += sorted((one for one in files.get(owner, ()) if one.width), key=lambda one: -one.width)
    return found


def _lies_on_time_line(seconds: float, member: Member, files: Sequence[Laid]) -> bool:
    """A programme's listed frame may be in its file's lead-in, but a segment's can't be before it."""
    start = member.interval.start or 0
    if member.record.level.is_segment:
        return seconds >= start - HAIR
    return seconds >= min(start, *(one.origin for one in files)) - HAIR


def listed(member: Member, files: Sequence[Laid]) -> list[Listed]:
    """Those that its export lists. Numbers count as its 入点 does, or from there if one is too small for that."""
    written = notes(member.record, Note.KEY_FRAME)
    if not written or not files:
        return []
    assert files[0].file.facts
    rate = member.rate or files[0].file.facts.rate
    found = [Listed(note, clock.seconds_of(note.text, rate)) for note in written]
    numbered = {one: one.seconds for one in found if one.written.text.isdigit() and one.seconds is not None}
    if all(_lies_on_time_line(seconds, member, files) for seconds in numbered.values()):
        return found
    start = member.interval.start or 0
    return [one._replace(seconds=start + numbered[one]) if one in numbered else one for one in found]


def lying_in(times: Sequence[float], member: Member) -> Iterator[float]:
    """Of some times, which are sorted."""
    for start, end in member.stretches:
        yield from times[bisect_left(times, start - HAIR) : bisect_left(times, end - HAIR)]


def _first_stretch(member: Member, one: Laid) -> tuple[float, float] | None:
    """As much of its first span as a file has. A record with no length has just its start, or all of its own file."""
    is_own = one.owner is member
    facts = one.file.facts
    assert facts and facts.picture and facts.rate
    one = one._replace(end=one.origin + facts.picture.frames / facts.rate)  # its sound may run on
    intervals = [clock.Interval(span.start, span.duration) for span in member.spans]
    for start, length in intervals or [clock.Interval(None, None)]:
        if start is None and not is_own:
            continue
        start = start or 0
        end = one.end if is_own and not length else start + (length or INSTANT)
        if one.overlap(start, end) > HAIR:
            return max(start, one.origin), min(end, one.end)
    return (one.origin, one.end) if is_own else None


def middle(member: Member, files: Sequence[Laid]) -> float | None:
    for one in files:
        if stretch := _first_stretch(member, one):
            return sum(stretch) / 2
    return None
