"""When a person or a body was at work, and with whom."""

from collections.abc import Iterator
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.model import pinyin
from bianmu.query import sparql
from bianmu.web.pages import charts
from bianmu.web.pages.charts import Amount, Chart
from bianmu.web.request import CatalogRequest

MOST_RECORDS = 20_000  # that are looked at, since this runs in the server's own process
_MOST_COLLEAGUES = 10
_RECORDS = "{{ SELECT DISTINCT ?record {{ ?credit bm:agent <{agent}> . ?record bm:credit ?credit }} LIMIT {most} }}"


class Career(NamedTuple):
    years: Chart
    colleagues: Chart
    is_partial: bool


def _counts(request: CatalogRequest, query: str) -> Iterator[tuple[str, int]]:
    results = sparql.run(request.store, query, base=request.base, internal=request.site.internal)
    assert isinstance(results, ox.QuerySolutions)
    return ((sparql.plain(value), int(count.value)) for value, count in results)


def _by_year(request: CatalogRequest, records: str) -> dict[str, int]:
    """A segment with no year has its programme's. Records with none at all are under the empty text."""
    query = f"""SELECT ?year (COUNT(*) AS ?count) {{ {records}
        LATERAL {{ OPTIONAL {{ ?record bm:year ?own }} OPTIONAL {{ ?record bm:inItem ?item . ?item bm:year ?other }} }}
    }} GROUP BY (COALESCE(?own, ?other, "") AS ?year)"""
    return dict(_counts(request, query))


def _colleagues(request: CatalogRequest, agent: str, records: str) -> list[Amount]:
    query = f"""SELECT ?other (COUNT(DISTINCT ?record) AS ?count) {{ {records}
        LATERAL {{ ?record bm:credit ?theirs . ?theirs bm:agent ?other }} FILTER(?other != <{agent}>)
    }} GROUP BY ?other ORDER BY DESC(?count) ?other LIMIT {_MOST_COLLEAGUES}"""
    closest = [Amount(request.label(other), count, request.href(other)) for other, count in _counts(request, query)]
    return sorted(closest, key=lambda amount: (-amount.number, pinyin.sort_key(amount.label)))


def career(request: CatalogRequest, agent: str) -> Career:
    records = _RECORDS.format(agent=agent, most=MOST_RECORDS)
    by_year = _by_year(request, records)
    return Career(
        years=charts.over_time({int(year): count for year, count in by_year.items() if year}, 1),
        colleagues=charts.bars(_colleagues(request, agent, records)),
        is_partial=sum(by_year.values()) >= MOST_RECORDS,
    )
