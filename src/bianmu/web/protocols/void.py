"""The dataset's description, in VoID and DCAT."""

from functools import partial

import pyoxigraph as ox
from fastapi import APIRouter, Request, Response

from bianmu.graph.iris import digest, quoted
from bianmu.model.namespaces import PREFIXES, PROFILE, ROOT, VOID, VOID_PATH
from bianmu.query.joins import joins
from bianmu.store import datestamps, resources
from bianmu.store.settings import Settings
from bianmu.store.snapshot import Snapshot
from bianmu.values.areas.area import AREAS
from bianmu.web import documents
from bianmu.web.errors import not_found
from bianmu.web.request import CatalogRequest, reading_catalog

router = APIRouter(include_in_schema=False)
_PREFIXES = PREFIXES | {"dcat": "http://www.w3.org/ns/dcat#"}
_WAYS_IN = """
    <#dataset> void:sparqlEndpoint <../sparql> ; void:dataDump <../dump.nt.gz> ;
        dcat:landingPage <../> ; dcat:distribution <#dump> .
    <#dump> a dcat:Distribution ; dcat:downloadURL <../dump.nt.gz> ;
        dcat:mediaType <https://www.iana.org/assignments/media-types/application/n-triples> ;
        dcat:compressFormat <https://www.iana.org/assignments/media-types/application/gzip> .
    <#service> a dcat:DataService ; dcat:endpointURL <../sparql> ; dcat:servesDataset <#dataset> .
"""


def _licence(written: str) -> str:
    """A licence by its address, or else as a statement of rights."""
    try:
        return f"<#dataset> dcterms:license {ox.NamedNode(written)} ."
    except ValueError:
        return f"<#dataset> dcterms:rights {quoted(written)} ."


def _from_settings(settings: Settings) -> list[str]:
    turtle = []
    if settings.description:
        turtle.append(f"<#dataset> dcterms:description {quoted(settings.description)} .")
    if settings.publisher:
        turtle.append("<#dataset> dcterms:publisher <#publisher> .")
        turtle.append(f"<#publisher> a dcterms:Agent ; rdfs:label {quoted(settings.publisher)} .")
    if settings.license:
        turtle.append(_licence(settings.license))
    return turtle


def _from_catalog(request: CatalogRequest) -> list[str]:
    tally = resources.tally(request.db, internal=request.site.internal)
    modified = datestamps.extent(request.db).latest
    turtle = [
        f"""<#dataset> a void:Dataset, dcat:Dataset ; dcterms:title {quoted(request.site_title)} ;
            dcterms:modified "{modified}"^^xsd:dateTime ; void:entities {sum(tally.values())} ;
            void:uriSpace {quoted(request.base)} ; void:vocabulary <{ROOT}ontology>, dcterms:, skos: ."""
    ]
    for (profile_id, level_id), count in tally.items():
        partition = f"<#{profile_id}-{level_id}>"
        turtle.append(f"<#dataset> dcterms:conformsTo <{PROFILE}{profile_id}> ; void:classPartition {partition} .")
        turtle.append(f"{partition} void:class <{PROFILE}{profile_id}#{level_id}> .")
        if not request.graph.describes(f"{request.site_address}{VOID_PATH}#{profile_id}-{level_id}"):
            turtle.append(f"{partition} void:entities {count} .")
    return turtle


def _link_set(name: str, predicate: str, target: str, triples: int) -> str:
    return f"""<#dataset> void:subset <#{name}> . <#{name}> a void:Linkset ; void:linkPredicate {predicate} ;
        void:subjectsTarget <#dataset> ; void:objectsTarget <#{target}> ; void:triples {triples} ."""


def _link_sets(request: CatalogRequest) -> list[str]:
    now = Snapshot(request.db, request.store, request.base, request.version)
    found = request.site.cache.kept((request.version, "joins"), partial(joins, now, internal=request.site.internal))
    turtle = []
    if found.same_work_triples:
        turtle.append(_link_set("same-work", "bm:sameWork", "dataset", found.same_work_triples))
    outside = [(AREAS + "/", "bm:within", found.places_in_areas)]
    outside += [(site, "skos:exactMatch", count) for site, count in found.outside_links.items()]
    for space, predicate, count in outside:
        name = digest(space)[:12]
        if count:
            turtle.append(_link_set(f"links-{name}", predicate, f"target-{name}", count))
            turtle.append(f"<#target-{name}> a void:Dataset ; void:uriSpace {quoted(space)} .")
    return turtle


def _counts(request: CatalogRequest) -> list[ox.Triple]:
    """The partitions that the graph holds, with their subsets."""
    graph = request.graph
    dataset = f"{request.base}{VOID_PATH}#dataset"
    nodes = [dataset]
    for partition in graph.values(dataset, VOID + "classPartition"):
        nodes += [partition, *graph.values(partition, VOID + "subset")]
    return [triple for node in nodes for triple in graph.triples(node)]


def _dataset(request: CatalogRequest) -> list[ox.Triple]:
    prologue = [f"@prefix {name}: <{iri}> ." for name, iri in _PREFIXES.items()]
    parts = [*_from_catalog(request), *_link_sets(request), *_from_settings(request.site.settings), _WAYS_IN]
    turtle = "\n".join(prologue + parts)
    return [quad.triple for quad in ox.parse(turtle, ox.RdfFormat.TURTLE, base_iri=request.site_address + VOID_PATH)]


@router.get("/.well-known/void")
@router.get("/.well-known/void.{suffix}")
def void(http: Request) -> Response:
    with reading_catalog(http) as request:
        if documents.split_suffix(request.path).stem != VOID_PATH:
            raise not_found()
        return documents.represent(request, triples=lambda: _dataset(request) + _counts(request), prefixes=_PREFIXES)
