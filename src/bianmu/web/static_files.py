"""The site's scripts, styles and icon."""

from pathlib import PurePath

from fastapi import Response
from fastapi.staticfiles import StaticFiles
from starlette.types import Scope

# Python asks the system, and Windows' registry may call a script plain text, which a browser then won't run.
_MEDIA_TYPES = {".css": "text/css; charset=utf-8", ".js": "text/javascript; charset=utf-8", ".svg": "image/svg+xml"}


class SiteFiles(StaticFiles):
    def __init__(self) -> None:
        super().__init__(packages=[("bianmu.web", "static")])

    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        if response.status_code in (200, 206):
            response.headers["Content-Type"] = _MEDIA_TYPES.get(PurePath(path).suffix.lower(), "text/plain")
        return response
