import pytest
from support import brief, cli, column, item, programme, rows, shot, stored_triples

import bianmu

AREA = "https://w3id.org/bianmu/vocab/area/"
IN_USE = f"SELECT ?code {{ ?area skos:inScheme <{AREA[:-1]}> ; skos:notation ?code }}"


def test_a_place_keeps_its_wording_and_only_areas_in_use_are_in_the_graph(catalog, write):
    catalog.load(write("a.txt", programme("地震", "空间范围：四川省阿坝州汶川县、英国伦敦、朝阳区")))
    within = "SELECT ?name ?area { ?place a bm:Place ; rdfs:label ?name OPTIONAL { ?place bm:within ?area } }"
    assert dict(rows(catalog, within)) == {
        "四川省阿坝州汶川县": AREA + "513221",
        "英国伦敦": AREA + "GB",
        "朝阳区": None,
    }
    assert column(catalog, IN_USE) == ["510000", "513200", "513221", "CN", "GB"]
    catalog.load(write("a.txt", programme("地震", "空间范围：四川")))
    assert column(catalog, IN_USE) == ["510000", "CN"]
    catalog.load(write("a.txt", programme("地震")))
    assert column(catalog, IN_USE) == []


def test_an_area_that_only_a_withheld_record_names_is_not_public(catalog, write):
    catalog.load(
        [write("a.txt", programme("甲", "空间范围：绵阳")), secret := write("b.txt", programme("乙", "空间范围：汶川"))]
    )
    catalog.withhold(secret)
    public = "\n".join(stored_triples(catalog, internal=False))
    assert "510700" in public and "513221" not in public and "513200" not in public
    before = stored_triples(catalog, internal=False), stored_triples(catalog)
    catalog.rebuild()
    assert (stored_triples(catalog, internal=False), stored_triples(catalog)) == before


def test_a_path_that_contradicts_itself_is_a_warning(write):
    report = bianmu.validate(write("a.txt", programme("募捐", "空间范围：广州市梅州市")))
    assert brief(report.findings) == [("warning", "place", "6.13.2")]
    as_a_point = bianmu.validate(write("b.txt", item("募捐", "空间范围：name=广州市梅州市; east=116.1; north=24.3")))
    assert ("warning", "place", "4.14.1") in brief(as_a_point.findings)


def test_the_question_finds_what_is_about_an_area_or_shot_there_and_not_what_was_published_there(catalog, write):
    classed = programme("蜀道", "分类法：广播电视节目资料分类法", "分类号：A1665 (71)")
    text = (
        programme("重建", "空间范围：绵阳市") + shot("废墟", "00:01:00:00", "00:00:10:00", "拍摄地点：汶川县") + classed
    )
    catalog.load([write("a.txt", text), write("b.txt", item("川剧", "出版者：某社", "出版地：成都"))])
    expected = {("重建", "空间范围", "绵阳市"), ("废墟", "拍摄地点", "汶川县"), ("蜀道", "分类号", "四川省")}
    for name in ("四川省", "四川", "510000", "Sichuan", "中國"):
        assert {row[:3] for row in rows(catalog, "in-area", area=name)} == expected
    assert [row[0] for row in rows(catalog, "in-area", area="阿坝州")] == ["废墟"]
    with pytest.raises(bianmu.UsageError, match=r"110105.*220104"):
        catalog.query("in-area", {"area": "朝阳区"})


@pytest.mark.slow
def test_nine_in_ten_real_places_resolve(catalog, real_exports):
    catalog.load(real_exports)
    places = rows(
        catalog, "SELECT ?name ?area { ?place a bm:Place ; rdfs:label ?name OPTIONAL { ?place bm:within ?area } }"
    )
    unresolved = sorted(name for name, area in places if area is None)
    assert unresolved == ["广州市中山市", "广州市梅州市"] and len(places) >= 20
    assert f"Places in an area: {len(places) - 2} of {len(places)}." in cli("status", "-c", catalog._folder).stdout
