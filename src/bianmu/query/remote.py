"""Talking to another SPARQL 1.1 store."""

import os
import re
import time
from http.client import HTTPException
from typing import NamedTuple
from urllib.error import HTTPError
from urllib.parse import urlsplit

import pyoxigraph as ox
from SPARQLWrapper import BASIC, DIGEST, JSON, POST, TURTLE, SPARQLWrapper
from SPARQLWrapper.SPARQLExceptions import EndPointInternalError, SPARQLWrapperException, Unauthorized

from bianmu.model.errors import CatalogError, UsageError
from bianmu.query.faults import syntax_error
from bianmu.query.sparql import Results
from bianmu.query.syntax import masked, with_prefixes

_PAUSES = (0.5, 1, 2, 4)
_FORM = re.compile(r"(?<![\w:?$-])(SELECT|ASK|CONSTRUCT|DESCRIBE)\b", re.IGNORECASE)
_UPDATE = re.compile(r"(?<![\w:?$-])(INSERT|DELETE)\b", re.IGNORECASE)


class Answer(NamedTuple):
    body: bytes
    headers: dict[str, str]  # by lower-case name


def _is_usable(url: str) -> bool:
    try:
        parts = urlsplit(url)
        has_credentials = "@" in parts.netloc
        return parts.scheme in ("http", "https") and bool(parts.hostname) and not has_credentials and parts.port != 0
    except ValueError:
        return False


def _status(error: Exception) -> int:
    return error.code if isinstance(error, HTTPError) else 0


def _may_pass(error: Exception) -> bool:
    """Whether trying again could help."""
    if isinstance(error, EndPointInternalError):
        return True
    if isinstance(error, SPARQLWrapperException | ValueError):
        return False
    return _status(error) in (0, 429) or _status(error) >= 500


def _cause(error: Exception) -> str:
    if isinstance(error, Unauthorized) or _status(error) in (401, 403):
        return "access refused; check BIANMU_USER and BIANMU_PASSWORD, or BIANMU_TOKEN"
    return " ".join(str(error).split())[:300]


class Endpoint:
    def __init__(self, url: str) -> None:
        if not _is_usable(url):
            raise UsageError(
                "an endpoint is an http or https address. "
                "Credentials go in BIANMU_USER and BIANMU_PASSWORD, or BIANMU_TOKEN",
                "端点须为 http 或 https 地址。凭据请放在环境变量 BIANMU_USER 和 BIANMU_PASSWORD（或 BIANMU_TOKEN）中",
            )
        self.url = url
        self._auth = BASIC

    def _once(self, text: str, accept: str) -> Answer:
        client = SPARQLWrapper(self.url, returnFormat=accept, agent="bianmu")
        client.setMethod(POST)
        client.setOnlyConneg(True)
        client.setTimeout(600)
        if token := os.environ.get("BIANMU_TOKEN"):
            client.addCustomHttpHeader("Authorization", f"Bearer {token}")
        elif user := os.environ.get("BIANMU_USER"):
            client.setHTTPAuth(self._auth)
            client.setCredentials(user, os.environ.get("BIANMU_PASSWORD", ""))
        client.setQuery(text)
        result = client.query()
        with result.response as response:
            return Answer(response.read(), {name.lower(): value for name, value in response.headers.items()})

    def send(self, text: str, accept: str = JSON) -> Answer:
        """Every request that we make can safely be made twice, so passing faults are retried."""
        pauses = list(_PAUSES)
        while True:
            try:
                return self._once(text, accept)
            except (SPARQLWrapperException, OSError, HTTPException, ValueError) as error:
                if isinstance(error, Unauthorized) and self._auth == BASIC and os.environ.get("BIANMU_USER"):
                    self._auth = DIGEST
                elif pauses and _may_pass(error):
                    time.sleep(pauses.pop(0))
                else:
                    cause = _cause(error)
                    raise CatalogError(f"{self.url}: {cause}", f"{self.url} 请求失败：{cause}") from None

    def _results(self, body: bytes) -> ox.QuerySolutions | ox.QueryBoolean:
        try:
            parsed = ox.parse_query_results(body, ox.QueryResultsFormat.JSON)
            if isinstance(parsed, ox.QuerySolutions):
                sum(1 for _ in parsed)  # rows are parsed only as they are read
            return ox.parse_query_results(body, ox.QueryResultsFormat.JSON)
        except SyntaxError as error:
            raise CatalogError(
                f"{self.url} did not answer with SPARQL results ({error})",
                f"{self.url} 返回的不是 SPARQL 结果（{error}）",
            ) from None

    def count(self, pattern: str, prologue: str = "") -> int | None:
        """None if the store won't say."""
        try:
            answer = self.send(f"{prologue} SELECT (COUNT(*) AS ?bianmu_rows) WHERE {{ {pattern}\n}}")
            results = self._results(answer.body)
            return int(next(results)[0].value) if isinstance(results, ox.QuerySolutions) else None
        except (CatalogError, StopIteration, ValueError, AttributeError):
            return None

    def _was_cut(self, query: str, form: re.Match[str], answer: Answer) -> bool:
        """Not every store says when it stops early, so it is asked how many rows there should be."""
        if form[1].upper() == "SELECT" and isinstance(rows := self._results(answer.body), ox.QuerySolutions):
            expected = self.count(f"{{ {query[form.start() :]}\n}}", prologue=query[: form.start()])
            if expected is not None:
                return expected > sum(1 for _ in rows) or "x-sql-state" in answer.headers
        return "x-sparql-maxrows" in answer.headers or answer.headers.get("x-sql-state") == "S1TAT"

    def query(self, query: str) -> Results:
        query = with_prefixes(query)
        syntax = masked(query)
        form = _FORM.search(syntax)
        if form is None or _UPDATE.search(syntax[: form.start()]):
            raise syntax_error(query, SyntaxError("expected SELECT, ASK, CONSTRUCT or DESCRIBE"))
        gives_graph = form[1].upper() in ("CONSTRUCT", "DESCRIBE")
        answer = self.send(query, TURTLE if gives_graph else JSON)
        if self._was_cut(query, form, answer):
            raise CatalogError(
                f"{self.url} cut the result short. Raise its row or time limit, or page with LIMIT and OFFSET",
                f"{self.url} 截断了结果。请调高其行数或时间上限，或用 LIMIT 和 OFFSET 分页",
            )
        return self._triples(answer.body) if gives_graph else self._results(answer.body)

    def _triples(self, body: bytes) -> Results:
        store = ox.Store()
        try:
            store.load(body, ox.RdfFormat.TURTLE)
        except SyntaxError as error:
            raise CatalogError(
                f"{self.url} did not answer with Turtle ({error})", f"{self.url} 返回的不是 Turtle（{error}）"
            ) from None
        return store.query("CONSTRUCT WHERE { ?s ?p ?o }")
