import pytest
import rdflib
from web.clients import BROWSER, HERE


def test_each_syntax_says_the_same(client):
    graphs = []
    for suffix, media_type in [
        ("ttl", "text/turtle"),
        ("jsonld", "application/ld+json"),
        ("rdf", "application/rdf+xml"),
    ]:
        response = client.get("resource/GX-0001", headers={"Accept": f"text/html;q=0.2, {media_type}"})
        assert response.content == client.get(f"resource/GX-0001.{suffix}").content
        assert "Accept" in response.headers["vary"]
        assert "GX-0001.nt" in response.headers["link"]
        graphs.append(set(rdflib.Graph().parse(data=response.text, format=media_type)))
    turtle, json_ld, rdf_xml = graphs
    assert turtle == json_ld == rdf_xml
    assert (rdflib.URIRef(HERE + "resource/GX-0001"), rdflib.DCTERMS.title, rdflib.Literal("红楼梦")) in turtle


@pytest.mark.parametrize("media_type", ["text/turtle", "application/ld+json", "application/rdf+xml"])
def test_each_representation_is_cached_apart(client, media_type):
    tag = client.get("resource/GX-0001", headers={"Accept": media_type}).headers["etag"]
    again = {"If-None-Match": tag}
    assert client.get("resource/GX-0001", headers=again | {"Accept": media_type}).status_code == 304
    assert client.get("resource/GX-0001", headers=again | BROWSER).status_code == 200
