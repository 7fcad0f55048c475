"""A file's facts: its fields from MediaInfo, and its true beginning and end from the streams themselves."""

import json
import re
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

import av
from av.container import InputContainer
from pymediainfo import MediaInfo

from bianmu.media import clock
from bianmu.media.decoding import timing
from bianmu.media.decoding.opening import damaged, opened, picture_stream, timed_frames
from bianmu.media.facts import Facts, Picture, Sound
from bianmu.model import limits
from bianmu.model.datafiles import word_lists
from bianmu.values.timecode import clock_text

Fields = dict[str, Any]  # one of MediaInfo's tracks. Its numbers are strings, and some list several
_USUAL_RATES = [Fraction(rate) for rate in "24000/1001 24 25 30000/1001 30 50 60000/1001 60".split()]
_STANDARD_DEFINITION = {(width, height) for width in (704, 720) for height in (480, 486, 576)}
_MPEG_VIDEO = {"mpeg1video": "MPEG Video 1", "mpeg2video": "MPEG Video 2"}
_MPEG_LAYERS = {"mp1": "Layer 1", "mp2": "Layer 2", "mp3": "Layer 3"}
_MPEG_AUDIO_VERSIONS = ((32000, "1"), (16000, "2"), (0, "2.5"))  # by the lowest sampling frequency
_PATH = re.compile(r"""\b[A-Za-z]:[\\/]|\\\\\w|file:/|(?:^|[\s"'>=])/[^\s/<>]+/""")
_STEADY = 0.05
_PADDING = 0.1  # seconds that an MP3 encoder may add, and that its header leaves out
_WITH_TRUE_DEPTH = ("PCM", "FLAC", "ALAC")


class _Beginning(NamedTuple):
    """Of the stream that the file's times go by."""

    stream: int
    first_frame: float
    first_packet: float  # which is what the stream's end is measured from
    picture: Picture | None = None


def _number(fields: Fields, name: str) -> float:
    try:
        return float(str(fields.get(name, 0)).partition("/")[0])
    except ValueError:
        return 0


def _tracks(path: Path) -> list[Fields]:
    """From a stream, so that MediaInfo can't go on to files that this one names."""
    with path.open("rb") as stream:
        report = json.loads(MediaInfo.parse(stream, output="JSON", encoding_errors="replace"), strict=False)
    return list((report.get("media") or {}).get("track", []))


def _of_type(tracks: list[Fields], kind: str) -> list[Fields]:
    return [track for track in tracks if track.get("@type") == kind]


def _first(tracks: list[Fields], kind: str) -> Fields:
    return next(iter(_of_type(tracks, kind)), {})


def _rate(fields: Fields, stream: av.VideoStream) -> Fraction:
    rate = Fraction(_number(fields, "FrameRate") or stream.average_rate or stream.guessed_rate or 0)
    if not 0 < rate <= limits.FRAME_RATE:
        raise damaged("no frame rate")
    return _usual(rate)


def _usual(rate: Fraction) -> Fraction:
    """29.970 is 30000/1001."""
    nearest = min(_USUAL_RATES, key=lambda usual: abs(usual - rate))
    return nearest if abs(nearest / rate - 1) < 0.0005 else rate.limit_denominator(1001)


def _coding(fields: Fields, stream: av.stream.Stream) -> str:
    """MediaInfo doesn't always find an MPEG stream's version and layer, which the decoder has to know."""
    name = stream.codec_context.codec.canonical_name
    if name in _MPEG_VIDEO:
        return _MPEG_VIDEO[name]
    if name in _MPEG_LAYERS and isinstance(stream, av.AudioStream):
        sampling = stream.codec_context.sample_rate
        version = next(version for least, version in _MPEG_AUDIO_VERSIONS if sampling >= least)
        layer = fields.get("Format_Profile") or _MPEG_LAYERS[name]
        return f"MPEG Audio {version} {layer}"
    return str(fields.get("Format", ""))


def _bit_rates(fields: Fields) -> list[float]:
    """A declared rate comes first if the stream keeps to it, since the other is then only an estimate of it."""
    measured = _number(fields, "BitRate")
    declared = [rate for name in ("BitRate_Nominal", "BitRate_Maximum") if (rate := _number(fields, name))]
    kept_to = [rate for rate in declared if abs(measured / rate - 1) < _STEADY]
    return list(dict.fromkeys(filter(None, [*kept_to, measured, *declared])))


def _aspect(fields: Fields, stream: av.VideoStream, first: av.VideoFrame) -> float:
    """Standard definition has no square pixels, so a file that doesn't give their shape doesn't give the picture's."""
    pixel = stream.sample_aspect_ratio
    if not pixel and (first.width, first.height) in _STANDARD_DEFINITION:
        return 0
    aspect = _number(fields, "DisplayAspectRatio") or float(pixel or 1) * first.width / first.height
    return 1 / aspect if first.rotation % 180 else aspect


