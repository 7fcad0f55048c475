"""A small viewing copy in H.264 and AAC, whose clock starts at the original's first frame."""

from fractions import Fraction
from pathlib import Path
from typing import Any

import av
from av.container import InputContainer, OutputContainer
from av.video.frame import PictureType

from bianmu.media.decoding.frames import Scaler, size_within
from bianmu.media.decoding.opening import Stamps, decoded, opened, picture_stream
from bianmu.media.facts import Facts

_LONGEST_SIDE = 640
_PICTURE_OPTIONS = {"preset": "veryfast", "crf": "28", "g": "50"}
_SAMPLING = 48000
_SOUND_BIT_RATE = 96000
_DRIFT = _SAMPLING // 25  # samples by which sound may stray from its stamps before that is put right


class _PictureCopier:
    def __init__(self, source: InputContainer, stream: av.VideoStream, out: OutputContainer, facts: Facts) -> None:
        assert facts.picture and facts.rate
        self._out = out
        self._facts = facts
        self._rate = Fraction(facts.picture.rate)
        self._stamps = Stamps(source, stream, facts.rate)
        self._last = -1
        size = size_within(facts, _LONGEST_SIDE)
        self._scaler = Scaler(size, "yuv420p")
        self._encoder = out.add_stream("libx264", self._rate, options=_PICTURE_OPTIONS)
        codec = self._encoder.codec_context
        codec.width, codec.height = size
        codec.pix_fmt = "yuv420p"
        codec.colorspace = av.video.reformatter.Colorspace.ITU601
        codec.thread_type = "AUTO"

    def add(self, frame: av.VideoFrame) -> None:
        stamp = self._stamps.of(frame)
        if stamp is None:
            return
        elapsed = stamp - self._facts.first_stamp
        number = round(elapsed * self._rate)
        if number <= self._last or elapsed > self._facts.seconds:
            return
        self._last = number
        small = self._scaler.scaled(frame)
        small.pts, small.time_base = number, 1 / self._rate
        small.pict_type = PictureType.NONE  # or the encoder would keep the original's
        self._out.mux(self._encoder.encode(small))

    def finish(self) -> None:
        self._out.mux(self._encoder.encode(None))


class _SoundCopier:
    """Sound that begins before the picture is cut, and gaps are filled with silence, so that the two stay in step."""

    def __init__(self, out: OutputContainer, facts: Facts) -> None:
        self._out = out
        self._facts = facts
        self._encoder = out.add_stream("aac", _SAMPLING, layout="stereo", options={"aac_coder": "fast"})
        self._encoder.codec_context.bit_rate = _SOUND_BIT_RATE
        self._shape: tuple[object, ...] = ()
        self._written = 0  # samples

    def _write(self, frame: av.AudioFrame) -> None:
        frame.pts, frame.time_base = self._written, Fraction(1, _SAMPLING)
        self._written += frame.samples
        self._out.mux(self._encoder.encode(frame))

    def _fill_until(self, sample: int) -> None:
        while self._written < sample:
            silence = av.AudioFrame("fltp", "stereo", min(sample - self._written, _SAMPLING))
            silence.sample_rate = _SAMPLING
            for plane in silence.planes:
                plane.update(bytes(plane.buffer_size))
            self._write(silence)

    def add(self, frame: av.AudioFrame) -> None:
        if frame.time is not None:
            elapsed = frame.time - self._facts.first_stamp
            due = round(elapsed * _SAMPLING)
            if elapsed > self._facts.seconds or due < self._written - _DRIFT:
                return
            if due > self._written + _DRIFT:
                self._fill_until(due)
        shape = (frame.format.name, frame.layout.name, frame.sample_rate)
        if shape != self._shape:
            self._shape = shape
            self._resampler = av.AudioResampler("fltp", "stereo", _SAMPLING)
        frame.pts = None
        for resampled in self._resampler.resample(frame):
            self._write(resampled)

    def finish(self) -> None:
        self._out.mux(self._encoder.encode(None))


def write_copy(path: Path, facts: Facts, target: Path) -> None:
    """Of the picture and the first sound track. None of the original's own metadata goes with it."""
    with opened(path) as source, av.open(f"file:{target}", "w", "mp4", options={"movflags": "+faststart"}) as out:
        video = picture_stream(source)
        picture = _PictureCopier(source, video, out, facts) if video else None
        sound = _SoundCopier(out, facts) if facts.sound else None
        streams: list[Any] = [source.streams.audio[0]] if sound else []
        if video:
            video.codec_context.thread_type = "AUTO"
            streams.append(video)
        for packet in source.demux(streams):
            for frame in decoded(packet):
                if isinstance(frame, av.VideoFrame) and picture:
                    picture.add(frame)
                elif isinstance(frame, av.AudioFrame) and sound:
                    sound.add(frame)
        if picture:
            picture.finish()
        if sound:
            sound.finish()
