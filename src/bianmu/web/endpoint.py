"""`/sparql`, by the SPARQL 1.1 Protocol, and the page for writing queries."""

from urllib.parse import parse_qs

import pyoxigraph as ox
from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import RedirectResponse

from bianmu.graph.iris import prologue
from bianmu.model.errors import BianmuError, UsageError
from bianmu.model.namespaces import PREFIXES, short
from bianmu.query import sparql
from bianmu.web import documents, negotiation, tasks
from bianmu.web.downloads import attachment
from bianmu.web.refusal import Refusal, not_found, past_limit
from bianmu.web.visit import Page, Site, visiting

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


def _chosen(page: Page) -> tuple[sparql.Question | None, dict[str, str]]:
    parameters = page.request.query_params
    if "name" not in parameters:
        return None, {}
    if parameters["name"] not in sparql.library():
        raise not_found()
    question = sparql.library()[parameters["name"]]
    return question, {name: parameters.get(f"${name}", default) for name, default in question.parameters.items()}


@router.get("/query", include_in_schema=False)
def query_page(request: Request) -> Response:
    page = Page(request)
    (question, values), site = _chosen(page), page.site
    text, download = (
        question.text if question else request.query_params.get("query", ""),
        request.query_params.get("download"),
    )
    table, problem, status = None, "", 200
    try:
        text = sparql.bind(text, values)
        if download == "csv":
            return attachment(site.jobs.run(tasks.for_excel, _asked(site, text)), "results.csv")
        if download == "json":
            return attachment(site.jobs.run(tasks.answer, _asked(site, text), "application/json")[1], "results.json")
        table = site.jobs.run(tasks.table, _asked(site, text)) if text.strip() else None
    except BianmuError as error:
        problem = error.message(page.lang)
        status = error.status if isinstance(error, Refusal) else 400 if isinstance(error, UsageError) else 503
    with visiting(request) as visit:
        return visit.render(
            "query.html",
            status,
            library=sparql.library(),
            question=question,
            values=values,
            text=text,
            table=table,
            problem=problem,
            short=short,
            prefixes=PREFIXES,
        )
