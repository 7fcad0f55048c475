"""Which triples make up the description of an IRI."""

from collections import Counter
from collections.abc import Iterable
from itertools import islice

import pyoxigraph as ox

from bianmu.graph.views import viewed
from bianmu.model.namespaces import BM, DCTERMS, RDF, RDFS, SKOS
from bianmu.web.shown_graph import NAMING, ShownGraph

_MOST_INBOUND = 2000
_SAID_OF_NEIGHBOURS = (*NAMING, BM + "properTitle", SKOS + "notation", RDF + "type")
_ON_TIME_LINE = (BM + "inItem", BM + "startSeconds", BM + "endSeconds", BM + "durationSeconds")


def _own_triples(graph: ShownGraph, iri: str) -> list[ox.Triple]:
    """What is said of a node and of the nodes within its document."""
    triples: list[ox.Triple] = []
    nodes = [iri]
    for node in nodes:  # the list grows as inner nodes are found
        found = graph.triples(node)
        pointed_at = {triple.object.value for triple in found if isinstance(triple.object, ox.NamedNode)}
        nodes += sorted(other for other in pointed_at if other.startswith(iri + "#") and other not in nodes)
        triples += found
    return triples


def _neighbours(triples: list[ox.Triple]) -> list[str]:
    """What the triples point at and don't describe, apart from types."""
    described = {triple.subject for triple in triples}
    neighbours = set()
    for triple in triples:
        is_type = triple.predicate.value == RDF + "type"
        if isinstance(triple.object, ox.NamedNode) and not is_type and triple.object not in described:
            neighbours.add(triple.object.value)
    return sorted(neighbours)


def _first_values(triples: list[ox.Triple], most: int) -> list[ox.Triple]:
    seen: Counter[tuple[object, object]] = Counter()
    kept = []
    for triple in triples:
        seen[triple.subject, triple.predicate] += 1
        if seen[triple.subject, triple.predicate] <= most:
            kept.append(triple)
    return kept


def describe(graph: ShownGraph, iri: str, *, most_values: int | None = None) -> list[ox.Triple]:
    """A node's triples, and the names of what they point at, so that a document can be read by itself."""
    triples = _own_triples(graph, iri)
    if most_values:
        triples = _first_values(triples, most_values)
    for neighbour in _neighbours(triples):
        for predicate in _SAID_OF_NEIGHBOURS:
            triples += graph.triples(neighbour, predicate)
    return triples


def describe_with_inbound(graph: ShownGraph, iri: str, endpoint: str) -> list[ox.Triple]:
    """A shared node and what points at it, or a pointer to the endpoint where that is too much for one document."""
    inbound = [quad.triple for quad in islice(graph.quads(None, None, iri), _MOST_INBOUND + 1)]
    if len(inbound) > _MOST_INBOUND:
        inbound = [ox.Triple(ox.NamedNode(iri), ox.NamedNode(RDFS + "seeAlso"), ox.NamedNode(endpoint))]
    return describe(graph, iri) + inbound


def with_times(graph: ShownGraph, triples: list[ox.Triple]) -> list[ox.Triple]:
    """Add to a record's description when its parts and its programme start and end, which a clip's offset needs."""
    related = {triple.object for triple in triples if triple.predicate.value in (DCTERMS + "hasPart", BM + "inItem")}
    times = []
    for record in related:
        if isinstance(record, ox.NamedNode):
            times += [triple for name in _ON_TIME_LINE for triple in graph.triples(record.value, name)]
    return triples + times


def in_view(triples: Iterable[ox.Triple], view_name: str) -> list[ox.Triple]:
    """The same description in another vocabulary, such as schema.org."""
    store = ox.Store()
    store.extend(ox.Quad(*triple) for triple in triples)
    return list(dict.fromkeys(viewed(store, view_name)))
