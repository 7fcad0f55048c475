import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import rdflib
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from SPARQLWrapper import GET, JSON, POST, POSTDIRECTLY, URLENCODED, SPARQLWrapper
from support import item, stored_triples, visiting, wait_for

import bianmu

TITLE = 'SELECT ?t { ?r dcterms:title ?t FILTER(?t = "建国大业") }'
ENDLESS = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"


def ask(client, query, accept="text/csv"):
    return client.post("sparql", data={"query": query}, headers={"Accept": accept})


@pytest.mark.parametrize(("method", "how"), [(GET, URLENCODED), (POST, URLENCODED), (POST, POSTDIRECTLY)])
def test_sparqlwrapper_by_each_way_in(address, method, how):
    endpoint = SPARQLWrapper(address + "sparql", returnFormat=JSON)
    endpoint.setMethod(method)
    endpoint.setRequestMethod(how)
    endpoint.setQuery(TITLE)
    assert endpoint.queryAndConvert()["results"]["bindings"] == [{"t": {"type": "literal", "value": "建国大业"}}]


def test_rdflibs_store(address):
    graph = rdflib.Graph(SPARQLStore(address + "sparql"), identifier=rdflib.graph.DATASET_DEFAULT_GRAPH_ID)
    assert len(list(graph.subjects(rdflib.DCTERMS.title, rdflib.Literal("红楼梦")))) == 3


@pytest.mark.parametrize(
    ("accept", "media", "body"),
    [
        ("text/csv;q=0.5, application/sparql-results+xml", "application/sparql-results+xml", "<literal>建国大业<"),
        ("text/csv, */*;q=0.1", "text/csv", "t\r\n建国大业\r\n"),
        ("text/tab-separated-values", "text/tab-separated-values", '?t\n"建国大业"\n'),
        ("*/*", "application/sparql-results+json", '"value":"建国大业"'),
    ],
)
def test_results_by_accept(client, accept, media, body):
    response = ask(client, TITLE, accept)
    assert response.headers["content-type"].startswith(media) and body in response.text


@pytest.mark.parametrize(
    "media", ["text/turtle", "application/n-triples", "application/rdf+xml", "application/ld+json"]
)
def test_graphs_by_accept(client, media):
    response = ask(client, 'CONSTRUCT WHERE { ?r dcterms:title "建国大业" }', media)
    assert list(rdflib.Graph().parse(data=response.text, format=media).objects()) == [rdflib.Literal("建国大业")]


def test_the_service_describes_itself_and_allows_other_origins(client, address):
    response = client.get("sparql", headers={"Accept": "text/turtle", "Origin": "http://example.org"})
    assert rdflib.URIRef(address + "sparql") in set(rdflib.Graph().parse(data=response.text).objects())
    assert response.headers["access-control-allow-origin"] == "*"
    assert ask(client, TITLE, "image/png").status_code == 406


def test_another_dataset_is_never_taken_for_ours(client):
    assert ask(client, "SELECT ?s FROM <urn:none> { ?s ?p ?o }").text == "s\r\n"
    statuses = [
        client.get("sparql", params={"query": TITLE, "default-graph-uri": g}).status_code for g in ("urn:a", "")
    ]
    assert statuses == [400, 200]


def test_updates_are_refused(client, examples):
    before, update = stored_triples(examples), "DELETE WHERE { ?s ?p ?o }"
    responses = [
        ask(client, update),
        client.post("sparql", data={"update": update}),
        client.post("sparql", content=update, headers={"Content-Type": "application/sparql-update"}),
    ]
    assert [(r.status_code, "refused" in r.text) for r in responses] == [(400, True)] * 3
    assert stored_triples(examples) == before


