import pytest
from support import item, programme
from web.clients import client_of, html_of

import bianmu

AREA = "https://w3id.org/bianmu/vocab/area/"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("areas")
    catalog = bianmu.Catalog(folder / "catalog")
    texts = {
        "甲馆": programme("重建", "空间范围：绵阳市、汶川县", "首播日期：2009")
        + programme("雾都", "空间范围：英国伦敦"),
        "乙馆": item("重建", "发布日期：2009", "出版者：某社", "出版地：成都", "馆藏地：上海"),
    }
    for holder, text in texts.items():
        (folder / f"{holder}.txt").write_text(text, "utf-8")
        catalog.load(folder / f"{holder}.txt", holder=holder)
    with client_of(catalog) as client:
        yield client


def test_search_counts_a_record_once_under_each_area_that_it_lies_in(site):
    facet = site.get("api/search").json()["facets"]["area"]
    counts = {one["value"].removeprefix(AREA): one["count"] for one in facet}
    assert counts == {"CN": 2, "510000": 2, "510100": 1, "510700": 1, "513200": 1, "513221": 1, "GB": 1}
    assert [hit["title"] for hit in site.get("api/search", params={"area": AREA + "GB"}).json()["hits"]] == ["雾都"]
    assert [site.get("api/search", params={"area": area}).json()["total"] for area in ("四川", "510700")] == [2, 1]


def test_the_browser_leads_from_countries_down_to_records_and_places(site):
    assert html_of(site, "vocab/area").xpath("//main//li/a/text()") == ["China", "Sichuan", "United Kingdom"]
    page = html_of(site, "vocab/area/513221")
    assert page.xpath("//p[@class='crumbs']/a/text()") == ["Areas", "China", "Sichuan", "阿坝藏族羌族自治州"]
    assert page.xpath("//ul[@class='records']//a/text()") == ["重建"]
    place = html_of(site, page.xpath("//dd/a/@href")[0].lstrip("./"))
    assert place.xpath("//dd/a/text()")[:2] == ["汶川县", "阿坝藏族羌族自治州"]


def test_an_area_that_is_not_in_use_is_still_described(site):
    assert "法国" in site.get("vocab/area/FR.ttl").text
    assert site.get("vocab/area/HK").headers["location"].endswith("vocab/area/810000")
    assert site.get("vocab/area/999999").status_code == 404


def test_a_page_shows_who_else_holds_the_work(site):
    hit = site.get("api/search", params={"q": "重建", "holder": "甲馆"}).json()["hits"][0]
    page = html_of(site, hit["iri"].removeprefix("http://localhost:8000/"))
    assert page.xpath("//h2[@id='same-work']/following-sibling::ul[1]//a/text()") == ["乙馆", "重建"]
    void = site.get(".well-known/void.nt").text
    assert '#same-work> <http://rdfs.org/ns/void#triples> "2"' in void
