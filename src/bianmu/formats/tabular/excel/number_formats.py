"""Number formats that change what a cell means. The workbook library gives only the value underneath."""

import datetime
import re
from functools import lru_cache

from bianmu.model.datafiles import word_lists

# The built-in formats of Chinese Excel, which the library takes for plain numbers (ECMA-376 part 1, 18.8.30).
CHINESE_DATES = (
    dict.fromkeys((27, 36, 50, 52, 57), 'yyyy"年"m"月"')
    | dict.fromkeys((28, 29, 51, 53, 54, 58), 'm"月"d"日"')
    | {30: "m-d-yy", 31: 'yyyy"年"m"月"d"日"'}
)
CHINESE_TIMES = dict.fromkeys((32, 34, 55), 'h"时"mm"分"') | dict.fromkeys((33, 35, 56), 'h"时"mm"分"ss"秒"')
# Format 14 follows the reader's locale, so nothing says how it was shown.
_ORDINARY = {
    2: "0.00",
    9: "0%",
    10: "0.00%",
    15: "d-mmm-yy",
    16: "d-mmm",
    17: "mmm-yy",
    20: "h:mm",
    21: "h:mm:ss",
    45: "mm:ss",
    46: "[h]:mm:ss",
}
BUILT_IN = _ORDINARY | CHINESE_DATES | CHINESE_TIMES

_LITERAL = r'(?:"[^"]*"|\\.)*'
# As 0000, 0.00 or "TV-"000.
_PADDED = re.compile(rf"(?P<before>{_LITERAL})(?P<whole>0+)(?:\.(?P<decimals>0+))?(?P<after>{_LITERAL})(?:_.)?")
_PERCENT = re.compile(r"0(\.0+)?%")
_TOKEN = re.compile(r'"[^"]*"|\\.|\[h+\]|\[[^\]]*\]|[_*].|am/pm|general|y+|m+|d+|h+|s+|.', re.IGNORECASE)
_PARTIAL_DATES = ("y", "ym")
_LONGEST_CODE = 255


@lru_cache(maxsize=1024)
def _tokens(code: str) -> list[str]:
    """With `n` for minutes, which a format writes as it does months."""
    for_positive, _, _ = code[:_LONGEST_CODE].partition(";")
    tokens = [token if token[0] in '"\\' else token.lower() for token in _TOKEN.findall(for_positive)]
    places = [place for place, token in enumerate(tokens) if token[0] in "ymdhs" or token.startswith("[h")]
    for order, place in enumerate(places):
        follows_hours = order > 0 and "h" in tokens[places[order - 1]]
        precedes_seconds = order + 1 < len(places) and tokens[places[order + 1]][0] == "s"
        if tokens[place][0] == "m" and (follows_hours or precedes_seconds):
            tokens[place] = "n" * len(tokens[place])
    return tokens


def _date_parts(code: str) -> str:
    """Which of y, m and d a format shows."""
    initials = {token[0] for token in _tokens(code)}
    return "".join(letter for letter in "ymd" if letter in initials)


def is_date_or_time(code: str) -> bool:
    return any(token[0] in "ymdhns" or token.startswith("[h") for token in _tokens(code))


def hides_year(code: str) -> bool:
    return _date_parts(code) == "md"


def changes_meaning(code: str) -> bool:
    """Whether it pads a number, or shows only part of a date."""
    pads = code != "0" and bool(_PADDED.fullmatch(code))
    return pads or bool(_PERCENT.fullmatch(code)) or _date_parts(code) in _PARTIAL_DATES or hides_year(code)


def padded(value: float, code: str) -> str:
    """7 under 0000 is 0007, and 0.5 under 0% is 50%. Nothing for another format, or one that would round it."""
    if _PERCENT.fullmatch(code):
        return f"{value * 100:.15g}%"
    parts = _PADDED.fullmatch(code)
    if not parts:
        return ""
    decimals = len(parts["decimals"] or "")
    width = len(parts["whole"])
    if decimals:
        width += len(".") + decimals
    number = f"{value:0{width}.{decimals}f}"
    if float(number) != value:
        return ""
    return _unquoted(parts["before"]) + number + _unquoted(parts["after"])


def as_precise_as_shown(text: str, code: str) -> str:
    """A typed month is stored as its first day, and shown without it."""
    parts = _date_parts(code)
    if parts not in _PARTIAL_DATES or not re.fullmatch(r"\d{4}-\d\d-01", text):
        return text
    if parts == "y" and text.endswith("-01-01"):
        return text.removesuffix("-01-01")
    return text.removesuffix("-01")


def _unquoted(literal: str) -> str:
    return re.sub(r'"|\\(.)', r"\1", literal)


def _token_text(token: str, moment: datetime.datetime, hours: int) -> str:
    if token.startswith("mmm"):
        name: str = word_lists("values")["months"][moment.month - 1].title()
        return name[:3] if token == "mmm" else name
    if token[0] == "y":
        return str(moment.year) if len(token) > 2 else f"{moment.year % 100:02}"
    if token.startswith("[h"):
        return str(hours)
    numbers = {"m": moment.month, "d": moment.day, "h": moment.hour, "n": moment.minute, "s": moment.second}
    if token[0] in numbers:
        return f"{numbers[token[0]]:0{min(len(token), 2)}}"
    return "" if token[0] in "[_*@" else _unquoted(token)


def shown(moment: datetime.datetime, serial: float, code: str) -> str:
    """A date or a time as a format shows it. Nothing if the format has parts that aren't followed here."""
    tokens = _tokens(code)
    if any(token in ("am/pm", "general", "a", "0") or token.startswith(("ddd", "[dbnum", "[$-f")) for token in tokens):
        return ""
    hours = round(serial * 86_400) // 3600
    return "".join(_token_text(token, moment, hours) for token in tokens).strip()
