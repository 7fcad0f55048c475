"""Where a file's streams truly end, and whether their clock can be trusted."""

from fractions import Fraction
from itertools import islice, pairwise
from pathlib import Path

import av
from av.container import InputContainer

from bianmu.media.decoding.opening import WITHOUT_INDEX, opened
from bianmu.media.workers import alive
from bianmu.model.errors import InputError

WITHOUT_LENGTH = ("mp3", "mpegvideo")  # it is only estimated, so these are read through
_TAIL = 10  # seconds
_CLOCK_SAMPLES = 32


def _ends(container: InputContainer) -> dict[int, float]:
    """By stream, when the last of the packets from here on ends."""
    ends: dict[int, float] = {}
    for packet in container.demux():
        alive()
        stamp = packet.dts if packet.pts is None or container.format.name == "avi" else packet.pts
        if stamp is not None and packet.size:
            end = float((stamp + (packet.duration or 0)) * packet.time_base)
            ends[packet.stream_index] = max(end, ends.get(packet.stream_index, end))
    return ends


def true_ends(path: Path, stream_index: int) -> dict[int, float]:
    """A header's length may be an estimate, or that of a file which has since been cut short."""
    with opened(path) as container:
        tail = (container.start_time or 0) + (container.duration or 0) - _TAIL * av.time_base
        if tail > 0 and container.format.name not in WITHOUT_LENGTH:
            try:
                container.seek(tail)
                if stream_index in (ends := _ends(container)):
                    return ends
            except av.FFmpegError:
                pass
    with opened(path) as container:
        return _ends(container)


def check_clock(path: Path, stream_index: int) -> None:
    """Streams that were joined end to end start their clock again, and then a time names no one frame."""
    stamps = []
    with opened(path) as container:
        if container.format.name not in WITHOUT_INDEX:
            return
        stream = container.streams[stream_index]
        for sample in range(_CLOCK_SAMPLES):
            container.seek(path.stat().st_size * sample // _CLOCK_SAMPLES, unsupported_byte_offset=True)
            packets = islice(container.demux(stream), 3)
            stamps += [packet.dts * packet.time_base for packet in packets if packet.dts is not None][-1:]
            alive()
    if any(later < earlier - Fraction(1, 2) for earlier, later in pairwise(stamps)):
        raise InputError(
            "its clock goes back midway, as in files that were joined. Write it anew, as with ffmpeg -i IN -c copy OUT",
            "文件的时间戳中途回退，多见于拼接的文件。请重新封装，如 ffmpeg -i 原文件 -c copy 新文件",
        )
