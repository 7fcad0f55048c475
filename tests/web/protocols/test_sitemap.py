from bianmu.web.protocols import sitemap


def test_the_sitemap_lists_every_record(client):
    assert client.get("sitemap.xml").text.count("/resource/") == 55


def test_a_long_sitemap_comes_in_parts(client, monkeypatch):
    monkeypatch.setattr(sitemap, "_RECORDS_PER_PART", 20)
    assert client.get("sitemap.xml").text.count("sitemap.xml?part=") == 3
    parts = [client.get("sitemap.xml", params={"part": number}) for number in range(3)]
    assert [part.text.count("/resource/") for part in parts] == [20, 20, 15]
    assert client.get("sitemap.xml", params={"part": 3}).status_code == 404
