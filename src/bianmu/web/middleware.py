"""What every request passes through: the sub-path, the limit on its body, and the headers on its response."""

from typing import NamedTuple
from urllib.parse import quote, unquote, urlsplit

from fastapi.concurrency import run_in_threadpool
from fastapi.responses import RedirectResponse
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from bianmu.model.errors import CatalogError
from bianmu.model.limits import MB
from bianmu.model.text import Text
from bianmu.store.settings import Settings
from bianmu.store.snapshot import Edition, latest_edition
from bianmu.web.errors import HttpError, past_limit, upload_too_large
from bianmu.web.site import Site

BYTES_PER_CHARACTER = 12  # at most: four bytes of UTF-8, each percent-encoded

_POLICY = (
    "default-src 'none'; style-src 'self'; img-src 'self'; script-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors {ancestors}"
)
_POLICY_HEADER = "Content-Security-Policy"
_FRAMED = "/reconcile/preview"  # OpenRefine shows it within its own page
_SECURITY_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


class _BodyLimit(NamedTuple):
    most_bytes: float
    error: HttpError


def _body_limit(path: str, settings: Settings) -> _BodyLimit:
    if path == "/check":
        # The results page sends the file back in base 64.
        return _BodyLimit(1.4 * settings.upload_mb * MB + MB / 10, upload_too_large(settings.upload_mb))
    error = past_limit(413, Text("The request is too long", "请求过长"), "query_length", settings.query_length)
    return _BodyLimit(BYTES_PER_CHARACTER * settings.query_length + 1000, error)


def _limited(scope: Scope, receive: Receive, limit: _BodyLimit) -> Receive:
    """Raises the error as the route reads the body, so that it is answered like any other."""
    declared = Headers(scope=scope).get("content-length", "")
    received = 0

    async def receive_within_limit() -> Message:
        nonlocal received
        if declared.isdecimal() and int(declared) > limit.most_bytes:
            raise limit.error
        message = await receive()
        received += len(message.get("body", b""))
        if received > limit.most_bytes:
            raise limit.error
        return message

    return receive_within_limit


def _with_security_headers(send: Send, *, may_be_framed: bool) -> Send:
    policy = _POLICY.format(ancestors="*" if may_be_framed else "'self'")

    async def send_with_headers(message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            media_rule = headers.get(_POLICY_HEADER, "media-src 'self'")  # a page that plays an address sets its own
            headers.update(_SECURITY_HEADERS | {_POLICY_HEADER: f"{media_rule}; {policy}"})
        await send(message)

    return send_with_headers


def _as_routes_see_it(scope: Scope, sub_path: str) -> Scope:
    routed = dict(scope)
    # A proxy may pass the base's path on, or take it off. Either works.
    if scope["path"].startswith(sub_path + "/"):
        routed["path"] = scope["path"].removeprefix(sub_path)
    if scope["method"] == "HEAD":  # the server leaves out the body
        routed["method"] = "GET"
        routed["is_head"] = True
    return routed


class SiteMiddleware:
    def __init__(self, app: ASGIApp, site: Site) -> None:
        self._app = app
        self._site = site

    def _edition(self) -> Edition | None:
        try:
            return latest_edition(self._site.folder)
        except CatalogError:
            return None  # the route reports it

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        send = _with_security_headers(send, may_be_framed=scope["path"].endswith(_FRAMED))
        edition = await run_in_threadpool(self._edition)
        sub_path = unquote(urlsplit(edition.base).path).rstrip("/") if edition else ""
        if sub_path and scope["path"] == sub_path:  # relative links need the slash
            _, _, last_segment = sub_path.rpartition("/")
            await RedirectResponse(f"./{quote(last_segment)}/")(scope, receive, send)
            return
        scope = _as_routes_see_it(scope, sub_path)
        scope["edition"] = edition
        if scope["method"] == "POST":
            receive = _limited(scope, receive, _body_limit(scope["path"], self._site.settings))
        await self._app(scope, receive, send)
