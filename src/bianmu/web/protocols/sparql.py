"""`/sparql`, by the SPARQL 1.1 Protocol."""

from typing import NamedTuple
from urllib.parse import parse_qs

import pyoxigraph as ox
from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import RedirectResponse

from bianmu.graph.iris import prologue
from bianmu.model.namespaces import PREFIXES
from bianmu.query.sparql import graph_names
from bianmu.web import documents, negotiation
from bianmu.web.errors import HttpError
from bianmu.web.jobs.queries import RESULT_FORMATS, answer
from bianmu.web.negotiation import HTML, SYNTAXES
from bianmu.web.request import CatalogRequest, reading_catalog
from bianmu.web.site import query_of, site_of

router = APIRouter()
_FORM = "application/x-www-form-urlencoded"
_DIRECT = "application/sparql-query"
_UPDATE = "application/sparql-update"
_SD = "http://www.w3.org/ns/sparql-service-description#"
_QUERY_PARAMETER = {"parameters": [{"name": "query", "in": "query", "schema": {"type": "string"}}]}


def _no_updates() -> HttpError:
    return HttpError(400, "Updates are refused: this endpoint is read-only.", "本端点只读，不接受更新操作。")


def _utf8(raw: bytes) -> str:
    try:
        return raw.decode()
    except UnicodeDecodeError:
        raise HttpError(400, "The query must be UTF-8.", "查询须为 UTF-8 编码。") from None


class _Asked(NamedTuple):
    queries: list[str]
    default_graphs: list[str]


def _asked_in(*forms: bytes) -> _Asked:
    """What URL-encoded forms or query strings ask."""
    # Latin-1 keeps every byte, so that bad UTF-8 is refused and not replaced.
    fields = parse_qs(b"&".join(forms).decode("latin-1"), keep_blank_values=True, encoding="latin-1")
    if "update" in fields:
        raise _no_updates()
    if any(fields.get("named-graph-uri", [])):
        raise HttpError(
            400,
            "This endpoint has no named graphs: leave out named-graph-uri.",
            "本端点没有命名图，请勿使用 named-graph-uri。",
        )
    queries = [_utf8(text.encode("latin-1")) for text in fields.get("query", [])]
    return _Asked(queries, [name for name in fields.get("default-graph-uri", []) if name])


def _check_graphs(http: Request, names: list[str]) -> None:
    with reading_catalog(http) as request:
        if not set(names) <= {*graph_names(request.base), *graph_names(request.site_address)}:
            raise HttpError(
                400,
                f"default-graph-uri can only name this catalogue, which is {request.base}",
                f"default-graph-uri 只能是本目录库，即 {request.base}",
            )


def _respond(http: Request, asked: _Asked) -> Response:
    if len(asked.queries) != 1:
        raise HttpError(400, "Send exactly one query.", "每次请求须恰好包含一个查询。")
    if asked.default_graphs:
        _check_graphs(http, asked.default_graphs)
    answered = site_of(http).run_query(answer, query_of(http, asked.queries[0]), http.headers.get("accept"))
    return Response(answered.body, media_type=answered.media_type, headers={"Vary": "Accept"})


def _format_iris() -> list[str]:
    """The W3C's names for the formats that results come in."""
    iris = [result_format.iri for result_format in RESULT_FORMATS.values()]
    for syntax in SYNTAXES.values():
        iris.append("http://www.w3.org/ns/formats/" + syntax.oxigraph.name.replace("/", "_"))
    return iris


def _service(request: CatalogRequest) -> list[ox.Triple]:
    formats = ", ".join(f"<{iri}>" for iri in _format_iris())
    turtle = f"""{prologue(request.base)} @prefix sd: <{_SD}> .
        <#service> a sd:Service ; sd:endpoint <sparql> ; sd:supportedLanguage sd:SPARQL11Query ;
            sd:resultFormat {formats} ; sd:defaultDataset <#dataset> .
        <#dataset> a sd:Dataset ; sd:defaultGraph <.well-known/void#dataset> ."""
    return [quad.triple for quad in ox.parse(turtle, ox.RdfFormat.TURTLE, base_iri=request.site_address + "sparql")]


def _service_description(http: Request) -> Response:
    """A program gets the description, and a browser is sent to the query page."""
    with reading_catalog(http) as request:
        media_type = negotiation.choose(http.headers.get("accept"), [*SYNTAXES, HTML])
        if media_type == HTML:
            return RedirectResponse(request.link("query"), 303, {"Vary": "Accept"})
        body = documents.serialised(_service(request), media_type, PREFIXES | {"sd": _SD})
        return Response(body, media_type=media_type, headers={"Vary": "Accept"})


@router.get(
    "/sparql",
    summary="Run a SPARQL query, or with none describe the service",
    openapi_extra=_QUERY_PARAMETER,
    response_class=Response,
)
def get_query(http: Request) -> Response:
    asked = _asked_in(http.scope["query_string"])
    if not asked.queries:
        return _service_description(http)
    return _respond(http, asked)


@router.post("/sparql", summary="Run a SPARQL query sent as a form or as the body", response_class=Response)
async def post_query(http: Request) -> Response:
    media_type, _, _ = http.headers.get("content-type", "").partition(";")
    media_type = media_type.strip().lower()
    if media_type == _UPDATE:
        raise _no_updates()
    if media_type not in (_FORM, _DIRECT):
        raise HttpError(415, f"Send {_FORM} or {_DIRECT}.", f"请使用 {_FORM} 或 {_DIRECT}。")
    body = await http.body()
    asked = _asked_in(http.scope["query_string"], body if media_type == _FORM else b"")
    if media_type == _DIRECT:
        asked.queries.append(_utf8(body))
    return await run_in_threadpool(_respond, http, asked)
