import pytest
from support import item, programme, sheet, shot

import bianmu
from bianmu.query.search.context import highlighted
from bianmu.query.search.ordering import Order
from bianmu.query.search.results import Results, Search
from bianmu.store import database
from bianmu.store.facets import Facet


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    folder = tmp_path_factory.mktemp("search")
    records = [
        item("春晚", "摘要：开场是一段京剧，随后下起小雨"),
        item("现代京剧选段"),
        item("北京 剧场"),
        item("紅樓夢", "创建者：Danny Boyle 责任方式：导演", "语种：粤语", "发布日期：1989-01-01"),
        "规范：gxgc\n正题名：入库\n分类号：J38\n库房编号：绝密柜\n",
    ]
    (folder / "a.txt").write_text("".join(records), "utf-8")
    catalog = bianmu.Catalog(folder / "c")
    catalog.load(folder / "a.txt")
    return lambda text: [hit.title for hit in catalog.search(text)]


@pytest.mark.parametrize(
    ("text", "titles"),
    [
        ("京剧", ["现代京剧选段", "春晚"]),
        ("京劇", ["现代京剧选段", "春晚"]),
        ("雨", ["春晚"]),
        ("京剧 小雨", ["春晚"]),
        ("红楼梦", ["紅樓夢"]),
        ("ＢＯＹ", ["紅樓夢"]),
        ("粤语 导演 1989", ["紅樓夢"]),
        ("电视剧", ["入库"]),
        ("绝密", []),
        ('"春晚* (', ["春晚"]),
        ("春晚 OR 入库", []),
    ],
)
def test_what_is_found_and_in_what_order(found, text, titles):
    assert found(text) == titles


def searched(catalog, text="", offset=0, limit=10_000, facet=Facet.YEAR, **more):
    """The total, one facet's counts, and one page."""
    with database.reading(catalog._folder) as db:
        results = Results(db, Search(text, **more))
        return results.total, dict(results.counts(facet)), list(results.page(offset, limit))


def titles_of(catalog, text="", **more):
    return [listed.hit.title for listed in searched(catalog, text, **more)[2]]


@pytest.fixture(scope="module")
def films(tmp_path_factory):
    folder = tmp_path_factory.mktemp("films")
    records = [
        item("开国大典", "创建日期：1989", "创建者：曾志伟"),
        item("大典", "创建日期：2001", "摘要：先说别的。再说开国的经过！然后结束。", "类型：纪录片"),
        item("阿诗玛", "创建日期：1964", "主题：开国"),
        item("重庆谈判", "创建者：单田芳"),
        item("西安事变", "创建日期：1981", "摘要：Nothing about kaiguodadian."),
    ]
    (folder / "a.txt").write_text("".join(records), "utf-8")
    catalog = bianmu.Catalog(folder / "c")
    catalog.load(folder / "a.txt")
    return catalog


@pytest.mark.parametrize(
    ("text", "titles"),
    [
        ("开国", ["开国大典", "阿诗玛", "大典"]),  # a title, a subject, a description
        ("大典 开国", ["开国大典", "大典"]),
        ("kaiguodadian", ["开国大典", "西安事变"]),
        ("kai guo Dà Diǎn", ["开国大典"]),
        ("开国dadian", ["开国大典"]),
        ("kaiguodad", ["开国大典", "西安事变"]),
        ("kaiguodadian2", []),
        ("kgdd", ["开国大典"]),
        ("dadian", ["大典", "开国大典"]),
        ("dd", ["大典"]),
        ("zengzhiwei", ["开国大典"]),
        ("shantianfang", ["重庆谈判"]),
        ("chongqing", ["重庆谈判"]),
        ("xianshibian", ["西安事变"]),
        ("jingguo", []),  # a description has no pinyin
    ],
)
def test_weights_and_pinyin(films, text, titles):
    assert titles_of(films, text) == titles


@pytest.mark.parametrize(
    ("asked", "titles"),
    [
        ({"order": Order.TITLE}, ["阿诗玛", "重庆谈判", "大典", "开国大典", "西安事变"]),
        ({"order": Order.NEWEST}, ["大典", "开国大典", "西安事变", "阿诗玛", "重庆谈判"]),
        ({"order": Order.OLDEST}, ["阿诗玛", "西安事变", "开国大典", "大典", "重庆谈判"]),
        ({"first_year": 1964, "last_year": 1981}, ["阿诗玛", "西安事变"]),
        ({"filters": {Facet.DECADE: ["1980"]}}, ["开国大典", "西安事变"]),
    ],
)
def test_orders_and_years(films, asked, titles):
    assert titles_of(films, **asked) == titles


def test_a_hit_has_a_sentence_whatever_was_found(films):
    assert films.search("经过")[0].snippet == "再说开国的经过！然后结束。"
    assert films.search("纪录片")[0].snippet == "类型：纪录片　先说别的。再说开国的经过！然后结束。"


def test_pinyin_is_marked_in_its_characters():
    assert highlighted("《開國大典》", "dadian", spelt=True) == [("《開國", False), ("大典", True), ("》", False)]


@pytest.mark.slow
def test_counts_and_pages_cover_every_match(catalog, write):
    lines = [f"山{number},{1990 + number % 3},N{number}" for number in range(2400)]
    catalog.load(write("a.csv", sheet("题名,创建日期,标识符", *lines)))
    for order in Order:
        total, years, everything = searched(catalog, "山", order=order)
        assert (total, years) == (2400, {"1990": 800, "1991": 800, "1992": 800})
        assert len({listed.hit.iri for listed in everything}) == 2400
        for offset in (0, 95, 790, 2390):
            assert searched(catalog, "山", offset, 20, order=order)[2] == everything[offset : offset + 20]


def test_a_segment_has_its_programmes_year_as_that_changes(catalog, write):
    def news(year):
        return programme("新闻", f"首播日期：{year}-05-01", "标识代码：N") + shot(
            "内", "00:01:00:00", "00:00:10:00", "景别：特写"
        )

    catalog.load(
        write("shots.txt", "规范：gyt\n" + shot("外", "00:02:00:00", "00:00:05:00", "组成部分：新闻")), holder="甲台"
    )
    assert searched(catalog)[1] == {}
    for year in ("1998", "2005"):
        catalog.load(write("news.txt", news(year)))
        assert searched(catalog)[1] == {year: 3}
    (listed,) = searched(catalog, filters={Facet.HOLDER: ["甲台"]})[2]
    assert (listed.hit.year, listed.programme.title, listed.start, listed.seconds) == (2005, "新闻", "00:02:00:00", 5)
    assert list(searched(catalog, facet=Facet.SHOT_SIZE)[1].values()) == [1]
    catalog.withhold(catalog._folder.parent / "news.txt")
    assert searched(catalog, facet=Facet.HOLDER)[:2] == (0, {})
