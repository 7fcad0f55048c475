"""Whether two records that share a title or an ISRC are one work, are two, or need a person to say."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from enum import Enum

from bianmu.linking.works.facts import Work, pattern
from bianmu.model.text import Text

YEARS_APART = 2
_DAYS_BETWEEN_RELEASES = 31  # at least, before other days alone suggest another country and not another bulletin
_LENGTH_RATIO = 3
_FULL_CAST = 3
_FEATURE_LENGTH = range(70 * 60, 300 * 60)  # in seconds
_NAME_PARTS = re.compile(r"[·・•.\-]")
_LIKE_SPELLING = 66  # of 100


class Verdict(Enum):
    """Any but the first two is a doubt, with its reason."""

    SAME = Text("", "同")
    APART = Text("", "异")
    NO_YEAR = Text("one has no year", "其中一条没有年份")
    FAR_YEARS = Text("their years are far apart, but they share credits", "年份相差较大，但责任者相同")
    OTHER_DAYS = Text("their days differ", "日期不同")
    OTHER_DIRECTORS = Text("their directors differ, but they share cast", "导演不同，但演员相同")
    OTHER_CAST = Text("they share no cast", "演员无一相同")
    OTHER_LENGTH = Text("one is far longer", "时长相差悬殊")
    OTHER_EXTENT = Text("their numbers of episodes differ", "集数不同")
    OTHER_COLUMN = Text("their columns differ", "栏目不同")
    OTHER_TITLE = Text("their proper titles differ", "正题名不同")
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

    return fuzz.ratio(one, other) >= _LIKE_SPELLING and fuzz.ratio(parts[-1], other_parts[-1]) >= 50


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
    if numbering(one.title + "|" + one.subtitle) != numbering(other.title + "|" + other.subtitle):
        is_titled_otherwise = one.title != other.title and (one.title.isascii() != other.title.isascii())
        return None if is_titled_otherwise else Verdict.APART
    is_only_the_form = pattern("only_a_form").fullmatch
    if _differ(one.subtitle, other.subtitle) and not (
        is_only_the_form(one.subtitle) or is_only_the_form(other.subtitle)
    ):
        return Verdict.APART
    return None


def _by_director(one: Work, other: Work) -> Verdict | None:
    if not _are_disjoint(one.directors, other.directors):
        return None
    return Verdict.OTHER_DIRECTORS if _share_cast(one, other) else Verdict.APART


def _days_between(one: Sequence[str], other: Sequence[str]) -> int:
    days, other_days = ([date.fromisoformat(day) for day in own if day[:4].isdigit()] for own in (one, other))
    return min((abs((day - other_day).days) for day in days for other_day in other_days), default=0)


def _is_film(work: Work) -> bool:
    return "feature" in work.forms or work.seconds in _FEATURE_LENGTH


def _by_day(one: Work, other: Work) -> Verdict | None:
    """A film comes out on a different day in each country. A bulletin on another day is another bulletin."""
    days, other_days = one.occasions + one.releases, other.occasions + other.releases
    if one.occasions and other.occasions:
        days, other_days = one.occasions, other.occasions
    if not days or not other_days or not set(days).isdisjoint(other_days):
        return None
    is_drama = one.is_drama or other.is_drama
    if is_drama and (_is_film(one) or _is_film(other)) and share_credits(one, other):
        return None
    if one.is_periodic or other.is_periodic:
        return Verdict.OTHER_DAYS if one.is_drama and other.is_drama else Verdict.APART
    if one.occasions and other.occasions:
        is_long_after = _days_between(days, other_days) > _DAYS_BETWEEN_RELEASES
        return None if is_drama and is_long_after and share_credits(one, other) else Verdict.OTHER_DAYS
    if (is_drama and share_credits(one, other)) or _days_between(days, other_days) > _DAYS_BETWEEN_RELEASES:
        return None
    return Verdict.OTHER_DAYS


def _by_year(one: Work, other: Work) -> Verdict | None:
    if one.year is None or other.year is None:
        return Verdict.NO_YEAR
    if abs(one.year - other.year) <= YEARS_APART:
        return None
    return Verdict.FAR_YEARS if share_credits(one, other) else Verdict.APART


def _by_title(one: Work, other: Work) -> Verdict | None:
    if one.title == other.title:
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
_WITH_ONE_TITLE: tuple[_Test, ...] = (*_WITH_ONE_ISRC, _by_title, _by_year, _by_day, _by_cast, _by_extent, _by_the_rest)


def compare(one: Work, other: Work) -> Verdict:
    tests = _WITH_ONE_TITLE
    if not set(one.isrcs).isdisjoint(other.isrcs):
        tests = (*_WITH_ONE_ISRC, _by_day) if one.is_periodic or other.is_periodic else _WITH_ONE_ISRC
    doubts = []
    for test in tests:
        verdict = test(one, other)
        if verdict is Verdict.APART:
            return verdict
        if verdict:
            doubts.append(verdict)
    if Verdict.OTHER_CAST in doubts and len(doubts) > 1:
        return Verdict.APART
    return doubts[0] if doubts else Verdict.SAME
