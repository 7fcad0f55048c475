"""`query --endpoint`."""

import json
from decimal import Decimal

import pyoxigraph as ox
import pytest
import stores
from stores import OWNER
from support import cli, item

import bianmu
from bianmu.query import sparql
from bianmu.query.library import library
from bianmu.query.stores.addresses import addresses
from bianmu.query.stores.asking import ask_store
from bianmu.query.stores.credentials import DigestRequest, digest_header
from bianmu.store.snapshot import snapshot

MOST_ROWS = 500
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def virtuoso(tmp_path_factory, examples_folder):
    with stores.virtuoso(tmp_path_factory.mktemp("virtuoso"), MOST_ROWS) as store:
        done = cli("push", "-c", examples_folder, store.update_url, env=OWNER)
        assert done.returncode == 0, done.stderr
        yield store.query_url


def values(results):
    """Rows, with numbers by value, since stores spell them differently."""

    def value(term):
        numeric = isinstance(term, ox.Literal) and term.datatype.value.endswith(("#decimal", "#integer"))
        return Decimal(term.value) if numeric else sparql.plain(term)

    return [list(map(value, row)) for row in results]


@pytest.mark.long
@pytest.mark.parametrize("name", library())
def test_virtuoso_gives_the_embedded_stores_answer(virtuoso, examples_folder, name):
    text = library()[name].text
    with snapshot(examples_folder) as now:
        expected = values(sparql.run(now.store, text, base=now.base, internal=False))
    assert values(ask_store(virtuoso, lambda _: text, is_from_library=True).results) == expected


@pytest.mark.long
def test_a_result_that_virtuoso_cuts_short_is_an_error(virtuoso):
    query = "SELECT ?s { ?s skos:prefLabel ?o } LIMIT %d"
    whole = cli("query", query % (MOST_ROWS - 1), "--endpoint", virtuoso, "--format", "json")
    assert len(json.loads(whole.stdout)["results"]["bindings"]) == MOST_ROWS - 1
    cut = cli("query", query % (MOST_ROWS + 1), "--endpoint", virtuoso)
    assert (cut.returncode, cut.stdout) == (1, "") and "cut the result short" in cut.stderr


@pytest.mark.long
def test_virtuosos_answer_to_an_ask_is_true_or_false(virtuoso):
    asked = [
        cli("query", f"ASK {{ ?r bm:properTitle '{t}' }}", "--endpoint", virtuoso).stdout for t in ("红楼梦", "无")
    ]
    assert asked == ["true\n", "false\n"]


@pytest.mark.long
def test_a_wrong_password_is_reported(virtuoso, examples_folder):
    done = cli("push", "-c", examples_folder, virtuoso + "-auth", env=OWNER | {"BIANMU_PASSWORD": "wrong"})
    assert done.returncode == 1 and "BIANMU_PASSWORD" in done.stderr and "wrong" not in done.stderr


def test_a_query_is_sent_as_one_in_utf_8_whatever_its_comments_say():
    with stores.mock() as store:
        done = cli("query", '# films created in 1998\nSELECT ("雷雨" AS ?t) {}', "--endpoint", store.url + "/sparql")
    assert "雷雨" in done.stdout
    assert {(sent.kind, sent.headers["Content-Type"].endswith("charset=UTF-8")) for sent in store.sent} == {
        ("query", True)
    }


@pytest.mark.parametrize(
    ("given", "query", "update", "graphs"),
    [
        ("/update", "/query", "/update", "/store"),
        ("/ds/query", "/ds/query", "/ds/update", "/ds/data"),
        (
            "/repositories/av/statements",
            "/repositories/av",
            "/repositories/av/statements",
            "/repositories/av/rdf-graphs/service",
        ),
        (
            "/repositories/av/",
            "/repositories/av/",
            "/repositories/av/statements",
            "/repositories/av/rdf-graphs/service",
        ),
        ("/sparql-auth?x=1", "/sparql-auth?x=1", "/sparql-auth?x=1", "/sparql-graph-crud-auth?x=1"),
    ],
)
def test_a_stores_other_addresses_are_worked_out(given, query, update, graphs):
    found = addresses("http://store.example" + given)
    for path, tried in zip((query, update, graphs), found, strict=True):
        assert "http://store.example" + path in tried


def test_every_catalogue_in_a_store_is_asked_and_no_row_is_doubled(tmp_path, write):
    with stores.oxigraph(tmp_path) as store:
        for name in "ab":
            catalog = bianmu.Catalog(tmp_path / name)
            catalog.load(
                write(f"{name}.txt", item(f"雷雨{name}", "创建者：曹禺", "责任方式：编剧")),
                base=f"http://{name}.example/",
            )
            assert cli("push", "-c", catalog._folder, store.update_url).returncode == 0
        asked = cli("query", "person-works", "--param", "name=曹禺", "--endpoint", store.update_url, "--format", "csv")
        own = cli("query", "SELECT ?t { ?r bm:properTitle ?t }", "--endpoint", store.query_url, "--format", "csv")
    assert [line.split(",")[1::4] for line in asked.stdout.split()] == [
        ["title", "catalogue"],
        ["雷雨b", "http://b.example/"],
        ["雷雨a", "http://a.example/"],
    ]
    assert "雷雨a" in own.stdout and "雷雨b" in own.stdout and "2 catalogues" in own.stderr


@pytest.mark.parametrize(("query", "printed"), [('SELECT ("雷雨" AS ?t) {}', "t\n雷雨\n"), ("ASK {}", "true\n")])
def test_results_may_end_with_a_member_of_the_stores_own(query, printed):
    with stores.mock() as store:
        store.rewrite = lambda results: results[:-1] + b',"meta":{"query-time-ms":3,"result-size-total":1}}'
        whole = cli("query", query, "--endpoint", store.url + "/sparql", "--format", "csv")
        store.rewrite = lambda results: results[: results.index(b"}") + 6]
        cut = cli("query", query, "--endpoint", store.url + "/sparql")
    assert whole.stdout == printed
    assert cut.returncode == 1 and "did not answer with SPARQL results" in cut.stderr


@pytest.mark.long
@pytest.mark.parametrize("ending", ["", "-graph-crud", "-graph-crud-auth"])
def test_any_of_virtuosos_addresses_takes_a_push(virtuoso, examples_folder, ending):
    done = cli("push", "-c", examples_folder, virtuoso + ending, env=OWNER)
    assert "0 added, 0 removed" in done.stdout, done.stderr


def test_oxigraphs_address_for_graphs_takes_a_push(tmp_path, catalog, write):
    catalog.load(write("a.txt", item("雷雨")))
    with stores.oxigraph(tmp_path) as store:
        done = cli("push", "-c", catalog._folder, store.query_url.replace("/query", "/store"))
        assert done.returncode == 0, done.stderr
        assert store.graph(None) == stores.exported(catalog)


@pytest.mark.parametrize(
    ("algorithm", "response"),
    [
        ("MD5", "8ca523f5e9506fed4657c9700eebdbec"),
        ("SHA-256", "753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1"),
    ],
)
def test_the_digest_of_rfc_7616s_example(algorithm, response):
    challenge = {
        "realm": "http-auth@example.org",
        "qop": "auth, auth-int",
        "algorithm": algorithm,
        "nonce": "7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v",
    }
    answer = DigestRequest("GET", "/dir/index.html", 1, "f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ")
    assert f'response="{response}"' in digest_header(challenge, "Mufasa", "Circle of Life", answer)
