"""The home page."""

from functools import partial
from typing import NamedTuple

from fastapi import APIRouter, Request, Response

from bianmu.model.namespaces import SKOS
from bianmu.model.profile import Level, Profile
from bianmu.query.search.results import Results, Search
from bianmu.store import resources
from bianmu.store.facets import Facet
from bianmu.web.pages import charts
from bianmu.web.pages.charts import Amount, Chart
from bianmu.web.request import CatalogRequest, reading_catalog
from bianmu.web.search import FacetLabels

router = APIRouter(include_in_schema=False)
_MOST_BARS = 8


class LevelCount(NamedTuple):
    level: Level
    records: int


class Holding(NamedTuple):
    """What the catalogue holds in one profile."""

    profile: Profile
    levels: list[LevelCount]


class Picture(NamedTuple):
    chart: Chart
    values: int  # how many there are, drawn or not


def _holdings(request: CatalogRequest, tally: resources.Tally) -> list[Holding]:
    holdings = []
    for profile in request.profiles().values():
        levels = []
        for level in profile.levels.values():
            if (profile.id, level.id) in tally:
                levels.append(LevelCount(level, tally[profile.id, level.id]))
        if levels:
            holdings.append(Holding(profile, levels))
    return holdings


def _commonest(request: CatalogRequest, everything: Results, facet: Facet) -> Picture:
    counts = everything.counts(facet)
    if facet is Facet.CLASS:  # only main classes, which don't overlap with their own parts
        counts = [count for count in counts if not request.graph.values(count.value, SKOS + "broader")]
    labels = FacetLabels(request)
    amounts = []
    for value, records in counts[:_MOST_BARS]:
        amounts.append(Amount(labels.of(facet, value), records, request.link("search", **{facet: value})))
    return Picture(charts.bars(amounts), len(counts))


def _pictures(request: CatalogRequest) -> dict[str, Picture]:
    """They count what a search finds, and lead to it."""
    everything = Results(request.db, Search())
    decades = {int(decade): records for decade, records in everything.counts(Facet.DECADE)}
    by_decade = charts.over_time(decades, 10, lambda decade: request.link("search", decade=str(decade)))
    pictures: dict[str, Picture] = {Facet.DECADE: Picture(by_decade, len(by_decade.marks))}
    for facet in (Facet.CLASS, Facet.LANGUAGE, Facet.HOLDER):
        pictures[facet] = _commonest(request, everything, facet)
    return pictures


@router.get("/")
def home(http: Request) -> Response:
    with reading_catalog(http) as request:
        tally = resources.tally(request.db, internal=request.site.internal)
        pictures = request.site.cache.kept((request.version, "home", request.lang), partial(_pictures, request))
        return request.render(
            "home.html", holdings=_holdings(request, tally), total=sum(tally.values()), pictures=pictures
        )
