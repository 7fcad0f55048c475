import io

import openpyxl
import pytest
from support import item, programme, shot
from web.clients import BROWSER, client_of, html_of

from bianmu.values.coverage import readable


def texts(page, path):
    return [" ".join(element.text_content().split()) for element in page.xpath(path)]


def test_a_hit_says_who_when_how_long_and_where(client):
    (hit,) = texts(html_of(client, "search", q="宇宙锋"), "//ol[@class='hits']/li")
    for said in ("李炳淑", "2002", "runs 00:12:10", "in 梨园千秋留芬芳 at 00:20:00:00"):
        assert said in hit


@pytest.mark.slow
def test_results_download_as_a_sheet_in_which_text_stays_text(catalog, write):
    catalog.load(write("a.txt", item("=1+1", "创建者：甲 责任方式：导演", "创建日期：1990") + item("另一部")))
    with client_of(catalog) as client:
        book = client.get("search", params={"from": "1990", "download": "xlsx"}).content
        assert "'=1+1" in client.get("search", params={"download": "csv"}).text
    header, row = openpyxl.load_workbook(io.BytesIO(book)).active.rows
    cells = {name.value: cell for name, cell in zip(header, row, strict=True)}
    assert (cells["Title"].value, cells["Title"].data_type) == ("=1+1", "s")
    assert (cells["Year"].value, cells["Credits"].value) == ("1990", "甲（导演）")


def test_the_home_pages_pictures_lead_to_as_many_records_as_they_show(client):
    page = html_of(client, "")
    assert texts(page, "//*[@class='tiles pictures']//h3")[0] == "By decade"
    for bar in page.xpath("//ul[@class='bars']/li")[::3]:
        found = client.get(bar.xpath(".//a/@href")[0], headers=BROWSER).text
        assert f">{bar.xpath('span')[-1].text} record" in found


def test_a_persons_years_and_colleagues(client):
    path = html_of(client, "resource/GX-0002").xpath("//a[text()='古月']/@href")[0].removeprefix("../")
    page = html_of(client, path)
    assert texts(page, "//*[@class='over-time']//title") == ["1989: 1", "2002: 4"]
    assert texts(page, "//ul[@class='bars']/li") == ["李俊4", "李前宽1"]


@pytest.mark.slow
def test_a_programme_with_many_shots_has_a_light_page_that_leads_to_each(catalog, write):
    shots = [shot(f"镜{n}", f"00:{n // 60:02}:{n % 60:02}:00", "00:00:01:00") for n in range(1250)]
    catalog.load(write("a.txt", programme("长片", "标识代码：L") + "".join(shots)))
    with client_of(catalog) as client:
        assert len(client.get("resource/L", headers=BROWSER).content) < 70_000
        pages = [html_of(client, "resource/L", page=number) for number in range(1, 14)]
        assert [title for page in pages for title in texts(page, "//ul[@class='parts']//a")] == [
            f"镜{n}" for n in range(1250)
        ]
        last_shot = html_of(client, "resource/L/shot-1249000")
        assert texts(last_shot, "//*[@class='timeline']//*[@aria-current]/title") == ["镜1249 00:20:49–00:20:50"]


@pytest.mark.parametrize(
    ("path", "status", "location"),
    [
        ("resource/GX-0001/", 308, "../../resource/GX-0001"),
        ("search/?q=a", 308, "../search?q=a"),
        ("vocab/", 308, "../vocab"),
        ("search?page=99", 303, "./search?page=3"),  # 55 records, 20 to a page
        ("vocab/role/director?page=1000000", 303, "../../vocab/role/director"),
    ],
)
def test_a_last_slash_and_a_page_past_the_end(client, path, status, location):
    response = client.get(path, headers=BROWSER)
    assert (response.status_code, response.headers["location"]) == (status, location)


@pytest.mark.parametrize("tag", ["zh-CN", "zh_TW", "ZH"])
def test_a_language_tag_with_a_region(client, tag):
    assert client.get("", params={"lang": tag}).headers["content-language"] == "zh"


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("name=解放战争; start=1946; end=1949", "解放战争（1946 – 1949）"),
        ("start=1946-06; scheme=W3C-DTF", "1946-06 –"),
        ("name=敦煌; east=94.66; north=40.14", "敦煌（40.14°N, 94.66°E）"),
        ("name=某地; east=1; north=2; elevation=3", "name=某地; east=1; north=2; elevation=3"),
        ("唐代", "唐代"),
    ],
)
def test_dcmis_notation_is_shown_in_words(written, shown):
    assert readable(written) == shown


def test_related_records_of_one_title_are_told_apart(client, examples):
    ((original,),) = examples.query('SELECT ?r { ?r bm:properTitle "雷雨" ; bm:year 1979 }')
    page = html_of(client, str(original).split("/", 3)[3])
    assert texts(page, "//*[@class='relations']/text") == ["has version · 1984", "has version · 1997"]
