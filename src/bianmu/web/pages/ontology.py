"""The ontology."""

from fastapi import APIRouter, Request, Response

from bianmu.model.namespaces import OWL, RDF, RDFS, SKOS, short
from bianmu.model.profiles import shipped_ontology
from bianmu.model.statements import shipped
from bianmu.web import documents
from bianmu.web.errors import not_found
from bianmu.web.request import visiting

router = APIRouter(include_in_schema=False)
_KINDS = ("Class", "ObjectProperty", "DatatypeProperty", "AnnotationProperty")


@router.get("/ontology")
@router.get("/ontology.{suffix}")
def ontology(request: Request) -> Response:
    with visiting(request) as visit:
        if documents.split_suffix(visit.path)[0] != "ontology":
            raise not_found()
        terms = shipped_ontology()

        def page() -> Response:
            def row(iri: str) -> tuple[str, str, list[tuple[str, str]]]:
                above = terms.values(iri, RDFS + "subClassOf") + terms.values(iri, RDFS + "subPropertyOf")
                return (
                    iri,
                    terms.value(iri, SKOS + "definition"),
                    [(short(name), name) for name in above if ":" in name],
                )

            return visit.render(
                "ontology.html",
                kinds=[[row(iri) for iri in terms.subjects(RDF + "type", OWL + kind)] for kind in _KINDS],
            )

        return documents.represent(visit, lambda: (quad.triple for quad in shipped("ontology")), page)
