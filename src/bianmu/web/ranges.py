"""Sending part of a file, as HTTP's `Range` asks. Without it a download can't resume, and a player can't seek."""

import re
from collections.abc import Callable, Iterator

from fastapi import Request, Response
from fastapi.responses import StreamingResponse

_ONE_RANGE = re.compile(r"bytes=(?:(?P<first>[0-9]{1,18})-(?P<last>[0-9]{0,18})|-(?P<tail>[0-9]{1,18}))")


def _relies_on_date(http: Request) -> bool:
    """Tell whether only a date shows which version of the file the client has the rest of."""
    has_tag = "if-match" in http.headers or "if-range" in http.headers
    return "if-unmodified-since" in http.headers and not has_tag


def _wanted_span(http: Request, tag: str, size: int) -> range | None:
    """The bytes that `Range` asks for. RFC 9110 14.2 lets us ignore what is not one well-formed range."""
    asked = _ONE_RANGE.fullmatch(http.headers.get("range", ""))
    # A date is not taken for `If-Range`, since two writes may share a second.
    if asked is None or http.headers.get("if-range", tag) != tag:
        return None
    if asked["tail"]:
        return range(max(size - int(asked["tail"]), 0), size)
    stop = int(asked["last"]) + 1 if asked["last"] else size
    return range(int(asked["first"]), min(stop, size))


def ranged(
    http: Request,
    size: int,
    chunks: Callable[[range], Iterator[bytes]],
    headers: dict[str, str],
    media_type: str,
    *,
    has_unique_date: bool = False,
) -> Response:
    """Send the part that is asked for, or the whole file if that part may not fit what the client has.

    `headers` has the file's `ETag`. `has_unique_date` says that no other version had the same `Last-Modified`.
    """
    span = _wanted_span(http, headers["ETag"], size)
    if _relies_on_date(http) and not has_unique_date:
        span = None
    headers = headers | {"Accept-Ranges": "bytes"}
    if span is None:
        status = 200
        span = range(size)
    elif span:
        status = 206
        headers["Content-Range"] = f"bytes {span.start}-{span.stop - 1}/{size}"
    else:
        return Response(None, 416, {"Content-Range": f"bytes */{size}"})
    headers["Content-Length"] = str(len(span))
    if http.scope.get("is_head"):
        return Response(None, status, headers, media_type)
    return StreamingResponse(chunks(span), status, headers, media_type)
