"""Dates that are no single Gregorian day, month or year, put into the Extended Date/Time Format (EDTF).

`times.py` reads one stretch of time. Here that may be qualified (约, ?, brackets), and two such may make a range.
"""

import re

from bianmu.model.phrases import Phrase
from bianmu.values.dates.edtf import read_edtf
from bianmu.values.dates.eras import era_year
from bianmu.values.dates.times import any_word, part_of_time, whole_time
from bianmu.values.dates.when import NoDate, When, edtf_year, of_year
from bianmu.values.number import with_digits
from bianmu.values.typed import Form

_LONGEST = 80
_LONGEST_EDTF = 1000  # a set may list many days
_IN_BRACKETS = re.compile(r"[\[【〔](.+)[\]】〕]")
_WITH_OTHER_COUNT = re.compile(r"(?P<one>[^()\[\]]+)[(\[](?P<other>[^()\[\]]+)[)\]](?P<rest>[^()\[\]]*)")
_SHORT_YEAR = re.compile(r"([1-9]\d\d)年?|([1-9]\d?)年")
_RANGE_MARK = re.compile(r"至|到|--?|[—–~]+|/|to")
_SHORT_END = re.compile(r"(?:(\d\d?)月)?(?:(\d\d?)[日号])?")
_MONTHS = re.compile(r"([0-9]{4})[./]([0-9]{1,2})[-—~]([0-9]{1,2})")  # 1985.1-3
_DAYS = re.compile(r"(\d{4}[./]\d\d?[./]\d\d?)[-—~](\d\d?)")  # 1985.3.5-7
_COPYRIGHT = re.compile(r"[c©℗p] ?(\d{4})")
_LUNAR_BY_ITS_STYLE = re.compile(r"\d{4}年[一二三四五六七八九十]+月[一二三四五六七八九十廿卅]+")  # 1985年八月十五


def _in_two_counts(text: str) -> When | None:
    """民国26年(1937), or 1937年(民国26年)7月. The more exact of the two is taken."""
    match = _WITH_OTHER_COUNT.fullmatch(text)
    one = match and whole_time(match["one"] + match["rest"])
    other = match and (whole_time(match["other"]) or _range(match["other"]))
    if not one or not other or None in (one.first, one.last, other.first, other.last):
        return None
    if max(one.first or 0, other.first or 0) > min(one.last or 0, other.last or 0):
        raise NoDate(Phrase.YEARS_DISAGREE)
    is_other_better = one.first != one.last or (other.exact and len(other.edtf) > len(one.edtf))
    return (other if is_other_better else one)._replace(in_bare_digits=False)


def _marked(when: When, mark: str) -> When:
    """EDTF has no mark for a decade, a season or a range as a whole. Those are left to the wording."""
    can_be_marked = re.fullmatch(r"-?\d{4}(-[01]\d(-\d\d)?)?", when.edtf)
    return when._replace(edtf=when.edtf + mark if can_be_marked else when.edtf, exact=None)


def _qualified(text: str) -> When | None:
    """One date, perhaps in brackets, approximate or in doubt."""
    if found := whole_time(text) or part_of_time(text) or _in_two_counts(text):
        return found
    inside = _IN_BRACKETS.fullmatch(text)
    circa = rf"{any_word('circa_after')}|~|\({any_word('circa_before')}\)"
    doubts = rf"{any_word('doubts')}|\({any_word('doubts')}\)"
    pattern = rf"({any_word('circa_before')}:?)?(.+?)({circa})?({doubts})?(?:(?<=[?~])年)?"
    parts = re.fullmatch(pattern, inside[1] if inside else text)
    if not parts:
        return None
    circa_before, core, circa_after, doubt = parts.groups()
    found = whole_time(core) or part_of_time(core)
    if found is None:
        return None
    is_circa = bool(circa_before or circa_after)
    if is_circa and doubt:
        return _marked(found, "%")
    return _marked(found, "~" if is_circa else "?" if doubt else "")


def _short_year(text: str) -> When | None:
    """A year before 1000, which only a range shows to be one."""
    match = _SHORT_YEAR.fullmatch(text)
    return of_year(int(match[1] or match[2]))._replace(in_bare_digits=True) if match else None


