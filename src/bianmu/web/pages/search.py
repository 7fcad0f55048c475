"""The search page."""

from fastapi import APIRouter, Request, Response

from bianmu.model.namespaces import BM
from bianmu.model.text import Text
from bianmu.query import search
from bianmu.query.search import FACETS, Hit
from bianmu.web.pages.usage import page_number
from bianmu.web.request import Visit, visiting
from bianmu.web.search import _MOST_FILTERS, _PER_PAGE, _facet_label, _find, _labels

router = APIRouter()
_NAMES = {
    "profile": Text("Profile", "规范"),
    "level": Text("Level", "层次"),
    "class": Text("Class", "分类"),
    "year": Text("Year", "年份"),
    "language": Text("Language", "语种"),
    "role": Text("Role", "责任方式"),
}


def _whereabouts(visit: Visit, hit: Hit) -> str:
    """A segment's programme and starting point."""
    whole = hit.iri
    while parents := visit.values(whole, BM + "segmentOf"):
        whole = parents[0]
    return "" if whole == hit.iri else " ".join([visit.label(whole), *visit.values(hit.iri, BM + "startPoint")[:1]])


@router.get("/search", include_in_schema=False)
def search_page(request: Request, q: str = "") -> Response:
    filters = {name: request.query_params.getlist(name)[:_MOST_FILTERS] for name in FACETS}
    with visiting(request) as visit:
        number, levels = page_number(visit), _labels(visit)
        found = _find(visit, q, filters, number, _PER_PAGE, 12)
        chosen = [(name, value, _facet_label(visit, name, value, levels)) for name in FACETS for value in filters[name]]
        return visit.render(
            "search.html",
            q=q,
            found=found,
            filters=filters,
            chosen=chosen,
            names=_NAMES,
            levels=levels,
            within={hit.iri: _whereabouts(visit, hit) for hit in found.hits},
            highlighted=search.highlighted,
            number=number,
            more=number * _PER_PAGE < found.total,
        )
