"""The ontology."""

from typing import NamedTuple

from fastapi import APIRouter, Request, Response

from bianmu.model.namespaces import OWL, RDF, RDFS, SKOS, local_name, short
from bianmu.model.profiles import shipped_ontology
from bianmu.model.statements import Statements, shipped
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


def _defined(ontology: Statements, iri: str) -> Defined:
    above = ontology.values(iri, RDFS + "subClassOf") + ontology.values(iri, RDFS + "subPropertyOf")
    named = [other for other in above if ":" in other]  # a blank node's name has no colon
    return Defined(iri, local_name(iri), ontology.value(iri, SKOS + "definition"), named)


def _page(request: CatalogRequest) -> Response:
    ontology = shipped_ontology()
    sections = []
    for owl_type, heading in wording.labels("ontology_sections", request.lang).items():
        members = [_defined(ontology, iri) for iri in ontology.subjects(RDF + "type", OWL + owl_type)]
        sections.append(Section(heading, members))
    return request.render("ontology.html", sections=sections, short=short)


@router.get("/ontology")
@router.get("/ontology.{suffix}")
def whole_ontology(http: Request) -> Response:
    with reading_catalog(http) as request:
        if documents.split_suffix(request.path).stem != "ontology":
            raise not_found()
        return documents.represent(
            request, triples=lambda: [quad.triple for quad in shipped("ontology")], page=lambda: _page(request)
        )
