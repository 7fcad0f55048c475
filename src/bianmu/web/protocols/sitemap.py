"""What search engines read: the sitemap and robots.txt."""

from urllib.parse import urlsplit

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from lxml import etree

from bianmu.store import datestamps
from bianmu.web.errors import not_found
from bianmu.web.request import visiting

router = APIRouter()
_SITEMAP = "{http://www.sitemaps.org/schemas/sitemap/0.9}"
_PER_SITEMAP = 40_000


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
