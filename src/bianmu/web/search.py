"""A search's facets with their labels, for the pages and the search API alike."""

from pydantic import BaseModel

from bianmu.model.namespaces import VOCAB
from bianmu.query.search.results import Results
from bianmu.store.facets import Facet
from bianmu.web.request import CatalogRequest

HITS_PER_PAGE = 20
MOST_FILTERS = 10  # on one facet


# openapi.json publishes this model's name, and would publish its docstring.
class FacetValue(BaseModel):
    value: str
    label: str
    count: int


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
        if facet == Facet.LEVEL:
            return self._levels.get(value, value)
        if facet == Facet.PROFILE:
            return request.profile_name(value)
        if facet == Facet.DECADE:
            return request.say(f"{value}s", f"{value}年代")
        if facet == Facet.HOLDER or not (value.startswith("http") and request.graph.describes(value)):
            return value
        if facet == Facet.CLASS:  # classifications share their letters, so a class says which it is from
            classification, _, _ = value.removeprefix(VOCAB).partition("/")
            return f"{request.label(value)} ({classification.upper()})"
        return request.label(value)

    def values(self, results: Results, facet: Facet, most: int) -> list[FacetValue]:
        """The commonest first."""
        commonest = results.counts(facet)[:most]
        return [FacetValue(value=value, label=self.of(facet, value), count=count) for value, count in commonest]
