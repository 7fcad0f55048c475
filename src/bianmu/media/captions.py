"""Captions from SRT and WebVTT files, as plain text with times, and as WebVTT for a player."""

import html
import json
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from bianmu.media.clock import face_value
from bianmu.media.facts import Facts
from bianmu.media.files import shown
from bianmu.model import decoding, limits
from bianmu.model.errors import InputError, at_line

_TIME = r"(?:(\d{1,3}):)?(\d\d?):(\d\d?)(?:[.,](\d{1,3}))?"
_TIMING = re.compile(rf"\s*{_TIME}\s*-->\s*{_TIME}(?:\s.*)?", re.ASCII)
_MEANT_AS_TIMING = re.compile(r"\s*\d[\d:：.,，]*\s*-->|\s*\d+[:：]\d+[:：.,，][\d:：.,，]+\W{1,8}\d+[:：]\d")
_TAG = re.compile(r"</?(?:[biucv]|font|ruby|lang)(?:[ .][^<>]{0,200})?>|<[0-9:.]{9,13}>|\{\\[^{}]{0,200}\}", re.I)
_CHARACTER_REFERENCE = re.compile(r"&#?\w{1,32}\b;?", re.ASCII)  # html.unescape fails on thousands of digits
_RUBY_TEXT = re.compile(r"<rt>[^<>]*</rt>")
_OTHER_BLOCK = re.compile(r"(?:NOTE|STYLE|REGION)(?:\s|$)")


class Cue(NamedTuple):
    start: float
    end: float
    text: str


class Track(NamedTuple):
    label: str  # what its file's name has after the media's, as the zh of a.zh.srt
    cues: list[Cue]
    path: str  # where it was read from


def encoded(tracks: Sequence[Track]) -> str:
    return json.dumps(tracks, ensure_ascii=False)


@lru_cache(maxsize=8)
def decoded(text: str) -> list[Track]:
    """The result is shared, so no caller may change it. A tape's is asked for by each of its programmes."""
    return [Track(label, [Cue(*cue) for cue in cues], path) for label, cues, path in json.loads(text or "[]")]


def _seconds(hours: str | None, minutes: str, seconds: str, fraction: str | None) -> float:
    return round(int(hours or 0) * 3600 + int(minutes) * 60 + int(seconds) + float(f"0.{fraction or 0}"), 3)


def _paragraphs(lines: Sequence[str]) -> Iterator[list[str]]:
    paragraph: list[str] = []
    for line in (*lines, ""):
        if line.strip():
            paragraph.append(line.strip())
        elif paragraph:
            yield paragraph
            paragraph = []


def _ends_with_next_cues_name(lines: Sequence[str], *, is_vtt: bool) -> bool:
    """In SRT that is a number. In WebVTT it is any line that stands apart from the text before it."""
    if not lines:
        return False
    return lines[-1].strip().isdigit() or (is_vtt and "" in map(str.strip, lines))


def _cue_text(lines: Sequence[str], *, is_vtt: bool, is_last: bool) -> str:
    """From the lines between two timings."""
    if not is_last and _ends_with_next_cues_name(lines, is_vtt=is_vtt):
        lines = lines[:-1]
    spoken = (part for part in _paragraphs(lines) if not (is_vtt and _OTHER_BLOCK.match(part[0])))
    marked_up = "\n".join(line for paragraph in spoken for line in paragraph)
    plain = _TAG.sub("", _RUBY_TEXT.sub("", marked_up)).replace("\\N", "\n")
    if is_vtt:
        plain = _CHARACTER_REFERENCE.sub(lambda reference: html.unescape(reference[0]), plain)
    return "\n".join(line.strip() for line in plain.splitlines() if line.strip())


def parse(text: str) -> list[Cue]:
    lines = text.split("\n")
    is_vtt = text.lstrip().startswith("WEBVTT")
    timed = [place for place, line in enumerate(lines) if _MEANT_AS_TIMING.match(line)]
    cues = []
    for place, next_place in zip(timed, [*timed[1:], len(lines)], strict=False):
        timing = _TIMING.fullmatch(lines[place])
        if timing is None:
            raise at_line(
                place + 1,
                "expected times as in 00:00:01,000 --> 00:00:02,500",
                "时间应形如 00:00:01,000 --> 00:00:02,500",
            )
        start, end = _seconds(*timing.groups()[:4]), _seconds(*timing.groups()[4:])
        if end < start:
            raise at_line(place + 1, "the caption ends before it starts", "字幕的结束时间早于开始时间")
        if spoken := _cue_text(lines[place + 1 : next_place], is_vtt=is_vtt, is_last=next_place == len(lines)):
            cues.append(Cue(start, end, spoken))
    if not cues:
        raise InputError("it has no captions", "其中没有字幕")
    return sorted(cues)


def read_track(path: Path, label: str, facts: Facts) -> Track:
    """Times count from the file's first frame, unless all of them follow its start time code."""
    size = path.stat().st_size
    if size > limits.CAPTIONS_SIZE:
        raise limits.too_large(size, limits.CAPTIONS_SIZE)
    cues = parse(decoding.decode(path.read_bytes()))
    zero = face_value(facts)
    if zero and cues[0].start >= zero and cues[-1].start > facts.seconds:
        cues = [Cue(round(start - zero, 3), round(end - zero, 3), text) for start, end, text in cues]
    if cues[0].start >= facts.seconds:
        raise InputError("all its captions lie past the media's end", "其中的字幕都在媒体文件结束之后")
    return Track(label, cues, shown(path.absolute()))


def _vtt_time(seconds: float) -> str:
    whole, thousandths = divmod(round(seconds * 1000), 1000)
    return f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}.{thousandths:03}"


def as_vtt(cues: Sequence[Cue]) -> str:
    blocks = [f"{_vtt_time(start)} --> {_vtt_time(end)}\n{html.escape(text, quote=False)}" for start, end, text in cues]
    return "\n\n".join(["WEBVTT", *blocks]) + "\n"
