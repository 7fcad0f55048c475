"""Single frames, exactly by their numbers, and as small pictures."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from fractions import Fraction
from pathlib import Path

import av
import av.filter

from bianmu.media.decoding.opening import opened, picture_stream, timed_frames
from bianmu.media.facts import Facts

_NEAR = 0.5  # seconds ahead, within which decoding on is quicker than seeking
_FIRST_STEP_BACK = 0.6  # in MPEG PS and TS a seek lands up to half a second late, and a key frame must follow it
_WITHOUT_GAPS = ("mpeg", "mpegts", "mxf")  # in others, a frame may be meant to stay for several
_JPEG_QUANTISER = 4
_TURNS = {90: ["cclock"], 180: ["clock", "clock"], 270: ["clock"]}

Timed = tuple[float, av.VideoFrame]


class _Reader:
    """Finds frames in rising order. It holds two at most."""

    def __init__(self, path: Path, facts: Facts, closing: ExitStack) -> None:
        assert facts.rate
        self._path = path
        self._facts = facts
        self._rate = facts.rate
        self._closing = closing
        self._step_back = 0.0  # as far as has proved necessary in this file
        self._rewind()

    def _rewind(self) -> None:
        """A seek to the start may miss the first frames, so the file is opened afresh."""
        self._closing.close()
        self._container = self._closing.enter_context(opened(self._path))
        stream = picture_stream(self._container)
        assert stream
        self._stream = stream
        self._read_on(after_seek=False)

    def _read_on(self, *, after_seek: bool) -> None:
        self._frames = timed_frames(self._container, self._stream, self._rate, after_seek=after_seek)
        self._current: Timed | None = next(self._frames, None)
        self._ahead: Timed | None = None

    def _has_landed_by(self, stamp: float, latest: float) -> bool:
        try:
            self._container.seek(int(stamp / (self._stream.time_base or 1)), stream=self._stream)
        except av.FFmpegError:
            return False
        self._read_on(after_seek=True)
        return self._current is not None and self._current[0] <= latest

    def _go_before(self, stamp: float, latest: float) -> None:
        step_back = self._step_back
        while stamp - step_back > self._facts.first_stamp:
            if self._has_landed_by(stamp - step_back, latest):
                self._step_back = min(step_back, 2 * _FIRST_STEP_BACK)
                return
            step_back = 2 * step_back or _FIRST_STEP_BACK
        self._rewind()

    def frame(self, number: int) -> av.VideoFrame | None:
        """The one that is on the screen at that frame's time. None if damage has taken it."""
        half = 0.5 / self._rate
        stamp = self._facts.first_stamp + number / self._rate
        if self._current is None or stamp - self._current[0] > _NEAR + self._step_back:
            self._go_before(stamp, stamp + half)
        while self._current and self._current[0] < stamp - half:
            self._ahead = self._ahead or next(self._frames, None)
            if self._ahead is None or self._ahead[0] > stamp + half:
                is_lost = self._container.format.name in _WITHOUT_GAPS
                return None if is_lost else self._current[1]
            self._current, self._ahead = self._ahead, None
        return self._current[1] if self._current else None


def exact_frames(path: Path, facts: Facts, numbers: Iterable[int]) -> Iterator[tuple[int, av.VideoFrame]]:
    """Those that can be read, in rising order."""
    with ExitStack() as closing:
        reader = _Reader(path, facts, closing)
        for number in sorted(numbers):
            frame = reader.frame(number)
            if frame is not None:
                yield number, frame


def size_within(facts: Facts, longest: int) -> tuple[int, int]:
    """Width and height in square pixels, both even. A picture is never enlarged."""
    picture = facts.picture
    assert picture
    aspect = picture.aspect or 4 / 3
    side = min(longest, max(picture.width, picture.height))
    width, height = (side, side / aspect) if aspect >= 1 else (side * aspect, side)
    return max(2 * round(width / 2), 2), max(2 * round(height / 2), 2)


class Scaler:
    """Frames upright, at one size, and in the colours that a JPEG file or a small video is taken to have."""

    def __init__(self, size: tuple[int, int], pixel_format: str) -> None:
        self._size = size
        self._pixel_format = pixel_format
        self._shape: tuple[object, ...] = ()

    def _configure(self, frame: av.VideoFrame) -> None:
        graph = self._graph = av.filter.Graph()
        graph.threads = 1
        source = f"video_size={frame.width}x{frame.height}:pix_fmt={frame.format.name}:time_base=1/1000"
        steps = [graph.add("buffer", source)]
        steps += [graph.add("transpose", turn) for turn in _TURNS.get(frame.rotation % 360, [])]
        value_range = "tv" if self._pixel_format == "yuv420p" else "pc"
        steps.append(graph.add("scale", "{}:{}:out_color_matrix=bt601:out_range={}".format(*self._size, value_range)))
        steps += [graph.add("format", self._pixel_format), graph.add("setsar", "1"), graph.add("buffersink")]
        graph.link_nodes(*steps).configure()

    def scaled(self, frame: av.VideoFrame) -> av.VideoFrame:
        shape = (frame.width, frame.height, frame.format.name)
        if shape != self._shape:  # a broadcast can change its size midway
            self._shape = shape
            self._configure(frame)
        self._graph.vpush(frame)
        return self._graph.vpull()


def jpegs(path: Path, facts: Facts, numbers: Iterable[int], longest: int) -> Iterator[tuple[int, bytes]]:
    size = size_within(facts, longest)
    scaler = Scaler(size, "yuvj420p")
    encoder = av.CodecContext.create("mjpeg", "w")
    encoder.width, encoder.height = size
    encoder.pix_fmt = "yuvj420p"
    encoder.time_base = Fraction(1)
    encoder.thread_count = 1
    encoder.qmin = encoder.qmax = _JPEG_QUANTISER
    for number, frame in exact_frames(path, facts, numbers):
        small = scaler.scaled(frame)
        small.pts, small.time_base = number, encoder.time_base
        yield number, b"".join(map(bytes, encoder.encode(small)))
