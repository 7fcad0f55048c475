"""Keeps the pairs of records that are one work in step with the records and the decisions."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations

from bianmu.ingest.changes import Changes
from bianmu.ingest.derive.current import CurrentVersion
from bianmu.ingest.indexes.index import GraphIndex
from bianmu.linking.decided import SlugPair, differing
from bianmu.linking.works import groups
from bianmu.linking.works.comparison import Verdict
from bianmu.linking.works.facts import Work
from bianmu.store import resources, works
from bianmu.store.graph import GraphWriter
from bianmu.store.resources import Resource
from bianmu.store.rows import Db
from bianmu.store.works import Member, Pair


def _alike(key: str, members: Sequence[Member], decided: Mapping[Pair, bool]) -> set[Pair]:
    verdicts = groups.verdicts(key, {one.resource: Work.decoded(one.facts) for one in members}, decided)
    return {pair for pair, verdict in verdicts.items() if verdict is Verdict.SAME}


def _pairs_of_key(db: Db, key: str, decided: Mapping[Pair, bool]) -> set[Pair]:
    """Public records are linked just as if the withheld ones were not there."""
    members = works.members(db, key)
    hidden = {one.resource for one in members if one.hidden}
    pairs = _alike(key, [one for one in members if not one.hidden], decided)
    if hidden:
        pairs |= {pair for pair in _alike(key, members, decided) if not hidden.isdisjoint(pair)}
    return pairs


def _joined(db: Db, decided: Mapping[Pair, bool], *, internal: bool) -> set[Pair]:
    """If a person says that A is B, and B is C, then A is C too, unless two of them have been told apart."""

    def is_seen(resource: int) -> bool:
        return internal or not resources.get(db, resource).hidden

    stated = {pair for pair, is_same in decided.items() if is_same and all(map(is_seen, pair))}
    clusters: dict[int, frozenset[int]] = {}
    for pair in stated:
        near = {*pair, *(other for one in pair for other in works.found_alike(db, one) if is_seen(other))}
        cluster = frozenset(near).union(*(clusters.get(one, ()) for one in near))
        clusters.update(dict.fromkeys(cluster, cluster))
    pairs = set(stated)
    for cluster in set(clusters.values()):
        among = set(combinations(sorted(cluster), 2)) if len(cluster) <= groups.MOST_COMPARED else set()
        if all(decided.get(pair, True) for pair in among):
            pairs |= among
    return pairs


def _decided_pairs(db: Db, decided: Mapping[Pair, bool]) -> set[Pair]:
    internal = _joined(db, decided, internal=True)
    with_hidden = {pair for pair in internal if any(resources.get(db, one).hidden for one in pair)}
    return _joined(db, decided, internal=False) | with_hidden


def _compare_again(db: Db, decided: Mapping[SlugPair, bool]) -> dict[Pair, bool]:
    """Gives each pair that has been linked or unlinked, with whether it is linked now."""
    by_id = works.by_resource(db, decided)
    was_linked: dict[Pair, bool] = {}

    def replace(key: str, pairs: set[Pair]) -> None:
        for pair, before in works.replace_pairs(db, key, pairs).items():
            was_linked.setdefault(pair, before)

    for key in works.stirred_keys(db):
        replace(key, _pairs_of_key(db, key, by_id))
    replace(works.DECIDED, _decided_pairs(db, by_id))
    return {pair: not before for pair, before in was_linked.items() if before != works.is_linked(db, pair)}


class WorkIndex(GraphIndex):
    def __init__(self, changes: Changes, graph: GraphWriter) -> None:
        super().__init__(changes, graph)
        works.begin(self.db)

    def add(self, records: Sequence[CurrentVersion]) -> None:
        works.add(self.db, [(record.resource, record.derived.work) for record in records if record.derived.work])

    def remove(self, resource: Resource) -> None:
        if facts := works.facts_of(self.db, resource.id):
            works.forget(self.db, resource.id, Work.decoded(facts).keys)

    def _invalidate(self, slugs: Iterable[str]) -> None:
        for resource in filter(None, (resources.id_of(self.db, slug) for slug in slugs)):
            if facts := works.facts_of(self.db, resource):
                works.stir(self.db, Work.decoded(facts).keys)

    def finish(self) -> None:
        decided = self.changes.job.decided.works
        for slugs in differing(self.changes.decided_before.works, decided):
            self._invalidate(slugs)
        for pair, is_linked in _compare_again(self.db, decided).items():
            self.changes.touch(pair)  # which puts back any other edge between them
            if not is_linked:
                self.graph.unlink(*(f"resource/{resources.slug_of(self.db, resource)}" for resource in pair))
