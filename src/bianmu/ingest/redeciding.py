"""Which records must be published again when the decisions in force have changed."""

from collections.abc import Iterator, Mapping
from typing import TypeVar

from bianmu.graph.iris import node_path
from bianmu.linking.decided import Decided
from bianmu.store import resources
from bianmu.store.graph import GraphWriter
from bianmu.store.rows import Db
from bianmu.values.typed import Datum, Form

Key = TypeVar("Key")


def differing(before: Mapping[Key, object], after: Mapping[Key, object]) -> set[Key]:
    return {key for key in before.keys() | after.keys() if before.get(key) != after.get(key)}


def _outdated_nodes(before: Decided, after: Decided) -> Iterator[Datum]:
    """The nodes, as they have been until now, of each name, term and place whose decisions have changed."""
    for name in differing(before.bearers, after.bearers) | differing(before.splits, after.splits):
        yield before.datum_of(Datum(Form.AGENT, name))
        yield from (bearer.datum for bearer in before.splits.get(name, {}).values())
    yield from map(before.datum_of, differing(before.terms, after.terms))
    yield from (Datum(Form.PLACE, place) for place in differing(before.places, after.places))


def take_out_outdated(db: Db, graph: GraphWriter, before: Decided, after: Decided) -> set[int]:
    """Empty the outdated nodes, and give the records that name them."""
    slugs: set[str] = set()
    for datum in set(_outdated_nodes(before, after)):
        if datum.form is Form.CONCEPT:
            slugs |= graph.records_naming(datum.text)
        else:
            slugs |= graph.records_naming(graph.base + node_path(datum))
            graph.empty(graph.base + node_path(datum))
    return set(filter(None, (resources.id_of(db, slug) for slug in slugs)))


def with_split_names(db: Db, decided: Decided) -> set[int]:
    """Those just published that a split is about. They were derived before their IRIs were known."""
    slugs = {slug for by_record in decided.splits.values() for slug in by_record}
    return {resource for slug in slugs for resource in resources.touched_under(db, slug)}
