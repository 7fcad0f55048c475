import pytest

from bianmu.model.errors import CatalogError
from bianmu.web.pool import Pool


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_the_query_and_check_pages_name_no_path_on_the_server(client, monkeypatch, lang):
    def fail(*_):
        raise CatalogError("the graph in /srv/private is damaged", "/srv/private 中的图数据损坏")

    monkeypatch.setattr(Pool, "run", fail)
    queried = client.get("query", params={"query": "ASK {}", "lang": lang})
    checked = client.post("check", params={"lang": lang}, files={"file": ("a.txt", b"a")})
    for response in (queried, checked):
        assert response.status_code == 503
        assert "bianmu status" in response.text
        assert "/srv/private" not in response.text
