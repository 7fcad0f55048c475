"""A record's player and its storyboard."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from bianmu.media.clock import offset_seconds
from bianmu.media.screening import Frame, Play, Screening, seconds_text
from bianmu.store import media
from bianmu.values.timecode import clock_text
from bianmu.web.pages.timeline import Outline, Part, Stretch
from bianmu.web.playing import caption_language, file_to_play
from bianmu.web.request import CatalogRequest

_MOST_IN_STORYBOARD = 200
_LONGEST_MOMENT = 40


class Track(NamedTuple):
    src: str
    language: str


class Reel(NamedTuple):
    """One stretch that the page can play."""

    play: Play
    src: str  # without a fragment
    times: str
    tracks: list[Track]


class Player(NamedTuple):
    reels: list[Reel]
    first: int  # the one to begin with
    fragment: str
    poster: str
    is_internal: bool


class Still(NamedTuple):
    src: str
    seconds: float
    part: Part | None  # the innermost segment that has it

    @property
    def time(self) -> str:
        return clock_text(int(max(self.seconds, 0)))


class Storyboard(NamedTuple):
    stills: list[Still]
    total: int


def can_be_played(request: CatalogRequest, play: Play) -> bool:
    if play.address:
        return True
    stored = media.get(request.db, play.token)
    return stored is not None and file_to_play(request.db, request.site.folder, stored) is not None


def playable(request: CatalogRequest, screening: Screening) -> list[Play]:
    return [play for play in screening.plays if can_be_played(request, play)]


def _stretch(play: Play) -> Stretch:
    end = play.end or play.length or math.inf
    return Stretch(play.origin + play.start, play.origin + end)


def _reel(request: CatalogRequest, play: Play) -> Reel:
    tracks = [Track(request.link(one.path), caption_language(one.label)) for one in play.captions]
    start, end = _stretch(play)
    times = clock_text(int(max(start, 0))) if math.isinf(end) else Stretch(max(start, 0), max(end, 0)).text
    return Reel(play, play.address or request.link(play.path), times, tracks)


def _asked_moment(request: CatalogRequest) -> float | None:
    """`t` is on the record's time line, in seconds or as on a clock."""
    return offset_seconds(request.http.query_params.get("t", "")[:_LONGEST_MOMENT], None)


def player(request: CatalogRequest, plays: list[Play], screening: Screening, public: Screening) -> Player | None:
    if not plays:
        return None
    reels = [_reel(request, play) for play in plays]
    is_internal = any(play not in public.plays for play in plays)
    moment = _asked_moment(request)
    for place, play in enumerate(plays):
        if moment is not None and _stretch(play).start <= moment < _stretch(play).end:
            end = f",{seconds_text(play.end)}" if play.end else ""
            return Player(reels, place, f"#t={seconds_text(moment - play.origin)}{end}", "", is_internal)
    poster = request.link(screening.frames[0].path) if screening.frames else ""
    return Player(reels, 0, plays[0].fragment, poster, is_internal)


def storyboard(request: CatalogRequest, slug: str, outline: Outline, beside: Mapping[str, Screening]) -> Storyboard:
    """The frames of a record and of all within it. Of too many, some are taken at even steps."""
    parts: dict[Frame, Part | None] = dict.fromkeys(beside[slug].frames if slug in beside else ())
    for part in outline:
        if part.slug.startswith(slug + "/") and part.slug in beside:
            parts |= dict.fromkeys(beside[part.slug].frames, part)
    frames = sorted(parts)
    step = math.ceil(len(frames) / _MOST_IN_STORYBOARD) or 1
    stills = [Still(request.link(frame.path), frame.seconds, parts[frame]) for frame in frames[::step]]
    return Storyboard(stills, len(frames))


def thumbnails(request: CatalogRequest, beside: Mapping[str, Screening], bar_slugs: list[str]) -> dict[str, str]:
    return {
        slug: request.link(beside[slug].frames[0].path) for slug in bar_slugs if slug in beside and beside[slug].frames
    }
