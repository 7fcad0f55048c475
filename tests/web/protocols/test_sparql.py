import socket

import pytest
import rdflib
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from SPARQLWrapper import GET, JSON, POST, POSTDIRECTLY, URLENCODED, SPARQLWrapper
from support import stored_triples
from web.clients import TITLE_QUERY, ask

pytestmark = pytest.mark.slow  # queries run in worker processes


@pytest.mark.parametrize(("method", "how"), [(GET, URLENCODED), (POST, URLENCODED), (POST, POSTDIRECTLY)])
def test_sparqlwrapper_by_each_way_in(address, method, how):
    endpoint = SPARQLWrapper(address + "sparql", returnFormat=JSON)
    endpoint.setMethod(method)
    endpoint.setRequestMethod(how)
    endpoint.setQuery(TITLE_QUERY)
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
    response = ask(client, TITLE_QUERY, accept)
    assert response.headers["content-type"].startswith(media) and body in response.text


@pytest.mark.parametrize(
    "media", ["text/turtle", "application/n-triples", "application/rdf+xml", "application/ld+json"]
)
def test_graphs_by_accept(client, media):
    response = ask(client, 'CONSTRUCT WHERE { ?r dcterms:title "建国大业" }', media)
    assert list(rdflib.Graph().parse(data=response.text, format=media).objects()) == [rdflib.Literal("建国大业")]


def test_the_service_describes_itself_and_allows_other_origins(client):
    response = client.get("sparql", headers={"Accept": "text/turtle", "Origin": "http://example.org"})
    assert rdflib.URIRef("http://testserver/sparql") in set(rdflib.Graph().parse(data=response.text).objects())
    assert response.headers["access-control-allow-origin"] == "*"
    assert ask(client, TITLE_QUERY, "image/png").status_code == 406


def test_another_dataset_is_never_taken_for_ours(client):
    assert ask(client, "SELECT ?s FROM <urn:none> { ?s ?p ?o }").text == "s\r\n"
    assert client.get("sparql", params={"query": TITLE_QUERY, "default-graph-uri": "urn:a"}).status_code == 400
    assert client.get("sparql", params={"query": TITLE_QUERY, "default-graph-uri": ""}).status_code == 200


def test_updates_are_refused(client, examples):
    before = stored_triples(examples)
    update = "DELETE WHERE { ?s ?p ?o }"
    responses = [
        ask(client, update),
        client.post("sparql", data={"update": update}),
        client.post("sparql", content=update, headers={"Content-Type": "application/sparql-update"}),
    ]
    for response in responses:
        assert response.status_code == 400
        assert "refused" in response.text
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
        for response in (ask(client, query), client.get("query", params={"query": query})):
            assert response.status_code == 400
            assert "SERVICE is refused" in response.text
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_the_word_service_is_allowed_as_text(client):
    assert ask(client, 'SELECT ?service { BIND("SERVICE <a> {}" AS ?service) }').text == "service\r\nSERVICE <a> {}\r\n"
