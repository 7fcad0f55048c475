"""Which records a written relation may mean: by identifier, then by title, and never against its own words."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from bianmu.graph.citations import Facts, contradicts, facts
from bianmu.graph.names import Wanted
from bianmu.model.namespaces import BM
from bianmu.model.record import WrittenRecord

ALL = -1  # as a limit
_MOST_KEYS = 100_000  # that are remembered at once
_MOST_COMPARED = 100  # namesakes whose records are read to see which a relation contradicts


class Namesake(NamedTuple):
    id: int
    parent: int | None
    year: int | None


class _Namesakes(NamedTuple):
    ids: list[int]
    by_parent: dict[int | None, list[int]]
    by_year: dict[int | None, list[int]]


def _two_others(ids: Iterable[int], asking: int) -> list[int]:
    """Two are enough to tell whether there is just one. A record is never linked to itself."""
    return list(islice((one for one in ids if one != asking), 2))


class Resolver:
    """Each key is looked up once, so that thousands of records that share a title, and cite it, cost no more each.

    `namesakes` gives up to so many of the records that answer to a key, and `record` gives one by its id.
    """

    def __init__(self, namesakes: Callable[[str, int], list[Namesake]], record: Callable[[int], WrittenRecord]) -> None:
        self._namesakes = namesakes
        self._record = record
        self._first_few = lru_cache(maxsize=_MOST_KEYS)(self._look_up_few)
        self._all = lru_cache(maxsize=1000)(self._look_up_all)
        self._facts = lru_cache(maxsize=10_000)(self._look_up_facts)

    def _look_up_few(self, key: str) -> list[int]:
        return [namesake.id for namesake in self._namesakes(key, 3)]

    def _look_up_all(self, key: str) -> _Namesakes:
        found = _Namesakes([], defaultdict(list), defaultdict(list))
        for namesake in self._namesakes(key, ALL):
            found.ids.append(namesake.id)
            found.by_parent[namesake.parent].append(namesake.id)
            found.by_year[namesake.year].append(namesake.id)
        return found

    def _look_up_facts(self, one: int) -> Facts:
        return facts(self._record(one))

    def knows(self, key: str) -> bool:
        return bool(self._first_few(key))

    def _singled_out(self, asking: int, edge: str, key: str, year: int | None) -> list[int]:
        """What a record itself says can tell namesakes apart: the part is its own segment, or the year is cited."""
        found = []
        if edge == BM + "hasPart":
            found = _two_others(self._all(key).by_parent.get(asking, ()), asking)
        if not found and year:
            found = _two_others(self._all(key).by_year.get(year, ()), asking)
        return found

    def _is_contradicted(self, one: int, key: str, target: Wanted) -> bool:
        return key in target.claims and contradicts(target.claims[key], self._facts(one))

    def _under_key(self, asking: int, edge: str, key: str, target: Wanted) -> list[int]:
        found = _two_others(self._first_few(key), asking)
        if found and key in target.claims and len(self._all(key).ids) <= _MOST_COMPARED:
            others = (one for one in self._all(key).ids if one != asking)
            found = _two_others((one for one in others if not self._is_contradicted(one, key, target)), asking)
        if len(found) < 2:
            return found
        singled_out = self._singled_out(asking, edge, key, target.year)
        if len(singled_out) == 1 and not self._is_contradicted(singled_out[0], key, target):
            return singled_out
        return found

    def candidates(self, asking: int, edge: str, target: Wanted) -> list[int]:
        """None, the one that is meant, or two of several."""
        for key in target.keys:
            if found := self._under_key(asking, edge, key, target):
                return found
        return []
