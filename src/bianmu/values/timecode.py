"""Time codes and running times, exact to the frame."""

import re

from bianmu.model.text import Text
from bianmu.values.number import with_digits
from bianmu.values.typed import Context, Term, Typed, interpreted, invalid

ASSUMED_RATE = 25.0
_DROP_FRAME_RATE = 30000 / 1001
PATTERN = "^[0-9]{2,}:[0-5][0-9]:[0-5][0-9]([:;][0-9]{2}|[.][0-9]{3})?$"
_CODE = re.compile(r"(\d{1,6})[:;](\d\d?)[:;](\d\d?)(?:([:;])(\d\d?)|(\.\d{1,9}))?", re.ASCII)
_CLEAN = re.compile(r"([0-9]{2}):([0-5][0-9]):([0-5][0-9]):([01][0-9]|2[0-4])")
_SHORT = re.compile(r"(\d{1,4}):(\d\d)", re.ASCII)
_NUMBER = r"(\d{1,9}(?:\.\d{1,9})?)"
_WORDS = re.compile(
    rf"(?:pt)?(?:{_NUMBER}(?:个?小时|时|hours?|hrs?|h))?(?:{_NUMBER}(?:分钟|分|minutes?|mins?|m|'|′(?!′)|’))?"
    rf"(?:{_NUMBER}(?:秒钟|秒|seconds?|secs?|s|\"|''|′′|”))?(?:(\d{{1,9}})(?:帧|frames?|f))?(\([^()]*\))?",
    re.ASCII,
)
_EXPECTED = Text(
    "expected a time such as 00:12:10:08, 01:05:00 or 45分30秒", "应为时间，如 00:12:10:08、01:05:00 或 45分30秒"
)


def clock_text(seconds: float) -> str:
    whole, thousandths = divmod(round(seconds * 1000), 1000)
    text = f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}"
    return f"{text}.{thousandths:03}" if thousandths else text


def frames_text(frames: int, rate: float) -> str:
    whole, frame = divmod(frames, round(rate))
    return f"{clock_text(whole)}:{frame:02}"


def _from_seconds(seconds: float, context: Context) -> Typed:
    """A time on the clock. At a fractional rate it is not the same as a time code with frame 00."""
    rate, seconds = context.rate or ASSUMED_RATE, round(float(seconds), 3)
    on_frame = rate.is_integer() and round(seconds * rate, 6).is_integer()
    if on_frame and context.element.kind == "timecode":
        text = frames_text(round(seconds * rate), rate)
    else:
        text = clock_text(seconds)
    return Typed(text, Term("string", text), seconds=seconds)


def _from_frames(frames: int, context: Context) -> Typed:
    rate = context.rate or ASSUMED_RATE
    if rate.is_integer() and not frames % rate:
        return _from_seconds(frames / rate, context)
    text = frames_text(frames, rate)
    remarks = () if context.rate else (("assumed-rate", None),)
    return Typed(text, Term("string", text), seconds=frames / rate, remarks=remarks)


def _impossible(text: str, why: Text) -> Typed:
    """Well formed, so the shapes pass it, but no such frame exists."""
    return Typed(text, Term("string", text), valid=False, remarks=(("frames", why),))


def _from_code(whole: int, frame: int, dropping: bool, context: Context) -> Typed:
    rate = context.rate or (_DROP_FRAME_RATE if dropping else ASSUMED_RATE)
    text = f"{clock_text(whole)}{';' if dropping else ':'}{frame:02}"
    if frame >= round(rate):
        last = round(rate) - 1
        return _impossible(text, Text(f"frames run from 00 to {last} here", f"此处帧号应在 00 至 {last} 之间"))
    if not dropping:
        return _from_frames(whole * round(rate) + frame, context)
    minutes = whole // 60
    if rate.is_integer():
        return _impossible(text, Text("only NTSC drops frames", "只有 NTSC 制使用丢帧时码"))
    if frame < 2 and not whole % 60 and minutes % 10:
        return _impossible(text, Text("drop-frame code skips this frame", "丢帧时码跳过了这一帧"))
    return Typed(text, Term("string", text), seconds=(whole * 30 + frame - 2 * (minutes - minutes // 10)) / rate)


def timecode(text: str, context: Context) -> Typed:
    if (clean := _CLEAN.fullmatch(text)) and context.rate == ASSUMED_RATE and context.element.kind == "timecode":
        hours, minutes, whole_seconds, frame = map(int, clean.groups())  # nearly every value of a large archive
        return Typed(
            text, Term("string", text), seconds=hours * 3600 + minutes * 60 + whole_seconds + frame / ASSUMED_RATE
        )
    folded = with_digits(text)
    if code := _CODE.fullmatch(folded.replace(" ", "")):
        if int(code[2]) > 59 or int(code[3]) > 59:
            return invalid(text, Text("minutes and seconds run from 00 to 59", "分和秒应在 00 至 59 之间"))
        whole = int(code[1]) * 3600 + int(code[2]) * 60 + int(code[3])
        if code[5]:
            return _from_code(whole, int(code[5]), code[4] == ";", context)
        return _from_seconds(whole + float(code[6] or 0), context)
    if count := re.fullmatch(r"([0-9]{1,12})(?:\.0+)?", folded):
        if not int(count[1]):
            return _from_seconds(0, context)
        if context.element.kind == "timecode":
            typed = _from_frames(int(count[1]), context)
            typed.remarks += interpreted("a bare number is read as a count of frames", "纯数字按帧数解读")
            return typed
        return invalid(
            text,
            Text("a bare number has no unit; write 00:45:00 or 45分钟", "纯数字缺少单位，请写作 00:45:00 或 45分钟"),
        )
    if (short := _SHORT.fullmatch(folded)) and int(short[2]) < 60:
        typed = _from_seconds(int(short[1]) * 60 + int(short[2]), context)
        typed.remarks = interpreted("read as minutes and seconds", "按“分:秒”解读")
        return typed
    words = None if re.search(r"\d\s+\d", folded) else _WORDS.fullmatch("".join(folded.split()))
    if not words or not any(words.groups()[:4]):
        return invalid(text, _EXPECTED)
    seconds = float(words[1] or 0) * 3600 + float(words[2] or 0) * 60 + float(words[3] or 0)
    if words[4]:
        typed = _from_frames(round(seconds * round(context.rate or ASSUMED_RATE)) + int(words[4]), context)
    else:
        typed = _from_seconds(seconds, context)
    if words[5]:
        typed.lossy, typed.remarks = True, interpreted("the words in brackets are left out", "未采用括号中的文字")
    return typed
