"""Opening a media file, and going through its frames with their true times."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import av
from av.container import InputContainer

from bianmu.media.workers import alive
from bianmu.model.datafiles import word_lists
from bianmu.model.errors import InputError
from bianmu.model.text import excerpt

WITHOUT_INDEX = ("mpeg", "mpegts")
_MOST_PIXELS = 8192 * 4320
_WITHOUT_DISPLAY_TIMES = ("avi", "asf")  # these stamp a frame only with when to decode it
# Before version 19, av refuses a file whose tags are not UTF-8 unless it is told otherwise.
_LENIENT_TAGS: dict[str, Any] = {"metadata_errors": "replace"} if int(av.__version__.split(".")[0]) < 19 else {}
_PLAYLIST_MARKS = (b"#EXTM3U", b"ffconcat", b"[playlist]", b"<MPD", b"<ASX", b"<asx")


def damaged(cause: object) -> InputError:
    said = excerpt(str(getattr(cause, "strerror", None) or cause), 100)
    return InputError(f"it is damaged, or is no video or audio ({said})", f"文件已损坏，或不是音视频文件（{said}）")


@contextmanager
def opened(path: Path) -> Iterator[InputContainer]:
    """FFmpeg gets a stream and no protocol, so it can open nothing else."""
    options = {
        "format_whitelist": ",".join(word_lists("media")["demuxers"]),
        "protocol_whitelist": "none",
        "export_xmp": "1",
        "max_pixels": str(_MOST_PIXELS),
    }
    with path.open("rb") as stream:
        head = stream.read(200)
        if not head:
            raise InputError("the file is empty", "文件是空的")
        if b"\0" not in head and any(mark in head for mark in _PLAYLIST_MARKS):
            raise InputError("it is a playlist, which is not followed", "这是播放列表，不予读取")
        stream.seek(0)
        try:
            with av.open(stream, "r", options=options, **_LENIENT_TAGS) as container:
                yield container
        except av.FFmpegError as error:
            raise damaged(error) from None


def picture_stream(container: InputContainer) -> av.VideoStream | None:
    """A recording's cover is no picture."""
    for stream in container.streams.video:
        if not stream.disposition & av.stream.Disposition.attached_pic:
            return stream
    return None


def decoded(packet: "av.Packet[Any]") -> list[av.VideoFrame | av.AudioFrame]:
    """Nothing for a packet that is damaged, as the first after a seek often is."""
    alive()
    try:
        return list(packet.decode())
    except av.InvalidDataError:
        return []


class Stamps:
    """The times of successive frames, in seconds on the container's clock."""

    def __init__(self, container: InputContainer, stream: av.VideoStream, rate: float) -> None:
        self._by_decoding = container.format.name in _WITHOUT_DISPLAY_TIMES
        self._unit = float(stream.time_base or 0)
        self._step = 1 / rate
        self._last: float | None = None

    def of(self, frame: av.VideoFrame) -> float | None:
        """None until the first key frame, since those before it lack what they are built on."""
        if self._last is None and not frame.key_frame:
            return None
        stamp = frame.dts if self._by_decoding else frame.pts
        if stamp is None and self._last is None:
            stamp = frame.pts
        if stamp is not None:
            self._last = stamp * self._unit
        elif self._last is not None:
            self._last += self._step
        return self._last


def _past_first_stamp(packets: Iterator["av.Packet[av.VideoStream]"]) -> Iterator["av.Packet[av.VideoStream]"]:
    """After a seek in MPEG, the tail of one picture takes the next one's stamp, and so shifts those that follow."""
    places = set()
    for packet in packets:
        if packet.pos is not None:
            places.add(packet.pos)
        if len(places) > 2:
            yield packet
            yield from packets


def timed_frames(
    container: InputContainer, stream: av.VideoStream, rate: float, *, after_seek: bool = False
) -> Iterator[tuple[float, av.VideoFrame]]:
    """From wherever the container stands."""
    stamps = Stamps(container, stream, rate)
    packets = container.demux(stream)
    if after_seek and container.format.name in WITHOUT_INDEX:
        packets = _past_first_stamp(packets)
    for packet in packets:
        for frame in decoded(packet):
            assert isinstance(frame, av.VideoFrame)
            stamp = stamps.of(frame)
            if stamp is not None:
                yield stamp, frame
