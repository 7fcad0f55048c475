"""How programs find the data: VoID and DCAT, the dump, the sitemap and the health check."""

import gzip
import threading
from contextlib import suppress
from typing import BinaryIO, cast
from urllib.parse import urlsplit

import pyoxigraph as ox
from fastapi import APIRouter, Request, Response
from fastapi.responses import FileResponse, PlainTextResponse
from lxml import etree
from pydantic import BaseModel

from bianmu.graph.iris import quoted
from bianmu.model.namespaces import PREFIXES, PROFILE, ROOT
from bianmu.store import datestamps
from bianmu.store.snapshot import export
from bianmu.web import documents
from bianmu.web.refusal import not_found
from bianmu.web.visit import Visit, visiting

router = APIRouter()
_PREFIXES = PREFIXES | {"void": "http://rdfs.org/ns/void#", "dcat": "http://www.w3.org/ns/dcat#"}
_SITEMAP = "{http://www.sitemaps.org/schemas/sitemap/0.9}"
_PER_SITEMAP = 40_000
_dumping = threading.Lock()


class Health(BaseModel):
    status: str
    records: int
    modified: str


@router.get("/health", summary="Whether the catalogue can be read")
def health(request: Request) -> Health:
    with visiting(request) as visit:
        return Health(
            status="ok", records=sum(datestamps.tally(visit.db).values()), modified=datestamps.extent(visit.db)[1]
        )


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


@router.get("/dump.nt.gz", include_in_schema=False)
def dump(request: Request) -> Response:
    """Made once for each state of the catalogue, outside the catalogue's folder."""
    with visiting(request) as visit, _dumping:
        path = visit.site.scratch / f"{visit.version}.nt.gz"
        if not path.exists():
            for old in sorted(visit.site.scratch.iterdir(), key=lambda file: file.stat().st_mtime)[:-1]:
                with suppress(OSError):
                    old.unlink()
            with gzip.open(path.with_suffix(".part"), "wb", compresslevel=3) as out:
                export(visit.store, cast(BinaryIO, out), "nt", internal=visit.site.internal)
            path.with_suffix(".part").replace(path)
        return FileResponse(path, media_type="application/gzip", filename="dump.nt.gz")


def _sitemap(tag: str, item: str, entries: list[tuple[str, str]]) -> Response:
    root = etree.Element(_SITEMAP + tag, nsmap={None: _SITEMAP.strip("{}")})  # type: ignore[dict-item]
    for address, time in entries:
        entry = etree.SubElement(root, _SITEMAP + item)
        etree.SubElement(entry, _SITEMAP + "loc").text = address
        etree.SubElement(entry, _SITEMAP + "lastmod").text = time
    return Response(etree.tostring(root, encoding="UTF-8", xml_declaration=True), media_type="application/xml")


@router.get("/sitemap.xml", include_in_schema=False)
def sitemap(request: Request, part: int | None = None) -> Response:
    with visiting(request) as visit:
        _, modified, highest = datestamps.extent(visit.db)
        parts = range(-(-highest // _PER_SITEMAP))
        if part is None and len(parts) > 1:
            return _sitemap(
                "sitemapindex", "sitemap", [(f"{visit.address}sitemap.xml?part={n}", modified) for n in parts]
            )
        if part and part not in parts:
            raise not_found()
        records = datestamps.page(visit.db, (part or 0) * _PER_SITEMAP, _PER_SITEMAP)
        entries = [(f"{visit.address}resource/{record.slug}", record.time) for record in records if not record.removed]
        return _sitemap("urlset", "url", entries if part else [(visit.address, modified), *entries])


@router.get("/robots.txt", include_in_schema=False)
def robots(request: Request) -> Response:
    with visiting(request) as visit:
        costly = "".join(f"Disallow: {urlsplit(visit.address).path}{path}\n" for path in ("search", "query", "sparql"))
        return PlainTextResponse(f"User-agent: *\n{costly}Sitemap: {visit.address}sitemap.xml\n")
