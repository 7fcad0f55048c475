import json

import pytest
import rdflib
from support import programme, shot
from web.clients import client_of, html_of


@pytest.mark.parametrize(
    ("profile", "said"),
    [("schema", 'schema.org/name> "红楼梦"'), ("ebucoreplus", "ebucoreplus#"), ("nlc-video", "nlc-video")],
)
def test_a_record_in_another_profile(client, profile, said):
    assert said in client.get("resource/GX-0001.nt", params={"_profile": profile}).text
    assert said not in client.get("resource/GX-0001.nt").text


def test_segments_are_drawn_to_scale_and_listed_in_time_order(catalog, write):
    late = shot("后", "00:15:00:00", "00:03:00:00")
    early = shot("先", "00:03:00:00", "00:00:01:00")
    catalog.load(write("a.txt", programme("甲", "标识代码：A", duration="00:30:00:00") + late + early))
    with client_of(catalog) as client:
        page = html_of(client, "resource/A")
    bars = {(bar.get("x"), bar.get("width")) for bar in page.xpath("//*[@class='timeline']/a/svg")}
    assert bars == {("0.0%", "100.0%"), ("50.0%", "10.0%"), ("10.0%", "0.8%")}  # the last is widened, to be clicked
    assert page.xpath("//*[@class='parts']//a/text()") == ["先", "后"]


def test_the_markup_counts_from_the_works_start_and_has_only_iso_dates(catalog, write):
    dates = ["制作完成日期：20世纪50年代", "出版日期：1985-04"]
    on_tape = programme("甲", "标识代码：A", *dates).replace("入点：00:00:00:00", "入点：10:00:00:00")
    starts = {"先": "10:00:00:00", "后": "10:00:04:12", "别的时钟": "00:00:04:00"}
    clips = [shot(title, start, "00:00:04:00") for title, start in starts.items()]
    untimed = "正题名：乙\n层次：节目\n\n" + shot("不知何时", "10:00:04:00")
    catalog.load(write("a.txt", on_tape + "".join(clips) + untimed))

    def markup(client, path):
        return json.loads(html_of(client, path).findtext(".//script[@type='application/ld+json']"))

    with client_of(catalog) as client:
        whole = markup(client, "resource/A")
        parts = {part["name"]: part for part in whole["hasPart"]}
        later = markup(client, parts["后"]["url"].removeprefix("http://localhost:8000/"))
    offsets = {name: (part.get("startOffset"), part.get("endOffset")) for name, part in parts.items()}
    assert offsets == {"先": (0, 4), "后": (4.48, 8.48), "别的时钟": (None, None)}
    assert (later["startOffset"], later["isPartOf"]["url"]) == (4.48, whole["url"])
    assert (whole.get("dateCreated"), whole["datePublished"]) == (None, "1985-04")
    exported = catalog.graph(vocabulary="schema").objects(None, rdflib.SDO.startOffset)
    assert sorted(map(float, exported)) == [0, 4.48]
