"""The routes of the catalogue's own IRIs: records, stand-ins, agents, places and local terms."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from bianmu.graph.iris import NAMED_SPACES, node_path
from bianmu.graph.names import agent_now, former_agent_key
from bianmu.linking.bearers import shared_name_path
from bianmu.model.holdings import combined
from bianmu.model.namespaces import BM
from bianmu.store import links, records, resources
from bianmu.values.typed import Datum, Form
from bianmu.web import documents
from bianmu.web.descriptions import describe_with_inbound
from bianmu.web.errors import HttpError, not_found
from bianmu.web.pages import agent, record
from bianmu.web.request import CatalogRequest, reading_catalog

router = APIRouter(include_in_schema=False)


def _cleaned_agent(request: CatalogRequest, path: str) -> str | None:
    """Where an agent is whose IRI was once made from its name with a role or padding."""
    if not path.startswith("agent/"):
        return None
    for namesake in links.namesakes(request.db, former_agent_key(path), internal=request.site.internal, limit=1):
        return agent_now(combined(records.versions(request.db, namesake.id)), path)
    return None


def _decided_otherwise(request: CatalogRequest, path: str) -> list[str]:
    """What a name or a term is now, after a decision or after one was taken back."""
    decided = request.decided
    own = shared_name_path(path) or path
    written = [*decided.terms, *(Datum(Form.AGENT, name) for name in {*decided.bearers, *decided.splits})]
    for datum in written:
        if node_path(datum) == own:
            now = [decided.datum_of(datum), *(bearer.datum for bearer in decided.splits.get(datum.text, {}).values())]
            iris = [one.text if one.form is Form.CONCEPT else request.base + node_path(one) for one in now]
            shown = list(filter(request.graph.describes, dict.fromkeys(iris)))
            return iris[:1] if iris[0] in shown else shown
    return list(filter(request.graph.describes, [request.base + own])) if own != path else []


def _moved_or_gone(request: CatalogRequest, path: str) -> Response:
    """The answer for a path that the graph doesn't describe, though it may once have."""
    slug = path.removeprefix("resource/")
    suffix = request.path.removeprefix(path)
    if now_at := resources.redirect(request.db, slug):
        # For good, unless an undo brings this IRI back, so the answer must not be kept.
        target = request.link(f"resource/{now_at}{suffix}", _profile=request.http.query_params.get("_profile"))
        return RedirectResponse(target, 301, {"Cache-Control": "no-cache"})
    if now := _decided_otherwise(request, path):
        is_or_was_split = shared_name_path(now[0].removeprefix(request.base)) or shared_name_path(path)
        if is_or_was_split:  # so no one IRI names just what this one did
            bearers = ", ".join(f"{request.label(iri)} <{iri}>" for iri in now)
            raise HttpError(410, f"The bearers of this name are now: {bearers}", f"该名称现在对应：{bearers}")
        return RedirectResponse(f"{request.href(now[0])}{suffix}", 301, {"Cache-Control": "no-cache"})
    if agent_path := _cleaned_agent(request, path):
        return RedirectResponse(request.link(agent_path + suffix), 301)
    if successor := links.successor(request.db, path):
        return RedirectResponse(request.link(f"resource/{successor}{suffix}"), 303)
    if resources.was_removed(request.db, slug):
        raise HttpError(410, "This record has been removed.", "该记录已被移除。")
    raise not_found()


@router.get("/resource/{rest:path}")
@router.get("/agent/{rest:path}")
@router.get("/place/{rest:path}")
@router.get("/term/{rest:path}")
def described(http: Request) -> Response:
    with reading_catalog(http) as request:
        path = documents.split_suffix(request.path).stem
        iri = request.base + path
        if not request.graph.describes(iri):
            return _moved_or_gone(request, path)
        if "#" in path:  # a node within a record's document has no document of its own
            raise not_found()
        if path.startswith(NAMED_SPACES) and BM + "Resource" not in request.graph.types(iri):
            return documents.represent(
                request,
                triples=lambda: describe_with_inbound(request.graph, iri, request.site_address + "sparql"),
                page=lambda: agent.page(request, iri),
            )
        return record.respond(request, path.removeprefix("resource/"))
