"""The browser of areas. Every area is described, though the graph holds only those that are in use."""

from collections import defaultdict
from functools import partial
from typing import Any, NamedTuple

import pyoxigraph as ox
from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from bianmu.graph.iris import prologue
from bianmu.linking.areas import concept_turtle
from bianmu.model import pinyin
from bianmu.model.namespaces import BM, SKOS
from bianmu.query.search.results import Results, Search
from bianmu.store.database import has_first_format
from bianmu.store.facets import Facet
from bianmu.values.areas.area import AREAS, Area, area_iri, code_of, find_area, lineage, own_code, subdivisions_matching
from bianmu.web import documents
from bianmu.web.errors import not_found
from bianmu.web.pages import listing
from bianmu.web.request import CatalogRequest, reading_catalog

router = APIRouter(include_in_schema=False)
_MOST_PLACES = 200


class Branch(NamedTuple):
    area: Area
    records: int
    below: list["Branch"]


def _counts(request: CatalogRequest) -> dict[str, list[Branch]]:
    """The areas that have records, by the code of what they lie in. Those with the most come first."""
    by_broader = defaultdict(list)
    for iri, records in Results(request.db, Search()).counts(Facet.AREA):
        if area := find_area(code_of(iri)):
            by_broader[area.broader].append(Branch(area, records, []))
    return dict(by_broader)


def _tree_below(request: CatalogRequest, code: str) -> list[Branch]:
    counts = request.site.cache.kept((request.version, "areas"), partial(_counts, request))
    return [branch._replace(below=counts.get(branch.area.code, [])) for branch in counts.get(code, [])]


def _name(lang: str, area: Area) -> str:
    return area.en if lang == "en" and area.en else area.zh


def _page(request: CatalogRequest, area: Area | None) -> Response:
    shared: dict[str, Any] = {"name": partial(_name, request.lang), "is_unlinked": has_first_format(request.db)}
    if area is None:
        return request.render("area.html", iri=AREAS, area=None, below=_tree_below(request, ""), **shared)
    iri = area_iri(area.code)
    results = Results(request.db, Search(filters={Facet.AREA: [iri]}))
    start = listing.page_start(request, results.total, listing.PAGE_SIZE)
    places = sorted(request.graph.subjects(BM + "within", iri), key=lambda place: pinyin.sort_key(request.label(place)))
    return request.render(
        "area.html",
        iri=iri,
        area=area,
        above=list(reversed(lineage(area.code)[1:])),
        below=_tree_below(request, area.code),
        subdivisions=subdivisions_matching(area.code),
        places=places[:_MOST_PLACES],
        has_more_places=len(places) > _MOST_PLACES,
        total=results.total,
        records=listing.listed(request, results.iris(start, listing.PAGE_SIZE)),
        more=start + listing.PAGE_SIZE < results.total,
        **shared,
    )


def _triples(request: CatalogRequest, area: Area | None) -> list[ox.Triple]:
    """With the areas in use just below it."""
    graph = request.graph
    if area is None:
        return [triple for node in (AREAS, *graph.subjects(SKOS + "inScheme", AREAS)) for triple in graph.triples(node)]
    own = ox.parse(prologue(request.base) + concept_turtle(area), ox.RdfFormat.TURTLE)
    below = graph.subjects(SKOS + "broader", area_iri(area.code))
    return [quad.triple for quad in own] + [triple for node in below for triple in graph.triples(node)]


@router.get("/vocab/area")
@router.get("/vocab/area.{suffix}")
@router.get("/vocab/area/{code}")
def area_page(http: Request) -> Response:
    with reading_catalog(http) as request:
        stem = documents.split_suffix(request.path).stem
        code = stem.removeprefix("vocab/area").removeprefix("/")
        if own_code(code) != code:
            return RedirectResponse(request.link(request.path.replace(code, own_code(code))), 301)
        area = find_area(code)
        if code and area is None:
            raise not_found()
        return documents.represent(request, triples=lambda: _triples(request, area), page=lambda: _page(request, area))
