"""The whole graph as one file."""

import gzip
import threading
from contextlib import suppress
from typing import BinaryIO, cast

from fastapi import APIRouter, Request, Response
from fastapi.responses import FileResponse

from bianmu.store.snapshot import export
from bianmu.web.request import visiting

router = APIRouter()
_dumping = threading.Lock()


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
