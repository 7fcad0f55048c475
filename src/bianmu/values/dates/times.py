"""One stretch of time in any calendar: a day, a year, a decade or a dynasty. Texts come folded, with no spaces."""

import re
from collections.abc import Callable
from functools import cache

from bianmu.model.datafiles import word_lists
from bianmu.model.phrases import Phrase
from bianmu.values.dates.eras import Years, any_of, era_year, period_years
from bianmu.values.dates.plain import exact_date
from bianmu.values.dates.when import NoDate, When, of_datum, of_year, of_years
from bianmu.values.typed import Form

_BCE = re.compile(r"(?:公元前|西元前|前)(\d{1,4})年?|(\d{1,4})年?b\.?c\.?(?:e\.?)?")
_CE = re.compile(r"(?:公元|西元|a\.?d\.?)(\d{1,4})年?|(\d{1,4})年?(?:a\.?d\.?|c\.?e\.?)")
_DECADE = re.compile(r"(\d{3})(?:0年代|0'?s|[-x?u_]年?)|(?:(\d\d)世纪|上个?世纪|(?=[3-9]))(\d)0年代")
_CENTURY = re.compile(r"(公元前|前)?(?:公元)?([1-9]\d?)(?:世纪|(?:st|nd|rd|th)century)|(\d\d)(?:--|xx|\?\?|uu)年?")
_LUNAR = re.compile(r"\D{0,3}(?P<year>\d{4})[-/.年]?(?P<rest>.*)")
_LATE_LUNAR_MONTH = re.compile(r"\D*?(?:1[12](?!\d)|腊月|冬月)")


def _of_lunar(year: int, rest: str) -> When:
    """Only the year is kept. Its last two months may fall in the next Gregorian year."""
    if _LATE_LUNAR_MONTH.match(rest):
        return When(f"[{year},{year + 1}]", year, year + 1)
    return When(str(year), year, year)


@cache
def any_word(name: str) -> str:
    return any_of(word_lists("dates")[name])


def _is_month_and_day(text: str) -> bool:
    words = word_lists("dates")
    without_words = re.sub(f"{any_word('lunar')}|[{words['stems']}][{words['branches']}]", "", text)
    return bool(re.fullmatch(r"[-/.\d年月日号()]{0,14}", without_words))


def _plain(text: str) -> When | None:
    """Perhaps marked as Gregorian, or with its lunar day beside it."""
    beside = f"{any_word('gregorian')}|{any_word('lunar')}[^()]*月[^()]*"
    datum = exact_date(re.sub(f"^{any_word('gregorian')}|(?<=[\\d日])\\((?:{beside})\\)$", "", text))
    return of_datum(datum, in_bare_digits=True) if datum else None


def _counted_from_christ(text: str) -> When | None:
    if match := _BCE.fullmatch(text):
        number = -int(match[1] or match[2])
    elif match := _CE.fullmatch(text):
        number = int(match[1] or match[2])
    else:
        return None
    if not number:
        raise NoDate(Phrase.NO_SUCH_DATE)
    return of_year(number)


def _counted_in_an_era(text: str) -> When | None:
    found = era_year(text)
    if found is None or not _is_month_and_day(found.rest):
        return None
    if found.year is None:
        raise NoDate(Phrase.NO_SUCH_DATE)
    if not found.rest:
        return of_year(found.year)
    if found.is_lunar or re.search(any_word("lunar"), found.rest):
        return _of_lunar(found.year, found.rest)._replace(in_bare_digits=False)
    datum = exact_date(f"{found.year}-{found.rest.lstrip('-/.').replace('元月', '1月')}")
    return of_datum(datum, in_bare_digits=False) if datum else None


def _lunar(text: str) -> When | None:
    match = _LUNAR.fullmatch(text)
    if not match or not re.search(any_word("lunar"), text) or not _is_month_and_day(text.replace(match["year"], "")):
        return None
    return _of_lunar(int(match["year"]), match["rest"])


def _decade(text: str) -> When | None:
    match = _DECADE.fullmatch(text)
    if not match:
        return None
    three_digits, century, tens = match.groups()
    first = int(three_digits) * 10 if three_digits else (int(century or 20) - 1) * 100 + int(tens) * 10
    return When(f"{first // 10:03}X", first, first + 9)


def _century(text: str) -> When | None:
    match = _CENTURY.fullmatch(text)
    if not match:
        return None
    is_bce, ordinal, two_digits = match.groups()
    if is_bce:
        return of_years(Years(-100 * int(ordinal), -100 * int(ordinal) + 99))
    hundreds = int(two_digits) if two_digits else int(ordinal) - 1
    return When(f"{hundreds:02}XX", max(hundreds * 100, 1), hundreds * 100 + 99, in_bare_digits=bool(two_digits))


def _season(text: str) -> When | None:
    seasons = word_lists("dates")["seasons"]
    match = re.fullmatch(f"(.+?)({any_of(seasons)})[季天]?", text)
    year = match and whole_time(match[1])
    if not match or not year or not year.exact or year.exact.form is not Form.YEAR:
        return None
    return year._replace(edtf=f"{year.edtf}-{seasons[match[2]]}", exact=None)


def _named_period(text: str) -> When | None:
    years = period_years(text)
    return of_years(years) if years else None


_WHOLES: tuple[Callable[[str], When | None], ...] = (
    _counted_from_christ,
    _plain,
    _counted_in_an_era,
    _lunar,
    _decade,
    _century,
    _named_period,
)


def whole_time(text: str) -> When | None:
    return next(filter(None, (read(text) for read in _WHOLES)), None)


def part_of_time(text: str) -> When | None:
    """1985年底 or 20世纪初."""
    match = re.fullmatch(f"(.+?)(?:{any_word('parts')}|{any_word('during')})", text)
    whole = match and whole_time(match[1])
    return whole._replace(exact=None) if whole else _season(text)
