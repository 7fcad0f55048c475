"""`/sparql`, by the SPARQL 1.1 Protocol."""

from urllib.parse import parse_qs

import pyoxigraph as ox
from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import RedirectResponse

from bianmu.graph.iris import prologue
from bianmu.model.namespaces import PREFIXES
from bianmu.web import documents, negotiation
from bianmu.web.errors import Refusal, past_limit
from bianmu.web.jobs import queries as tasks
from bianmu.web.request import Site, visiting

router = APIRouter()
_FORM, _DIRECT = "application/x-www-form-urlencoded", "application/sparql-query"
_FORMATS = (
    "SPARQL_Results_JSON",
    "SPARQL_Results_XML",
    "SPARQL_Results_CSV",
    "SPARQL_Results_TSV",
    "Turtle",
    "N-Triples",
    "RDF_XML",
    "JSON-LD",
)
_QUERY_PARAMETER = {"parameters": [{"name": "query", "in": "query", "schema": {"type": "string"}}]}


def _asked(site: Site, query: str) -> tasks.Asked:
    if len(query) > site.settings.query_length:
        raise past_limit(413, "query_length", site.settings.query_length, "The query is too long", "查询过长")
    return tasks.Asked(site.folder, site.internal, site.settings.result_mb, query)


def _no_updates() -> Refusal:
    return Refusal(400, "Updates are refused: this endpoint is read-only.", "本端点只读，不接受更新操作。")


def _utf8(raw: bytes) -> str:
    try:
        return raw.decode()
    except UnicodeDecodeError:
        raise Refusal(400, "The query must be UTF-8.", "查询须为 UTF-8 编码。") from None


def _queries(encoded: bytes) -> list[str]:
    fields = parse_qs(encoded.decode("latin-1"), keep_blank_values=True, encoding="latin-1")
    if "update" in fields:
        raise _no_updates()
    if any(fields.get("default-graph-uri", []) + fields.get("named-graph-uri", [])):
        raise Refusal(
            400,
            "This endpoint has one dataset: leave out default-graph-uri and named-graph-uri.",
            "本端点只有一个数据集，请勿使用 default-graph-uri 和 named-graph-uri。",
        )
    return [_utf8(text.encode("latin-1")) for text in fields.get("query", [])]


def _answer(request: Request, queries: list[str]) -> Response:
    if len(queries) != 1:
        raise Refusal(400, "Send exactly one query.", "每次请求须恰好包含一个查询。")
    site: Site = request.app.state.site
    media, body = site.jobs.run(tasks.answer, _asked(site, queries[0]), request.headers.get("accept"))
    return Response(body, media_type=media, headers={"Vary": "Accept"})


def _service_description(request: Request) -> Response:
    with visiting(request) as visit:
        media = negotiation.choose(request.headers.get("accept"), [*negotiation.SYNTAXES, negotiation.HTML])
        if media == negotiation.HTML:
            return RedirectResponse(visit.link("query"), 303, {"Vary": "Accept"})
        prefixes = PREFIXES | {"sd": "http://www.w3.org/ns/sparql-service-description#"}
        formats = ", ".join(f"<http://www.w3.org/ns/formats/{name}>" for name in _FORMATS)
        turtle = f"""{prologue(visit.base)} @prefix sd: <{prefixes["sd"]}> .
            <#service> a sd:Service ; sd:endpoint <sparql> ; sd:supportedLanguage sd:SPARQL11Query ;
                sd:resultFormat {formats} ; sd:defaultDataset <#dataset> .
            <#dataset> a sd:Dataset ; sd:defaultGraph <.well-known/void#dataset> ."""
        triples = (quad.triple for quad in ox.parse(turtle, ox.RdfFormat.TURTLE, base_iri=visit.address + "sparql"))
        return Response(documents.serialised(triples, media, prefixes), media_type=media, headers={"Vary": "Accept"})


@router.get(
    "/sparql",
    summary="Run a SPARQL query, or with none describe the service",
    openapi_extra=_QUERY_PARAMETER,
    response_class=Response,
)
def get_query(request: Request) -> Response:
    queries = _queries(request.scope["query_string"])
    return _answer(request, queries) if queries else _service_description(request)


@router.post("/sparql", summary="Run a SPARQL query sent as a form or as the body", response_class=Response)
async def post_query(request: Request) -> Response:
    media = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    if media == "application/sparql-update":
        raise _no_updates()
    if media not in (_FORM, _DIRECT):
        raise Refusal(415, f"Send {_FORM} or {_DIRECT}.", f"请使用 {_FORM} 或 {_DIRECT}。")
    body = await request.body()
    queries = _queries(request.scope["query_string"]) + (_queries(body) if media == _FORM else [_utf8(body)])
    return await run_in_threadpool(_answer, request, queries)
