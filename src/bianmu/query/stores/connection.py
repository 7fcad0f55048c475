"""Requests to another store: their credentials, their retries, and what their failures mean."""

import base64
import hashlib
import os
import time
from collections.abc import Callable, Sequence
from http.client import HTTPException, HTTPMessage
from typing import IO, Any, NamedTuple
from urllib import request as urllib_request
from urllib.error import HTTPError
from urllib.parse import urlencode, urlsplit
from urllib.request import Request

from SPARQLWrapper import INSERT, JSON, POST, TURTLE, SPARQLWrapper

from bianmu.model.errors import CatalogError
from bianmu.model.text import excerpt

PAUSES = (0.5, 1, 2, 4)  # in seconds, before each further try
_LONGEST_WAIT = 3600  # seconds: a large store takes long to copy a graph
_FORM = "application/x-www-form-urlencoded; charset=UTF-8"
_HASHES = {"MD5": "md5", "SHA": "sha1", "SHA-256": "sha256"}
_GIVE_A_GRAPH = ("CONSTRUCT", "DESCRIBE")


class Answer(NamedTuple):
    body: bytes
    headers: dict[str, str]  # by lower-case name


class Refused(CatalogError):
    """The address answered, and won't do this. Another of the store's may."""


class Denied(Refused):
    """For want of credentials."""


class OnlyAPage(Refused):
    """It answers a query with a web page, as a log-in form does to anything."""


class Redirected(Refused):
    """urllib would follow it with a GET, which stores nothing and looks like success."""


class _NoRedirects(urllib_request.HTTPRedirectHandler):
    def redirect_request(
        self, req: Request, fp: IO[bytes], code: int, msg: str, headers: HTTPMessage, newurl: str
    ) -> Request | None:
        shown = excerpt(newurl, 300)
        raise Redirected(
            f"{req.full_url} redirects to {shown}. If that is the store's address, give it instead",
            f"{req.full_url} 重定向到 {shown}。如果那是存储的地址，请改用该地址",
        )


class _Digest(urllib_request.HTTPDigestAuthHandler):
    def get_algorithm_impls(self, algorithm: str) -> tuple[Any, Any]:
        """urllib's own take only ASCII passwords, and lack SHA-256 before Python 3.14."""
        if algorithm.upper() not in _HASHES:
            raise ValueError(f"the Digest algorithm {algorithm} is not supported")

        def hashed(text: str) -> str:
            return hashlib.new(_HASHES[algorithm.upper()], text.encode()).hexdigest()

        return hashed, lambda secret, data: hashed(f"{secret}:{data}")


class _Operation(SPARQLWrapper):
    """It is told what it sends. SPARQLWrapper's own guess takes the word "created" in a comment for CREATE."""

    def __init__(self, url: str, form: str, text: str, graphs: Sequence[str] = ()) -> None:
        super().__init__(url, returnFormat=TURTLE if form in _GIVE_A_GRAPH else JSON, agent="bianmu")
        self.setMethod(POST)
        self.setOnlyConneg(True)
        self.queryString = text
        self.queryType = form
        for graph in graphs:
            self.addParameter("default-graph-uri", graph)

    def request(self) -> Request:
        """We send it ourselves, since SPARQLWrapper follows redirects and knows one Digest realm."""
        made = self._createRequest()
        made.add_header("Content-Type", _FORM)
        return made


def _failure(url: str, error: Exception) -> CatalogError:
    if not isinstance(error, HTTPError):
        return CatalogError(f"{url}: {excerpt(str(error), 300)}", f"{url} 请求失败：{excerpt(str(error), 300)}")
    if error.code in (401, 403):
        return Denied(
            f"{url}: access refused; check BIANMU_USER and BIANMU_PASSWORD, or BIANMU_TOKEN",
            f"{url} 拒绝访问，请检查 BIANMU_USER 和 BIANMU_PASSWORD（或 BIANMU_TOKEN）",
        )
    try:
        said = " ".join(error.read(2000).decode("utf-8", "replace").split())
    except (OSError, HTTPException):
        said = ""
    cause = excerpt(f"HTTP {error.code} {error.reason}. {said}".strip(), 300)
    if "SR186" in said:
        cause += " Virtuoso takes updates at /sparql-auth."
    kind = CatalogError if error.code in (429, 502, 503, 504) else Refused
    return kind(f"{url}: {cause}", f"{url} 请求失败：{cause}")


def _may_pass(error: Exception) -> bool:
    if isinstance(error, HTTPError):
        return error.code == 429 or (error.code >= 500 and error.code != 501)
    return not isinstance(error, ValueError)


class Connection:
    """Every request that it makes can safely be made twice, so passing faults are retried."""

    def __init__(self) -> None:
        self._token = os.environ.get("BIANMU_TOKEN", "")
        self._user = "" if self._token else os.environ.get("BIANMU_USER", "")
        self._password = os.environ.get("BIANMU_PASSWORD", "")
        self._wants_digest = False

    def _once(self, request: Request) -> Answer:
        handlers: list[urllib_request.BaseHandler] = [_NoRedirects()]
        if self._token:
            request.add_unredirected_header("Authorization", f"Bearer {self._token}")
        elif self._user and self._wants_digest:
            passwords = urllib_request.HTTPPasswordMgrWithDefaultRealm()
            passwords.add_password(None, request.full_url, self._user, self._password)
            handlers.append(_Digest(passwords))
        elif self._user:
            encoded = base64.b64encode(f"{self._user}:{self._password}".encode()).decode()
            request.add_unredirected_header("Authorization", f"Basic {encoded}")
        with urllib_request.build_opener(*handlers).open(request, timeout=_LONGEST_WAIT) as response:
            return Answer(response.read(), {name.lower(): value for name, value in response.headers.items()})

    def _may_want_digest(self, error: Exception) -> bool:
        """Virtuoso doesn't say so to a request that has tried Basic."""
        return bool(self._user) and not self._wants_digest and isinstance(error, HTTPError) and error.code == 401

    def _send(self, url: str, make: Callable[[], Request], *, patiently: bool) -> Answer:
        pauses = list(PAUSES)
        while True:
            try:
                return self._once(make())
            except (OSError, HTTPException, ValueError) as error:
                failure = _failure(url, error)
                if self._may_want_digest(error):
                    self._wants_digest = True
                elif pauses and _may_pass(error) and (patiently or not isinstance(failure, Refused)):
                    time.sleep(pauses.pop(0))
                else:
                    raise failure from None

    def query(
        self, url: str, text: str, form: str = "SELECT", graphs: Sequence[str] = (), *, patiently: bool = True
    ) -> Answer:
        """Unless `patiently`, a server's own error is not tried again, as when an address is only being tried."""
        return self._send(url, _Operation(url, form, text, graphs).request, patiently=patiently)

    def update(self, url: str, text: str, *, patiently: bool = True) -> None:
        self._send(url, _Operation(url, INSERT, text).request, patiently=patiently)

    def add_to_graph(self, url: str, graph: str | None, triples: str, *, patiently: bool = True) -> None:
        """By the Graph Store Protocol. None is the default graph."""
        parts = urlsplit(url)
        which = urlencode({"graph": graph}) if graph else "default"
        address = parts._replace(query="&".join(filter(None, (parts.query, which)))).geturl()
        headers = {"Content-Type": "text/turtle; charset=utf-8", "User-Agent": "bianmu"}
        self._send(url, lambda: Request(address, triples.encode(), headers), patiently=patiently)
