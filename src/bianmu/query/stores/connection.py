"""Requests to another store: their retries, and what their failures mean."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from http import HTTPStatus
from http.client import HTTPException, HTTPMessage, HTTPResponse
from ssl import SSLEOFError
from typing import NamedTuple
from urllib import request as urllib_request
from urllib.parse import urlencode, urljoin, urlsplit
from urllib.request import Request

from SPARQLWrapper import INSERT, JSON, POST, TURTLE, SPARQLWrapper

from bianmu.model.errors import CatalogError
from bianmu.model.text import excerpt
from bianmu.query.stores.credentials import Credentials

PAUSES = (0.5, 1, 2, 4)  # in seconds, before each further try
_LONGEST_WAIT = 3600  # seconds: a large store takes long to copy a graph
_GIVE_A_GRAPH = ("CONSTRUCT", "DESCRIBE")
_BUSY = (429, 502, 503, 504)
_DENIED = (401, 403)
_SMALL_BODY = 16_000  # bytes of text. No store is taken to refuse so few for their size, unless it says so
_HANG_UPS = (BrokenPipeError, ConnectionResetError, ConnectionAbortedError, SSLEOFError)

Post = Callable[[], HTTPResponse]  # sends one request through urllib's installed opener


class Answer(NamedTuple):
    status: int
    reason: str
    headers: HTTPMessage
    body: bytes


class Refused(CatalogError):
    """The address answered, and won't do this. Another of the store's may."""


class Denied(Refused):
    """The address wants other credentials."""


class OnlyAPage(Refused):
    """It answers a query with a web page, as a log-in form does to anything."""


class Redirected(Refused):
    """urllib would follow the redirect with a GET, which stores nothing and looks like success."""


class MayBeTooLarge(Refused):
    """The store refused a request in a way that its size could explain."""


class _Processor(urllib_request.HTTPErrorProcessor):
    """Adds the credentials to each request, and hands back every response as it is, so no redirect is followed."""

    def __init__(self, credentials: Credentials) -> None:
        self._credentials = credentials

    def http_request(self, request: Request) -> Request:
        if header := self._credentials.header(request.selector):
            request.add_unredirected_header("Authorization", header)
        return request

    def http_response(self, request: Request, response: HTTPResponse) -> HTTPResponse:
        return response

    https_request = http_request
    https_response = http_response


def _post_form(url: str, form: str, text: str, graphs: Sequence[str] = ()) -> HTTPResponse:
    """Send a query or an update as a form. SPARQLWrapper is told which, as it takes a comment's words for keywords."""
    wrapper = SPARQLWrapper(url, returnFormat=TURTLE if form in _GIVE_A_GRAPH else JSON, agent="bianmu")
    wrapper.queryString = text
    wrapper.queryType = form
    wrapper.setMethod(POST)
    wrapper.setOnlyConneg(True)
    wrapper.setTimeout(_LONGEST_WAIT)
    wrapper.addCustomHttpHeader("Content-Type", "application/x-www-form-urlencoded; charset=UTF-8")
    for graph in graphs:
        wrapper.addParameter("default-graph-uri", graph)
    return wrapper.query().response


def _post_text(url: str, media_type: str, text: str) -> HTTPResponse:
    """Send text as a request's body. SPARQLWrapper's own direct POST spoils an address that has parameters."""
    headers = {"Content-Type": f"{media_type}; charset=UTF-8", "User-Agent": "bianmu"}
    response: HTTPResponse = urllib_request.urlopen(Request(url, text.encode(), headers), timeout=_LONGEST_WAIT)
    return response


def _failed(kind: type[CatalogError], url: str, cause: str) -> CatalogError:
    return kind(f"{url}: {cause}", f"{url} 请求失败：{cause}")


