"""What a visitor sees of records that are withheld, that have moved, or whose catalogue is damaged."""

import gzip

import pytest
from support import item, programme, sheet, shot
from web.clients import BROWSER, HERE, ask, checked_links, client_of

WORDS = ("绝密", "接头", "线人", "暗号", "内参", "密库", "K123456", "1976")
SECRET = programme(
    "绝密",
    "标识代码：S",
    "首播日期：1976-01-01",
    "参考：公开",
    "系列题名：丛",
    "栏目名称：内参",
    "关键词：共用 暗号",
    "主题人物：线人",
    "分类法：广播电视节目资料分类法\n分类号：K123456",
) + shot("接头")
OPEN = programme("公开", "标识代码：P", "系列题名：丛", "关键词：共用") + shot("明") + shot("接头二", "00:02:00:00")
LIST = {"verb": "ListRecords", "metadataPrefix": "oai_dc"}


@pytest.fixture
def withheld(catalog, write):
    catalog.load(write("open.txt", OPEN))
    catalog.load(path := write("secret.txt", SECRET), holder="密库")
    catalog.withhold(path)
    catalog.withhold(HERE + "resource/P/shot-120000")
    catalog.load(write("secret.txt", SECRET + programme("绝密续集", "标识代码：NEVER")))
    return catalog


def everything_served(client):
    """The text of the pages about the catalogue's own IRIs, of all that they link to there, and of the listings."""
    starts = ["", "search", "api/search", "vocab/gyz199/K", "sitemap.xml", ".well-known/void", "resource/P"]
    waiting = [client.base_url.join(path) for path in starts]
    texts = {}
    while waiting:
        address = waiting.pop()
        if address not in texts:
            response = client.get(address, headers=BROWSER)
            texts[address] = response.text
            linked = (address.join(link).copy_with(fragment=None) for link in checked_links(response))
            waiting += [one for one in linked if one.path.startswith(("/resource/", "/agent/", "/term/", "/place/"))]
    more = [client.get("oai", params=LIST).text, gzip.decompress(client.get("dump.nt.gz").content).decode()]
    return "\n".join(
        [*texts.values(), *more, ask(client, "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }").text]
    )


@pytest.mark.long
def test_no_route_shows_them_unless_the_server_is_internal(withheld):
    with client_of(withheld) as client:
        served = everything_served(client)
    assert [word for word in (*WORDS, "NEVER") if word in served] == []
    with client_of(withheld, internal=True) as client:
        served = everything_served(client)
        assert client.get("resource/S", headers=BROWSER).status_code == 200
    assert [word for word in WORDS if word not in served] == []


def test_they_are_not_counted_and_harvesters_see_them_deleted(withheld):
    with client_of(withheld) as client:
        assert client.get("health").json()["records"] == client.get("api/search").json()["total"] == 2
        statuses = [client.get(f"resource/{slug}").status_code for slug in ("S", "S/shot-60000", "NEVER")]
        assert statuses == [410, 410, 404]
        assert client.get("oai", params=LIST).text.count('status="deleted"') == 3
        withheld.withhold(withheld._folder.with_name("secret.txt"), lift=True)
        assert client.get("oai", params=LIST).text.count('status="deleted"') == 1
        assert client.get("resource/NEVER").status_code == 200


def test_a_twin_redirects_to_the_first_iri(catalog, write, tmp_path):
    catalog.load(old := write("in/a.csv", sheet("id,题名,摘要", "007,甲,旧", "008,乙,一")))
    catalog.load(write("in/b.csv", sheet("id,题名,摘要", "007,甲,新", "008,乙,一")))
    old.unlink()
    catalog.load(tmp_path / "in")
    with client_of(catalog) as client:
        moved = client.get("resource/007-2.ttl")
        assert (moved.status_code, moved.headers["location"]) == (301, "../resource/007.ttl")
        catalog.withhold(HERE + "resource/007-2")
        assert [client.get(f"resource/{slug}").status_code for slug in ("007", "007-2")] == [410, 410]


def test_a_page_shows_both_holders_holdings(catalog, write):
    for holder, number in (("甲馆", "A/1"), ("乙馆", "B/1")):
        catalog.load(write(f"{holder}.txt", item("雷雨", "标识符：D", f"索取号：{number}")), holder=holder)
    with client_of(catalog) as client:
        page = client.get("resource/D", headers=BROWSER).text
    assert [word for word in ("甲馆", "A/1", "乙馆", "B/1") if word not in page] == []


@pytest.mark.parametrize("content", [b"", b"x" * 8192])
def test_health_tells_of_a_damaged_database(catalog, write, content):
    catalog.load(write("a.txt", item("甲")))
    with client_of(catalog) as client:
        (catalog._folder / "catalog.sqlite").write_bytes(content)
        health = client.get("health")
    assert (health.status_code, "damaged or empty" in health.json()["detail"]) == (503, True)
    assert str(catalog._folder) not in health.text
