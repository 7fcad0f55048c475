"""Other SPARQL stores on loopback: two real ones, and one in this process that can be made to misbehave."""

import hashlib
import shutil
import sys
import threading
from contextlib import contextmanager, suppress
from decimal import Decimal
from functools import lru_cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import NamedTuple
from urllib.parse import parse_qs, urlsplit
from urllib.request import parse_http_list, parse_keqv_list

import httpx
import pyoxigraph as ox
import pytest
from support import free_port, running, wait_for

from bianmu.query.export import triples
from bianmu.store.snapshot import snapshot

OWNER = {"BIANMU_USER": "dba", "BIANMU_PASSWORD": "dba"}  # what a new Virtuoso database starts with
SKOLEM = "https://w3id.org/bianmu/.well-known/genid/"


@lru_cache(maxsize=50_000)
def _comparable(term):
    """Stores spell numbers and booleans differently, and blank nodes are sent as IRIs."""
    if isinstance(term, ox.BlankNode):
        return f"<{SKOLEM}{term.value}>"
    datatype = term.datatype.value.rpartition("#")[2] if isinstance(term, ox.Literal) else ""
    if datatype == "boolean":
        return str(int(term.value in ("true", "1")))
    return f"{Decimal(term.value).normalize():f}" if datatype in ("decimal", "integer") else str(term)


def comparable(found):
    return {" ".join(map(_comparable, triple)) for triple in found}


def exported(catalog, internal=False):
    with snapshot(catalog._folder) as now:
        return comparable(triples(now.store, internal=internal))


class Store(NamedTuple):
    """Spoken to without any of bianmu's code."""

    update_url: str
    query_url: str
    auth: object = None

    def update(self, text):
        httpx.post(self.update_url, data={"update": text}, auth=self.auth, trust_env=False).raise_for_status()

    def graph(self, name):
        pattern = f"GRAPH <{name}> {{ ?s ?p ?o }}" if name else "?s ?p ?o"
        form = {"query": f"SELECT ?s ?p ?o {{ {pattern} }}"}
        accept = {"Accept": "application/sparql-results+json"}
        answer = httpx.post(self.query_url, data=form, headers=accept, timeout=60, trust_env=False).raise_for_status()
        return comparable(ox.parse_query_results(answer.content, ox.QueryResultsFormat.JSON))


@contextmanager
def virtuoso(folder, most_rows=1_000_000):
    if not shutil.which("virtuoso-t"):
        pytest.skip("needs Virtuoso (Debian: virtuoso-opensource-7-bin)")
    port = free_port()
    (folder / "virtuoso.ini").write_text(
        "[Database]\nDatabaseFile = v.db\nTransactionFile = v.trx\nErrorLogFile = v.log\nxa_persistent_file = v.pxa\n"
        f"[Parameters]\nServerPort = 127.0.0.1:{free_port()}\nDisableUnixSocket = 1\nNumberOfBuffers = 20000\n"
        f"[HTTPServer]\nServerPort = 127.0.0.1:{port}\nServerThreads = 5\n[SPARQL]\nResultSetMaxRows = {most_rows}\n"
    )
    with running(["virtuoso-t", "+foreground"], folder / "out.log", cwd=folder):
        wait_for(lambda: "Server online" in (folder / "out.log").read_text())
        url = f"http://127.0.0.1:{port}/sparql"
        yield Store(url + "-auth", url, httpx.DigestAuth("dba", "dba"))


@contextmanager
def oxigraph(folder):
    program = shutil.which("oxigraph", path=Path(sys.executable).parent)
    if not program:
        pytest.skip("needs the oxigraph server (pip install oxigraph)")
    address = f"127.0.0.1:{free_port()}"

    def is_up():
        with suppress(httpx.TransportError):
            return httpx.get(f"http://{address}/", trust_env=False)

    with running([program, "serve", "--location", folder / "data", "--bind", address], folder / "out.log"):
        wait_for(is_up)
        yield Store(f"http://{address}/update", f"http://{address}/query")


class Sent(NamedTuple):
    path: str
    kind: str  # query, update or graph
    text: str
    headers: object
    is_form: bool = False


class Mock:
    """`paths` says what each address takes. `answer` may give a status and headers in place of doing the request."""

    def __init__(self):
        self.data = ox.Store()
        self.paths = {"/sparql": ("query", "update")}
        self.answer = lambda sent: None
        self.largest = None  # bytes in a body. `too_large` is the status past that, or None to hang up unread
        self.too_large = 413
        self.rewrite = lambda results: results
        self.sent = []
        self.url = ""

    def graph(self, name):
        quads = self.data.quads_for_pattern(None, None, None, ox.NamedNode(name) if name else ox.DefaultGraph())
        return comparable(quad.triple for quad in quads)

    def do(self, sent, form):
        if sent.kind not in self.paths.get(sent.path, ()):
            return 404, {}, b""
        if sent.kind == "query":
            graphs = [ox.NamedNode(name) for name in form.get("default-graph-uri", [])]
            results = self.data.query(sent.text, **({"default_graph": graphs} if graphs else {}))
            return 200, {}, self.rewrite(results.serialize(format=ox.QueryResultsFormat.JSON))
        if sent.kind == "update":
            self.data.update(sent.text)
        else:
            self.data.load(
                sent.text, ox.RdfFormat.TURTLE, to_graph=ox.NamedNode(form["graph"][0]) if "graph" in form else None
            )
        return 200, {}, b""


@contextmanager
def mock():
    state = Mock()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            address = urlsplit(self.path)
            size = int(self.headers["Content-Length"])
            is_too_large = state.largest and size > state.largest
            if is_too_large and state.too_large is None:
                return
            body = self.rfile.read(size).decode()
            if is_too_large:
                self.send_error(state.too_large)
                return
            is_form = "urlencoded" in self.headers["Content-Type"]
            form = parse_qs(body if is_form else address.query)
            kind = next((name for name in ("query", "update") if name in form), "graph")
            if self.headers["Content-Type"].startswith("application/sparql-update"):
                kind = "update"
            sent = Sent(address.path, kind, form[kind][0] if is_form else body, self.headers, is_form)
            state.sent.append(sent)
            instead = state.answer(sent)
            status, headers, answer = (*instead, b"<html></html>") if instead else state.do(sent, form)
            with suppress(OSError):  # the client may have been killed
                self.send_response(status)
                for name, value in headers.items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(answer)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        state.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        yield state
        server.shutdown()


def wanting_digest(algorithm, password):
    """An `answer` that checks the response as RFC 7616 has it."""

    def hashed(*parts):
        return hashlib.new(algorithm.replace("-", ""), ":".join(parts).encode()).hexdigest()

    def answer(sent):
        scheme, _, rest = (sent.headers["Authorization"] or "").partition(" ")
        if scheme == "Digest":
            said = parse_keqv_list(parse_http_list(rest))
            secret, request = hashed(said["username"], "Some archive", password), hashed("POST", said["uri"])
            if said["response"] == hashed(secret, "n", said["nc"], said["cnonce"], "auth", request):
                return None
        return 401, {"WWW-Authenticate": f'Digest realm="Some archive", nonce="n", qop="auth", algorithm={algorithm}'}

    return answer
