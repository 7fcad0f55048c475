"""What search engines read: the sitemap and robots.txt."""

import math
from typing import NamedTuple
from urllib.parse import urlsplit

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from lxml import etree

from bianmu.store import datestamps
from bianmu.store.datestamps import Span
from bianmu.web.errors import not_found
from bianmu.web.request import CatalogRequest, reading_catalog

router = APIRouter(include_in_schema=False)
_NAMESPACE = "http://www.sitemaps.org/schemas/sitemap/0.9"
_RECORDS_PER_PART = 40_000  # the protocol allows 50,000 addresses in a file
_COSTLY_PATHS = ("search", "query", "sparql")


class _Listed(NamedTuple):
    address: str
    modified: str


def _tag(name: str) -> str:
    return f"{{{_NAMESPACE}}}{name}"


def _document(root_name: str, item_name: str, items: list[_Listed]) -> Response:
    root = etree.Element(_tag(root_name), nsmap={None: _NAMESPACE})  # type: ignore[dict-item]  # the stubs lack None
    for item in items:
        node = etree.SubElement(root, _tag(item_name))
        etree.SubElement(node, _tag("loc")).text = item.address
        etree.SubElement(node, _tag("lastmod")).text = item.modified
    return Response(etree.tostring(root, encoding="UTF-8", xml_declaration=True), media_type="application/xml")


def _records(request: CatalogRequest, part: int) -> list[_Listed]:
    stamped = datestamps.current(request.db, part * _RECORDS_PER_PART, _RECORDS_PER_PART, Span())
    start = request.site_address + "resource/"
    return [_Listed(start + datestamp.slug, datestamp.time) for datestamp in stamped if not datestamp.removed]


@router.get("/sitemap.xml")
def sitemap(http: Request, part: int | None = None) -> Response:
    """The records' addresses, or an index of parts where they are too many for one file."""
    with reading_catalog(http) as request:
        _, modified, highest_id = datestamps.extent(request.db)
        parts = range(math.ceil(highest_id / _RECORDS_PER_PART))
        if part is None and len(parts) > 1:
            index = [_Listed(f"{request.site_address}sitemap.xml?part={number}", modified) for number in parts]
            return _document("sitemapindex", "sitemap", index)
        if not part:
            home = _Listed(request.site_address, modified)
            return _document("urlset", "url", [home, *_records(request, 0)])
        if part not in parts:
            raise not_found()
        return _document("urlset", "url", _records(request, part))


@router.get("/robots.txt")
def robots(http: Request) -> Response:
    with reading_catalog(http) as request:
        root = urlsplit(request.site_address).path
        disallowed = "".join(f"Disallow: {root}{path}\n" for path in _COSTLY_PATHS)
        return PlainTextResponse(f"User-agent: *\n{disallowed}Sitemap: {request.site_address}sitemap.xml\n")
