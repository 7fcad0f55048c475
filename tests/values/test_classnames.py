import pytest
from parsing import extras, rules, typed

from bianmu.formats.sources import Options, Source, read_source
from bianmu.values.reading import leaves, read_values

GYZ = "广播电视节目资料分类"
CLC = "中国图书馆图书分类"


def _name(group, name, number=""):
    text = f"规范：gxgc\n正题名：甲\n{group}.分类名：{name}\n" + (f"{group}.分类号：{number}" if number else "")
    (record,) = read_source(Source("a.txt", text.encode()), Options())
    return next(reading.typed for reading in leaves(read_values(record)) if reading.element.label == "分类名")


@pytest.mark.parametrize(
    ("group", "name", "number", "expected"),
    [
        (GYZ, "科学技术：农业科技：养殖业+专题", "N1651+06", []),
        (GYZ, "養殖業", "N1651", []),
        (GYZ, "科学、技术/工业技术/金属学与金属工艺+专题", "N2425+06", []),
        (GYZ, "随便写的类名", "N1651+06", ["class-name"]),
        (GYZ, "科学、技术：农业科技：养殖业", "N16", ["class-name"]),
        (GYZ, "表中没有的类", "N9999", []),
        (CLC, "农业科学：园艺：观赏园艺", "S68", []),
        (CLC, "艺术：工艺美术", "S68", ["class-name"]),
    ],
)
def test_a_name_is_checked_where_the_table_knows_its_number(group, name, number, expected):
    assert rules(_name(group, name, number)) == expected


@pytest.mark.parametrize(
    ("group", "name", "expected"),
    [
        (GYZ, "社会生活与社会问题：抗灾救灾：地震 +专题", [("class", "S2619"), ("subdivision", "general-06")]),
        (GYZ, "养殖业", [("class", "N1651")]),
        (GYZ, "文学艺术：其他", [("class", "J85")]),
        (CLC, "农业科学：园艺：观赏园艺", [("class", "S68")]),
        (GYZ, "地震", []),  # both S2619 and R222341
        (GYZ, "其他", []),
        (GYZ, "经济：抗灾救灾", []),
    ],
)
def test_a_name_alone_finds_its_class_or_says_that_it_cannot(group, name, expected):
    value = _name(group, name)
    assert (extras(value), rules(value)) == (expected, ["interpreted" if expected else "unclassed"])


@pytest.mark.parametrize(
    ("text", "classes", "expected"),
    [
        ("S2619;地震", ["S2619"], []),
        ("S2619;电视剧", ["S2619"], ["class-name"]),
        ("电视剧", ["J38"], ["interpreted"]),
        ("S2619 123", ["S2619"], ["unclassed"]),
    ],
)
def test_a_name_in_the_numbers_element(text, classes, expected):
    value = typed("6.2.1.2", text, beside="广播电视节目资料分类法")
    assert ([number for _, number in extras(value)], rules(value)) == (classes, expected)