def _sound(tracks: list[Fields], container: InputContainer) -> Sound | None:
    if not container.streams.audio or container.streams.audio[0].codec_context is None:
        return None
    stream, fields = container.streams.audio[0], _first(tracks, "Audio")
    codec = stream.codec_context
    if not codec.sample_rate or not codec.channels:
        return None
    total_rate = sum(_number(track, "BitRate") for track in _of_type(tracks, "Audio"))
    return Sound(
        coding=_coding(fields, stream),
        channels=codec.channels,
        are_apart="Dual" in fields.get("Format_Settings_Mode", ""),
        sampling=codec.sample_rate,
        depth=int(_number(fields, "BitDepth")) if fields.get("Format") in _WITH_TRUE_DEPTH else 0,
        bit_rates=list(dict.fromkeys(filter(None, [*_bit_rates(fields), total_rate]))),
        tracks=len(container.streams.audio),
    )


def _start_code(tracks: list[Fields], container: InputContainer) -> str:
    """A time code track counts before the code in the picture. Each library misses some that the other finds."""
    codes = [container.metadata.get("timecode"), *(stream.metadata.get("timecode") for stream in container.streams)]
    codes += [track.get("TimeCode_FirstFrame") for track in _of_type(tracks, "Other") + _of_type(tracks, "Video")]
    sound = _first(tracks, "Audio")
    if "bext" in sound.get("Delay_Source", ""):  # Broadcast WAV counts samples from midnight
        codes.append(clock_text(_number(sound, "Delay")))
    return next(filter(None, codes), "")


def _container(tracks: list[Fields], path: Path, *, has_picture: bool) -> dict[str, str]:
    general = _first(tracks, "General")
    name = general.get("Format", "")
    if general.get("Format_Profile") == "QuickTime":
        name = "QuickTime"
    if name == "MPEG Audio" and _first(tracks, "Audio").get("Format_Profile") == "Layer 3":
        name += " Layer 3"
    other = {"name": name or path.suffix[1:].upper(), "type": "application/octet-stream"}
    entry = word_lists("media")["containers"].get(name, other)
    return dict(entry if has_picture else entry.get("sound", entry))


def _stream_start(stream: av.stream.Stream) -> float:
    return float((stream.start_time or 0) * (stream.time_base or 0))


def _of_picture(fields: Fields, container: InputContainer, stream: av.VideoStream) -> _Beginning:
    rate = _rate(fields, stream)
    stamp, first = next(timed_frames(container, stream, float(rate)), (0, None))
    if first is None:
        raise damaged("no frame can be decoded")
    picture = Picture(
        coding=_coding(fields, stream),
        width=first.width,
        height=first.height,
        rate=str(rate),
        frames=0,
        aspect=_aspect(fields, stream, first),
        chroma=fields.get("ChromaSubsampling", ""),
        depth=int(_number(fields, "BitDepth")),
        bit_rates=_bit_rates(fields),
    )
    # An AVI's frames are stamped later than its packets, by as many as the decoder holds back.
    first_packet = _stream_start(stream) if container.format.name == "avi" else stamp
    return _Beginning(stream.index, stamp, first_packet, picture)


def _beginning(tracks: list[Fields], container: InputContainer, sound: Sound | None) -> _Beginning:
    if video := picture_stream(container):
        return _of_picture(_first(tracks, "Video"), container, video)
    if sound is None:
        raise damaged("no picture or sound")
    audio = container.streams.audio[0]
    return _Beginning(audio.index, _stream_start(audio), _stream_start(audio))


def _names_paths(container: InputContainer) -> bool:
    tags = [container.metadata, *(stream.metadata for stream in container.streams)]
    return any(_PATH.search(text) for metadata in tags for text in metadata.values())


def _is_cut_short(tracks: list[Fields], declared: float, found: float) -> bool:
    is_flagged = _first(tracks, "General").get("extra", {}).get("IsTruncated") == "Yes"
    return is_flagged or found < declared - 2 * clock.TOLERANCE


def probe(path: Path) -> Facts:
    with opened(path) as container:
        tracks = _tracks(path)
        sound = _sound(tracks, container)
        beginning = _beginning(tracks, container, sound)
        sound_stream = container.streams.audio[0].index if sound else -1
        zero = (container.start_time or 0) / av.time_base
        code = _start_code(tracks, container)
        names_paths = _names_paths(container)
        is_estimate = container.format.name in timing.WITHOUT_LENGTH
        declared = (container.duration or 0) / av.time_base or _number(_first(tracks, "General"), "Duration")
    timing.check_clock(path, beginning.stream)
    ends = timing.true_ends(path, beginning.stream)
    seconds = ends.get(beginning.stream, 0) - beginning.first_packet
    if is_estimate and abs(seconds - declared) < _PADDING:
        seconds = declared
    if not 0 < seconds <= limits.MEDIA_SECONDS:
        raise damaged(f"a length of {seconds:.0f} s")
    picture = beginning.picture
    if picture:
        rate = float(Fraction(picture.rate))
        picture = picture._replace(frames=max(round(seconds * rate), 1))
        runs_on = ends.get(sound_stream, 0) - beginning.first_packet  # as sound does under a still
        seconds = runs_on if seconds + clock.TOLERANCE < runs_on <= limits.MEDIA_SECONDS else picture.frames / rate
    kind = _container(tracks, path, has_picture=picture is not None)
    return Facts(
        container=kind["name"],
        media_type=kind["type"],
        seconds=seconds,
        first_stamp=beginning.first_frame,
        start_code=code,
        is_cut_short=not is_estimate and _is_cut_short(tracks, declared, max(ends.values()) - zero),
        picture=picture,
        sound=sound,
        names_paths=names_paths,
    )
