"""Other SPARQL 1.1 stores: asking them questions, and sending them the graph."""

import os
import re
import time
from collections.abc import Callable, Iterable
from http.client import HTTPException
from itertools import islice
from urllib.error import HTTPError
from urllib.parse import urlsplit

import pyoxigraph as ox
from SPARQLWrapper import BASIC, DIGEST, JSON, POST, TURTLE, SPARQLWrapper
from SPARQLWrapper.SPARQLExceptions import EndPointInternalError, SPARQLWrapperException, Unauthorized

from bianmu.model.errors import CatalogError, UsageError
from bianmu.model.namespaces import OWL, ROOT
from bianmu.query import sparql

_BATCH = 1000  # Virtuoso's parser refuses much longer updates
_PAUSES = (0.5, 1, 2, 4)
_MARK = f"<{ROOT}ontology> a <{OWL}Ontology>"


class Endpoint:
    def __init__(self, url: str) -> None:
        try:
            parts = urlsplit(url)
            usable = (
                parts.scheme in ("http", "https") and parts.hostname and "@" not in parts.netloc and parts.port != 0
            )
        except ValueError:
            usable = False
        if not usable:
            raise UsageError(
                "an endpoint is an http or https address. "
                "Credentials go in BIANMU_USER and BIANMU_PASSWORD, or BIANMU_TOKEN",
                "端点须为 http 或 https 地址。凭据请放在环境变量 BIANMU_USER 和 BIANMU_PASSWORD（或 BIANMU_TOKEN）中",
            )
        self.url = url
        self._auth = BASIC

    def _once(self, text: str, accept: str) -> tuple[bytes, dict[str, str]]:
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
            return response.read(), {name.lower(): value for name, value in response.headers.items()}

    def send(self, text: str, accept: str = JSON) -> tuple[bytes, dict[str, str]]:
        """Every request that we make can safely be made twice, so passing faults are retried."""
        pauses = list(_PAUSES)
        while True:
            try:
                return self._once(text, accept)
            except (SPARQLWrapperException, OSError, HTTPException, ValueError) as error:
                if isinstance(error, Unauthorized) and self._auth == BASIC and os.environ.get("BIANMU_USER"):
                    self._auth = DIGEST
                    continue
                status = error.code if isinstance(error, HTTPError) else 0
                lasting = isinstance(error, SPARQLWrapperException | ValueError) or (0 < status < 500 and status != 429)
                if pauses and (isinstance(error, EndPointInternalError) or not lasting):
                    time.sleep(pauses.pop(0))
                    continue
                cause = " ".join(str(error).split())[:300]
                if isinstance(error, Unauthorized) or status in (401, 403):
                    cause = "access refused; check BIANMU_USER and BIANMU_PASSWORD, or BIANMU_TOKEN"
                raise CatalogError(f"{self.url}: {cause}", f"{self.url} 请求失败：{cause}") from None

    def _results(self, body: bytes) -> ox.QuerySolutions | ox.QueryBoolean:
        try:
            parsed = ox.parse_query_results(body, ox.QueryResultsFormat.JSON)
            if isinstance(parsed, ox.QuerySolutions):
                sum(1 for _ in parsed)
            return ox.parse_query_results(body, ox.QueryResultsFormat.JSON)
        except SyntaxError as error:
            raise CatalogError(
                f"{self.url} did not answer with SPARQL results ({error})",
                f"{self.url} 返回的不是 SPARQL 结果（{error}）",
            ) from None

    def count(self, pattern: str, prologue: str = "") -> int | None:
        """None if the store won't say."""
        try:
            results = self._results(
                self.send(f"{prologue} SELECT (COUNT(*) AS ?bianmu_rows) WHERE {{ {pattern}\n}}")[0]
            )
            return int(next(results)[0].value) if isinstance(results, ox.QuerySolutions) else None
        except (CatalogError, StopIteration, ValueError, AttributeError):
            return None

    def query(self, query: str) -> sparql.Results:
        query = sparql.with_prefixes(query)
        form = re.search(r"(?<![\w:?$-])(SELECT|ASK|CONSTRUCT|DESCRIBE)\b", sparql.masked(query), re.IGNORECASE)
        if form is None or re.search(
            r"(?<![\w:?$-])(INSERT|DELETE)\b", sparql.masked(query)[: form.start()], re.IGNORECASE
        ):
            raise sparql.syntax_error(query, SyntaxError("expected SELECT, ASK, CONSTRUCT or DESCRIBE"))
        gives_graph = form[1].upper() in ("CONSTRUCT", "DESCRIBE")
        body, headers = self.send(query, TURTLE if gives_graph else JSON)
        cut = "x-sparql-maxrows" in headers or headers.get("x-sql-state") == "S1TAT"
        if form[1].upper() == "SELECT" and isinstance(rows := self._results(body), ox.QuerySolutions):
            # Not every store says when it stops early, so it is asked how many rows there should be.
            expected = self.count(f"{{ {query[form.start() :]}\n}}", query[: form.start()])
            cut = expected > sum(1 for _ in rows) or "x-sql-state" in headers if expected is not None else cut
        if cut:
            raise CatalogError(
                f"{self.url} cut the result short. Raise its row or time limit, or page with LIMIT and OFFSET",
                f"{self.url} 截断了结果。请调高其行数或时间上限，或用 LIMIT 和 OFFSET 分页",
            )
        if not gives_graph:
            return self._results(body)
        store = ox.Store()
        try:
            store.load(body, ox.RdfFormat.TURTLE)
        except SyntaxError as error:
            raise CatalogError(
                f"{self.url} did not answer with Turtle ({error})", f"{self.url} 返回的不是 Turtle（{error}）"
            ) from None
        return store.query("CONSTRUCT WHERE { ?s ?p ?o }")


