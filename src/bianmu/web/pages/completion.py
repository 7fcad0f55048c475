"""The properties, classes and concepts that the query editor offers for what has been typed."""

import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.model.datafiles import word_lists
from bianmu.model.folding import label_key
from bianmu.model.namespaces import BM, OWL, PREFIXES, PROFILE, RDF, RDFS, SKOS, VOCAB, local_name, short
from bianmu.model.text import Text
from bianmu.web.request import CatalogRequest

_MOST_OFFERED = 12
_LONGEST = 100
_PROPERTY = Text("property", "属性")
_KINDS = {"ObjectProperty": _PROPERTY, "DatatypeProperty": _PROPERTY, "Class": Text("class", "类")}
_CONCEPT_NAMES = (SKOS + "prefLabel", SKOS + "altLabel", SKOS + "notation", BM + "covers")
_OWN_NAMESPACE = re.compile(rf"((?:{re.escape(VOCAB)}|{re.escape(PROFILE)})([a-z][\w-]*)[/#])(\w[\w-]*)", re.ASCII)


class Offer(NamedTuple):
    iri: str
    label: str
    kind: str  # for a concept, its vocabulary
    written: str  # as the query is to have it
    prefix: str = ""  # this and the next are given if the query must declare them
    namespace: str = ""


class _Term(NamedTuple):
    iri: str
    kind: str
    keys: list[str]  # its names, folded


def _term(iri: str, kind: str, names: list[str]) -> _Term:
    return _Term(iri, kind, [label_key(name) for name in (*names, local_name(iri))])


def _element_names(request: CatalogRequest) -> dict[str, list[str]]:
    """By property, what the standards call it."""
    names: dict[str, list[str]] = {}
    for profile in request.profiles().values():
        for element in profile.elements.values():
            names.setdefault(element.property, []).extend((element.name.zh, element.name.en))
    return names


def _ontology_terms(request: CatalogRequest) -> Iterator[_Term]:
    graph = request.graph
    element_names = _element_names(request)
    for owl_type, kind in _KINDS.items():
        for iri in graph.subjects(RDF + "type", OWL + owl_type):
            if labels := graph.values(iri, RDFS + "label"):
                yield _term(iri, kind.say(request.lang), [*labels, *set(element_names.get(iri, ()))])
    for iri, name in _outside_terms().items():
        yield _term(iri, _PROPERTY.say(request.lang), [name.zh, name.en])


def _outside_terms() -> dict[str, Text]:
    terms = {}
    for written, name in word_lists("site")["outside_terms"].items():
        prefix, _, local = written.partition(":")
        terms[PREFIXES[prefix] + local] = Text(**name)
    return terms


def _concepts(request: CatalogRequest) -> Iterator[_Term]:
    graph = request.graph
    for scheme in graph.subjects(RDF + "type", SKOS + "ConceptScheme"):
        if graph.values(scheme, BM + "listOf"):
            continue
        vocabulary = request.label(scheme)
        for iri in graph.subjects(SKOS + "inScheme", scheme):
            said = [quad for quad in graph.quads(iri) if quad.predicate.value in _CONCEPT_NAMES]
            yield _term(iri, vocabulary, [quad.object.value for quad in said if isinstance(quad.object, ox.Literal)])


def _all_terms(request: CatalogRequest) -> list[_Term]:
    return [*_ontology_terms(request), *_concepts(request)]


def _offer(request: CatalogRequest, term: _Term) -> Offer:
    outside = _outside_terms().get(term.iri)
    label = outside.say(request.lang) if outside else request.label(term.iri)
    if own := _OWN_NAMESPACE.fullmatch(term.iri):
        namespace, prefix, local = own.groups()
        return Offer(term.iri, label, term.kind, f"{prefix}:{local}", prefix, namespace)
    return Offer(term.iri, label, term.kind, short(term.iri))


def _distance(term: _Term, typed: str, wanted: str) -> tuple[bool, int, bool, bool, str] | None:
    """Less for a name that starts so, a short one, a term of the ontology, and the same case. None for no match."""
    having = [key for key in term.keys if wanted in key]
    if not having:
        return None
    starts_otherwise, length = min((not key.startswith(wanted), len(key)) for key in having)
    return starts_otherwise, length, not term.iri.startswith(BM), not local_name(term.iri).startswith(typed), term.iri


def offers(request: CatalogRequest, typed: str) -> list[Offer]:
    """After a prefix, only the terms that have it."""
    prefix, _, name = typed[:_LONGEST].rpartition(":")
    key = label_key(name)
    if not key and not prefix:
        return []
    terms = request.site.cache.kept((request.version, "terms", request.lang), partial(_all_terms, request))
    if prefix:
        namespaces = (PREFIXES.get(prefix) or f"{VOCAB}{prefix}/", f"{PROFILE}{prefix}#")
        terms = [term for term in terms if term.iri.startswith(namespaces)]
    ranked = sorted((distance, term) for term in terms if (distance := _distance(term, name, key)))
    nearest = {term.iri: term for _, term in ranked[:_MOST_OFFERED]}
    return [_offer(request, term) for term in nearest.values()]
