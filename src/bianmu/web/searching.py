"""The home page, the search page and the search API."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from bianmu.model.namespaces import BM, VOCAB
from bianmu.model.text import Text
from bianmu.query import search
from bianmu.query.search import FACETS, WINDOW, Hit
from bianmu.store import datestamps
from bianmu.web.usage import page_number
from bianmu.web.visit import Visit, visiting

router = APIRouter()
_PER_PAGE = 20
_MOST_FILTERS = 10
_NAMES = {
    "profile": Text("Profile", "规范"),
    "level": Text("Level", "层次"),
    "class": Text("Class", "分类"),
    "year": Text("Year", "年份"),
    "language": Text("Language", "语种"),
    "role": Text("Role", "责任方式"),
}
Filter = Annotated[
    list[str] | None, Query(max_length=_MOST_FILTERS, description="A value from this facet. Several must all hold.")
]


class FacetValue(BaseModel):
    value: str
    label: str
    count: int


class Found(BaseModel):
    total: int = Field(description=f"The number of matches, up to {WINDOW}.")
    more: bool = Field(description=f"True if there are more than {WINDOW}; hits and facets cover only that many.")
    hits: list[Hit]
    facets: dict[str, list[FacetValue]]


def _labels(visit: Visit) -> dict[str, str]:
    levels = (level for profile in reversed(visit.profiles().values()) for level in profile.levels.values())
    return {level.id: level.name.say(visit.lang) for level in levels}


def _facet_label(visit: Visit, name: str, value: str, levels: dict[str, str]) -> str:
    if name == "level":
        return levels.get(value, value)
    if name == "profile":
        return visit.profile_name(value)
    # Classifications share their letters, so a class says which it is from.
    scheme = f" ({value.removeprefix(VOCAB).partition('/')[0].upper()})" if name == "class" else ""
    try:
        return visit.label(value) + scheme if value.startswith("http") and next(visit.quads(value), None) else value
    except ValueError:
        return value


def _find(visit: Visit, text: str, filters: dict[str, list[str]], page: int, size: int, most: int) -> Found:
    results, levels = search.search(visit.db, text, filters, (page - 1) * size, size), _labels(visit)
    facets = {
        name: [
            FacetValue(value=value, label=_facet_label(visit, name, value, levels), count=count)
            for value, count in values[:most]
        ]
        for name, values in results.facets.items()
    }
    return Found(total=min(results.total, WINDOW), more=results.total > WINDOW, hits=results.hits, facets=facets)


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


@router.get("/", include_in_schema=False)
def home(request: Request) -> Response:
    with visiting(request) as visit:
        tally = datestamps.tally(visit.db)
        held = [
            (p, [(level, tally[p.id, level.id]) for level in p.levels.values() if (p.id, level.id) in tally])
            for p in visit.profiles().values()
        ]
        return visit.render("home.html", held=[pair for pair in held if pair[1]], total=sum(tally.values()))
