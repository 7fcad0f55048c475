from formats.specimens import text_values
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
    assert found["其他责任者描述"] == [{"其他责任者名称": "陈 岚", "责任方式": "导演", "其他信息": "中央电视台"}]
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
