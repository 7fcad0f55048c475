"""Files for the visitor to save."""

import re
from urllib.parse import quote

from fastapi import Response

from bianmu.formats.registry import writable_for_suffix


def _media_type(name: str) -> str:
    _, _, ending = name.rpartition(".")
    form = writable_for_suffix(f".{ending}")
    return form.media_type if form else "application/octet-stream"


def attachment(body: bytes, name: str) -> Response:
    # RFC 6266: the name in ASCII for old clients, and in full for the rest.
    ascii_name = re.sub(r"[^A-Za-z0-9._-]+", "_", name)
    disposition = f"attachment; filename=\"{ascii_name}\"; filename*=UTF-8''{quote(name, safe='')}"
    return Response(body, media_type=_media_type(name), headers={"Content-Disposition": disposition})
