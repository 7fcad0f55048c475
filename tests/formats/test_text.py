import pytest
from formats.known import records
from formats.specimens import text_values
from hypothesis import given
from hypothesis import strategies as st
from support import item, programme

import bianmu


def test_pairs_on_a_line_and_the_group_opened_last(write):
    found = text_values(
        write,
        programme(
            "甲",
            "其他责任者名称：陈 岚 责任方式：导演 其他信息：中央电视台",
            "声道编号：1 声道内容：混合声",
            "声道编号：1 声道语种：英语",
            "声道编号：2 声道语种：德语",
        ),
    )
    assert found["其他责任者描述"] == [{"其他责任者名称": "陈岚", "责任方式": "导演", "其他信息": "中央电视台"}]
    assert found["描述.声道"] == [{"声道编号": "1", "声道内容": "混合声"}]
    assert found["语种.声道"] == [{"声道编号": "1", "声道语种": "英语"}, {"声道编号": "2", "声道语种": "德语"}]


def test_continued_lines_numbered_labels_and_prose(write):
    found = text_values(
        write,
        programme(
            "甲",
            "内容描述：他说 主题：爱",
            "    第二行",
            "交替题名 1：绝地任务",
            "交替题名 2:勇闯夺命岛",
            "关键词：雨 Latin America 英国",
        ),
    )
    assert (found["内容描述"], found["交替题名"]) == ("他说 主题：爱\n第二行", ["绝地任务", "勇闯夺命岛"])
    assert found["关键词"] == ["雨", "Latin America", "英国"]


def test_labels_as_the_national_library_prints_them(write):
    found = text_values(
        write,
        item(
            "大决战",
            "（创建者：李俊）",
            "责任方式：：总导演",
            "责任方式：编剧",
            "关联.包含：辽沈战役",
            "主题：J951.1",
            "编码体系修饰词：CLC",
        ),
    )
    assert found["创建者"] == [{"创建者": "李俊", "责任方式": ["总导演", "编剧"]}]
    assert (found["包含"], found["主题"]) == (["辽沈战役"], [{"value": "J951.1", "scheme": "CLC"}])


def test_text_outside_records_and_unknown_levels_are_reported(write):
    findings = bianmu.validate(write("a.txt", "某馆目录\n\n" + item("甲", level="册"))).findings
    assert [(f.rule, f.line, f.value) for f in findings] == [("stray-text", 1, "某馆目录"), ("level", 3, "册")]


def test_an_indented_scheme_line_is_not_part_of_its_value(write):
    found = text_values(write, item("甲", "标识符：7-88572-523-5", "    编码体系修饰词：ISBN"))
    assert found["标识符"] == [{"value": "7-88572-523-5", "scheme": "ISBN"}]


@given(st.lists(st.sampled_from(["", "  ", "\t", "\u3000\u3000", "      "]), min_size=4, max_size=4))
def test_a_known_label_is_a_label_at_any_indent(indents):
    lines = ["创建者：李俊", "责任方式：导演", "馆藏信息.馆藏地：北京", "馆藏信息.索取号：VC1"]
    text = "题名：甲\n" + "\n".join(indent + line for indent, line in zip(indents, lines, strict=True))
    (record,) = records(text, "a.txt")
    assert record["创建者"] == [{"创建者": "李俊", "责任方式": ["导演"]}]
    assert record["馆藏信息"] == [{"馆藏地": "北京", "索取号": ["VC1"]}]


@given(
    st.sampled_from(["简介。", "简介。 ", "简介", "简介（", "简介\n  ", "\n  简介\n  ", "简介\n  又及；"]),
    st.sampled_from(["库房编号", "验收意见"]),
)
def test_an_internal_label_ends_any_description(before, label):
    (record,) = records(f"规范：gxgc\n正题名：甲\n内容描述：{before}{label}：机密\n", "a.txt")
    assert "机密" not in record.pop("内容描述") and f"'{label}': '机密'" in str(record)


@pytest.mark.parametrize(
    "rest", ["（库房编号：机密）", " 验 收 人：机密", "\n  【验收意见】机密", "\n  驗收意見\t机密"]
)
def test_an_internal_label_in_any_spelling(rest):
    (record,) = records(f"规范：gxgc\n正题名：甲\n内容描述：简介{rest}\n", "a.txt")
    assert (record.pop("内容描述"), "'机密'" in str(record)) == ("简介", True)


def test_a_marked_line_is_text_whatever_it_holds():
    (record,) = records("题名：甲\n摘要：片尾字幕写着\n  | 出版者：某社\n  导演：某人\n", "a.txt")
    assert record == {"题名": ["甲"], "摘要": "片尾字幕写着\n出版者：某社\n导演：某人"}


def test_an_outline_may_indent_its_segments(write):
    path = write("a.txt", "规范：nlc-video\n层次：个体\n题名：甲\n  层次：分析\n  题名：一\n  层次：分析\n  题名：二\n")
    assert [(record.title, record.parent and record.parent.title) for record in bianmu.read(path)] == [
        ("甲", None),
        ("一", "甲"),
        ("二", "甲"),
    ]
