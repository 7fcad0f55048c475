"""`/api/search`: a search's hits and facets as JSON."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request

from bianmu.query.search import FACETS, WINDOW
from bianmu.web.request import visiting
from bianmu.web.search import _MOST_FILTERS, _PER_PAGE, Found, _find

router = APIRouter()
Filter = Annotated[
    list[str] | None, Query(max_length=_MOST_FILTERS, description="A value from this facet. Several must all hold.")
]


@router.get("/api/search", summary="Search the records' text")
def search_api(
    request: Request,
    q: Annotated[str, Query(description="Words to find. All must occur.")] = "",
    profile: Filter = None,
    level: Filter = None,
    classes: Annotated[list[str] | None, Query(alias="class", max_length=_MOST_FILTERS)] = None,
    year: Filter = None,
    language: Filter = None,
    role: Filter = None,
    page: Annotated[int, Query(ge=1, le=WINDOW)] = 1,
    size: Annotated[int, Query(ge=1, le=100)] = _PER_PAGE,
    lang: Annotated[Literal["zh", "en"] | None, Query(description="The language of labels.")] = None,
) -> Found:
    filters = {
        name: values or [] for name, values in zip(FACETS, (profile, level, classes, year, language, role), strict=True)
    }
    with visiting(request) as visit:
        return _find(visit, q, filters, page, size, 200)
