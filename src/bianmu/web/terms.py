"""Routes for the terms that bianmu itself defines: vocabularies, the ontology, profiles, shapes and crosswalks."""

import io
from collections.abc import Iterator
from itertools import islice

import pyoxigraph as ox
from fastapi import APIRouter, Request, Response

from bianmu.crosswalk import routes, table
from bianmu.formats.tabular.template import OBLIGATIONS, write_template
from bianmu.formats.xml.schema import schema
from bianmu.graph.iris import prologue
from bianmu.graph.profiles import profile_turtle
from bianmu.model import finding
from bianmu.model.namespaces import BM, OWL, PREFIXES, RDF, RDFS, ROOT, SHAPES, SKOS, short
from bianmu.model.profile import Profile
from bianmu.model.profiles import shipped_ontology
from bianmu.model.statements import parse_turtle, shipped
from bianmu.validation.shapes import shapes, shapes_turtle
from bianmu.web import documents, usage
from bianmu.web.downloads import attachment
from bianmu.web.refusal import not_found
from bianmu.web.visit import Visit, visiting

router = APIRouter(include_in_schema=False)
_KINDS = ("Class", "ObjectProperty", "DatatypeProperty", "AnnotationProperty")


def _parsed(turtle: str) -> Iterator[ox.Triple]:
    return (quad.triple for quad in parse_turtle(turtle, "b"))


def _profile(visit: Visit, name: str) -> Profile:
    if name not in visit.profiles():
        raise not_found()
    return visit.profiles()[name]


def _in_order(concepts: list[str]) -> list[str]:
    """As the standard lists them, or for class numbers by number."""
    places = {iri: place for place, iri in enumerate(shipped_ontology().about)}
    numbered = any(iri not in places or iri.rpartition("/")[2][:1].isupper() for iri in concepts)
    return sorted(concepts, key=lambda iri: (0 if numbered else places[iri], iri))


@router.get("/vocab")
def vocabularies(request: Request) -> Response:
    with visiting(request) as visit:
        schemes = [
            s for s in visit.subjects(RDF + "type", SKOS + "ConceptScheme") if not visit.values(s, BM + "listOf")
        ]
        rows = [
            (
                visit.label(s),
                s,
                sum(1 for _ in visit.subjects(SKOS + "inScheme", s)),
                bool(visit.values(s, BM + "partial")),
            )
            for s in sorted(schemes, key=visit.label)
        ]
        trees = set(visit.subjects(RDF + "type", BM + "ClassificationScheme"))
        return visit.render(
            "vocabularies.html", trees=[r for r in rows if r[1] in trees], lists=[r for r in rows if r[1] not in trees]
        )


def _concept_page(visit: Visit, iri: str) -> Response:
    is_concept = SKOS + "Concept" in visit.values(iri, RDF + "type")
    below = usage.narrower(visit, iri) or [
        *visit.subjects(SKOS + "topConceptOf", iri),
        *visit.values(iri, SKOS + "member"),
    ]
    above = [iri]
    while (broader := visit.values(above[0], SKOS + "broader")) and broader[0] not in above:
        above.insert(0, broader[0])
    number = usage.page_number(visit)
    start = (number - 1) * usage.PAGE
    records = (
        list(islice(usage.users(visit, usage.with_descendants(visit, iri)), start, start + usage.PAGE + 1))
        if is_concept
        else []
    )
    schemes = visit.values(iri, SKOS + "inScheme") + visit.values(iri, BM + "listOf")
    return visit.render(
        "concept.html",
        iri=iri,
        is_concept=is_concept,
        above=[s for s in schemes if not visit.values(s, BM + "listOf")][:1] + above[:-1],
        lists=[s for s in schemes if visit.values(s, BM + "listOf")] + sorted(visit.subjects(BM + "listOf", iri)),
        words=[
            word
            for name in (SKOS + "prefLabel", SKOS + "altLabel", BM + "covers", SKOS + "notation")
            for word in visit.values(iri, name)
        ],
        matches=[
            (kind, other) for kind in ("exact", "close", "broad") for other in visit.values(iri, f"{SKOS}{kind}Match")
        ],
        partial=bool(visit.values(iri, BM + "partial")),
        below=[
            (c, usage.count(visit, c), [(d, usage.count(visit, d)) for d in _in_order(usage.narrower(visit, c))])
            for c in _in_order(below)
        ],
        total=usage.count(visit, iri) if is_concept else "",
        records=usage.listed(visit, records[: usage.PAGE]),
        number=number,
        more=len(records) > usage.PAGE,
    )


@router.get("/vocab/{rest:path}")
def concept(request: Request) -> Response:
    with visiting(request) as visit:
        iri = documents.known(visit, ROOT + documents.split_suffix(visit.path)[0])

        def triples() -> Iterator[ox.Triple]:
            for node in (iri, *visit.subjects(SKOS + "inScheme", iri), *usage.narrower(visit, iri)):
                yield from (quad.triple for quad in visit.quads(node))

        return documents.represent(visit, triples, lambda: _concept_page(visit, iri))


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


@router.get("/profile")
def profiles(request: Request) -> Response:
    with visiting(request) as visit:
        return visit.render("profiles.html", profiles=list(visit.profiles().values()))


@router.get("/profile/{name}")
def profile(request: Request, name: str) -> Response:
    with visiting(request) as visit:
        if name.endswith(".xlsx"):
            out = io.BytesIO()
            write_template(_profile(visit, name.removesuffix(".xlsx")), out, visit.lang)
            return attachment(out.getvalue(), name)
        if name.endswith(".xsd"):
            return Response(schema(_profile(visit, name.removesuffix(".xsd"))), media_type="application/xml")
        found = _profile(visit, documents.split_suffix(name)[0])
        return documents.represent(
            visit,
            lambda: _parsed(prologue(visit.base) + profile_turtle(found)),
            lambda: visit.render("profile.html", profile=found, obligations=OBLIGATIONS, short=short),
        )


@router.get("/shapes/{name}")
def profile_shapes(request: Request, name: str) -> Response:
    with visiting(request) as visit:
        found = _profile(visit, documents.split_suffix(name)[0])
        return documents.represent(
            visit,
            lambda: _parsed(
                shapes_turtle(found, internal=False) + shapes_turtle(found, internal=True) * visit.site.internal
            ),
            lambda: visit.render(
                "shapes.html",
                finding=finding,
                profile=found,
                shapes=[s for s in shapes(found).values() if visit.site.internal or not s.internal],
            ),
            PREFIXES | {"shape": f"{SHAPES}{found.id}#"},
        )


@router.get("/crosswalk")
@router.get("/crosswalk/{source}/{target}")
def crosswalk(request: Request) -> Response:
    with visiting(request) as visit:
        first, *_, last = visit.profiles()
        source = request.path_params.get("source") or request.query_params.get("from", first)
        target = request.path_params.get("target") or request.query_params.get("to", last)
        walk = routes.crosswalk(_profile(visit, source), _profile(visit, target.removesuffix(".tsv")))
        if target.endswith(".tsv"):
            return attachment(table.sssom(walk).encode(), f"{walk.source.id}-{walk.target.id}.sssom.tsv")
        return visit.render(
            "crosswalk.html",
            walk=walk,
            rows=table.rows(walk),
            unfilled=table.unfilled(walk),
            relations=table.RELATIONS,
            profiles=visit.profiles(),
        )
