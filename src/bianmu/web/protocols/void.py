"""The dataset's description, in VoID and DCAT."""

import pyoxigraph as ox
from fastapi import APIRouter, Request, Response

from bianmu.graph.iris import quoted
from bianmu.model.namespaces import PREFIXES, PROFILE, ROOT
from bianmu.store import datestamps
from bianmu.web import documents
from bianmu.web.errors import not_found
from bianmu.web.request import Visit, visiting

router = APIRouter()
_PREFIXES = PREFIXES | {"void": "http://rdfs.org/ns/void#", "dcat": "http://www.w3.org/ns/dcat#"}


def _dataset(visit: Visit) -> list[ox.Triple]:
    settings, tally = visit.site.settings, datestamps.tally(visit.db)
    said = [f"dcterms:title {quoted(visit.title)}"]
    said += [f"dcterms:description {quoted(settings.description)}"] if settings.description else []
    said += ["dcterms:publisher <#publisher>"] if settings.publisher else []
    if settings.license:
        try:
            said.append(f"dcterms:license {ox.NamedNode(settings.license)}")
        except ValueError:
            said.append(f"dcterms:rights {quoted(settings.license)}")
    said += [
        f"dcterms:conformsTo <{PROFILE}{profile}> ; void:classPartition <#{profile}-{level}>"
        for profile, level in tally
    ]
    turtle = "".join(f"@prefix {name}: <{iri}> ." for name, iri in _PREFIXES.items())
    turtle += f"""<#dataset> a void:Dataset, dcat:Dataset ; {" ; ".join(said)} ;
        dcterms:modified "{datestamps.extent(visit.db)[1]}"^^xsd:dateTime ; void:entities {sum(tally.values())} ;
        void:uriSpace {quoted(visit.base)} ; void:vocabulary <{ROOT}ontology>, dcterms:, skos: ;
        void:sparqlEndpoint <../sparql> ; void:dataDump <../dump.nt.gz> ; dcat:landingPage <../> ;
        dcat:distribution <#dump> .
        <#dump> a dcat:Distribution ; dcat:downloadURL <../dump.nt.gz> ;
        dcat:mediaType <https://www.iana.org/assignments/media-types/application/n-triples> ;
        dcat:compressFormat <https://www.iana.org/assignments/media-types/application/gzip> .
        <#service> a dcat:DataService ; dcat:endpointURL <../sparql> ; dcat:servesDataset <#dataset> ."""
    turtle += "".join(
        f"<#{p}-{level}> void:class <{PROFILE}{p}#{level}> ; void:entities {n} ." for (p, level), n in tally.items()
    )
    turtle += f"<#publisher> a dcterms:Agent ; rdfs:label {quoted(settings.publisher)} ." if settings.publisher else ""
    return [quad.triple for quad in ox.parse(turtle, ox.RdfFormat.TURTLE, base_iri=visit.address + ".well-known/void")]


@router.get("/.well-known/void", include_in_schema=False)
@router.get("/.well-known/void.{suffix}", include_in_schema=False)
def void(request: Request) -> Response:
    with visiting(request) as visit:
        if documents.split_suffix(visit.path)[0] != ".well-known/void":
            raise not_found()
        return documents.represent(visit, lambda: _dataset(visit), None, _PREFIXES)
