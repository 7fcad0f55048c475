"""The whole graph as one file. It is made once for each state of the catalogue, outside the catalogue's folder."""

import gzip
import zlib
from datetime import datetime
from email.utils import format_datetime
from functools import partial
from importlib.metadata import version
from typing import BinaryIO, cast

import pyoxigraph as ox
from fastapi import APIRouter, Request, Response

from bianmu.graph.iris import digest
from bianmu.query.export import export
from bianmu.store import datestamps
from bianmu.web.conditions import answer_to_conditions
from bianmu.web.ranges import ranged
from bianmu.web.request import CatalogRequest, reading_catalog

router = APIRouter(include_in_schema=False)
_MAKERS = (version("bianmu"), ox.__version__, zlib.ZLIB_RUNTIME_VERSION)


def _write_dump(request: CatalogRequest, file: BinaryIO) -> None:
    # With no name and no time in the header, one state always gives the same bytes.
    with gzip.GzipFile("", "wb", compresslevel=3, fileobj=file, mtime=0) as out:
        export(request.store, cast(BinaryIO, out), "nt", internal=request.site.internal)


def _entity_tag(request: CatalogRequest) -> str:
    """A strong tag: a digest of all that the bytes depend on."""
    state = (request.version, request.site.internal, _MAKERS)
    return f'"{digest(repr(state))}"'


@router.get("/dump.nt.gz")
def dump(http: Request) -> Response:
    with reading_catalog(http) as request:
        tag = _entity_tag(request)
        written = datestamps.extent(request.db).latest
        modified = datetime.fromisoformat(written)
        headers = {"ETag": tag, "Last-Modified": format_datetime(modified, usegmt=True), "Cache-Control": "no-cache"}
        if early := answer_to_conditions(http, headers):
            return early
        has_unique_date = datestamps.writes_at(request.db, written) == 1
        file = request.site.dump.get(tag, partial(_write_dump, request))
    headers["Content-Disposition"] = 'attachment; filename="dump.nt.gz"'
    return ranged(http, file.size, file.chunks, headers, "application/gzip", has_unique_date=has_unique_date)
