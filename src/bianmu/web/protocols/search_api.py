"""`/api/search`: a search's hits and facets as JSON."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request

from bianmu.query.search import FACETS, WINDOW
from bianmu.web.request import reading_catalog
from bianmu.web.search import HITS_PER_PAGE, MOST_FILTERS, Found, Search, find

router = APIRouter()
Filter = Annotated[
    list[str] | None, Query(max_length=MOST_FILTERS, description="A value from this facet. Several must all hold.")
]


@router.get("/api/search", summary="Search the records' text")
def search_api(
    http: Request,
    q: Annotated[str, Query(description="Words to find. All must occur.")] = "",
    profile: Filter = None,
    level: Filter = None,
    classes: Annotated[list[str] | None, Query(alias="class", max_length=MOST_FILTERS)] = None,
    year: Filter = None,
    language: Filter = None,
    role: Filter = None,
    page: Annotated[int, Query(ge=1, le=WINDOW)] = 1,
    size: Annotated[int, Query(ge=1, le=100)] = HITS_PER_PAGE,
    lang: Annotated[Literal["zh", "en"] | None, Query(description="The language of labels.")] = None,
) -> Found:
    # `lang` is declared so that it is checked and documented. The request reads it, as it does on every route.
    given = {"profile": profile, "level": level, "class": classes, "year": year, "language": language, "role": role}
    filters = {facet: given[facet] or [] for facet in FACETS}
    with reading_catalog(http) as request:
        return find(request, Search(q, filters, page, size), values_per_facet=200)
