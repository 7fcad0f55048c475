"""The vocabularies and their concepts."""

from collections.abc import Iterator
from itertools import islice

import pyoxigraph as ox
from fastapi import APIRouter, Request, Response

from bianmu.model.namespaces import BM, RDF, ROOT, SKOS
from bianmu.model.profiles import shipped_ontology
from bianmu.web import documents
from bianmu.web.pages import usage
from bianmu.web.request import Visit, visiting

router = APIRouter(include_in_schema=False)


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
