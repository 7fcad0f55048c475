"""Whether two records that share a title or an ISRC are one work, are two, or need a person to say.

Each `_by_…` function looks at one thing, and gives None if that has nothing against their being one.
"""

import re
from collections.abc import Callable, Sequence
from datetime import date
from enum import Enum

from bianmu.linking.works.facts import Recurs, Work, pattern
from bianmu.model.text import Text

YEARS_APART = 2
_DAYS_BETWEEN_RELEASES = 31  # at least, before other days alone suggest another country and not another bulletin
_LENGTH_RATIO = 3
_FULL_CAST = 3
_FEATURE_LENGTH = range(70 * 60, 300 * 60)  # in seconds
_NAME_PARTS = re.compile(r"[·・•.\-]")
_LIKE_SPELLING = 66  # of 100, for a whole name in characters
_LIKE_SURNAME = 50
_LIKE_LATIN = 92  # Wang Bing and Wang Jing have 87


class Verdict(Enum):
    """Any but the first two is a doubt, whose value is the reason that a reviewer is given."""

    SAME = Text("one work", "同一作品")
    APART = Text("two works", "不同作品")
    NO_YEAR = Text("one has no year", "其中一条没有年份")
    FAR_YEARS = Text("their years are far apart, but they share credits", "年份相差较大，但责任者相同")
    OTHER_DAYS = Text("their days differ", "日期不同")
    OTHER_DIRECTORS = Text("their directors' names differ", "导演的名称不同")
    OTHER_CAST = Text("they share no cast", "演员无一相同")
    OTHER_LENGTH = Text("one is far longer", "时长相差悬殊")
    OTHER_EXTENT = Text("their numbers of episodes differ", "集数不同")
    OTHER_COLUMN = Text("their columns differ", "栏目不同")
    OTHER_TITLE = Text("their proper titles differ", "正题名不同")
    ONE_SUBTITLE = Text("only one has a subtitle", "只有一条有副题名")
    NO_DAY = Text("it is a bulletin, and one has no day", "属于新闻节目，其中一条没有具体日期")
    RIVALS = Text("one of them also fits a record that the other doesn't", "其中一条还与另一部不同的作品相符")


def _is_one_name(one: str, other: str) -> bool:
    """Foreign names are spelt in many ways, and often cut to one part."""
    if one == other:
        return True
    parts, other_parts = _NAME_PARTS.split(one), _NAME_PARTS.split(other)
    if len(parts) == 1 and len(other_parts) == 1 and not one.isascii():
        return False
    if "".join(parts) == "".join(other_parts) or one == other_parts[-1] or other == parts[-1]:
        return True
    from rapidfuzz import fuzz  # slow to import

    if one.isascii():
        return sorted(one) == sorted(other) or fuzz.ratio(one, other) >= _LIKE_LATIN  # the surname may come first
    return fuzz.ratio(one, other) >= _LIKE_SPELLING and fuzz.ratio(parts[-1], other_parts[-1]) >= _LIKE_SURNAME


def shared_names(names: Sequence[str], others: Sequence[str]) -> int:
    return len(set(names) & set(others)) or sum(any(_is_one_name(name, other) for other in others) for name in names)


def _are_disjoint(names: Sequence[str], others: Sequence[str], at_least: int = 1) -> bool:
    """A name in Latin letters says nothing against one in characters."""
    for is_latin in (False, True):
        counts = [sum(name.isascii() == is_latin for name in group) for group in (names, others)]
        if min(counts) >= at_least:
            return not shared_names(names, others)
    return False


def _share_cast(one: Work, other: Work) -> bool:
    return shared_names(one.cast, other.cast) >= 2


def share_credits(one: Work, other: Work) -> bool:
    return bool(shared_names(one.directors, other.directors)) or _share_cast(one, other)


def _differ(one: str, other: str) -> bool:
    return bool(one and other and one != other)


def numbering(title: str) -> list[str]:
    return pattern("numbering").findall(title)


def _by_kind(one: Work, other: Work) -> Verdict | None:
    if one.medium != other.medium or _differ(one.programme_form, other.programme_form):
        return Verdict.APART
    if one.forms and other.forms and set(one.forms).isdisjoint(other.forms):
        return Verdict.APART
    return None


def _by_part(one: Work, other: Work) -> Verdict | None:
    if one.episode != other.episode or _differ(one.issue, other.issue) or _differ(one.series, other.series):
        return Verdict.APART
    if one.whole_title == other.whole_title:
        return None
    is_translated = one.title.isascii() != other.title.isascii()
    numbers, other_numbers = (numbering(f"{work.title}|{work.subtitle}") for work in (one, other))
    if _differ(one.subtitle, other.subtitle) or (numbers != other_numbers and not is_translated):
        return Verdict.APART
    return None


def _by_subtitle(one: Work, other: Work) -> Verdict | None:
    """It may name a trailer or a sequel."""
    has_one = bool(one.subtitle) != bool(other.subtitle) and one.whole_title != other.whole_title
    return Verdict.ONE_SUBTITLE if has_one else None


def _by_director(one: Work, other: Work) -> Verdict | None:
    if not _are_disjoint(one.directors, other.directors):
        return None
    is_foreign = any(map(_NAME_PARTS.search, one.directors + other.directors))  # and so perhaps only spelt otherwise
    return Verdict.OTHER_DIRECTORS if is_foreign or _share_cast(one, other) else Verdict.APART


