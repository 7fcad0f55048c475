"""Which graph of a store a catalogue goes to when none is given: its own from before, or else one that is free."""

from collections.abc import Iterator
from typing import NamedTuple

from bianmu.graph.iris import quoted
from bianmu.model.namespaces import DEFAULT_BASE, OWL, ROOT
from bianmu.query.stores.endpoint import Endpoint
from bianmu.query.stores.marks import Mark, in_graph
from bianmu.store import resources
from bianmu.store.rows import Db

_SAMPLE = 5000


class Pusher(NamedTuple):
    """A catalogue as stores may know it. Each list has what is true now first."""

    db: Db
    identities: list[str]
    bases: list[str]


class Target(NamedTuple):
    graph: str | None  # None for the default graph
    has_ours: bool  # it may hold triples that this catalogue put there
    shares_base: bool = False  # another catalogue in the store has the same base
    is_taken_over: bool = False  # from another folder's catalogue, whose records this one has too


def _has_a_catalogue(endpoint: Endpoint, graph: str | None) -> bool:
    return endpoint.has(in_graph(graph, f"<{ROOT}ontology> ?p <{OWL}Ontology>"))


def _has_only_our_records(endpoint: Endpoint, graph: str | None, db: Db, base: str, *, or_removed: bool) -> bool:
    """Every record of a sample must have one of the catalogue's IRIs, and most must have its title."""
    start = base + "resource/"
    if endpoint.has(f"{in_graph(graph, '?r a bm:Item')} FILTER(!STRSTARTS(STR(?r), {quoted(start)}))"):
        return False
    titled = in_graph(graph, "?r bm:properTitle ?title")
    sample = endpoint.rows(f"SELECT ?r ?title WHERE {{ {titled} }} LIMIT {_SAMPLE}")
    same_titles = 0
    for iri, title in sample:
        resource_id = resources.id_of(db, iri.removeprefix(start))
        resource = resources.get(db, resource_id) if resource_id else None
        if resource is None or (resource.source is None and not or_removed):
            return False
        same_titles += resource.title == title
    return 2 * same_titles > len(sample)


def _own_name(pusher: Pusher) -> str:
    return f"{pusher.bases[0]}catalogue-{pusher.identities[0]}"


def unverifiable_target(pusher: Pusher) -> Target:
    """Many catalogues have the default base, and the store can't be asked whose that graph is."""
    return Target(_own_name(pusher) if pusher.bases[0] == DEFAULT_BASE else pusher.bases[0], has_ours=True)


def marked_target(marks: list[Mark], pusher: Pusher) -> Target | None:
    own = [mark for mark in marks if mark.catalogue in pusher.identities and not mark.owns_graph]
    return Target(own[0].graph, has_ours=True) if own else None


def _recognised(endpoint: Endpoint, marks: list[Mark], pusher: Pusher, *, may_use_default: bool) -> Iterator[Target]:
    """By their records: what the first release pushed, which left no mark, or what another copy of this one did."""
    marked = {mark.graph for mark in marks}
    for base in pusher.bases:
        for graph in [None, base] if may_use_default else [base]:
            is_unmarked = graph not in marked and _has_a_catalogue(endpoint, graph)
            if is_unmarked and _has_only_our_records(endpoint, graph, pusher.db, base, or_removed=True):
                yield Target(graph, has_ours=True)
    base = pusher.bases[0]
    for mark in marks:
        is_like_ours = base in mark.bases and not mark.owns_graph
        if is_like_ours and _has_only_our_records(endpoint, mark.graph, pusher.db, base, or_removed=False):
            yield Target(mark.graph, has_ours=True, is_taken_over=True)


def new_target(endpoint: Endpoint, marks: list[Mark], pusher: Pusher, *, may_use_default: bool) -> Target:
    """For a catalogue that has no mark there."""
    if recognised := next(_recognised(endpoint, marks, pusher, may_use_default=may_use_default), None):
        return recognised
    base = pusher.bases[0]
    under_base = f"?r a bm:Item FILTER(STRSTARTS(STR(?r), {quoted(base + 'resource/')}))"
    others = [mark for mark in marks if mark.catalogue not in pusher.identities]
    is_marked = base in (mark.graph for mark in marks)
    has_unmarked = not is_marked and _has_a_catalogue(endpoint, base)
    shares_base = any(base in mark.bases for mark in others) or has_unmarked
    shares_base = shares_base or (may_use_default and endpoint.has(under_base))
    is_default_free = may_use_default and all(mark.graph for mark in marks) and not endpoint.has("?s ?p ?o")
    if is_default_free:
        return Target(None, has_ours=False, shares_base=shares_base)
    return Target(_own_name(pusher) if is_marked or has_unmarked else base, has_ours=False, shares_base=shares_base)
