"""A search, from its words and filters to its counts and pages. Every count is of all the matches."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pyroaring import AbstractBitMap, BitMap

from bianmu.model.errors import UsageError
from bianmu.model.text import Text
from bianmu.query.search import ordering
from bianmu.query.search.hits import Listed, listed
from bianmu.query.search.matching import Matcher, words
from bianmu.query.search.members import members_of
from bianmu.query.search.ordering import Order
from bianmu.store import resources
from bianmu.store.database import setting
from bianmu.store.facets import Facet
from bianmu.store.rows import Db
from bianmu.values.areas.area import area_iri, code_of
from bianmu.values.areas.paths import Placing, placed

FACETS = (
    Facet.PROFILE,
    Facet.LEVEL,
    Facet.HOLDER,
    Facet.CLASS,
    Facet.AREA,
    Facet.DECADE,
    Facet.YEAR,
    Facet.LANGUAGE,
    Facet.ROLE,
    Facet.SHOT_SIZE,
    Facet.CAMERA_ANGLE,
    Facet.CAMERA_MOTION,
)
NO_PINYIN = Text(
    "This catalogue was made by an earlier bianmu. Pinyin finds nothing in it until its next load or bianmu rebuild.",
    "本目录库由早期版本建立，须再次载入或运行 bianmu rebuild 后才能用拼音检索。",
)
_LONGEST = 200


@dataclass(frozen=True)
class Search:
    text: str = ""
    filters: Mapping[Facet, Sequence[str]] = field(default_factory=dict)  # the values that each facet must have
    first_year: int | None = None
    last_year: int | None = None
    order: Order = Order.BEST


class FacetCount(NamedTuple):
    value: str
    records: int


def _area(given: str) -> str:
    """Its IRI, also from its code or its name."""
    placing = placed(given) if not code_of(given) else Placing()
    return area_iri(placing.code) if placing.is_exact else given


class Results:
    def __init__(self, db: Db, asked: Search, *, internal: bool = False) -> None:
        """With `internal`, internal captions are searched and internal frames shown. Nothing else internal ever is."""
        if len(asked.text) > _LONGEST:
            raise UsageError(f"a search may have at most {_LONGEST} characters", f"检索词最多 {_LONGEST} 个字符")
        self._db = db
        self._asked = asked
        self._internal = internal
        self._members = members_of(db)
        searched = words(asked.text)
        self._matcher = Matcher(db, searched, internal=internal) if searched else None
        self._matches = self._filtered(self._by_words())

    def _by_words(self) -> AbstractBitMap:
        if self._matcher:
            return self._matcher.matches()
        is_only_punctuation = bool(self._asked.text.strip())
        return BitMap() if is_only_punctuation else self._members.having(Facet.AUDIENCE, "public")

    def _within_years(self) -> BitMap:
        first, last = self._asked.first_year, self._asked.last_year
        within = BitMap()
        for year, members in self._members.of(Facet.YEAR).items():
            if (first is None or first <= int(year)) and (last is None or int(year) <= last):
                within |= members
        return within

    def _filtered(self, matches: AbstractBitMap) -> AbstractBitMap:
        for facet, values in self._asked.filters.items():
            for value in values:
                stored = _area(value) if facet is Facet.AREA else value
                matches = matches & self._members.having(facet, stored)
        if self._asked.first_year is not None or self._asked.last_year is not None:
            matches = matches & self._within_years()
        return matches

    @property
    def total(self) -> int:
        return len(self._matches)

    @property
    def lacks_pinyin(self) -> bool:
        return bool(self._matcher and self._matcher.lacks_pinyin)

    def counts(self, facet: Facet) -> list[FacetCount]:
        """The commonest value first."""
        count = self._matches.intersection_cardinality
        counted = (FacetCount(value, count(members)) for value, members in self._members.of(facet).items())
        return sorted((one for one in counted if one.records), key=lambda one: (-one.records, one.value))

    def _ids(self, offset: int, limit: int) -> Iterable[int]:
        best_first = self._matcher.best_first if self._matcher else None
        wanted = range(offset, offset + limit)
        return ordering.page(self._db, self._members, self._matches, self._asked.order, best_first, wanted)

    def iris(self, offset: int, limit: int) -> list[str]:
        start = setting(self._db, "base") + "resource/"
        return [start + resources.slug_of(self._db, resource) for resource in self._ids(offset, limit)]

    def page(self, offset: int, limit: int) -> Iterator[Listed]:
        base = setting(self._db, "base")
        for resource in self._ids(offset, limit):
            yield listed(self._db, base, resource, self._asked.text, internal=self._internal)
