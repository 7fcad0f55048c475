"""What every request passes through: the sub-path, the limit on its body, and the headers on its response."""

from urllib.parse import quote, unquote, urlsplit

from fastapi.concurrency import run_in_threadpool
from fastapi.responses import RedirectResponse
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from bianmu.model.errors import CatalogError
from bianmu.model.limits import MB
from bianmu.store import database
from bianmu.web.errors import past_limit, upload_too_large
from bianmu.web.request import Site

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; "
        "base-uri 'none'; frame-ancestors 'self'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


class SiteMiddleware:
    def __init__(self, app: ASGIApp, site: Site) -> None:
        self._app, self._site = app, site

    def _sub_path(self) -> str:
        try:
            with database.reading(self._site.folder) as db:
                return unquote(urlsplit(database.setting(db, "base")).path).rstrip("/")
        except CatalogError:
            return ""  # the route reports it

    def _bounded(self, scope: Scope, receive: Receive) -> Receive:
        settings = self._site.settings
        if scope["path"] == "/check":
            # The results page sends the file back in base 64.
            most, refusal = 1.4 * settings.upload_mb * MB + MB / 10, upload_too_large(self._site.settings.upload_mb)
        else:
            most = 12 * settings.query_length + 1000  # a character is up to four bytes, each percent-encoded
            refusal = past_limit(413, "query_length", settings.query_length, "The request is too long", "请求过长")
        declared, size = Headers(scope=scope).get("content-length", ""), 0

        async def bounded() -> Message:
            nonlocal size
            if declared.isdecimal() and int(declared) > most:
                raise refusal
            message = await receive()
            size += len(message.get("body", b""))
            if size > most:
                raise refusal
            return message

        return bounded if scope["method"] == "POST" else receive

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        # A proxy may pass the base's path on, or take it off. Either works.
        path, sub_path = scope["path"], await run_in_threadpool(self._sub_path)
        if sub_path and path == sub_path:
            await RedirectResponse(f"./{quote(path.rpartition('/')[2])}/")(scope, receive, with_headers)
            return
        scope = dict(scope, path=path.removeprefix(sub_path) if path.startswith(sub_path + "/") else path)
        scope["method"] = "GET" if scope["method"] == "HEAD" else scope["method"]
        await self._app(scope, self._bounded(scope, receive), with_headers)
