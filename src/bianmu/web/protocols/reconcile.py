"""`/reconcile`: the W3C Reconciliation Service API 0.2, as OpenRefine uses it."""

from collections.abc import Mapping
from importlib.metadata import version
from typing import Annotated, TypeVar

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse, RedirectResponse
from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from bianmu.model.folding import label_key
from bianmu.model.limits import MB
from bianmu.model.namespaces import BM
from bianmu.model.text import Text, excerpt
from bianmu.query.reconciling.entities import WORK, checked_property, checked_type, properties, types
from bianmu.query.reconciling.matching import Asked
from bianmu.web.errors import HttpError, past_limit
from bianmu.web.jobs import reconciling
from bianmu.web.jobs.reconciling import Json, typed
from bianmu.web.request import SiteRequest, reading_catalog
from bianmu.web.site import edition_of

router = APIRouter(include_in_schema=False)
Parsed = TypeVar("Parsed")
MOST_IN_A_BATCH = 100  # queries, or ids to extend
_MOST_CANDIDATES = 100
_CANDIDATES = 10
_MOST_SKIPPED = 1000
_LONGEST = 1000
_Short = Annotated[str, Field(max_length=_LONGEST)]


class _Reference(BaseModel):
    id: _Short


_Given = _Short | bool | int | float | _Reference | None


class _Condition(BaseModel):
    pid: _Short
    v: _Given | Annotated[list[_Given], Field(max_length=MOST_IN_A_BATCH)]


class _Query(BaseModel):
    query: _Short = ""
    type: _Short | list[_Short] | None = None
    limit: Annotated[float, Field(ge=0, allow_inf_nan=False)] = _CANDIDATES
    properties: Annotated[list[_Condition], Field(max_length=MOST_IN_A_BATCH)] = []


class _Extension(BaseModel):
    ids: Annotated[list[_Short], Field(max_length=MOST_IN_A_BATCH)]
    properties: Annotated[list[_Reference], Field(max_length=MOST_IN_A_BATCH)]


_BATCH: TypeAdapter[dict[str, _Query]] = TypeAdapter(Annotated[dict[str, _Query], Field(max_length=MOST_IN_A_BATCH)])
_EXTENSION = TypeAdapter(_Extension)


def _parsed(request: SiteRequest, parameter: str, text: str, form: TypeAdapter[Parsed]) -> Parsed:
    longest = request.site.settings.query_length
    if len(text) > longest:
        raise past_limit(413, Text("The request is too long", "请求过长"), "query_length", longest)
    try:
        return form.validate_json(text)
    except ValidationError as error:
        first = error.errors()[0]
        place = excerpt(".".join(map(str, (parameter, *first["loc"]))))
        raise HttpError(400, f"{place}: {first['msg']}.", f"{place} 有误：{first['msg']}。") from None


def _text(given: _Given) -> str:
    if isinstance(given, _Reference):
        return given.id
    return "" if given is None else str(given).strip()


def _asked(query: _Query) -> Asked:
    conditions: dict[str, list[str]] = {}
    for condition in query.properties:
        name = checked_property(condition.pid)
        if texts := list(filter(None, map(_text, condition.v if isinstance(condition.v, list) else [condition.v]))):
            conditions.setdefault(name, []).extend(texts)
    wanted = query.type if isinstance(query.type, list) else [query.type or ""]
    limit = min(int(query.limit) or _CANDIDATES, _MOST_CANDIDATES)  # OpenRefine's 0 means no choice was made
    return Asked(query.query.strip(), [checked_type(one) for one in dict.fromkeys(wanted) if one], conditions, limit)


def _manifest(http: Request) -> Json:
    with reading_catalog(http) as request:
        service = request.site_address + "reconcile"
        suggest = {
            kind: {"service_url": service, "service_path": f"/suggest/{kind}"}
            for kind in ("entity", "type", "property")
        }
        return {
            "versions": ["0.2"],
            "name": request.site_title,
            "serviceVersion": version("bianmu"),
            "identifierSpace": request.base,
            "schemaSpace": BM,
            "defaultTypes": [typed(type_id, request.lang) for type_id in types()],
            "view": {"url": service + "/view?id={{id}}"},
            "preview": {"url": service + "/preview?id={{id}}", "width": 430, "height": 220},
            "suggest": suggest,
            "extend": {"propose_properties": {"service_url": service, "service_path": "/properties"}},
        }


