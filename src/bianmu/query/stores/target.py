"""Which graph of a store a catalogue goes to when none is named: its own from before, or else one that is free."""

from typing import NamedTuple

from bianmu.graph.iris import quoted
from bianmu.model.namespaces import DEFAULT_BASE, OWL, ROOT
from bianmu.query.stores.endpoint import Endpoint
from bianmu.query.stores.marks import Mark, in_graph
from bianmu.store import resources
from bianmu.store.snapshot import Snapshot

_SAMPLE = 200


class Target(NamedTuple):
    graph: str | None  # None for the default graph
    has_ours: bool  # it may hold triples that this catalogue put there
    shares_base: bool = False  # another catalogue in the store has the same base


def _has_a_catalogue(endpoint: Endpoint, graph: str | None) -> bool:
    return endpoint.has(in_graph(graph, f"<{ROOT}ontology> ?p <{OWL}Ontology>"))


def _has_our_records(endpoint: Endpoint, graph: str | None, now: Snapshot) -> bool:
    """As after a push by the first release, or by this catalogue before it was loaded afresh.

    Most records of a sample must have the IRI and the title of one that this catalogue has or had.
    """
    start = now.base + "resource/"
    if endpoint.has(f"{in_graph(graph, '?r a bm:Item')} FILTER(!STRSTARTS(STR(?r), {quoted(start)}))"):
        return False
    titled = in_graph(graph, "?r bm:properTitle ?title")
    sample = endpoint.rows(f"SELECT ?r ?title WHERE {{ {titled} }} LIMIT {_SAMPLE}")
    ids = [(resources.id_of(now.db, iri.removeprefix(start)), title) for iri, title in sample]
    known = sum(resources.get(now.db, resource).title == title for resource, title in ids if resource)
    return 2 * known > len(sample)


def _own_name(base: str, identity: str) -> str:
    return f"{base}catalogue-{identity}"


def unverifiable_target(base: str, identity: str) -> Target:
    """Many catalogues have the default base, and the store can't be asked whose that graph is."""
    return Target(_own_name(base, identity) if base == DEFAULT_BASE else base, has_ours=True)


def own_mark(marks: list[Mark], identity: str) -> Mark | None:
    return next((mark for mark in marks if mark.catalogue == identity and not mark.is_named), None)


def new_target(endpoint: Endpoint, marks: list[Mark], now: Snapshot, identity: str, *, shows_all: bool) -> Target:
    """For a catalogue that has no mark there. A default graph that shows all graphs is never used."""
    by_graph = {mark.graph: mark for mark in marks}
    plain = [now.base] if shows_all else [None, now.base]
    with_this_base = [mark.graph for mark in marks if now.base in mark.bases]
    occupied = [graph for graph in dict.fromkeys(plain + with_this_base) if _has_a_catalogue(endpoint, graph)]
    others = []
    for graph in occupied:
        if not _has_our_records(endpoint, graph, now):
            others.append(graph)
        elif graph not in by_graph or not by_graph[graph].is_named:
            return Target(graph, has_ours=True)
    shares_base = any(graph == now.base or graph in with_this_base for graph in others)
    if None in plain and not endpoint.has("?s ?p ?o"):
        return Target(None, has_ours=False, shares_base=shares_base)
    is_taken = now.base in occupied or now.base in by_graph
    return Target(_own_name(now.base, identity) if is_taken else now.base, has_ours=False, shares_base=shares_base)
