"""The whole graph as one file. It is made once for each state of the catalogue, outside the catalogue's folder."""

import gzip
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, cast

from fastapi import APIRouter, Request, Response
from fastapi.responses import FileResponse

from bianmu.query.export import export
from bianmu.web.request import CatalogRequest, reading_catalog

router = APIRouter(include_in_schema=False)


def _remove_old_dumps(scratch: Path) -> None:
    """All but the latest, which may be on its way to someone."""
    oldest_first = sorted(scratch.iterdir(), key=lambda file: file.stat().st_mtime)
    for file in oldest_first[:-1]:
        with suppress(OSError):
            file.unlink()


def _write_dump(request: CatalogRequest, path: Path) -> None:
    unfinished = path.with_suffix(".part")
    with gzip.open(unfinished, "wb", compresslevel=3) as out:
        export(request.store, cast(BinaryIO, out), "nt", internal=request.site.internal)
    unfinished.replace(path)


@router.get("/dump.nt.gz")
def dump(http: Request) -> Response:
    with reading_catalog(http) as request, request.site.dump_lock:
        path = request.site.scratch / f"{request.version}.nt.gz"
        if not path.exists():
            _remove_old_dumps(request.site.scratch)
            _write_dump(request, path)
        return FileResponse(path, media_type="application/gzip", filename="dump.nt.gz")
