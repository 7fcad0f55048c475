"""How a column lists its values is learned from its cells."""

import json

import pytest
from formats.known import LATIN_NAMES, NAMES, TITLES, films, findings, read_films, records, table
from formats.specimens import values
from hypothesis import given, settings
from hypothesis import strategies as st

JOINS = {mark: mark.join for mark in ("；", "|", "、", "，", ",", ", ", "/", " / ", "／", "\n")}
JOINS |= {"Python": repr, "JSON": json.dumps}


@pytest.mark.parametrize("manner", JOINS)
@settings(max_examples=15)
@given(known=films(st.one_of(NAMES, LATIN_NAMES)))
def test_names_come_back_however_they_are_listed(manner, known):
    assert read_films(table(known, JOINS[manner])) == known


@given(films(), st.sampled_from([" ", "\u3000", "  "]))
def test_chinese_names_come_back_from_between_spaces(known, space):
    assert read_films(table(known, space.join)) == known


@given(
    st.lists(
        st.builds("{}台{}".format, TITLES, st.sampled_from(["（新闻、专题部）", "(甲/乙)", "《甲，乙；丙》组"])),
        min_size=1,
        max_size=3,
    ),
    st.sampled_from(["、", "；", " / ", ","]),
)
def test_nothing_is_split_inside_brackets(bodies, mark):
    (record,) = records([["题名", "创建者"], ["甲", mark.join(bodies)]])
    assert [credit["创建者"] for credit in record["创建者"]] == bodies


@given(
    st.lists(
        st.builds("《{}》北京：某社，{}；第{}页".format, TITLES, st.integers(1950, 2020), st.integers(1, 500)),
        min_size=1,
        max_size=3,
    )
)
def test_a_citation_keeps_its_own_semicolons(citations):
    assert records([["题名", "来源"], ["甲", "；".join(citations)]])[0]["来源"] == citations


def names(*cells):
    found = records([["题名", "创建者"], *([f"片{number}", cell] for number, cell in enumerate(cells))])
    return [[credit["创建者"] for credit in record.get("创建者", [])] for record in found]


@pytest.mark.parametrize(
    "whole",
    [
        "AC/DC",
        "Smith, John",
        "Tolkien, J. R. R.",
        "Kurosawa, Akira, 1910-1998",
        "梅兰芳, 1894-1961",
        "Earth, Wind & Fire",
        "van Gogh, Vincent",
        "Warner Bros., Inc.",
        "山田 洋次",
    ],
)
@pytest.mark.parametrize("beside", ["张三", "张三 李四 王五", "张三, 李四", "张三/李四", "张三 / 李四"])
def test_one_name_stays_whole_in_any_column(whole, beside):
    assert names(beside, whole)[1] == [whole]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("[]", []),
        ("['张三' '李四']", ["张三", "李四"]),
        ("中国 中央电视台 新闻中心", ["中国 中央电视台 新闻中心"]),
        ("('张三', '李四')", ["张三", "李四"]),
        ("['张三', None]", ["张三"]),
        ('[{"id": 1, "name": "Tom Hanks"}, {"id": 2, "name": "张三"}]', ["Tom Hanks", "张三"]),
        ("张三 导演 李四 编剧", ["张三", "李四"]),
        (
            "张三 饰 贾宝玉 / 李四（饰林黛玉） / [美]斯皮尔伯格 导演 / 梅少山等",
            ["张三", "李四", "斯皮尔伯格", "梅少山"],
        ),
        ("AC/DC/张三", ["AC/DC", "张三"]),
        ("Smith, John; Doe, Jane", ["Smith, John", "Doe, Jane"]),
        ("山田 洋次 / 黑泽 明", ["山田 洋次", "黑泽明"]),
        ("张　三 李　四 王小五", ["张三", "李四", "王小五"]),
        ("张三（导演） 李四（摄影）", ["张三", "李四"]),
        ("Robert Downey / Jr. / 张三", ["Robert Downey, Jr.", "张三"]),
        ("[张三, 李四]", ["张三", "李四"]),
    ],
)
def test_a_cell(cell, expected):
    assert names(cell) == [expected]


@pytest.mark.parametrize(
    ("label", "cell", "expected"),
    [
        ("语种", "汉语 / 英语", ["汉语", "英语"]),
        ("语种", "汉语 英语", ["汉语", "英语"]),
        ("类型", "Drama/Comedy", ["Drama", "Comedy"]),
        ("空间范围", "USA, France", ["USA", "France"]),
        ("空间范围", "Paris, Texas, USA", ["Paris, Texas, USA"]),
        ("空间范围", "四川 成都", ["四川 成都"]),
        ("发布日期", "1993-07-26 / 1993-01-01", ["1993-07-26", "1993-01-01"]),
        ("标识符", "TV2003/1", ["TV2003/1"]),
        ("题名", "甲 / 乙", ["甲 / 乙"]),
    ],
)
def test_other_kinds_of_value(label, cell, expected):
    assert records([["交替题名", label], ["甲", cell]])[0][label] == expected


def test_the_choice_is_reported_once():
    (finding,) = findings([["题名", "创建者"], ["甲", "张三 / 李四"], ["乙", "王五 / 赵六"]])
    assert (finding.severity, finding.count, "split at “ / ”" in finding.message) == ("info", 2, True)


def test_a_mappings_separators_win_and_the_net_says_what_is_left(write):
    path = write("a.csv", "题名,创建者\n甲,张三 / 李四+王五\n")
    mapping = write("m.toml", 'profile = "nlc-video"\nseparators = ["+"]')
    assert values(path, mapping=mapping)[0]["创建者"] == [{"创建者": "张三 / 李四"}, {"创建者": "王五"}]


def test_one_role_goes_with_each_name():
    (record,) = records([["题名", "创建者", "责任方式"], ["甲", "张三、李四", "导演"]])
    assert record["创建者"] == [{"创建者": name, "责任方式": ["导演"]} for name in ("张三", "李四")]


def test_a_role_before_a_list_is_that_of_each_name_in_it():
    (record,) = records([["题名", "创建者"], ["甲", "导演：张三、李四；编剧：王五,赵六"]])
    roles = [(credit["创建者"], *credit["责任方式"]) for credit in record["创建者"]]
    assert roles == [("张三", "导演"), ("李四", "导演"), ("王五", "编剧"), ("赵六", "编剧")]


def test_lists_that_do_not_line_up_give_no_further_errors():
    header = ["正题名", "创建者名称", "责任方式", "实长", "入点", "色彩", "制式"]
    row = ["甲", "王；李；张", "导演；摄像", "00:01:00:00", "00:00:00:00", "彩色", "PAL"]
    assert [finding.rule for finding in findings([header, row], profile="gyt")] == ["misaligned"]


@given(st.lists(NAMES, min_size=2, max_size=4, unique=True), st.sampled_from(["、", "，", " / ", " "]))
def test_a_line_of_text_gives_a_credit_for_each_name(known, mark):
    (record,) = records(f"题名：甲\n创建者：{mark.join(known)} 责任方式：导演\n", "a.txt")
    assert record["创建者"] == [{"创建者": name, "责任方式": ["导演"]} for name in known]
