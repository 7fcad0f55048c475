"""A search with its facets labelled, for the search page and the search API alike."""

from typing import NamedTuple

from pydantic import BaseModel, Field

from bianmu.model.namespaces import VOCAB
from bianmu.query import search
from bianmu.query.search import WINDOW, Hit
from bianmu.web.request import CatalogRequest

HITS_PER_PAGE = 20
MOST_FILTERS = 10  # on one facet


class Search(NamedTuple):
    text: str
    filters: dict[str, list[str]]  # by facet, the values that must all hold
    page_number: int
    page_size: int = HITS_PER_PAGE


# openapi.json publishes these two models' names, and would publish their docstrings.
class FacetValue(BaseModel):
    value: str
    label: str
    count: int


class Found(BaseModel):
    total: int = Field(description=f"The number of matches, up to {WINDOW}.")
    more: bool = Field(description=f"True if there are more than {WINDOW}; hits and facets cover only that many.")
    hits: list[Hit]
    facets: dict[str, list[FacetValue]]


class FacetLabels:
    """What the values of facets are called, in the reader's language."""

    def __init__(self, request: CatalogRequest) -> None:
        self._request = request
        self._levels: dict[str, str] = {}
        for profile in request.profiles().values():  # the first profile that has a level names it
            for level in profile.levels.values():
                self._levels.setdefault(level.id, level.name.say(request.lang))

    def of(self, facet: str, value: str) -> str:
        request = self._request
        if facet == "level":
            return self._levels.get(value, value)
        if facet == "profile":
            return request.profile_name(value)
        if not (value.startswith("http") and request.graph.describes(value)):
            return value
        if facet == "class":  # classifications share their letters, so a class says which it is from
            classification, _, _ = value.removeprefix(VOCAB).partition("/")
            return f"{request.label(value)} ({classification.upper()})"
        return request.label(value)


def find(request: CatalogRequest, asked: Search, *, values_per_facet: int) -> Found:
    offset = (asked.page_number - 1) * asked.page_size
    results = search.search(request.db, asked.text, asked.filters, offset, asked.page_size)
    labels = FacetLabels(request)
    facets = {}
    for facet, counted in results.facets.items():
        facets[facet] = [
            FacetValue(value=value, label=labels.of(facet, value), count=count)
            for value, count in counted[:values_per_facet]
        ]
    return Found(total=min(results.total, WINDOW), more=results.total > WINDOW, hits=results.hits, facets=facets)
