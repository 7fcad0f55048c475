"""Answering a SPARQL query, in a worker process."""

import io
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import pyoxigraph as ox

from bianmu.formats.rdf import FORMATS
from bianmu.formats.tabular import delimited
from bianmu.model.limits import MB
from bianmu.model.namespaces import PREFIXES
from bianmu.query import sparql
from bianmu.store.snapshot import snapshot
from bianmu.web.errors import past_limit
from bianmu.web.negotiation import SYNTAXES, choose

RESULTS = {
    "application/sparql-results+json": ox.QueryResultsFormat.JSON,
    "application/sparql-results+xml": ox.QueryResultsFormat.XML,
    "text/csv": ox.QueryResultsFormat.CSV,
    "text/tab-separated-values": ox.QueryResultsFormat.TSV,
    "application/json": ox.QueryResultsFormat.JSON,
    "application/xml": ox.QueryResultsFormat.XML,
}
_GRAPHS = SYNTAXES | {"application/json": "jsonld", "application/xml": "rdfxml", "text/plain": "nt"}
SHOWN_ROWS = 500


class Asked(NamedTuple):
    folder: Path
    internal: bool
    result_mb: float
    query: str


class Table(NamedTuple):
    header: list[str]
    rows: list[list[tuple[str, bool]]]  # each cell's text, and whether it is an IRI
    more: bool


class _Bounded(io.BytesIO):
    def __init__(self, megabytes: float) -> None:
        super().__init__()
        self._megabytes = megabytes

    def write(self, data: Any) -> int:
        if self.tell() + len(data) > self._megabytes * MB:
            raise past_limit(
                413,
                "result_mb",
                self._megabytes,
                "The result is too large; page it with LIMIT",
                "结果过大，请用 LIMIT 分页",
            )
        return super().write(data)


def _results(asked: Asked) -> sparql.Results:
    sparql.refuse_service(asked.query)
    with snapshot(asked.folder) as now:
        return sparql.run(now.store, asked.query, internal=asked.internal)


def answer(asked: Asked, accept: str | None) -> tuple[str, bytes]:
    results, out = _results(asked), _Bounded(asked.result_mb)
    if isinstance(results, ox.QueryTriples):
        media = choose(accept, list(_GRAPHS))
        ox.serialize(results, out, FORMATS[_GRAPHS[media]], prefixes=PREFIXES)
    else:
        media = choose(accept, list(RESULTS))
        results.serialize(out, RESULTS[media])
    return media, out.getvalue()


def for_excel(asked: Asked) -> bytes:
    results, out = _results(asked), _Bounded(asked.result_mb)
    delimited.write(
        [[str(bool(results)).lower()]] if isinstance(results, ox.QueryBoolean) else sparql.rows(results), out
    )
    return out.getvalue()


def table(asked: Asked) -> Table:
    results = _results(asked)
    if isinstance(results, ox.QueryBoolean):
        return Table(["ASK"], [[(str(bool(results)).lower(), False)]], False)
    found: Iterable[Iterable[Any]] = results
    rows = [
        [(sparql.plain(term), isinstance(term, ox.NamedNode)) for term in row] for row in islice(found, SHOWN_ROWS + 1)
    ]
    _Bounded(asked.result_mb).write("".join(text for row in rows for text, _ in row).encode())
    return Table(sparql.header(results), rows[:SHOWN_ROWS], len(rows) > SHOWN_ROWS)
