"""Conditional requests: whether a client has a representation already, or wants only the one that it had."""

import re
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

from fastapi import Request, Response

_ENTITY_TAG = re.compile(r'(?:W/)?"[^"]*"|\*')


def _tags(http: Request, header: str) -> list[str]:
    return _ENTITY_TAG.findall(",".join(http.headers.getlist(header)))


def _date(text: str) -> datetime | None:
    try:
        date = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return date.replace(tzinfo=date.tzinfo or UTC)


def _has_changed(http: Request, tag: str, modified: datetime | None) -> bool:
    """Tell whether `If-Match` or `If-Unmodified-Since` fails. A weak tag never satisfies `If-Match`."""
    if "if-match" in http.headers:
        wanted = _tags(http, "if-match")
        return "*" not in wanted and (tag.startswith("W/") or tag not in wanted)
    since = _date(http.headers.get("if-unmodified-since", ""))
    return bool(modified and since and modified > since)


def _is_cached(http: Request, tag: str, modified: datetime | None) -> bool:
    if "if-none-match" in http.headers:
        cached = [cached_tag.removeprefix("W/") for cached_tag in _tags(http, "if-none-match")]
        return "*" in cached or tag.removeprefix("W/") in cached
    since = _date(http.headers.get("if-modified-since", ""))
    return bool(modified and since and modified <= since)


def answer_to_conditions(http: Request, headers: dict[str, str]) -> Response | None:
    """Return a 412 or a 304 if the request's conditions call for one, in the order of RFC 9110 13.2.2.

    `headers` are those of the full response, with its `ETag` and perhaps its `Last-Modified`.
    """
    tag = headers["ETag"]
    modified = _date(headers.get("Last-Modified", ""))
    if _has_changed(http, tag, modified):
        return Response(None, 412, headers)
    if _is_cached(http, tag, modified):
        return Response(None, 304, headers)
    return None