def _answer(http: Request, parameters: Mapping[str, object]) -> Response:
    request = SiteRequest(http)
    run = request.site.pool.run
    if "queries" in parameters:
        batch = _parsed(request, "queries", str(parameters["queries"]), _BATCH)
        asked = {name: _asked(query) for name, query in batch.items()}
        answer = run(reconciling.results, edition_of(http), asked, request.lang)
    elif "extend" in parameters:
        extend = _parsed(request, "extend", str(parameters["extend"]), _EXTENSION)
        wanted = list(dict.fromkeys(checked_property(one.id) for one in extend.properties))
        answer = run(reconciling.extension, edition_of(http), extend.ids, wanted, request.lang)
    elif http.method == "POST" and not parameters and http.headers.get("content-length", "0") != "0":
        raise HttpError(400, "Send a form with queries or extend.", "请以表单提交 queries 或 extend。")
    else:
        answer = _manifest(http)
    response = JSONResponse(answer)
    largest = request.site.settings.result_mb
    if len(response.body) > largest * MB:
        raise past_limit(413, Text("The result is too large", "结果过大"), "result_mb", largest)
    return response


@router.get("/reconcile")
@router.post("/reconcile")
async def reconcile(http: Request) -> Response:
    parameters: dict[str, object] = dict(http.query_params)
    if http.method == "POST":
        parameters.update(await http.form())
    return await run_in_threadpool(_answer, http, parameters)


def _given(http: Request, name: str) -> str:
    text = http.query_params.get(name, "")
    if len(text) > _LONGEST:
        raise HttpError(400, f"{name} may have at most {_LONGEST} characters.", f"{name} 最多 {_LONGEST} 个字符。")
    return text


def _number(http: Request, name: str) -> int:
    written = _given(http, name)
    return min(int(written), _MOST_SKIPPED) if written.isascii() and written.isdigit() else 0


def _listed(request: SiteRequest, named: Mapping[str, Text], prefix: str = "") -> list[Json]:
    key = label_key(prefix)
    fitting = [name for name, label in named.items() if any(key in label_key(text) for text in (name, *label))]
    return [{"id": name, "name": named[name].say(request.lang)} for name in fitting]


@router.get("/reconcile/suggest/entity")
def suggest_entity(http: Request) -> Json:
    request = SiteRequest(http)
    type_id = _given(http, "type") if _given(http, "type") in types() else ""
    arguments = (edition_of(http), _given(http, "prefix").strip(), type_id, _number(http, "cursor"), request.lang)
    return request.site.run_once(reconciling.suggestions, *arguments)


@router.get("/reconcile/suggest/type")
def suggest_type(http: Request) -> Json:
    return {"result": _listed(SiteRequest(http), types(), _given(http, "prefix"))[_number(http, "cursor") :]}


@router.get("/reconcile/suggest/property")
def suggest_property(http: Request) -> Json:
    return {"result": _listed(SiteRequest(http), properties(), _given(http, "prefix"))[_number(http, "cursor") :]}


@router.get("/reconcile/properties")
def propose_properties(http: Request) -> Json:
    type_id = checked_type(_given(http, "type") or WORK)
    proposed = _listed(SiteRequest(http), properties(type_id))
    return {"type": type_id, "properties": proposed[: _number(http, "limit") or None]}


@router.get("/reconcile/preview")
def preview(http: Request) -> Response:
    request = SiteRequest(http)
    shown = request.site.run_once(reconciling.preview, edition_of(http), _given(http, "id"), request.lang)
    return request.render("preview.html", shown=shown)


@router.get("/reconcile/view")
def view(http: Request) -> Response:
    """OpenRefine escapes the slashes of an id, so the id can't simply follow the site's address."""
    request = SiteRequest(http)
    shown = request.site.run_once(reconciling.preview, edition_of(http), _given(http, "id"), request.lang)
    return RedirectResponse(request.link(shown.entity.id), 303)
