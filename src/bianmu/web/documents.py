"""An IRI's description, in whichever representation is asked for."""

import json
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import pyoxigraph as ox
import rdflib
from fastapi import Response

from bianmu.graph.iris import digest
from bianmu.model.namespaces import BM, DCTERMS, PREFIXES, RDFS
from bianmu.web import negotiation
from bianmu.web.conditions import answer_to_conditions
from bianmu.web.errors import not_found
from bianmu.web.negotiation import HTML, SYNTAXES
from bianmu.web.request import PAGES_VARY_BY, CatalogRequest

_SUFFIXES = {HTML: ".html"} | {media_type: syntax.suffix for media_type, syntax in SYNTAXES.items()}


class SplitPath(NamedTuple):
    stem: str
    media_type: str | None  # what the suffix asks for, if there is one


def split_suffix(path: str) -> SplitPath:
    stem, _, ending = path.rpartition(".")
    for media_type, suffix in _SUFFIXES.items():
        if suffix == f".{ending}":
            return SplitPath(stem, media_type)
    return SplitPath(path, None)


def compact_json_ld(triples: Iterable[ox.Triple], context: dict[str, Any]) -> dict[str, Any]:
    graph = rdflib.Graph().parse(data=ox.serialize(triples, format=ox.RdfFormat.N_TRIPLES), format="nt")
    document: dict[str, Any] = json.loads(graph.serialize(format="json-ld", context=context))
    return document


def serialised(triples: Iterable[ox.Triple], media_type: str, prefixes: dict[str, str]) -> bytes:
    ordered = sorted(dict.fromkeys(triples), key=str)
    rdf_format = SYNTAXES[media_type].oxigraph
    if rdf_format == ox.RdfFormat.JSON_LD:
        context = {"@vocab": BM, **prefixes, "label": RDFS + "label", "title": DCTERMS + "title"}
        return json.dumps(compact_json_ld(ordered, context), ensure_ascii=False, indent=2).encode()
    return ox.serialize(ordered, format=rdf_format, prefixes=prefixes) or b""


def _wanted_type(request: CatalogRequest, offered: Sequence[str]) -> str:
    by_suffix = split_suffix(request.path).media_type
    if by_suffix is None:
        return negotiation.choose(request.http.headers.get("accept"), offered)
    if by_suffix not in offered:
        raise not_found()
    return by_suffix


def _entity_tag(request: CatalogRequest, media_type: str, beyond_catalogue: object) -> str:
    """A digest of all that a response depends on, in quotes."""
    site = request.site
    query = request.http.url.query
    state = (request.version, request.path, query, media_type, request.lang, site.internal, site.settings)
    return f'"{digest(repr((state, beyond_catalogue)))}"'


def _alternates(request: CatalogRequest, media_types: Iterable[str]) -> str:
    """A `Link` header that leads to the other representations."""
    stem = split_suffix(request.path).stem
    profile_id = request.http.query_params.get("_profile")
    links = []
    for media_type in media_types:
        address = request.link(stem + _SUFFIXES[media_type], _profile=profile_id)
        links.append(f'<{address}>; rel="alternate"; type="{media_type}"')
    return ", ".join(links)


def represent(
    request: CatalogRequest,
    *,
    triples: Callable[[], Iterable[ox.Triple]],
    page: Callable[[], Response] | None = None,
    prefixes: dict[str, str] = PREFIXES,
    beyond_catalogue: object = None,
) -> Response:
    """The page or the triples, by the path's suffix or else the `Accept` header. Only the one that is sent is made.

    `beyond_catalogue` is whatever the page depends on that can change without a write.
    """
    offered = [HTML, *SYNTAXES] if page else list(SYNTAXES)
    media_type = _wanted_type(request, offered)
    tag = _entity_tag(request, media_type, beyond_catalogue)
    headers = {
        "ETag": f"W/{tag}",
        "Vary": PAGES_VARY_BY,
        "Cache-Control": "no-cache",
        "Link": _alternates(request, [other for other in offered if other != media_type]),
    }
    if early := answer_to_conditions(request.http, headers):
        return early
    if page and media_type == HTML:
        response = page()
    else:
        response = Response(serialised(triples(), media_type, prefixes), media_type=media_type)
    response.headers.update(headers)
    return response
