"""Time codes and running times, exact to the frame."""

import re

from bianmu.model.kinds import Kind
from bianmu.model.phrases import Detail, Phrase
from bianmu.model.rules import Rule
from bianmu.values.number import with_digits
from bianmu.values.typed import Context, Datum, Form, Typed, invalid, plain

ASSUMED_RATE = 25.0
_DROP_FRAME_RATE = 30000 / 1001
_FRAMES_IN_DROPPING_MINUTE = 60 * 30 - 2
_FRAMES_IN_TEN_MINUTES = 10 * _FRAMES_IN_DROPPING_MINUTE + 2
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
_LABELLED = re.compile(r"[^\d:约]{1,30}:(.+)")  # as in 香港: 107分钟
_COUNT = re.compile(r"([0-9]{1,12})(?:\.0+)?")


def clock_text(seconds: float) -> str:
    whole, thousandths = divmod(round(seconds * 1000), 1000)
    text = f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}"
    return f"{text}.{thousandths:03}" if thousandths else text


def frames_text(frames: int, rate: float) -> str:
    whole, frame = divmod(frames, round(rate))
    return f"{clock_text(whole)}:{frame:02}"


def drop_frame_text(frames: int) -> str:
    tens, within_ten = divmod(frames, _FRAMES_IN_TEN_MINUTES)
    dropped = 18 * tens + 2 * (max(within_ten - 2, 0) // _FRAMES_IN_DROPPING_MINUTE)
    whole, frame = divmod(frames + dropped, 30)
    return f"{clock_text(whole)};{frame:02}"


def _time(text: str, seconds: float) -> Typed:
    return Typed(text, Datum(Form.STRING, text), seconds=seconds)


def _from_seconds(seconds: float, context: Context) -> Typed:
    """A time on the clock. At a fractional rate it is not the same as a time code with frame 00."""
    rate = context.rate or ASSUMED_RATE
    seconds = round(float(seconds), 3)
    on_frame = rate.is_integer() and round(seconds * rate, 6).is_integer()
    if on_frame and context.element.kind is Kind.TIMECODE:
        return _time(frames_text(round(seconds * rate), rate), seconds)
    return _time(clock_text(seconds), seconds)


def _from_frames(frames: int, context: Context) -> Typed:
    rate = context.rate or ASSUMED_RATE
    if rate.is_integer() and not frames % rate:
        return _from_seconds(frames / rate, context)
    typed = _time(frames_text(frames, rate), frames / rate)
    if not context.rate:
        typed.remark(Rule.ASSUMED_RATE)
    return typed


def _impossible(text: str, why: Detail) -> Typed:
    """Well formed, so the shapes pass it, but no such frame exists."""
    typed = plain(text)
    typed.valid = False
    typed.remark(Rule.FRAMES, why)
    return typed


def _from_whole_and_frame(whole: int, frame: int, context: Context) -> Typed:
    frames_a_second = round(context.rate or ASSUMED_RATE)
    if frame >= frames_a_second:
        return _impossible(f"{clock_text(whole)}:{frame:02}", Phrase.PAST_LAST_FRAME.fill(last=frames_a_second - 1))
    return _from_frames(whole * frames_a_second + frame, context)


def _from_drop_frame(whole: int, frame: int, context: Context) -> Typed:
    """Drop-frame code skips frames 00 and 01 at the start of every minute but each tenth."""
    rate = context.rate or _DROP_FRAME_RATE
    text = f"{clock_text(whole)};{frame:02}"
    if frame >= round(rate):
        return _impossible(text, Phrase.PAST_LAST_FRAME.fill(last=round(rate) - 1))
    if rate.is_integer():
        return _impossible(text, Phrase.DROPS_WITHOUT_NTSC.fill())
    minutes, seconds = divmod(whole, 60)
    if frame < 2 and seconds == 0 and minutes % 10:
        return _impossible(text, Phrase.DROPPED_FRAME.fill())
    dropped = 2 * (minutes - minutes // 10)
    return _time(text, (whole * 30 + frame - dropped) / rate)


def _from_code(text: str, code: re.Match[str], context: Context) -> Typed:
    hours, minutes, seconds, separator, frame, fraction = code.groups()
    if int(minutes) > 59 or int(seconds) > 59:
        return invalid(text, Phrase.PAST_59.fill())
    whole = int(hours) * 3600 + int(minutes) * 60 + int(seconds)
    if not frame:
        return _from_seconds(whole + float(fraction or 0), context)
    if separator == ";":
        return _from_drop_frame(whole, int(frame), context)
    return _from_whole_and_frame(whole, int(frame), context)


def _from_bare_number(text: str, number: int, context: Context) -> Typed:
    if number == 0:
        return _from_seconds(0, context)
    if context.element.kind is not Kind.TIMECODE:
        return invalid(text, Phrase.NUMBER_WITHOUT_UNIT.fill())
    typed = _from_frames(number, context)
    typed.remark(Rule.INTERPRETED, Phrase.NUMBER_AS_FRAMES.fill())
    return typed


def _from_words(words: re.Match[str], context: Context) -> Typed:
    hours, minutes, seconds, frames, bracketed = words.groups()
    total = float(hours or 0) * 3600 + float(minutes or 0) * 60 + float(seconds or 0)
    if frames:
        frames_a_second = round(context.rate or ASSUMED_RATE)
        typed = _from_frames(round(total * frames_a_second) + int(frames), context)
    else:
        typed = _from_seconds(total, context)
    if bracketed:
        typed.lossy = True
        typed.remarks = ()
        typed.remark(Rule.INTERPRETED, Phrase.BRACKETS_LEFT_OUT.fill())
    return typed


def _in_words(folded: str) -> re.Match[str] | None:
    """A time such as 1小时5分 or 45min. Digits with a space between them are two numbers, not one."""
    if re.search(r"\d\s+\d", folded):
        return None
    words = _WORDS.fullmatch("".join(folded.split()))
    return words if words and any(words.groups()[:4]) else None


def looks_like_duration(text: str) -> bool:
    """Not so a bare number, nor a score such as 9.6分."""
    folded = with_digits(text)
    if re.fullmatch(r"\d\.\d分", folded):
        return False
    return bool(_CODE.fullmatch(folded) or _SHORT.fullmatch(folded) or _in_words(folded))


def timecode(text: str, context: Context) -> Typed:
    if (clean := _CLEAN.fullmatch(text)) and context.rate == ASSUMED_RATE and context.element.kind is Kind.TIMECODE:
        hours, minutes, seconds, frame = map(int, clean.groups())  # nearly every value of a large archive
        return _time(text, hours * 3600 + minutes * 60 + seconds + frame / ASSUMED_RATE)
    folded = with_digits(text)
    if code := _CODE.fullmatch(folded.replace(" ", "")):
        return _from_code(text, code, context)
    if count := _COUNT.fullmatch(folded):
        return _from_bare_number(text, int(count[1]), context)
    if (short := _SHORT.fullmatch(folded)) and int(short[2]) < 60:
        typed = _from_seconds(int(short[1]) * 60 + int(short[2]), context)
        typed.remark(Rule.INTERPRETED, Phrase.MINUTES_AND_SECONDS.fill())
        return typed
    if words := _in_words(folded):
        return _from_words(words, context)
    if (labelled := _LABELLED.fullmatch(folded)) and (words := _in_words(labelled[1])):
        typed = _from_words(words, context)
        typed.lossy = True
        typed.remark(Rule.INTERPRETED, Phrase.LABEL_LEFT_OUT.fill())
        return typed
    return invalid(text, Phrase.EXPECTED_TIME.fill())
