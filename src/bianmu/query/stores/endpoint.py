"""A store's address for queries. A result is whole, or it is an error."""

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.model.errors import CatalogError
from bianmu.query import sparql
from bianmu.query.faults import syntax_error
from bianmu.query.masking import masked
from bianmu.query.sparql import Results
from bianmu.query.stores.connection import Answer, Connection, Denied, OnlyAPage, Redirected, Refused
from bianmu.query.syntax import with_prefixes

_FORM = re.compile(r"(?<![\w:?$-])(SELECT|ASK|CONSTRUCT|DESCRIBE)\b", re.IGNORECASE)
_UPDATE = re.compile(r"(?<![\w:?$-])(INSERT|DELETE)\b", re.IGNORECASE)
_ANY_QUERY = "SELECT ?s WHERE { ?s <urn:bianmu:nothing> ?o } LIMIT 1"


def query_form(query: str) -> re.Match[str]:
    syntax = masked(query)
    form = _FORM.search(syntax)
    if form is None or _UPDATE.search(syntax[: form.start()]):
        raise syntax_error(query, SyntaxError("expected SELECT, ASK, CONSTRUCT or DESCRIBE"))
    return form


def truth(value: bool) -> Results:
    """As the result of an ASK."""
    return ox.Store().query(f"ASK {{ FILTER({str(value).lower()}) }}")


def _parsed(body: bytes) -> ox.QuerySolutions | ox.QueryBoolean:
    """Parse JSON results. They are read through once first, since a fault in a row shows only as it is read."""
    trial = ox.parse_query_results(body, ox.QueryResultsFormat.JSON)
    if isinstance(trial, ox.QuerySolutions):
        sum(1 for _ in trial)
    return ox.parse_query_results(body, ox.QueryResultsFormat.JSON)


def _with_standard_members(body: bytes) -> bytes:
    """Take a store's own members out of JSON results, such as QLever's `meta`, which Oxigraph's parser refuses."""
    try:
        document = json.loads(body)
    except (ValueError, RecursionError):
        return body
    if not isinstance(document, dict):
        return body
    standard = {name: document[name] for name in ("head", "boolean") if name in document}
    if isinstance(document.get("results"), dict):
        standard["results"] = {"bindings": document["results"].get("bindings")}
    return json.dumps(standard).encode()


class Endpoint(NamedTuple):
    connection: Connection
    url: str
    graphs: Sequence[str] = ()  # that make up the default graph of its queries; with none, the store's own

    def _results(self, body: bytes) -> ox.QuerySolutions | ox.QueryBoolean:
        with suppress(SyntaxError):
            return _parsed(body)
        try:
            return _parsed(_with_standard_members(body))
        except SyntaxError as error:
            is_a_page = body.lstrip()[:14].lower().startswith((b"<!doctype html", b"<html"))
            raise (OnlyAPage if is_a_page else Refused)(
                f"{self.url} did not answer with SPARQL results ({error})",
                f"{self.url} 返回的不是 SPARQL 结果（{error}）",
            ) from None

    def _cut_short(self) -> CatalogError:
        return CatalogError(
            f"{self.url} cut the result short. Raise its row or time limit, or page with LIMIT and OFFSET",
            f"{self.url} 截断了结果。请调高其行数或时间上限，或用 LIMIT 和 OFFSET 分页",
        )

    def rows(self, query: str, *, patiently: bool = True) -> list[list[str]]:
        """For a SELECT of our own, with few rows."""
        answer = self.connection.query(self.url, with_prefixes(query), graphs=self.graphs, patiently=patiently)
        results = self._results(answer.body)
        if not isinstance(results, ox.QuerySolutions):
            raise Refused(f"{self.url} did not answer with rows", f"{self.url} 没有返回结果行")
        if answer.headers.get("x-sql-state") == "S1TAT":
            raise self._cut_short()
        return [[sparql.plain(cell) for cell in row] for row in results]

    def has(self, pattern: str) -> bool:
        return bool(self.rows(f"SELECT * WHERE {{ {pattern} }} LIMIT 1"))

    def _expected_rows(self, query: str, form: re.Match[str]) -> int | None:
        """None if the store won't say."""
        counting = (
            f"{query[: form.start()]} SELECT (COUNT(*) AS ?bianmu_rows) WHERE {{ {{ {query[form.start() :]}\n}} }}"
        )
        try:
            return int(self.rows(counting, patiently=False)[0][0])
        except (CatalogError, IndexError, ValueError):
            return None

    def _was_cut(self, query: str, form: re.Match[str], answer: Answer) -> bool:
        """Not every store says when it stops early, so it is asked how many rows there should be."""
        if form[1].upper() == "SELECT" and isinstance(rows := self._results(answer.body), ox.QuerySolutions):
            expected = self._expected_rows(query, form)
            if expected is not None:
                return expected > sum(1 for _ in rows) or "x-sql-state" in answer.headers
        return "x-sparql-maxrows" in answer.headers or answer.headers.get("x-sql-state") == "S1TAT"

    def query(self, query: str) -> Results:
        query = with_prefixes(query)
        form = query_form(query)
        answer = self.connection.query(self.url, query, form[1].upper(), self.graphs)
        if self._was_cut(query, form, answer):
            raise self._cut_short()
        gives_graph = form[1].upper() in ("CONSTRUCT", "DESCRIBE")
        if gives_graph:
            return self._triples(answer.body)
        results = self._results(answer.body)
        if form[1].upper() == "ASK" and isinstance(results, ox.QuerySolutions):  # Virtuoso gives a row of 1, or none
            return truth(any(sparql.plain(row[0]) in ("1", "true") for row in results))
        return results

    def _triples(self, body: bytes) -> Results:
        store = ox.Store()
        try:
            store.load(body, ox.RdfFormat.TURTLE)
        except SyntaxError as error:
            raise CatalogError(
                f"{self.url} did not answer with Turtle ({error})", f"{self.url} 返回的不是 Turtle（{error}）"
            ) from None
        return store.query("CONSTRUCT WHERE { ?s ?p ?o }")


def first_answering(connection: Connection, urls: Sequence[str], given: str) -> Endpoint:
    """If none answers queries, the error is that of the address which was given, or else of the likeliest."""
    refusals = {}
    for url in urls:
        endpoint = Endpoint(connection, url)
        try:
            endpoint.rows(_ANY_QUERY, patiently=False)
        except Refused as refusal:
            if url == given and isinstance(refusal, Denied | Redirected):
                raise
            refusals[url] = refusal
        else:
            return endpoint
    raise refusals.get(given) or refusals[urls[0]]
