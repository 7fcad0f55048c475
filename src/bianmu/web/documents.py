"""An IRI's description, in whichever representation is asked for."""

import json
from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any

import pyoxigraph as ox
import rdflib
from fastapi import Response

from bianmu.formats.rdf import FORMATS
from bianmu.graph.iris import digest
from bianmu.graph.views import view, viewed
from bianmu.model.namespaces import BM, DCTERMS, PREFIXES, RDF, RDFS, SKOS
from bianmu.web import negotiation
from bianmu.web.errors import not_found
from bianmu.web.negotiation import HTML, SYNTAXES
from bianmu.web.request import NAMING, Visit

_MANY = 2000
_OF_NEIGHBOURS = (*NAMING, BM + "properTitle", SKOS + "notation", RDF + "type")


def split_suffix(path: str) -> tuple[str, str | None]:
    """A path without its suffix, and the media type that the suffix asks for."""
    stem, _, suffix = path.rpartition(".")
    if suffix in negotiation.RDF or suffix == "html":
        return stem, HTML if suffix == "html" else negotiation.RDF[suffix][0]
    return path, None


def known(visit: Visit, iri: str) -> str:
    try:
        found = next(visit.quads(iri), None)
    except ValueError:
        found = None
    if found is None:
        raise not_found()
    return iri


def own_triples(visit: Visit, iri: str) -> list[ox.Triple]:
    """What is said of a node and of the nodes within its document."""
    triples: list[ox.Triple] = []
    nodes = [iri]
    for node in nodes:
        found = [quad.triple for quad in visit.quads(node)]
        inner = {triple.object.value for triple in found if isinstance(triple.object, ox.NamedNode)}
        nodes += sorted(name for name in inner if name.startswith(iri + "#") and name not in nodes)
        triples += found
    return triples


def with_names(visit: Visit, triples: list[ox.Triple]) -> list[ox.Triple]:
    """The triples, and the names of what they point at, so that a document can be read by itself."""
    described = {triple.subject for triple in triples}
    pointed = {t.object for t in triples if isinstance(t.object, ox.NamedNode) and t.predicate.value != RDF + "type"}
    others = sorted(node.value for node in pointed - described)
    return triples + [
        quad.triple for node in others for predicate in _OF_NEIGHBOURS for quad in visit.quads(node, predicate)
    ]


def with_inbound(visit: Visit, iri: str) -> list[ox.Triple]:
    """A shared node and what points at it, or a pointer to the endpoint where that is too much for one document."""
    inbound = [quad.triple for quad in islice(visit.quads(None, None, iri), _MANY + 1)]
    if len(inbound) > _MANY:
        inbound = [ox.Triple(ox.NamedNode(iri), ox.NamedNode(RDFS + "seeAlso"), ox.NamedNode(visit.address + "sparql"))]
    return with_names(visit, own_triples(visit, iri)) + inbound


def in_view(triples: Iterable[ox.Triple], name: str) -> list[ox.Triple]:
    store = ox.Store()
    store.extend(ox.Quad(*triple) for triple in triples)
    return list(dict.fromkeys(viewed(store, name)))


def _compact(triples: Iterable[ox.Triple], context: dict[str, Any]) -> dict[str, Any]:
    graph = rdflib.Graph().parse(data=ox.serialize(triples, format=ox.RdfFormat.N_TRIPLES), format="nt")
    document: dict[str, Any] = json.loads(graph.serialize(format="json-ld", context=context))
    return document


def schema_markup(triples: list[ox.Triple], iri: str) -> dict[str, Any]:
    """A record in schema.org as one nested object, which is how search engines want it."""
    context = {"@vocab": view("schema").prefixes["schema"]}
    document = _compact(in_view(triples, "schema"), context)
    nodes = {node.get("@id"): node for node in document.get("@graph", [document])}

    def embedded(value: Any) -> Any:
        if isinstance(value, list):
            return [embedded(item) for item in value]
        if not isinstance(value, dict):
            return value
        other = nodes.get(value.get("@id"), value)
        return value.get("@value") or {key: other[key] for key in ("@id", "@type", "name") if key in other}

    return {"@context": context} | {
        key: embedded(value) for key, value in nodes.get(iri, {}).items() if key != "@context"
    }


def serialised(triples: Iterable[ox.Triple], media: str, prefixes: dict[str, str]) -> bytes:
    ordered = sorted(dict.fromkeys(triples), key=str)
    if SYNTAXES[media] == "jsonld":
        context = {"@vocab": BM, **prefixes, "label": RDFS + "label", "title": DCTERMS + "title"}
        return json.dumps(_compact(ordered, context), ensure_ascii=False, indent=2).encode()
    return ox.serialize(ordered, format=FORMATS[SYNTAXES[media]], prefixes=prefixes) or b""


def represent(
    visit: Visit,
    triples: Callable[[], Iterable[ox.Triple]],
    page: Callable[[], Response] | None,
    prefixes: dict[str, str] = PREFIXES,
) -> Response:
    """The page or the triples, by the path's suffix or else the `Accept` header."""
    request = visit.request
    stem, media = split_suffix(visit.path)
    offered = [HTML, *SYNTAXES] if page else list(SYNTAXES)
    if media is None:
        media = negotiation.choose(request.headers.get("accept"), offered)
    elif media not in offered:
        raise not_found()
    state = (visit.version, visit.path, request.url.query, media, visit.lang, visit.site.internal, visit.site.settings)
    chosen = request.query_params.get("_profile")
    others = {"html": (HTML, ""), **negotiation.RDF} if page else negotiation.RDF
    headers = {
        "ETag": f'W/"{digest(repr(state))}"',
        "Vary": "Accept, Accept-Language, Cookie",
        "Cache-Control": "no-cache",
        "Link": ", ".join(
            f'<{visit.link(f"{stem}.{suffix}", _profile=chosen)}>; rel="alternate"; type="{other}"'
            for suffix, (other, _) in others.items()
            if other != media
        ),
    }
    if headers["ETag"][2:] in request.headers.get("if-none-match", "") or request.headers.get("if-none-match") == "*":
        return Response(None, 304, headers)
    response = page() if page and media == HTML else Response(serialised(triples(), media, prefixes), media_type=media)
    response.headers.update(headers)
    return response
