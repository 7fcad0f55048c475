"""`/api/search`: a search's hits and facets as JSON."""

from typing import Annotated

from fastapi import APIRouter, Query, Request
from pydantic import BaseModel, Field

from bianmu.query.search.hits import Hit
from bianmu.query.search.ordering import Order
from bianmu.query.search.results import FACETS, Results, Search
from bianmu.web.request import reading_catalog
from bianmu.web.search import HITS_PER_PAGE, MOST_FILTERS, FacetLabels, FacetValue

router = APIRouter()
Filter = Annotated[
    list[str] | None, Query(max_length=MOST_FILTERS, description="A value from this facet. Several must all hold.")
]
_VALUES_PER_FACET = 200
_LANGUAGE_TAG = "^(zh|en)([-_][A-Za-z0-9]+)*$"


class Found(BaseModel):
    total: int = Field(description="The number of matches.")
    more: bool = Field(description="Always false: the total, the pages and the facets cover all the matches.")
    hits: list[Hit]
    facets: dict[str, list[FacetValue]] = Field(description=f"Each facet's {_VALUES_PER_FACET} commonest values.")


@router.get("/api/search", summary="Search the records' text")
def search_api(
    http: Request,
    q: Annotated[str, Query(description="Words to find. All must occur.")] = "",
    profile: Filter = None,
    level: Filter = None,
    holder: Filter = None,
    classes: Annotated[list[str] | None, Query(alias="class", max_length=MOST_FILTERS)] = None,
    area: Filter = None,
    decade: Filter = None,
    year: Filter = None,
    language: Filter = None,
    role: Filter = None,
    shot_size: Filter = None,
    camera_angle: Filter = None,
    camera_motion: Filter = None,
    first_year: Annotated[int | None, Query(alias="from", description="The earliest year.")] = None,
    last_year: Annotated[int | None, Query(alias="to", description="The latest year.")] = None,
    sort: Order = Order.BEST,
    page: Annotated[int, Query(ge=1)] = 1,
    size: Annotated[int, Query(ge=1, le=100)] = HITS_PER_PAGE,
    lang: Annotated[str | None, Query(pattern=_LANGUAGE_TAG, description="The language of labels.")] = None,
) -> Found:
    # The facets and `lang` are declared so that they are checked and documented, and are read as on the pages.
    filters = {facet: http.query_params.getlist(facet) for facet in FACETS}
    with reading_catalog(http) as request:
        results = Results(request.db, Search(q, filters, first_year, last_year, sort), internal=request.site.internal)
        labels = FacetLabels(request)
        return Found(
            total=results.total,
            more=False,
            hits=[listed.hit for listed in results.page((page - 1) * size, size)],
            facets={facet: labels.values(results, facet, _VALUES_PER_FACET) for facet in FACETS},
        )