def _days_between(one: Sequence[str], other: Sequence[str]) -> int:
    days, other_days = ([date.fromisoformat(day) for day in own if day[:4].isdigit()] for own in (one, other))
    return min((abs((day - other_day).days) for day in days for other_day in other_days), default=0)


def _is_film(work: Work) -> bool:
    return "feature" in work.forms or work.seconds in _FEATURE_LENGTH


def _days(one: Work, other: Work) -> tuple[list[str], list[str]]:
    """The days to compare: those of making or broadcast, if both have them."""
    if one.occasions and other.occasions:
        return one.occasions, other.occasions
    return one.occasions + one.releases, other.occasions + other.releases


def _is_evidently_a_film(one: Work, other: Work) -> bool:
    return (one.is_drama or other.is_drama) and (_is_film(one) or _is_film(other)) and share_credits(one, other)


def _by_recurrence(one: Work, other: Work) -> Verdict | None:
    """A bulletin on another day is another bulletin, and a gala in another year another gala."""
    recurs = {one.recurs, other.recurs} - {Recurs.NOT_KNOWN}
    days, other_days = _days(one, other)
    if not recurs or not set(days).isdisjoint(other_days):
        return None
    if _is_evidently_a_film(one, other) and Recurs.IN_A_COLUMN not in recurs:  # whose title only sounds so
        return None
    if days and other_days:
        return Verdict.OTHER_DAYS if one.is_drama and other.is_drama else Verdict.APART
    if recurs == {Recurs.IN_A_COLUMN} or one.year is None or other.year is None:
        return None
    if one.year != other.year:
        return Verdict.APART
    return Verdict.NO_DAY if Recurs.DAILY in recurs and not one.episode else None


def _by_day(one: Work, other: Work) -> Verdict | None:
    """A film comes out on a different day in each country, but so does each unnumbered episode of a series."""
    days, other_days = _days(one, other)
    if not days or not other_days or not set(days).isdisjoint(other_days) or _is_evidently_a_film(one, other):
        return None
    is_short = any(0 < work.seconds < _FEATURE_LENGTH.start for work in (one, other))
    may_be_a_film = (one.is_drama or other.is_drama) and not is_short
    is_long_after = _days_between(days, other_days) > _DAYS_BETWEEN_RELEASES
    if one.occasions and other.occasions:
        are_releases = may_be_a_film and is_long_after and share_credits(one, other)
    else:
        are_releases = may_be_a_film or is_long_after
    return None if are_releases else Verdict.OTHER_DAYS


def _by_year(one: Work, other: Work) -> Verdict | None:
    if one.year is None or other.year is None:
        return Verdict.NO_YEAR
    if abs(one.year - other.year) <= YEARS_APART:
        return None
    return Verdict.FAR_YEARS if share_credits(one, other) else Verdict.APART


def _by_title(one: Work, other: Work) -> Verdict | None:
    if one.title == other.title or one.whole_title == other.whole_title:
        is_telling = not pattern("untelling").fullmatch(one.title) or (one.series and other.series)
        return None if is_telling else Verdict.APART
    is_one_named_so = one.title in other.other_titles or other.title in one.other_titles
    may_be_a_sequel = one.title in other.title or other.title in one.title
    return None if is_one_named_so and not may_be_a_sequel and share_credits(one, other) else Verdict.OTHER_TITLE


def _by_cast(one: Work, other: Work) -> Verdict | None:
    has_one_director = shared_names(one.directors, other.directors)
    return Verdict.OTHER_CAST if not has_one_director and _are_disjoint(one.cast, other.cast, _FULL_CAST) else None


def _by_extent(one: Work, other: Work) -> Verdict | None:
    """A series and its film often have one title, and come within two years."""
    fewer, more = sorted((one, other), key=lambda work: work.episodes)
    if more.episodes <= 1:
        return None
    if fewer.episodes:
        return Verdict.OTHER_EXTENT if 2 * more.episodes > 3 * fewer.episodes else None
    return Verdict.OTHER_EXTENT if _is_film(fewer) else None


def _by_the_rest(one: Work, other: Work) -> Verdict | None:
    shorter, longer = sorted((one.seconds, other.seconds))
    if shorter and longer > _LENGTH_RATIO * shorter:
        return Verdict.OTHER_LENGTH
    return Verdict.OTHER_COLUMN if _differ(one.column, other.column) else None


_Test = Callable[[Work, Work], Verdict | None]
_WITH_ONE_ISRC: tuple[_Test, ...] = (_by_kind, _by_part, _by_director)
_WITH_ONE_TITLE: tuple[_Test, ...] = (
    *_WITH_ONE_ISRC,
    _by_title,
    _by_subtitle,
    _by_year,
    _by_recurrence,
    _by_day,
    _by_cast,
    _by_extent,
    _by_the_rest,
)


def compare(one: Work, other: Work) -> Verdict:
    tests = _WITH_ONE_TITLE
    if not set(one.isrcs).isdisjoint(other.isrcs):
        has_days = all(_days(one, other))
        tests = (*_WITH_ONE_ISRC, _by_recurrence) if has_days else _WITH_ONE_ISRC
    doubts = []
    for test in tests:
        verdict = test(one, other)
        if verdict is Verdict.APART:
            return verdict
        if verdict:
            doubts.append(verdict)
    if Verdict.OTHER_CAST in doubts and len(doubts) > 1:  # with another doubt besides, it is a remake
        return Verdict.APART
    return doubts[0] if doubts else Verdict.SAME
