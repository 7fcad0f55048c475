"""A search's matches in order. They are divided into ever smaller groups, and only those on the page are sorted."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import StrEnum
from functools import partial

from pyroaring import AbstractBitMap

from bianmu.model import pinyin
from bianmu.store import resources
from bianmu.store.facets import Facet, Members
from bianmu.store.rows import Db

Divider = Callable[[AbstractBitMap], Iterable[AbstractBitMap]]


class Order(StrEnum):
    BEST = "best"
    NEWEST = "newest"
    OLDEST = "oldest"
    TITLE = "title"


def _divided(parts: Iterable[AbstractBitMap], group: AbstractBitMap) -> Iterator[AbstractBitMap]:
    """Those that are in none of the parts come last."""
    left = group
    for part in parts:
        if left.intersect(part):
            yield left & part
            left = left - part
    yield left


def _by_number(members: Members, facet: Facet, *, downwards: bool = False) -> Divider:
    values = members.of(facet)
    return partial(_divided, [values[value] for value in sorted(values, key=int, reverse=downwards)])


def _by_text(members: Members, facet: Facet) -> Divider:
    values = members.of(facet)
    return partial(_divided, [values[value] for value in sorted(values)])


def _dividers(members: Members, order: Order, best_first: Divider | None) -> list[Divider]:
    by_title = _by_text(members, Facet.TITLE_START)
    if order is Order.TITLE:
        return [by_title]
    whole_records_first = _by_number(members, Facet.DEPTH)
    if order is not Order.BEST:
        by_year = _by_number(members, Facet.WHEN, downwards=order is Order.NEWEST)
        return [by_year, whole_records_first, by_title]
    if best_first is None:
        return [whole_records_first, by_title]
    # A short title is the closest to the words.
    return [best_first, whole_records_first, _by_number(members, Facet.TITLE_LENGTH), by_title]


def _by_title(db: Db, group: AbstractBitMap) -> list[int]:
    def place(named: resources.Named) -> tuple[str, str, str]:
        return named.sort_title or pinyin.sort_key(named.title), named.title, named.slug

    return [named.id for named in sorted(resources.named(db, group), key=place)]


def _cut(db: Db, group: AbstractBitMap, dividers: Sequence[Divider], start: int, stop: int) -> list[int]:
    if not dividers or len(group) == 1:
        return _by_title(db, group)[start:stop]
    found: list[int] = []
    passed = 0
    for part in dividers[0](group):
        if part and passed + len(part) > start:
            found += _cut(db, part, dividers[1:], max(start - passed, 0), stop - passed)
        passed += len(part)
        if passed >= stop:
            break
    return found


def page(
    db: Db, members: Members, matches: AbstractBitMap, order: Order, best_first: Divider | None, wanted: range
) -> list[int]:
    """The resources at some places of the whole order."""
    if not wanted or wanted.start >= len(matches):
        return []
    return _cut(db, matches, _dividers(members, order, best_first), wanted.start, wanted.stop)
