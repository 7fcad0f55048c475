"""Where a file lies on a record's time line. Its *origin* is the time on that line at which the file begins."""

import math
import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from bianmu.media.facts import Facts
from bianmu.model.folding import narrow
from bianmu.model.kinds import Kind
from bianmu.model.profiles import builtin_profiles
from bianmu.values.timecode import ASSUMED_RATE, clock_text, timecode
from bianmu.values.typed import Context

TOLERANCE = 1.0  # seconds by which a record's length and its file's may differ
_ROUNDING = 0.001
_CODE = re.compile(
    r"(?P<hours>\d+)[:;](?P<minutes>\d+)[:;](?P<seconds>\d+(\.\d+)?)((?P<separator>[:;])(?P<frame>\d+))?", re.ASCII
)
_BARE_NUMBER = re.compile(r"[0-9]{1,9}(\.[0-9]+)?")


class Interval(NamedTuple):
    """A record's, in seconds. What it doesn't give is None."""

    start: float | None
    length: float | None


@cache
def _context() -> Context:
    """Of any element that holds time codes."""
    pairs = ((profile, element) for profile in builtin_profiles() for element in profile.elements.values())
    return next(Context(profile, element) for profile, element in pairs if element.kind is Kind.TIMECODE)


def seconds_of(code: str, rate: float | None) -> float | None:
    """Of a time code or a number of frames, read as a record's are. None if it is neither."""
    return timecode(code, _context()._replace(rate=rate)).seconds


def face_value(facts: Facts) -> float:
    """A file's start time code read as a time of day. At NTSC rates that is not the time that its frames take."""
    code = _CODE.fullmatch(facts.start_code)
    if code is None:
        return 0
    whole = int(code["hours"]) * 3600 + int(code["minutes"]) * 60 + float(code["seconds"])
    return whole + int(code["frame"] or 0) / round(max(facts.rate or ASSUMED_RATE, 1))


def file_start(facts: Facts, written: str, rate: float | None) -> float:
    """A file's start time code, read in the way that a record's `written` time is at its `rate`.

    People copy the digits that they see. Under NTSC, 10:00:00:00 is 36 s later than both 10:00:00;00 and 10:00:00.
    """
    face = face_value(facts)
    own = _CODE.fullmatch(narrow(written).strip())
    counts_frames = bool(own and own["frame"]) or written.strip().isdigit()
    drops_frames = bool(own and own["separator"] == ";")
    if not counts_frames or not (drops_frames or (rate and not rate.is_integer())):
        return face
    whole, frame = divmod(math.floor(face * 30 + _ROUNDING), 30)
    as_record_has_it = f"{clock_text(whole)}{';' if drops_frames else ':'}{frame:02}"
    return seconds_of(as_record_has_it, rate) or face


def is_bare_number(text: str) -> bool:
    return bool(_BARE_NUMBER.fullmatch(narrow(text)))


def offset_seconds(written: str, rate: float | None) -> float | None:
    """An offset is a time code or a number of seconds, and may be negative."""
    text = narrow(written).strip()
    unsigned = text.removeprefix("-").removeprefix("+").strip()
    seconds = float(unsigned) if is_bare_number(unsigned) else seconds_of(unsigned, rate)
    if seconds is None:
        return None
    return -seconds if text.startswith("-") else seconds


def _is_on_files_clock(record: Interval, file_start: float, file_length: float) -> bool:
    """Whether the record's times are the file's own time codes. docs/media.md has examples."""
    start = record.start or 0
    file_end = file_start + file_length
    starts_within = file_start <= start < file_end
    if record.length is None:
        return starts_within
    end = start + record.length
    difference = abs(record.length - file_length)
    if difference <= TOLERANCE:
        # The file is just the record, as when it was trimmed to an 入点 of 10 s. Its clock counts if it fits as well.
        overhang = end - file_end
        return starts_within and overhang <= difference + _ROUNDING
    # A second tape begins inside the record. So does a file that starts at 01:00:00:00 by habit, but that runs past it.
    is_later_part = start < file_start < end and (start > 0 or file_end <= end + TOLERANCE)
    return starts_within or is_later_part


def origin(record: Interval, segment_starts: Sequence[float], file_start: float, file_length: float) -> float:
    """The file's start time code, if the record goes by that clock. Otherwise the file begins at the record's start."""
    if record.start is None:
        follow_clock = [file_start <= start < file_start + file_length for start in segment_starts]
        return file_start if follow_clock and all(follow_clock) else 0
    return file_start if _is_on_files_clock(record, file_start, file_length) else record.start