def _refusal(url: str, answer: Answer, size: int) -> CatalogError:
    """Return the error for an answer that is no success. Tomcat and Jetty refuse a large form with 400 or 500."""
    if 300 <= answer.status < 400 and "location" in answer.headers:
        shown = excerpt(urljoin(url, answer.headers["location"]), 300)
        return Redirected(
            f"{url} redirects to {shown}. If that is the store's address, give it instead",
            f"{url} 重定向到 {shown}。如果那是存储的地址，请改用该地址",
        )
    if answer.status in _DENIED:
        return Denied(
            f"{url}: access refused; check BIANMU_USER and BIANMU_PASSWORD, or BIANMU_TOKEN",
            f"{url} 拒绝访问，请检查 BIANMU_USER 和 BIANMU_PASSWORD（或 BIANMU_TOKEN）",
        )
    said = " ".join(answer.body[:2000].decode("utf-8", "replace").split())
    cause = excerpt(f"HTTP {answer.status} {answer.reason}. {said}".strip(), 300)
    if answer.status in _BUSY:
        return _failed(CatalogError, url, cause)
    if answer.status == HTTPStatus.REQUEST_ENTITY_TOO_LARGE or size > _SMALL_BODY:
        return _failed(MayBeTooLarge, url, cause)
    return _failed(Refused, url, cause)


def _broken(url: str, error: Exception, size: int) -> CatalogError:
    """Return the error for a request that got no answer. A server may hang up on a body that it won't read."""
    has_hung_up = isinstance(getattr(error, "reason", error), _HANG_UPS)
    kind = MayBeTooLarge if has_hung_up and size > _SMALL_BODY else CatalogError
    return _failed(kind, url, excerpt(str(error), 300))


def _may_pass(status: int, *, patiently: bool) -> bool:
    if status in _BUSY:
        return True
    return patiently and status >= 500 and status != HTTPStatus.NOT_IMPLEMENTED


class Connection:
    """Every request that it makes can safely be made twice, so passing faults are retried."""

    def __init__(self) -> None:
        self._credentials = Credentials()
        self._opener = urllib_request.build_opener(_Processor(self._credentials))

    def _once(self, post: Post) -> Answer:
        urllib_request.install_opener(self._opener)  # SPARQLWrapper can be given an opener in no other way
        try:
            with post() as response:
                return Answer(response.status, response.reason, response.headers, response.read())
        finally:
            urllib_request.install_opener(None)

    def _authorised(self, post: Post) -> Answer:
        """Send a request, and after a 401 send it again: once to be given a challenge, and once to answer it."""
        answer = self._once(post)
        for _ in range(2):
            if answer.status != HTTPStatus.UNAUTHORIZED or not self._credentials.has_password:
                return answer
            self._credentials.choose_scheme(answer.headers.get_all("www-authenticate", []))
            answer = self._once(post)
        if answer.status == HTTPStatus.UNAUTHORIZED:
            self._credentials.go_back_to_basic()
        return answer

    def _send(self, url: str, post: Post, *, patiently: bool, size: int = 0) -> Answer:
        """Send a request until it succeeds or is given up. A caller that handles `MayBeTooLarge` gives `size`."""
        pauses = list(PAUSES)
        while True:
            try:
                answer = self._authorised(post)
            except (OSError, HTTPException, ValueError) as error:
                failure = _broken(url, error, size)
                may_pass = not isinstance(error, ValueError)
            else:
                if 200 <= answer.status < 300:
                    return answer
                failure = _refusal(url, answer, size)
                may_pass = _may_pass(answer.status, patiently=patiently)
            is_second_try = len(pauses) < len(PAUSES)  # a fault that comes twice running is put down to the size
            if not may_pass or not pauses or (is_second_try and isinstance(failure, MayBeTooLarge)):
                raise failure
            time.sleep(pauses.pop(0))

    def query(
        self, url: str, text: str, form: str = "SELECT", graphs: Sequence[str] = (), *, patiently: bool = True
    ) -> Answer:
        """Unless `patiently`, a server's own error is not tried again, as when an address is only being tried."""
        return self._send(url, partial(_post_form, url, form, text, graphs), patiently=patiently)

    def update(self, url: str, text: str, *, directly: bool, patiently: bool = True, size: int = 0) -> None:
        """Send an update as the request's body, or else as a form, in which a Chinese character takes nine bytes."""
        if directly:
            post = partial(_post_text, url, "application/sparql-update", text)
        else:
            post = partial(_post_form, url, INSERT, text)
        self._send(url, post, patiently=patiently, size=size)

    def add_to_graph(self, url: str, graph: str | None, triples: str, *, patiently: bool = True, size: int = 0) -> None:
        """Add triples by the Graph Store Protocol. None is the default graph."""
        parts = urlsplit(url)
        which = urlencode({"graph": graph}) if graph else "default"
        address = parts._replace(query="&".join(filter(None, (parts.query, which)))).geturl()
        self._send(url, partial(_post_text, address, "text/turtle", triples), patiently=patiently, size=size)
