import pytest
from support import item

import bianmu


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