def _term(term: object) -> str:
    """Blank nodes (the ontology has a few) get IRIs, since one can't be shared between batches."""
    return f"<{ROOT}.well-known/genid/{term.value}>" if isinstance(term, ox.BlankNode) else str(term)


def _target(endpoint: Endpoint, base: str) -> str | None:
    """The default graph if it is empty or already ours, and otherwise a graph named after the base."""
    if endpoint.count(f"GRAPH <{base}> {{ {_MARK} }}"):
        return base
    ours, empty = endpoint.count(_MARK), endpoint.count("{ SELECT * { ?s ?p ?o } LIMIT 1 }") == 0
    elsewhere = endpoint.count(f"GRAPH ?g {{ {_MARK} }}")
    return None if empty or (ours and not elsewhere) else base


def push(
    triples: Iterable[ox.Triple], url: str, graph: str | None, base: str, progress: Callable[[int], None]
) -> tuple[str | None, int]:
    """Fill a graph on the side, then move it into place, so that a failed push leaves the old data whole."""
    endpoint = Endpoint(url)
    try:
        ox.NamedNode(graph or base)
    except ValueError:
        raise UsageError(f"{graph!r} is not an IRI", f"{graph!r} 不是 IRI") from None
    staging = f"<{graph or base}{'-' if '#' in (graph or '') else '#'}bianmu-incoming>"
    endpoint.send(f"CLEAR SILENT GRAPH {staging}")
    graph, stream, sent = graph or _target(endpoint, base), iter(triples), 0
    while batch := list(islice(stream, _BATCH)):
        lines = "\n".join(f"{_term(t.subject)} {t.predicate} {_term(t.object)} ." for t in batch)
        endpoint.send(f"INSERT DATA {{ GRAPH {staging} {{\n{lines}\n}} }}")
        sent += len(batch)
        progress(len(batch))
    arrived = endpoint.count(f"GRAPH {staging} {{ ?s ?p ?o }}")
    if arrived not in (None, sent):
        raise CatalogError(
            f"{url} holds {arrived} of the {sent} triples sent. Its old data is untouched; push again",
            f"已发送 {sent} 条三元组，{url} 只收到 {arrived} 条。原有数据未改动，请重新推送",
        )
    # COPY, unlike MOVE, gives the same outcome if it has to be sent twice.
    endpoint.send(f"COPY {staging} TO {f'<{graph}>' if graph else 'DEFAULT'}")
    endpoint.send(f"DROP SILENT GRAPH {staging}")
    return graph, sent
