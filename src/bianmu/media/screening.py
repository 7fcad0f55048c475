"""What each record shows of some files: the stretches that it plays, its key frames and its captions."""

import json
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bianmu.media import key_frames
from bianmu.media.programme import HAIR, Files, Laid, Member, files_of

_SAME_STRETCH = 0.9  # of a file's length, if another has as much of it
_SAME_ORIGIN = 0.2  # seconds


class Captions(NamedTuple):
    token: str
    number: int  # among its file's
    label: str

    @property
    def path(self) -> str:
        return f"media/{self.token}/{self.number}.vtt"


class Play(NamedTuple):
    """A stretch of one file. Its times are the file's own, in seconds."""

    token: str
    address: str  # empty for a file that we serve
    media_type: str  # empty for an address
    has_picture: bool
    origin: float
    length: float | None  # of the whole file
    start: float
    end: float | None  # None for the file's end
    is_own: bool  # the file is attached to this record, and not to one that it lies in
    captions: list[Captions]

    @property
    def fragment(self) -> str:
        """In the form of W3C Media Fragments, or nothing for the whole file."""
        if self.end is not None:
            return f"#t={seconds_text(self.start)},{seconds_text(self.end)}"
        return f"#t={seconds_text(self.start)}" if self.start or not self.is_own else ""

    @property
    def path(self) -> str:
        return f"media/{self.token}"


class Frame(NamedTuple):
    seconds: float  # on the time line
    token: str
    number: int  # in its file, from 0

    @property
    def path(self) -> str:
        return f"media/{self.token}/{self.number}.jpg"


class Screening(NamedTuple):
    plays: list[Play]
    frames: list[Frame]

    def encoded(self) -> str:
        return json.dumps(self, ensure_ascii=False) if self.plays or self.frames else ""

    @staticmethod
    def decoded(text: str) -> "Screening":
        plays, frames = json.loads(text) if text else ([], [])
        return Screening(
            [Play._make([*fields, [Captions(*one) for one in captions]]) for *fields, captions in plays],
            [Frame(*frame) for frame in frames],
        )


NOTHING = Screening([], [])


def seconds_text(seconds: float) -> str:
    return f"{seconds:.3f}".rstrip("0").rstrip(".")


class _Drawbacks(NamedTuple):
    """Of a file to play, the gravest first."""

    distance: int  # up to the record that it is attached to
    is_ours_to_serve: bool
    lacks_picture: bool
    lacks_sound: bool
    needs_copy: bool
    width: int


def _best_to_play(member: Member, files: Files) -> list[Laid]:
    owners = list(member.lineage())

    def drawbacks(one: Laid) -> _Drawbacks:
        facts = one.file.facts
        return _Drawbacks(
            distance=owners.index(one.owner),
            is_ours_to_serve=facts is not None,
            lacks_picture=not one.has_picture,
            lacks_sound=not one.has_sound,
            needs_copy=facts is not None and not facts.is_playable,
            width=one.width,
        )

    return sorted(files_of(member, files), key=drawbacks)


def _adds_nothing(one: Laid, start: float, end: float, better: Laid) -> bool:
    if (one.has_picture and not better.has_picture) or (one.has_sound and not better.has_sound):
        return False
    start, end = max(start, one.origin), min(end, one.end)
    return better.overlap(start, end) >= _SAME_STRETCH * (end - start)


def _captions(played: Laid, files: Files) -> list[Captions]:
    """They may lie beside another copy of the same pictures."""
    alike = [one for one in files[played.owner] if abs(one.origin - played.origin) < _SAME_ORIGIN]
    found: list[Captions] = []
    for one in sorted(alike, key=lambda one: one is not played):
        taken = {captions.label for captions in found}
        labels = enumerate(one.file.caption_labels)
        found += [Captions(one.file.token, number, label) for number, label in labels if label not in taken]
    return found


def _play(member: Member, one: Laid, start: float, end: float, files: Files) -> Play:
    facts = one.file.facts
    is_own = one.owner is member
    is_to_files_end = end >= one.end - HAIR
    runs_on = is_own and (is_to_files_end or not (one.holds_more or member.record.level.is_segment))
    last = min(end, one.end) - one.origin
    return Play(
        token=one.file.token,
        address="" if facts else one.file.name,
        media_type=facts.served_type if facts else "",
        has_picture=one.has_picture,
        origin=round(one.origin, 3),
        length=round(facts.seconds, 3) if facts else None,
        start=round(max(start - one.origin, 0), 3),
        end=None if runs_on or math.isinf(last) else round(last, 3),
        is_own=is_own,
        captions=_captions(one, files),
    )


def _stretches(member: Member, *, has_own: bool) -> Iterator[tuple[float, float]]:
    """On the time line. A record with no place there plays only files of its own."""
    placed = [span for span in member.spans if span.start is not None]
    for span in sorted(placed, key=lambda span: span.start or 0):
        assert span.start is not None
        yield span.start, span.end if span.end is not None and span.end > span.start else math.inf
    if not placed and has_own:
        yield 0, member.interval.length or math.inf


def _plays(member: Member, files: Files) -> list[Play]:
    ranked = _best_to_play(member, files)
    own = [one for one in ranked if one.owner is member]
    plays = []
    for start, end in _stretches(member, has_own=bool(own)):
        chosen: list[Laid] = []
        for one in ranked:
            if one.overlap(start, end) > HAIR and not any(_adds_nothing(one, start, end, other) for other in chosen):
                chosen.append(one)
        plays += [_play(member, one, start, end, files) for one in sorted(chosen, key=lambda one: round(one.origin))]
    if own and not plays:  # the record's times miss its file, which is reported
        return [_play(member, own[0], own[0].origin, own[0].end, files)]
    return plays


def frame_at(seconds: float, files: Sequence[Laid]) -> Frame | None:
    for one in files:
        facts = one.file.facts
        assert facts and facts.picture and facts.rate
        number = math.floor((seconds + HAIR - one.origin) * facts.rate)
        if 0 <= number < facts.picture.frames:
            return Frame(round(one.origin + number / facts.rate, 3), one.file.token, number)
    return None


class _Framer:
    def __init__(self, files: Files) -> None:
        self._files = files
        self._listed: dict[Member, list[float]] = {}
        self._frames: dict[Member, list[Frame]] = {}

    def _listed_by(self, member: Member) -> list[float]:
        if member not in self._listed:
            found = key_frames.listed(member, key_frames.sources(member, self._files))
            self._listed[member] = sorted(one.seconds for one in found if one.seconds is not None)
        return self._listed[member]

    def _choose(self, member: Member) -> list[Frame]:
        files = key_frames.sources(member, self._files)
        _, *above = member.lineage()
        times = [time for outer in above for time in key_frames.lying_in(self._listed_by(outer), member)]
        frames = {frame_at(time, files) for time in (*self._listed_by(member), *times)}
        if not member.record.level.is_segment:  # the feature rules, 2.5.1
            frames.update(frame for segment in member.segments for frame in self.frames(segment))
        if not any(frames) and (middle := key_frames.middle(member, files)) is not None:
            frames.add(frame_at(middle, files))
        return sorted(filter(None, frames))

    def frames(self, member: Member) -> list[Frame]:
        if member not in self._frames:
            self._frames[member] = self._choose(member)
        return self._frames[member]


def screenings(members: Sequence[Member], files: Files) -> dict[Member, Screening]:
    """For an audience that may see these files."""
    framer = _Framer(files)
    return {member: Screening(_plays(member, files), framer.frames(member)) for member in members}
