"""The vocabularies and their concepts."""

from functools import cache
from typing import NamedTuple

import pyoxigraph as ox
from fastapi import APIRouter, Request, Response

from bianmu.model import pinyin
from bianmu.model.namespaces import BM, DCTERMS, RDF, ROOT, SKOS
from bianmu.model.profiles import shipped_ontology
from bianmu.web import documents
from bianmu.web.errors import not_found
from bianmu.web.pages import listing, usage, wording
from bianmu.web.request import CatalogRequest, reading_catalog
from bianmu.web.shown_graph import ShownGraph

router = APIRouter(include_in_schema=False)
_WRITTEN_AS = (SKOS + "prefLabel", SKOS + "altLabel", BM + "covers", SKOS + "notation")


class Scheme(NamedTuple):
    iri: str
    label: str
    size: int  # in concepts


class Match(NamedTuple):
    """A link to a concept of another vocabulary."""

    skos_name: str
    label: str
    iri: str


class Branch(NamedTuple):
    iri: str
    record_count: str
    below: list["Branch"]


def _is_standards_list(graph: ShownGraph, scheme: str) -> bool:
    """Whether it is one standard's selection from a vocabulary, and not a vocabulary itself."""
    return bool(graph.values(scheme, BM + "listOf"))


def _schemes(request: CatalogRequest) -> list[Scheme]:
    graph = request.graph
    schemes = []
    for iri in graph.subjects(RDF + "type", SKOS + "ConceptScheme"):
        if not _is_standards_list(graph, iri):
            size = sum(1 for _ in graph.subjects(SKOS + "inScheme", iri))
            schemes.append(Scheme(iri, request.label(iri), size))
    return sorted(schemes, key=lambda scheme: pinyin.sort_key(scheme.label))


@cache
def _shipped_places() -> dict[str, int]:
    return {iri: place for place, iri in enumerate(shipped_ontology().about)}


def _is_class_number(iri: str) -> bool:
    _, _, name = iri.rpartition("/")
    return iri not in _shipped_places() or name[:1].isupper()


def _in_order(concepts: list[str]) -> list[str]:
    """As the standard lists them, or for class numbers by number."""
    if any(map(_is_class_number, concepts)):
        return sorted(concepts)
    return sorted(concepts, key=lambda iri: _shipped_places()[iri])


def _tree_below(request: CatalogRequest, iri: str) -> list[Branch]:
    """Two levels of what lies under a concept, a scheme or a collection."""
    graph = request.graph
    children = usage.narrower(graph, iri)
    if not children:
        children = [*graph.subjects(SKOS + "topConceptOf", iri), *graph.values(iri, SKOS + "member")]
    branches = []
    for child in _in_order(children):
        grandchildren = _in_order(usage.narrower(graph, child))
        leaves = [Branch(leaf, usage.record_count(request, leaf), []) for leaf in grandchildren]
        branches.append(Branch(child, usage.record_count(request, child), leaves))
    return branches


def _ancestors(graph: ShownGraph, iri: str) -> list[str]:
    """The broader concepts, from the top down."""
    ancestors: list[str] = []
    broader = graph.value(iri, SKOS + "broader")
    while broader and broader != iri and broader not in ancestors:
        ancestors.insert(0, broader)
        broader = graph.value(broader, SKOS + "broader")
    return ancestors


def _spellings(graph: ShownGraph, iri: str) -> list[str]:
    spellings = []
    for predicate in _WRITTEN_AS:
        spellings += graph.values(iri, predicate)
    return spellings


def _matches(request: CatalogRequest, iri: str) -> list[Match]:
    matches = []
    for skos_name, label in wording.labels("matches", request.lang).items():
        for other in request.graph.values(iri, SKOS + skos_name):
            matches.append(Match(skos_name, label, other))
    return matches


def _concept_page(request: CatalogRequest, iri: str) -> Response:
    graph = request.graph
    is_concept = SKOS + "Concept" in graph.types(iri)
    schemes = graph.values(iri, SKOS + "inScheme") + graph.values(iri, BM + "listOf")
    vocabularies = [scheme for scheme in schemes if not _is_standards_list(graph, scheme)]
    lists = [scheme for scheme in schemes if _is_standards_list(graph, scheme)]
    records = listing.cut_page(request, usage.records_under(request, iri) if is_concept else [])
    return request.render(
        "concept.html",
        iri=iri,
        is_concept=is_concept,
        above=vocabularies[:1] + _ancestors(graph, iri),
        lists=lists + sorted(graph.subjects(BM + "listOf", iri)),
        scope=shipped_ontology().text(iri, SKOS + "scopeNote"),
        sources=graph.values(iri, DCTERMS + "source"),
        spellings=_spellings(graph, iri),
        matches=_matches(request, iri),
        partial=bool(graph.values(iri, BM + "partial")),
        below=_tree_below(request, iri),
        total=usage.record_count(request, iri) if is_concept else "",
        records=listing.by_year(listing.listed(request, records.items)),
        more=records.more,
    )


def _concept_triples(graph: ShownGraph, iri: str) -> list[ox.Triple]:
    """A concept with those just under it, or a scheme with all of its concepts."""
    triples = []
    for node in (iri, *graph.subjects(SKOS + "inScheme", iri), *usage.narrower(graph, iri)):
        triples += graph.triples(node)
    return triples


@router.get("/vocab")
def all_vocabularies(http: Request) -> Response:
    with reading_catalog(http) as request:
        schemes = _schemes(request)
        classifications = set(request.graph.subjects(RDF + "type", BM + "ClassificationScheme"))
        return request.render(
            "vocabularies.html",
            classifications=[scheme for scheme in schemes if scheme.iri in classifications],
            term_lists=[scheme for scheme in schemes if scheme.iri not in classifications],
        )


@router.get("/vocab/{rest:path}")
def concept(http: Request) -> Response:
    with reading_catalog(http) as request:
        iri = ROOT + documents.split_suffix(request.path).stem
        if not request.graph.describes(iri):
            raise not_found()
        return documents.represent(
            request, triples=lambda: _concept_triples(request.graph, iri), page=lambda: _concept_page(request, iri)
        )
