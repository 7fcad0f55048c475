"""The search page."""

from typing import NamedTuple

from fastapi import APIRouter, Request, Response

from bianmu.model.namespaces import BM
from bianmu.query import search
from bianmu.query.search import FACETS, Hit
from bianmu.web.pages import wording
from bianmu.web.request import CatalogRequest, reading_catalog
from bianmu.web.search import MOST_FILTERS, FacetLabels, Search, find

router = APIRouter(include_in_schema=False)


class ChosenFilter(NamedTuple):
    facet: str
    value: str
    label: str


def _chosen_filters(filters: dict[str, list[str]], labels: FacetLabels) -> list[ChosenFilter]:
    chosen = []
    for facet, values in filters.items():
        for value in values:
            chosen.append(ChosenFilter(facet, value, labels.of(facet, value)))
    return chosen


def _whereabouts(request: CatalogRequest, hit: Hit) -> str:
    """A segment's programme and starting point. Any other record has none."""
    programme = hit.iri
    while parent := request.graph.value(programme, BM + "segmentOf"):
        programme = parent
    if programme == hit.iri:
        return ""
    title = request.label(programme)
    start = request.graph.value(hit.iri, BM + "startPoint")
    return f"{title} {start}" if start else title


@router.get("/search")
def search_page(http: Request, q: str = "") -> Response:
    filters = {facet: http.query_params.getlist(facet)[:MOST_FILTERS] for facet in FACETS}
    with reading_catalog(http) as request:
        asked = Search(q, filters, request.page_number)
        found = find(request, asked, values_per_facet=12)
        labels = FacetLabels(request)
        return request.render(
            "search.html",
            q=q,
            found=found,
            filters=filters,
            chosen_filters=_chosen_filters(filters, labels),
            facet_names=wording.labels("facets", request.lang),
            labels=labels,
            whereabouts={hit.iri: _whereabouts(request, hit) for hit in found.hits},
            highlighted=search.highlighted,
            more=asked.page_number * asked.page_size < found.total,
        )
