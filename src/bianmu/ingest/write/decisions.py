"""Which records must be published again when the decisions in force have changed."""

from collections.abc import Iterator
from dataclasses import replace

from bianmu.graph.iris import node_path
from bianmu.ingest.changes import Changes
from bianmu.linking.decided import Decided, differing
from bianmu.model.phrases import Phrase
from bianmu.store import decisions, resources
from bianmu.store.graph import GraphWriter
from bianmu.store.rows import Db
from bianmu.values.typed import Datum, Form


def _outdated_nodes(before: Decided, after: Decided) -> Iterator[Datum]:
    """The nodes, as they have been until now, of each name, term and place whose decisions have changed."""
    for name in differing(before.bearers, after.bearers) | differing(before.splits, after.splits):
        yield before.datum_of(Datum(Form.AGENT, name))
        yield from (bearer.datum for bearer in before.splits.get(name, {}).values())
    yield from map(before.datum_of, differing(before.terms, after.terms))
    yield from (Datum(Form.PLACE, place) for place in differing(before.places, after.places))


def _take_out_outdated(db: Db, graph: GraphWriter, before: Decided, after: Decided) -> set[int]:
    """Empty the outdated nodes, and give the records that name them."""
    slugs: set[str] = set()
    for datum in set(_outdated_nodes(before, after)):
        if datum.form is Form.CONCEPT:
            slugs |= graph.records_naming(datum.text)
        else:
            slugs |= graph.records_naming(graph.base + node_path(datum))
            graph.empty(graph.base + node_path(datum))
    return set(filter(None, (resources.id_of(db, slug) for slug in slugs)))


def _with_split_names(db: Db, decided: Decided) -> set[int]:
    """Return the records just published that a split name is about. They were derived before their IRIs were known."""
    slugs = {slug for by_record in decided.splits.values() for slug in by_record}
    return {resource for slug in slugs for resource in resources.touched_under(db, slug)}


def _tell_overruled(changes: Changes) -> None:
    told = {(overruled.says, by.says) for overruled, by, _ in changes.decided_before.clashes}
    for overruled, by, why in changes.job.decided.clashes:
        if (overruled.says, by.says) not in told:
            changes.tell(Phrase.DECISION_OVERRULED.fill(one=overruled.where, other=by.where, why=why))


def _tell_left_idle(changes: Changes) -> None:
    """Tell of the decisions about a record that this write has removed, or given a new IRI with no redirect."""
    db = changes.db
    in_force = [decision for decision in decisions.in_force(db) if decision.slugs]
    if not in_force:
        return
    changed = (resources.get(db, resource) for resource in changes.before)
    gone = {resource.slug for resource in changed if resource.source is None}
    for decision in in_force:
        if gone.isdisjoint(decision.slugs):
            continue
        for slug in sorted(gone.intersection(decisions.absent_records(db, decision))):
            changes.tell(Phrase.DECISION_IDLE.fill(place=decision.where, what=f"resource/{slug}"))


def follow_decisions(changes: Changes, graph: GraphWriter | None) -> set[int]:
    """Go by the decisions that are in force now, and return the records that must be published again for them."""
    decided = decisions.decided_in(changes.db)
    changes.job = replace(changes.job, decided=decided)
    _tell_overruled(changes)
    _tell_left_idle(changes)
    if graph is None:
        return set()
    return _take_out_outdated(changes.db, graph, changes.decided_before, decided) | _with_split_names(
        changes.db, decided
    )
