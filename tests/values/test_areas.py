"""The codes are those of GB/T 2260 and ISO 3166."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bianmu.model.namespaces import SKOS
from bianmu.model.profiles import shipped_ontology
from bianmu.values.areas.area import code_of, find_area, full_name, lineage
from bianmu.values.areas.likeness import all_areas
from bianmu.values.areas.paths import placed


def pairs(text):
    return [tuple(pair.rsplit("=", 1)) for pair in text.replace("\n", "|").split("|") if pair.strip()]


EXACT = pairs("""四川省绵阳市=510700|四川省阿坝州汶川县=513221
绵阳=510700|汶川=513221|廣東省廣州市=440100|四川-成都=510100
中国江苏淮安=320800|北京朝阳=110105|长春朝阳区=220104|朝阳区（北京）=110105|[北京]=110000|北京市市辖区东城区=110101
广西省桂林=450300|内蒙古呼和浩特=150100|北川县=510726|吉林=220000|吉林省吉林=220200|海南=460000|青海海南=632500
西安=610100|长沙=430100|杭州西湖=330106|陕西乾县=610424|神农架=429021|随州市=421300|四川省境内=510000|绵阳市四川省=510700
中国大陆=CN|香港=810000|中国香港=810000|HK=810000|台灣=710000|法国=FR|France=FR|FR=FR|CHN=CN|CN-51=510000|510700=510700
義大利=IT|印度尼西亚=ID|美国关岛=GU|Sichuan=510000""")
FORMER = pairs("""襄樊市=420600|襄樊=420600|大庸市=430800|昌平县=110114|绵阳地区=510700|四川省绵阳市绵竹县=510683
四川省重庆市=500000|广东省海口市=460100|涪陵市=500102|眉山市=511400|崇文区=110103|安徽省巢湖市庐江县=340124|北平=110000
安徽省巢湖市无为县=340281|湖北省襄樊市随州市=421300|河北省天津市=120000|新疆伊犁州塔城地区=654200
苏联=SUHH|西德=DE|捷克斯洛伐克=CSHH""")
WITHIN = pairs("""英国伦敦=GB|苏格兰=GB
法国巴黎西郊布伦森林=FR|中国北京天安门广场=110000|汶川映秀镇=513221|上海南京路=310000
北京朝阳门=110000|广东省中山纪念堂=440000|江苏省鼓楼区=320000|台湾台北市中山区=710000|香港南区=810000|韩国广州市=KR
北京人民大会堂=110000|法国里昂=FR|越南河内=VN|纽约曼哈顿=US|台北故宫博物院=710000|周口店遗址=110111
敦煌莫高窟=620982|四川汶川映秀=513221|美国乔治亚=US
成都市高新区=510100|Chengdu, Sichuan, China=510000|US-CA=US""")


@pytest.mark.parametrize(("place", "code"), EXACT + FORMER)
def test_a_place_that_is_an_area(place, code):
    assert placed(place)[:2] == (code, True)


@pytest.mark.parametrize(("place", "code"), WITHIN)
def test_a_place_that_lies_in_an_area(place, code):
    assert placed(place)[:2] == (code, False)


@pytest.mark.parametrize(
    "place",
    [
        *"朝阳 朝阳区 鼓楼区 西湖 中山 刚果 伊瓜苏瀑布 明镜胡同 南京路 中山公园 印度洋 日本海 台湾海峡".split(),
        *"东海 南海 太湖 松花江 泰山 大兴安岭 大兴安岭林场 玉林小区 蒙古草原 沈阳军区 TV".split(),
        *"北京师范大学珠海分校 苏联美国 中国大陆/香港 北京-上海".split(),
        *"马里兰州 约旦河西岸 蒙古包 朝鲜半岛 美国驻华大使馆 中国南极长城站 江苏和浙江 北京等地 北京? 西区 BJ".split(),
        *("New Mexico", "Atlanta, Georgia", "999999", "", "四川" * 200),
    ],
)
def test_a_place_that_fits_several_areas_or_none_is_unresolved_without_a_warning(place):
    assert (placed(place).code, placed(place).outside) == ("", ())


@pytest.mark.parametrize(
    ("place", "outside"),
    [
        ("广州市梅州市", ("441400", "440100")),
        ("山西省西安市", ("610100", "140000")),
        ("四川广州", ("440100", "510000")),
        ("四川省成都市汶川县", ("513221", "510100")),
        ("美国北京市", ("110000", "US")),
    ],
)
def test_a_path_that_contradicts_itself(place, outside):
    assert (placed(place).code, placed(place).outside) == ("", outside)


def test_an_area_lies_in_wider_ones():
    assert [area.code for area in lineage("513221")] == ["513221", "513200", "510000", "CN"]
    assert [area.code for area in lineage("110105")] == ["110105", "110000", "CN"]
    assert find_area("510000")[1:3] == ("四川省", "Sichuan")
    assert find_area("FR")[1:4] == ("法国", "France", "")
    assert find_area("110103").until == 2010
    assert [find_area(code) for code in ("110100", "HK", "EU", "510200", "", "²")] == [None] * 6


@pytest.mark.slow
def test_every_present_area_is_found_by_its_full_name():
    present = [area for area in all_areas() if not any(one.until for one in lineage(area.code))]
    assert len(present) > 3300
    missed = [area.zh for area in present if placed(full_name(area.code)).code != area.code]
    assert missed == ["黑山"]  # Montenegro, and a county in Liaoning


def test_each_subdivision_matches_an_area_that_exists():
    ontology = shipped_ontology()
    matched = {iri.rpartition("/")[2]: ontology.value(iri, SKOS + "exactMatch") for iri in ontology.about}
    codes = {name: code_of(iri) for name, iri in matched.items() if code_of(iri)}
    assert all(map(find_area, codes.values()))
    assert [codes[name] for name in ("china-71", "china-658", "world-565", "world-2")] == [
        "510000",
        "810000",
        "FR",
        "CN",
    ]
    assert sum(name.startswith("china-") for name in codes) == 34


@given(st.lists(st.sampled_from([*"省市县区()[]- ,路", "四川", "朝阳", "中国", "CN", "北京", "香港", "苏联", "吉林"])))
def test_any_text_gives_an_area_that_exists_or_none(pieces):
    placing = placed("".join(pieces))
    assert all(map(find_area, filter(None, (placing.code, *placing.candidates))))
