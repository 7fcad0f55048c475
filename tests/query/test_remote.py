import json
import shutil
import threading
from decimal import Decimal
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qs

import pyoxigraph as ox
import pytest
from support import EXAMPLES, cli, free_port, item, running, stored_triples, wait_for

import bianmu
from bianmu.query import push, remote, sparql
from bianmu.query.export import triples
from bianmu.query.library import library
from bianmu.store.snapshot import snapshot

OWNER = {"BIANMU_USER": "dba", "BIANMU_PASSWORD": "dba"}  # what a new Virtuoso database starts with
MOST_ROWS = 500
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def virtuoso(tmp_path_factory, examples_folder):
    """A scratch Virtuoso on loopback, with the examples pushed to it."""
    if not shutil.which("virtuoso-t"):
        pytest.skip("needs Virtuoso (Debian: virtuoso-opensource-7-bin)")
    folder, port = tmp_path_factory.mktemp("virtuoso"), free_port()
    (folder / "virtuoso.ini").write_text(
        "[Database]\nDatabaseFile = v.db\nTransactionFile = v.trx\nErrorLogFile = v.log\nxa_persistent_file = v.pxa\n"
        f"[Parameters]\nServerPort = 127.0.0.1:{free_port()}\nDisableUnixSocket = 1\n"
        f"[HTTPServer]\nServerPort = 127.0.0.1:{port}\nServerThreads = 5\n[SPARQL]\nResultSetMaxRows = {MOST_ROWS}\n"
    )
    with running(["virtuoso-t", "+foreground"], folder / "out.log", cwd=folder):
        wait_for(lambda: "Server online" in (folder / "out.log").read_text())
        url = f"http://127.0.0.1:{port}/sparql"
        done = cli("push", "-c", examples_folder, url + "-auth", env=OWNER)
        assert done.returncode == 0, done.stderr
        yield url


def values(results):
    """Rows, with numbers by value, since stores spell them differently."""

    def value(term):
        numeric = isinstance(term, ox.Literal) and term.datatype.value.endswith(("#decimal", "#integer"))
        return Decimal(term.value) if numeric else sparql.plain(term)

    return [list(map(value, row)) for row in results]


@pytest.mark.parametrize("name", library())
def test_virtuoso_gives_the_embedded_stores_answer(virtuoso, examples_folder, name):
    text = library()[name].text
    with snapshot(examples_folder) as now:
        expected = values(sparql.run(now.store, text, base=now.base, internal=False))
    assert values(remote.Endpoint(virtuoso).query(text)) == expected


def test_a_result_that_virtuoso_cuts_short_is_an_error(virtuoso):
    query = "SELECT ?s { ?s skos:prefLabel ?o } LIMIT %d"
    whole = cli("query", query % (MOST_ROWS - 1), "--endpoint", virtuoso, "--format", "json")
    assert len(json.loads(whole.stdout)["results"]["bindings"]) == MOST_ROWS - 1
    cut = cli("query", query % (MOST_ROWS + 1), "--endpoint", virtuoso)
    assert (cut.returncode, cut.stdout) == (1, "") and "cut the result short" in cut.stderr


def test_a_second_push_to_virtuoso_carries_removals(virtuoso, catalog, write):
    graph = "urn:test:second"

    def titles():
        assert cli("push", "-c", catalog._folder, virtuoso + "-auth", "--graph", graph, env=OWNER).returncode == 0
        endpoint = remote.Endpoint(virtuoso)
        assert endpoint.count(f"GRAPH <{graph}> {{ ?s ?p ?o }}") == len(stored_triples(catalog, internal=False))
        return values(
            endpoint.query(f"SELECT ?t {{ GRAPH <{graph}> {{ ?r a bm:Item; dcterms:title ?t }} }} ORDER BY ?t")
        )

    catalog.load([write("a.txt", item("甲")), write("b.txt", item('乙"\\'))])
    try:
        assert titles() == [['乙"\\'], ["甲"]]
        catalog.remove(write("b.txt", ""))
        assert titles() == [["甲"]]
    finally:
        with pytest.MonkeyPatch.context() as patch:
            for name, value in OWNER.items():
                patch.setenv(name, value)
            remote.Endpoint(virtuoso + "-auth").send(f"CLEAR GRAPH <{graph}>")


def test_a_wrong_password_is_reported(virtuoso, examples_folder):
    done = cli("push", "-c", examples_folder, virtuoso + "-auth", env=OWNER | {"BIANMU_PASSWORD": "wrong"})
    assert done.returncode == 1 and "BIANMU_PASSWORD" in done.stderr and "wrong" not in done.stderr


@pytest.fixture
def store(monkeypatch):
    """A SPARQL store on loopback that wants a token, and fails the requests that `fails` picks."""
    state = SimpleNamespace(data=ox.Store(), fails=lambda text: False)

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            ((kind, (text,)),) = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode()).items()
            status = 401 if self.headers["Authorization"] != "Bearer key" else 503 if state.fails(text) else 200
            body = b""
            if status == 200 and kind == "update":
                state.data.update(text)
            elif status == 200:
                body = state.data.query(text).serialize(format=ox.QueryResultsFormat.JSON)
            self.send_response(status)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    def push_catalog(catalog):
        with snapshot(catalog._folder) as now:
            return push.push(triples(now.store, internal=False), url, None, now.base, lambda _: None)

    monkeypatch.setenv("BIANMU_TOKEN", "key")
    monkeypatch.setattr(remote, "_PAUSES", (0, 0))
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        url, state.push = f"http://127.0.0.1:{server.server_port}/", push_catalog
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield state
        server.shutdown()


def held(store):
    return sorted(str(quad.triple) for quad in store.data if ".well-known/genid" not in str(quad))


def public(catalog):
    return [line for line in stored_triples(catalog, internal=False) if "_:" not in line]


def test_passing_faults_are_retried_and_nothing_internal_is_sent(store, examples):
    turns = iter(range(1000))
    store.fails = lambda _: next(turns) % 3 == 0
    assert store.push(examples).graph is None
    assert held(store) == public(examples)
    assert "KF-0001" in (EXAMPLES / "gxgc.txt").read_text("utf-8") and "KF-0001" not in "".join(held(store))


def test_a_failed_push_leaves_the_old_data_and_can_be_run_again(store, catalog, write):
    catalog.load(write("a.txt", item("甲")))
    store.push(catalog)
    before = set(store.data)
    catalog.load(write("a.txt", item("乙")))
    store.fails = lambda text: '"乙"' in text
    with pytest.raises(bianmu.CatalogError, match="503"):
        store.push(catalog)
    assert set(store.data.quads_for_pattern(None, None, None, ox.DefaultGraph())) == before
    store.fails = lambda _: False
    store.push(catalog)
    assert held(store) == public(catalog)


def test_someone_elses_default_graph_is_left_alone(store, examples):
    store.data.update("INSERT DATA { <urn:a> <urn:b> <urn:c> }")
    assert store.push(examples).graph == "http://localhost:8000/"
    assert store.data.query("ASK { <urn:a> <urn:b> <urn:c> }")
