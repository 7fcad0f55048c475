"""The search page."""

import re
from functools import partial
from typing import NamedTuple

from fastapi import APIRouter, Request, Response

from bianmu.model.folding import narrow
from bianmu.query.search import context
from bianmu.query.search.hits import Credit, Listed
from bianmu.query.search.ordering import Order
from bianmu.query.search.results import FACETS, NO_PINYIN, Results, Search
from bianmu.store.facets import Facet
from bianmu.values.timecode import clock_text
from bianmu.web.downloads import attachment
from bianmu.web.errors import HttpError
from bianmu.web.jobs import found
from bianmu.web.pages import listing, wording
from bianmu.web.request import SiteRequest, reading_catalog
from bianmu.web.search import HITS_PER_PAGE, MOST_FILTERS, FacetLabels, FacetValue
from bianmu.web.site import edition_of

router = APIRouter(include_in_schema=False)
_VALUES_PER_FACET = 40
_MOST_CREDITS = 3


class ChosenFilter(NamedTuple):
    facet: str
    value: str
    label: str


def _year(http: Request, name: str) -> int | None:
    written = narrow(http.query_params.get(name, "")).strip().removesuffix("年")
    if not written:
        return None
    if not re.fullmatch("-?[0-9]{1,5}", written):
        raise HttpError(400, f"{name} must be a year, such as 1998.", f"{name} 应为年份，如 1998。")
    return int(written)


def _order(http: Request) -> Order:
    try:
        return Order(http.query_params.get("sort") or Order.BEST)
    except ValueError:
        orders = ", ".join(Order)
        raise HttpError(400, f"sort must be one of: {orders}.", f"sort 应为以下之一：{orders}。") from None


def _asked(http: Request, text: str) -> Search:
    filters = {facet: http.query_params.getlist(facet) for facet in FACETS}
    if max(map(len, filters.values())) > MOST_FILTERS:
        raise HttpError(400, f"A facet takes at most {MOST_FILTERS} values.", f"每个分面最多可选 {MOST_FILTERS} 个值。")
    return Search(text, filters, _year(http, "from"), _year(http, "to"), _order(http))


def _chosen_filters(asked: Search, labels: FacetLabels) -> list[ChosenFilter]:
    chosen = []
    for facet, values in asked.filters.items():
        for value in values:
            chosen.append(ChosenFilter(facet, value, labels.of(facet, value)))
    return chosen


def _facets(results: Results, asked: Search, labels: FacetLabels) -> dict[Facet, list[FacetValue]]:
    """Decades and years are in their own order, and years are offered only within a decade."""
    facets = {facet: labels.values(results, facet, _VALUES_PER_FACET) for facet in FACETS}
    for facet in (Facet.DECADE, Facet.YEAR):
        facets[facet].sort(key=lambda option: -int(option.value))
    if len(facets[Facet.DECADE]) > 1 and not asked.filters[Facet.DECADE]:
        facets[Facet.YEAR] = []
    return facets


def _credits_to_show(listed: Listed, text: str) -> list[Credit]:
    """The first few, with any that were searched for in front."""
    matched = {value.text for value in listed.matched} if text else set()
    return sorted(listed.credits, key=lambda credit: credit.name not in matched)[:_MOST_CREDITS]


def _download(request: SiteRequest, asked: Search, suffix: str) -> Response:
    sheet = request.site.run_once(
        found.sheet, edition_of(request.http), asked, suffix, request.lang, request.site.internal
    )
    return attachment(sheet, f"results.{suffix}")


@router.get("/search")
def search_page(http: Request, q: str = "") -> Response:
    asked = _asked(http, q)
    if (suffix := http.query_params.get("download")) in ("xlsx", "csv"):
        return _download(SiteRequest(http), asked, suffix)
    with reading_catalog(http) as request:
        results = Results(request.db, asked, internal=request.site.internal)
        offset = listing.page_start(request, results.total, HITS_PER_PAGE)
        labels = FacetLabels(request)
        return request.render(
            "search.html",
            asked=asked,
            total=results.total,
            notice=NO_PINYIN.say(request.lang) if results.lacks_pinyin else "",
            found=list(results.page(offset, HITS_PER_PAGE)),
            facets=_facets(results, asked, labels),
            chosen_filters=_chosen_filters(asked, labels),
            facet_names=wording.labels("facets", request.lang),
            orders=wording.labels("orders", request.lang),
            labels=labels,
            credits_to_show=partial(_credits_to_show, text=q),
            highlighted=context.highlighted,
            clock_text=clock_text,
            most_rows=found.MOST_ROWS,
            more=offset + HITS_PER_PAGE < results.total,
        )
