"""Years counted from the Republic or a reign, and the years of dynasties. Texts come folded, as `with_digits` gives."""

import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from bianmu.model.datafiles import word_lists
from bianmu.values.number import with_digits

_DYNASTY_BEFORE_REIGN = r"(?:大?[明清][朝代]?[·.]?)?"
_FIRST_OF_A_CYCLE = 4  # this year was 甲子


class Years(NamedTuple):
    """-221 is 221 BCE."""

    first: int
    last: int


class EraYear(NamedTuple):
    year: int | None  # None if the era had no such year
    rest: str  # what follows the year: perhaps a month and a day
    is_lunar: bool  # those follow the lunar calendar, as they did before the Republic


def any_of(words: Iterable[str]) -> str:
    """A pattern that prefers the longest of some words."""
    return "(?:" + "|".join(map(re.escape, sorted(words, key=len, reverse=True))) + ")"


@cache
def _years_by_name(table: str) -> dict[str, Years]:
    """Folded as the texts are, which makes 干隆 of 乾隆 and 3国 of 三国."""
    return {with_digits(name): Years(*years) for name, years in word_lists("dates")[table].items()}


@cache
def _republic_pattern() -> re.Pattern[str]:
    names = any_of(word_lists("dates")["republic"]["names"])
    return re.compile(rf"{names}(?P<before>前)?(?P<number>\d{{1,3}}|元)(?!\d)年?(?P<rest>.*)")


@cache
def _reign_pattern() -> re.Pattern[str]:
    words = word_lists("dates")
    cyclic = f"[{words['stems']}][{words['branches']}]"
    count = rf"(?:(?P<number>\d{{1,2}}|元)(?!\d)年?(?:{cyclic})?|(?P<cyclic>{cyclic})年?)"
    return re.compile(rf"{_DYNASTY_BEFORE_REIGN}(?P<reign>{any_of(_years_by_name('reigns'))}){count}(?P<rest>.*)")


def _counted(number: str, era: Years) -> int | None:
    year = era.first if number == "元" else era.first + int(number) - 1
    return year if era.first <= year <= era.last else None


def _cyclic_name(year: int) -> str:
    words = word_lists("dates")
    place = year - _FIRST_OF_A_CYCLE
    return str(words["stems"][place % 10] + words["branches"][place % 12])


def _by_cyclic_name(name: str, era: Years) -> int | None:
    """None too if it fits two years, as 壬寅 does under 康熙."""
    fitting = [year for year in range(era.first, era.last + 1) if _cyclic_name(year) == name]
    return fitting[0] if len(fitting) == 1 else None


def era_year(text: str) -> EraYear | None:
    """Of a text that starts as 民国26年, 光绪元年 or 清光绪乙巳 does."""
    words = word_lists("dates")
    if match := _republic_pattern().fullmatch(text):
        era = Years(*words["republic"]["years"])
        is_before = match["before"] and match["number"].isdigit()
        year = era.first - int(match["number"]) if is_before else _counted(match["number"], era)
        return EraYear(year, match["rest"], is_lunar=False)
    if match := _reign_pattern().fullmatch(text):
        era = _years_by_name("reigns")[match["reign"]]
        year = _counted(match["number"], era) if match["number"] else _by_cyclic_name(match["cyclic"], era)
        return EraYear(year, match["rest"], is_lunar=True)
    return None


@cache
def _named_years() -> dict[str, Years]:
    return _years_by_name("periods") | _years_by_name("reigns")


@cache
def _period_pattern() -> re.Pattern[str]:
    words = word_lists("dates")
    reign = f"{_DYNASTY_BEFORE_REIGN}({any_of(_years_by_name('reigns'))})"
    return re.compile(f"(?:{reign}|({any_of(_named_years())})){any_of(words['parts'] + words['during'])}{{0,2}}")


def period_years(text: str) -> Years | None:
    """Of a dynasty, a reign or a war, or of a run of them such as 明清 or 隋唐五代时期."""
    text = text.removeprefix("中国")
    found = []
    position = 0
    while match := _period_pattern().match(text, position):
        found.append(_named_years()[match[1] or match[2]])
        position = match.end()
    if not found or position < len(text) or found != sorted(found):
        return None
    is_everyday = len(found) == 1 and text[0] in word_lists("dates")["everyday_names"]
    if is_everyday and text[1:2] not in ("朝", "代"):
        return None
    return Years(found[0].first, max(years.last for years in found))
