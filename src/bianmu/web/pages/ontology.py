"""The ontology."""

from functools import cache
from typing import NamedTuple

import pyoxigraph as ox
from fastapi import APIRouter, Request, Response

from bianmu.model.datafiles import data_folder
from bianmu.model.namespaces import BM, OWL, RDF, RDFS, ROOT, SKOS, local_name, short
from bianmu.model.profiles import shipped_ontology
from bianmu.model.statements import Statements, parse_turtle
from bianmu.web import documents
from bianmu.web.errors import not_found
from bianmu.web.pages import wording
from bianmu.web.request import CatalogRequest, reading_catalog

router = APIRouter(include_in_schema=False)


class Defined(NamedTuple):
    """A class or a property."""

    iri: str
    name: str
    definition: str
    above: list[str]  # its superclasses or superproperties


class Section(NamedTuple):
    heading: str
    members: list[Defined]


def _definition(ontology: Statements, iri: str, lang: str) -> str:
    definition = ontology.text(iri, SKOS + "definition")
    return definition.say(lang) if definition else ""


def _defined(ontology: Statements, iri: str, lang: str) -> Defined:
    above = ontology.values(iri, RDFS + "subClassOf") + ontology.values(iri, RDFS + "subPropertyOf")
    named = [other for other in above if ":" in other]  # a blank node's name has no colon
    return Defined(iri, local_name(iri), _definition(ontology, iri, lang), named)


def _page(request: CatalogRequest) -> Response:
    ontology = shipped_ontology()
    sections = []
    for owl_type, heading in wording.labels("ontology_sections", request.lang).items():
        ours = [iri for iri in ontology.subjects(RDF + "type", OWL + owl_type) if iri.startswith(BM)]
        members = [_defined(ontology, iri, request.lang) for iri in ours]
        sections.append(Section(heading, members))
    others = sorted(path for path, triples in _documents().items() if triples != _documents()["ontology"])
    return request.render("ontology.html", sections=sections, others=others, short=short)


@cache
def _documents() -> dict[str, list[ox.Triple]]:
    """Each file's triples, by the path of its IRI and of its version's. Apart, each is OWL 2 RL."""
    found = {}
    for path in data_folder("ontology").rglob("*.ttl"):
        statements = Statements(parse_turtle(path.read_text("utf-8"), path.stem))
        (iri,) = statements.subjects(RDF + "type", OWL + "Ontology")
        for name in (iri, *statements.values(iri, OWL + "versionIRI")):
            found[name.removeprefix(ROOT)] = [quad.triple for quad in statements.quads]
    return found


@router.get("/ontology")
@router.get("/ontology.{suffix}")
@router.get("/ontology/{rest:path}")
def whole_ontology(http: Request) -> Response:
    with reading_catalog(http) as request:
        triples = _documents().get(documents.split_suffix(request.path).stem)
        if triples is None:
            raise not_found()
        return documents.represent(request, triples=lambda: triples, page=lambda: _page(request))