def _end_in_full(start_text: str, start: When, text: str) -> str:
    """The end of a range, with what it leaves to its start: 1964-68, 3月1日至5日, 民国26-34年, 公元前221-210年."""
    era = re.match(r"\D+", start_text)
    if re.fullmatch(r"\d{1,3}年?", text) and era and era_year(start_text):
        return era[0] + text
    if re.fullmatch(r"\d{1,4}年?", text) and (start.first or 0) < 0:
        return "前" + text
    if re.fullmatch(r"\d0年代", text):
        return f"{start.edtf[:2]}{text}"
    if not start.exact:
        return text
    is_two_digit_year = re.fullmatch(r"(3[2-9]|[4-9]\d)年?|\d\d年", text)  # 2002-13 is likelier a slip
    if is_two_digit_year and start.exact.form is Form.YEAR and (start.first or 0) > 999:
        return start.edtf[:2] + text
    if text and (short := _SHORT_END.fullmatch(text)) and start.exact.form is not Form.YEAR:
        month, day = short.groups()
        return "-".join(filter(None, (start.edtf[:4], month or start.edtf[5:7], day)))
    return text


def _ends(when: When) -> tuple[str, str]:
    """What stands for a date as the start of an interval, and as its end."""
    if re.fullmatch(r"-?\d{4}[-\d]*[~?%]?", when.edtf):
        return when.edtf, when.edtf
    return edtf_year(when.first or 0), edtf_year(when.last or 0)


def _interval(start: When, end: When) -> When:
    is_backwards = (start.first or 0) > (end.last or 0)
    if start.exact and end.exact:
        is_backwards = start.edtf[: len(end.edtf)] > end.edtf
    if is_backwards:
        raise NoDate(Phrase.PERIOD_ENDS_FIRST)
    edtf = f"{_ends(start)[0]}/{_ends(end)[1]}"
    return When(edtf, start.first, end.last, in_bare_digits=start.in_bare_digits and end.in_bare_digits)


def _range(text: str) -> When | None:
    """A dash may as well stand within a date, so each is tried, from the middle outwards."""
    marks = sorted(_RANGE_MARK.finditer(text), key=lambda mark: abs(mark.start() + mark.end() - len(text)))
    for mark in marks:
        start_text, end_text = text[: mark.start()], text[mark.end() :]
        if end_text.endswith("年代") and start_text.endswith("0"):  # 20世纪50-60年代
            start_text += "年代"
        start = _qualified(start_text) or _short_year(start_text)
        if start is None:
            continue
        end_text = _end_in_full(start_text, start, end_text)
        if end := _qualified(end_text) or (_short_year(end_text) if (start.first or 0) < 1000 else None):
            return _interval(start, end)
    return None


def _open_or_choice(text: str) -> When | None:
    if (match := re.fullmatch(f"(.+?){any_word('onwards')}", text)) and (start := _qualified(match[1])):
        return start._replace(edtf=f"{_ends(start)[0]}/..", last=None, exact=None)
    if (match := re.fullmatch(f"(.+?){any_word('before')}", text)) and (end := _qualified(match[1])):
        return end._replace(edtf=f"../{_ends(end)[1]}", first=None, exact=None)
    choices = [whole_time(choice) for choice in re.split("或者?|or", text)]
    exact = sorted(choice for choice in choices if choice and choice.exact)
    if len(exact) < 2 or len(exact) < len(choices):
        return None
    return When(f"[{','.join(choice.edtf for choice in exact)}]", exact[0].first, exact[-1].last)


def _spelt_out(text: str) -> str:
    """Short forms that would pass for a plain day, or for no date, in the words that they stand for."""
    if (months := _MONTHS.fullmatch(text)) and int(months[2]) < int(months[3]) <= 12:
        return f"{months[1]}年{months[2]}月至{months[3]}月"
    if days := _DAYS.fullmatch(text):
        return f"{days[1]}至{days[2]}日"
    if copyright_year := _COPYRIGHT.fullmatch(text):
        return f"[{copyright_year[1]}]"
    return text + "(农历)" if _LUNAR_BY_ITS_STYLE.fullmatch(text) else text


def may_only_seem_plain(text: str) -> bool:
    return _spelt_out(text) != text


def read_uncertain(text: str) -> When | None:
    """None if the text has the form of no date. Raises `NoDate`."""
    if len(text) <= _LONGEST_EDTF and (found := read_edtf(text)):
        return found
    if len(text) > _LONGEST:
        return None
    folded = with_digits(_spelt_out(text))
    if re.search(r"\d\s+\d", folded):
        return None
    folded = "".join(folded.split()).rstrip("。")
    if found := _qualified(folded) or _range(folded) or _open_or_choice(folded):
        return found
    inside = re.fullmatch(
        rf"[\[【〔]?{any_word('circa_before')}?(.+?)(?:{any_word('circa_after')}|之?间)?\??[\]】〕]?", folded
    )
    return (_range(inside[1]) or _open_or_choice(inside[1])) if inside else None
