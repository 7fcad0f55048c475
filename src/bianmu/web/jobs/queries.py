"""Answering a SPARQL query, in a worker process."""

import io
import math
from collections.abc import Iterable
from itertools import islice
from typing import Any, NamedTuple

import pyoxigraph as ox

from bianmu.formats.registry import RDF_SYNTAXES
from bianmu.formats.tabular import delimited
from bianmu.model.limits import MB
from bianmu.model.namespaces import DEFAULT_BASE, PREFIXES, XSD
from bianmu.model.text import Text
from bianmu.query import sparql
from bianmu.query.library import library
from bianmu.store.snapshot import Edition, graph_of, snapshot
from bianmu.web.errors import past_limit
from bianmu.web.negotiation import SYNTAXES, choose

# By media type, in the order in which we prefer them. Each ends with the general types that some clients ask for.
RESULT_FORMATS = {
    "application/sparql-results+json": ox.QueryResultsFormat.JSON,
    "application/sparql-results+xml": ox.QueryResultsFormat.XML,
    "text/csv": ox.QueryResultsFormat.CSV,
    "text/tab-separated-values": ox.QueryResultsFormat.TSV,
    "application/json": ox.QueryResultsFormat.JSON,
    "application/xml": ox.QueryResultsFormat.XML,
}
_GRAPH_SYNTAXES = SYNTAXES | {
    "application/json": RDF_SYNTAXES["jsonld"],
    "application/xml": RDF_SYNTAXES["rdfxml"],
    "text/plain": RDF_SYNTAXES["nt"],
}
_SHOWN_ROWS = 500
_NUMERIC_TYPES = {XSD + name for name in ("integer", "decimal", "double", "float", "gYear")}


class Query(NamedTuple):
    """A query, with what a worker must know of the site."""

    text: str
    edition: Edition
    internal: bool
    result_mb: float


class Answer(NamedTuple):
    media_type: str
    body: bytes


class Cell(NamedTuple):
    text: str
    is_iri: bool = False
    number: float | None = None


class Table(NamedTuple):
    header: list[str]
    rows: list[list[Cell]]
    more: bool  # whether rows were left out
    is_graph: bool = False


def _check_size(size: int, result_mb: float) -> None:
    if size > result_mb * MB:
        problem = Text("The result is too large; page it with LIMIT", "结果过大，请用 LIMIT 分页")
        raise past_limit(413, problem, "result_mb", result_mb)


class _LimitedBuffer(io.BytesIO):
    """Stops a result as soon as it grows past the limit."""

    def __init__(self, result_mb: float) -> None:
        super().__init__()
        self._result_mb = result_mb

    def write(self, data: Any) -> int:
        _check_size(self.tell() + len(data), self._result_mb)
        return super().write(data)


def _results(query: Query) -> sparql.Results:
    sparql.refuse_service(query.text)
    with graph_of(query.edition) as store:
        return sparql.run(store, query.text, base=query.edition.base, internal=query.internal)


def _truth(results: ox.QueryBoolean) -> str:
    return "true" if results else "false"


def answer(query: Query, accept: str | None) -> Answer:
    """The results in the standard format that an `Accept` header wants most."""
    results = _results(query)
    out = _LimitedBuffer(query.result_mb)
    if isinstance(results, ox.QueryTriples):
        media_type = choose(accept, list(_GRAPH_SYNTAXES))
        ox.serialize(results, out, _GRAPH_SYNTAXES[media_type].oxigraph, prefixes=PREFIXES)
    else:
        media_type = choose(accept, list(RESULT_FORMATS))
        results.serialize(out, RESULT_FORMATS[media_type])
    return Answer(media_type, out.getvalue())


def csv_for_excel(query: Query) -> bytes:
    results = _results(query)
    out = _LimitedBuffer(query.result_mb)
    if isinstance(results, ox.QueryBoolean):
        delimited.write([[_truth(results)]], out)
    else:
        delimited.write(sparql.rows(results), out)
    return out.getvalue()


def _number(value: object) -> float | None:
    if not isinstance(value, ox.Literal) or value.datatype.value not in _NUMERIC_TYPES:
        return None
    try:
        number = float(value.value)
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def check_syntax(query: Query) -> None:
    sparql.refuse_service(query.text)
    sparql.run(ox.Store(), query.text, base=DEFAULT_BASE, internal=False)


def suggestions(query: Query, question: str, values: dict[str, str]) -> dict[str, list[str]]:
    with snapshot(query.edition.folder) as now:
        return library()[question].suggestions(now, values, internal=query.internal)


def table(query: Query) -> Table:
    """The first rows of the results, for the query page."""
    results = _results(query)
    if isinstance(results, ox.QueryBoolean):
        return Table(["ASK"], [[Cell(_truth(results))]], more=False)
    all_rows: Iterable[Iterable[Any]] = results
    rows = []
    size = 0
    for row in islice(all_rows, _SHOWN_ROWS + 1):
        cells = [Cell(sparql.plain(value), isinstance(value, ox.NamedNode), _number(value)) for value in row]
        size += sum(len(cell.text.encode()) for cell in cells)
        rows.append(cells)
    _check_size(size, query.result_mb)
    is_graph = isinstance(results, ox.QueryTriples)
    return Table(sparql.header(results), rows[:_SHOWN_ROWS], len(rows) > _SHOWN_ROWS, is_graph)
