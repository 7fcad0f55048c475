from web.clients import HERE


def test_facets_narrow_a_search(client):
    found = client.get("api/search", params={"q": "红楼梦"}).json()
    assert set(found["facets"]) >= {"profile", "level", "class", "year", "language", "role"}
    counts = {facet["value"]: facet["count"] for facet in found["facets"]["profile"]}
    assert sum(counts.values()) == found["total"] and counts["gxgc"] == 1
    narrowed = client.get("api/search", params={"q": "红楼梦", "profile": "gxgc"}).json()
    assert [hit["iri"] for hit in narrowed["hits"]] == [HERE + "resource/GX-0001"]
