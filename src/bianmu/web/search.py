"""A search with its facets labelled, for the search page and the search API alike."""

from pydantic import BaseModel, Field

from bianmu.model.namespaces import VOCAB
from bianmu.query import search
from bianmu.query.search import WINDOW, Hit
from bianmu.web.request import Visit

_PER_PAGE = 20
_MOST_FILTERS = 10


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