@pytest.mark.parametrize(
    "pattern",
    [
        "SERVICE <URL> { ?s ?p ?o }",
        "sErViCe SILENT<URL>{?s ?p ?o}",
        "#\nSERVICE#\n<URL> { ?s ?p ?o }",
        "\\u0053ERVICE <URL> { ?s ?p ?o }",
        "VALUES ?e { <URL> } SERVICE ?e { ?s ?p ?o }",
        "FILTER(1<2)SERVICE<URL>{ ?s ?p ?o }",
        "FILTER EXISTS { SERVICE <URL> { ?s ?p ?o } }",
    ],
)
def test_service_is_refused_and_calls_nobody(client, pattern):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        query = f"SELECT * {{ {pattern.replace('URL', f'http://127.0.0.1:{listener.getsockname()[1]}/')} }}"
        assert ask(client, query).status_code == client.get("query", params={"query": query}).status_code == 400
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_the_word_service_is_allowed_as_text(client):
    assert ask(client, 'SELECT ?service { BIND("SERVICE <a> {}" AS ?service) }').text == "service\r\nSERVICE <a> {}\r\n"


@pytest.fixture(scope="module")
def limited(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limited")
    (folder / "a.txt").write_text(item("建国大业"), "utf-8")
    catalog = bianmu.Catalog(folder / "c")
    catalog.load(folder / "a.txt")
    settings = (
        "query_seconds=4\nquery_memory_mb=60\nquery_length=300\nresult_mb=0.1\nupload_mb=0.01\nworkers=2\nqueue=1"
    )
    with visiting(catalog, settings=settings) as client:
        yield client


def test_an_endless_join_is_stopped_while_others_get_answers(limited):
    answers = []
    with ThreadPoolExecutor() as pool:
        endless = pool.submit(ask, limited, ENDLESS)
        while not endless.done():
            answers.append((ask(limited, TITLE).text, endless.done()))
    assert endless.result().status_code == 503 and "query_seconds" in endless.result().text
    assert {text for text, _ in answers} == {"t\r\n建国大业\r\n"} and not answers[0][1]


@pytest.mark.parametrize(
    ("query", "setting"),
    [
        ("SELECT * { ?a ?b ?c . ?d ?e ?f } ORDER BY ?c", "query_memory_mb"),
        ("SELECT * { ?a ?b ?c }", "result_mb"),
        (TITLE + " " * 300, "query_length"),
        (TITLE + " " * 30_000, "query_length"),
    ],
    ids=range(4),
)
def test_each_limit_names_its_setting(limited, query, setting):
    response = ask(limited, query)
    assert response.status_code in (413, 503) and setting in response.text


@pytest.mark.parametrize("size", [20_000, 2_000_000])
def test_a_large_upload_is_refused(limited, size):
    response = limited.post("check", files={"file": ("a.txt", b"x" * size)})
    assert response.status_code == 413 and "upload_mb" in response.text


def test_a_full_queue_refuses(limited):
    with ThreadPoolExecutor(4) as pool:
        texts = [response.text for response in pool.map(lambda _: ask(limited, ENDLESS), range(4))]
    assert sorted("queue" in text for text in texts) == [False, False, False, True]


def test_answers_are_whole_all_through_loads_and_a_rebuild(catalog, write):
    def load(generation):
        catalog.load(write("a.txt", "".join(item(f"{generation}代{n}") for n in range(200))))

    load(0)
    count = "SELECT ?g (COUNT(*) AS ?n) { ?r a bm:Item ; dcterms:title ?t } GROUP BY (SUBSTR(?t, 1, 1) AS ?g)"
    seen, stop = set(), threading.Event()
    with visiting(catalog) as client, ThreadPoolExecutor() as pool:

        def keep_asking():
            while not stop.is_set():
                seen.add(ask(client, count).text.removeprefix("g,n").strip())
                assert client.get("api/search", params={"q": "代"}).json()["total"] == 200

        askers = [pool.submit(keep_asking) for _ in range(2)]
        try:
            wait_for(lambda: "0,200" in seen)
            load(1)
            catalog.rebuild()
            load(2)
            load(3)
            wait_for(lambda: "3,200" in seen or any(asker.done() for asker in askers))
        finally:
            stop.set()
        assert [asker.result() for asker in askers] == [None, None]
    assert seen <= {f"{generation},200" for generation in range(4)}
