from urllib.parse import urljoin

import pytest
from support import item, programme
from web.clients import BROWSER, TITLE_QUERY, ask, checked_links, client_of


def test_under_a_sub_path_and_as_the_catalogue_changes(catalog, write):
    base = "https://archive.example/av/"
    catalog.load(write("a.txt", programme("甲", "系列题名：丛", "标识代码：A")), base=base)
    ((series,),) = catalog.query("SELECT ?s { ?s a bm:Series }")
    with client_of(catalog) as client:
        for path in ("av/resource/A", "resource/A"):
            response = client.get(path, headers=BROWSER)
            links = [urljoin(base + "resource/A", link) for link in checked_links(response)]
            assert str(series) in links
            assert all(link.startswith(base) for link in links if "archive.example" in link)
        assert client.get("av").headers["location"] == "./av/"
        assert f"<baseURL>{base}oai<" in client.get("av/oai?verb=Identify").text
        assert "Disallow: /av/search" in client.get("robots.txt").text

        catalog.load(write("b.txt", item("丛", "标识符：B", level="集合")))
        assert client.get(series.removeprefix(base), follow_redirects=True).url.path == "/resource/B"

        catalog.remove(base + "resource/A")
        assert [client.get(f"resource/{name}").status_code for name in "ABC"] == [410, 200, 404]


@pytest.fixture
def limited(catalog, write):
    catalog.load(write("a.txt", item("甲")))
    with client_of(catalog, settings="query_length=300\nupload_mb=0.01") as client:
        yield client


@pytest.mark.parametrize(("padding", "problem"), [(300, "The query is too long"), (30_000, "The request is too long")])
def test_a_long_query_is_refused(limited, padding, problem):
    response = ask(limited, TITLE_QUERY + " " * padding)
    assert response.status_code == 413
    assert f"{problem}: the limit is query_length = 300" in response.text


@pytest.mark.parametrize("size", [20_000, 2_000_000])
def test_a_large_upload_is_refused(limited, size):
    response = limited.post("check", files={"file": ("a.txt", b"x" * size)})
    assert response.status_code == 413 and "upload_mb" in response.text
