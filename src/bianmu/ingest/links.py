"""Written relations to edges: matched by identifier, then by title, and never guessed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from bianmu.graph.edges import MENTION, stand_in_path
from bianmu.graph.names import wanted
from bianmu.graph.triples import WrittenLink
from bianmu.model.namespaces import BM
from bianmu.model.statements import Statements
from bianmu.store import links
from bianmu.store.links import Due, Link, LinkState, Name
from bianmu.store.rows import Db

_MOST_KEYS = 100_000  # that are remembered at once


class _StandIn(NamedTuple):
    kind: str
    node: str


class _Outcome(NamedTuple):
    state: LinkState
    target: int | None = None


class _Namesakes(NamedTuple):
    by_parent: dict[int | None, list[int]]
    by_year: dict[int | None, list[int]]


def _two_others(resources: Iterable[int], link: Link) -> list[int]:
    """Two are enough to tell whether there is just one. A record is never linked to itself."""
    return list(islice((resource for resource in resources if resource != link.resource), 2))


class _Resolver:
    """A public record's links see only public records, just as if the withheld ones were not there.

    Each key is looked up once, so that thousands of records that share a title, and cite it, cost no more each.
    """

    def __init__(self, db: Db, *, internal: bool) -> None:
        self._db = db
        self._internal = internal
        self._first_few = lru_cache(maxsize=_MOST_KEYS)(self._look_up_few)
        self._all = lru_cache(maxsize=1000)(self._look_up_all)

    def _look_up_few(self, key: str) -> list[int]:
        return [namesake.id for namesake in links.namesakes(self._db, key, internal=self._internal, limit=3)]

    def _look_up_all(self, key: str) -> _Namesakes:
        found = _Namesakes(defaultdict(list), defaultdict(list))
        for namesake in links.namesakes(self._db, key, internal=self._internal):
            found.by_parent[namesake.parent].append(namesake.id)
            found.by_year[namesake.year].append(namesake.id)
        return found

    def _singled_out(self, link: Link, key: str, year: int | None) -> list[int]:
        """What a record itself says can tell namesakes apart: the part is its own segment, or the year is cited."""
        found = []
        if link.property == BM + "hasPart":
            found = _two_others(self._all(key).by_parent.get(link.resource, ()), link)
        if not found and year:
            found = _two_others(self._all(key).by_year.get(year, ()), link)
        return found

    def resolve(self, link: Link) -> _Outcome:
        target = wanted(link.text, link.kind != MENTION)
        for key in target.keys:
            found = _two_others(self._first_few(key), link)
            if len(found) > 1:
                found = self._singled_out(link, key, target.year) or found
            if len(found) == 1:
                return _Outcome(LinkState.MADE, found[0])
            if found:
                return _Outcome(LinkState.AMBIGUOUS)
        if link.kind == MENTION:
            return _Outcome(LinkState.OPEN)
        if self._first_few(target.keys[-1]):
            return _Outcome(LinkState.SELF)
        return _Outcome(LinkState.NAMED)


class Linker:
    def __init__(self, db: Db, ontologies: Sequence[Statements]) -> None:
        self._db = db
        self._ontologies = ontologies
        self._anyone_waiting = links.any_wanted(db)
        self._stirred: set[str] = set()
        self._stand_in = lru_cache(maxsize=50_000)(self._register)
        links.begin_linking(db)

    def _stand_in_class(self, edge: str) -> str:
        for ontology in self._ontologies:
            if kind := ontology.value(edge, BM + "standIn"):
                return kind
        return MENTION

    def _register(self, edge: str, text: str) -> _StandIn:
        kind = self._stand_in_class(edge)
        node = stand_in_path(kind, text)
        links.want(self._db, node, wanted(text, kind != MENTION).keys)
        return _StandIn(kind, node)

    def link(self, resource: int, written: WrittenLink) -> Link:
        stand_in = self._stand_in(written.edge, written.text)
        return Link(None, resource, written.edge, written.key, written.text, stand_in.kind, stand_in.node)

    def _stir(self, keys: Iterable[str]) -> None:
        """Have the links that these keys would answer tried again. Each key once, however many records have it."""
        if self._anyone_waiting:
            fresh = set(keys) - self._stirred
            links.stir(self._db, fresh)
            if len(self._stirred) > _MOST_KEYS:
                self._stirred.clear()
            self._stirred |= fresh

    def add(self, names: Sequence[Name], new_links: Sequence[Link]) -> None:
        links.add(self._db, names, new_links)
        self._stir(name.key for name in names)

    def forget(self, resource: int, keys: list[str]) -> None:
        links.forget(self._db, resource, keys)
        self._stir(keys)

    def settle(self) -> Iterator[Due]:
        """Resolve new links, and those that a record's coming or going may have changed.

        Gives each link whose edge is no longer true, as it was.
        """
        resolvers = {hidden: _Resolver(self._db, internal=hidden) for hidden in (False, True)}
        for due in links.due(self._db):
            link = due.link
            outcome = resolvers[due.hidden].resolve(link)
            if outcome == (link.state, link.target):
                continue
            links.settle(self._db, link, outcome.state, outcome.target)
            if link.state != LinkState.NEW:
                yield due
