"""Files for the visitor to save."""

import re
from urllib.parse import quote

from fastapi import Response

_MEDIA = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
    "txt": "text/plain",
    "xml": "application/xml",
    "json": "application/json",
}


def attachment(body: bytes, name: str) -> Response:
    plain = re.sub(r"[^A-Za-z0-9._-]+", "_", name)
    disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"
    media = _MEDIA.get(name.rpartition(".")[2], "application/octet-stream")
    return Response(body, media_type=media, headers={"Content-Disposition": disposition})
