"""Giving records their earlier IRIs back, where a review answers that they are the same."""

from collections.abc import Sequence

from bianmu.ingest.identity.claims import Claims
from bianmu.ingest.identity.plan import make_plan
from bianmu.ingest.identity.version import incoming_version, stored_version
from bianmu.ingest.write.apply import apply_plan
from bianmu.ingest.write.transaction import Transaction
from bianmu.model.decisions import ALL_SAME, DIFFERENT, Decision, Matter
from bianmu.model.phrases import Phrase
from bianmu.store import decisions, doubts, entries, resources, sources
from bianmu.store.rows import Db

_Pair = tuple[int, int]  # an earlier resource, and the new one that is to become it


def _pair(db: Db, decision: Decision) -> _Pair | None:
    old, new = resources.id_of(db, decision.subject), resources.id_of(db, decision.other)
    return (old, new) if old and new else None


def _now(db: Db, resource: int) -> int:
    return resources.following_redirects(db, resources.get(db, resource)).id


def _can_be_one(db: Db, old: int, new: int) -> bool:
    is_same_parent = resources.get(db, old).parent == resources.get(db, new).parent
    return is_same_parent and doubts.is_open(db, old, new)


def _like_pairs(db: Db, pairs: set[_Pair]) -> list[_Pair]:
    """Return the doubtful pairs that are in one group with any of these, and that nobody has told apart."""
    if not pairs:
        return []
    in_force = [decision for decision in decisions.in_force(db) if decision.matter == Matter.RECORDS]
    told_apart = {_pair(db, decision) for decision in in_force if decision.answer == DIFFERENT}
    every = doubts.every(db)
    kinds = {doubt.kind for doubt in every if (doubt.old, doubt.new) in pairs}
    return [
        (doubt.old, doubt.new) for doubt in every if doubt.kind in kinds and (doubt.old, doubt.new) not in told_apart
    ]


def _answered(write: Transaction, fresh: Sequence[Decision]) -> dict[int, int]:
    """Return, by new resource, the earlier one that it is to become. Tell of each answer that can't be followed."""
    db = write.db
    earlier: dict[int, int] = {}
    taken: set[int] = set()

    def accept(old: int, new: int) -> bool:
        old = _now(db, old)
        if _now(db, new) == old or earlier.get(new) == old:
            return True
        if taken.isdisjoint((old, new)) and _can_be_one(db, old, new):
            earlier[new] = old
            taken.update((old, new))
            return True
        return False

    for_all = set()
    for decision in fresh:
        if decision.matter != Matter.RECORDS or decision.answer == DIFFERENT:
            continue
        pair = _pair(db, decision)
        if pair is None or not accept(*pair):
            write.changes.tell(Phrase.NOT_RESTORED.fill(place=decision.where, old=decision.subject, new=decision.other))
        if pair and decision.answer == ALL_SAME:
            for_all.add(pair)
    for pair in _like_pairs(db, for_all):
        accept(*pair)
    return earlier


def restore_iris(write: Transaction, fresh: Sequence[Decision]) -> None:
    """Store the records again under their earlier IRIs, as if their rows had named those."""
    db = write.db
    earlier = _answered(write, fresh)
    for source_id in sorted({holder.source for new in earlier for holder in entries.sources_holding(db, new)}):
        source = sources.get(db, source_id)
        assert source
        with write.pipeline(large=False).read_stored(db, source) as loaded:
            before, incoming = stored_version(db, source_id), incoming_version(db, loaded)
            answered = {position: earlier[resource] for position, resource in enumerate(before) if resource in earlier}
            apply_plan(write, source, loaded, make_plan(db, source, before, incoming, Claims(answered, {})))
    if earlier:
        write.changes.answered.update(earlier.values())
        write.changes.tell(Phrase.IRIS_RESTORED.fill(count=len(earlier)))
