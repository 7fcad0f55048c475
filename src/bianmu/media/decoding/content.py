"""What only the pictures themselves can tell: where the cuts are, and whether there is colour."""

from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import av
import av.filter

from bianmu.media.decoding.frames import Scaler, exact_frames
from bianmu.media.decoding.opening import opened, picture_stream, timed_frames
from bianmu.media.facts import Facts

_THUMBNAIL = (64, 36)
_CUT_SCORE = 0.12  # of FFmpeg's scene score, from 0 to 1
_SHORTEST_SHOT = 0.2  # seconds
_ALIKE = 8  # of 255: the mean difference between two frames of one shot
_COLOUR_SAMPLES = 9
_LEAST_TINT = 24  # of 255, between a pixel's strongest and weakest primary
_LEAST_TINTED_SHARE = 0.05  # of a frame, which is more than a station's logo


def _cut_filter() -> av.filter.Graph:
    """It is given RGB, since in YUV it would look at brightness alone."""
    graph = av.filter.Graph()
    graph.threads = 1
    source = graph.add("buffer", "video_size={}x{}:pix_fmt=rgb24:time_base=1/1".format(*_THUMBNAIL))
    graph.link_nodes(source, graph.add("select", f"gt(scene,{_CUT_SCORE})"), graph.add("buffersink")).configure()
    return graph


def _pixels(small: av.VideoFrame) -> bytes:
    plane = small.planes[0]
    data = bytes(plane)
    return b"".join(data[row * plane.line_size :][: 3 * small.width] for row in range(small.height))


def _are_alike(one: av.VideoFrame, other: av.VideoFrame) -> bool:
    pairs = list(zip(_pixels(one), _pixels(other), strict=True))
    return sum(abs(mine - theirs) for mine, theirs in pairs) < _ALIKE * len(pairs)


def _thumbnails(path: Path, facts: Facts) -> Iterator[tuple[int, av.VideoFrame, bool]]:
    """Each frame's number and picture, and whether it is much unlike the one before."""
    assert facts.rate
    scaler, graph = Scaler(_THUMBNAIL, "rgb24"), _cut_filter()
    with opened(path) as container:
        stream = picture_stream(container)
        assert stream
        stream.codec_context.thread_type = "AUTO"
        for stamp, frame in timed_frames(container, stream, facts.rate):
            number = round((stamp - facts.first_stamp) * facts.rate)
            small = scaler.scaled(frame)
            small.pts, small.time_base = number, Fraction(1)
            graph.vpush(small)
            try:
                graph.vpull()
            except av.BlockingIOError:  # the filter lets only cuts through
                yield number, small, False
            else:
                yield number, small, True


def shot_starts(path: Path, facts: Facts) -> list[int]:
    """The first frame of each shot. A slow dissolve is not found, and a flash that the picture outlasts is no cut."""
    assert facts.rate and facts.picture
    starts = [0]
    shortest = _SHORTEST_SHOT * facts.rate
    previous = before_cut = None
    for number, small, is_unlike in _thumbnails(path, facts):
        is_just_after_cut = number < starts[-1] + shortest
        if is_just_after_cut and before_cut and _are_alike(small, before_cut):
            starts.pop()
            before_cut = None
        elif is_unlike and not is_just_after_cut and number + shortest <= facts.picture.frames:
            starts.append(number)
            before_cut = previous
        previous = small
    return starts


def _is_tinted(small: av.VideoFrame) -> bool:
    data = _pixels(small)
    pixels = [data[start : start + 3] for start in range(0, len(data), 3)]
    tinted = sum(max(pixel) - min(pixel) >= _LEAST_TINT for pixel in pixels)
    return tinted >= _LEAST_TINTED_SHARE * len(pixels)


def has_colour(path: Path, facts: Facts) -> bool | None:
    """True if most of some frames have it, False if none does, and otherwise None."""
    assert facts.picture
    numbers = {facts.picture.frames * (2 * sample + 1) // (2 * _COLOUR_SAMPLES) for sample in range(_COLOUR_SAMPLES)}
    scaler = Scaler(_THUMBNAIL, "rgb24")
    tinted = [_is_tinted(scaler.scaled(frame)) for _, frame in exact_frames(path, facts, numbers)]
    if 2 * sum(tinted) > len(tinted):
        return True
    return False if tinted and not any(tinted) else None
