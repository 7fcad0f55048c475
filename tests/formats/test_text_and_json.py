import json

from support import brief, item, programme, shot

import bianmu


def values(write, text):
    return bianmu.read(write("a.txt", text))[0].values


def test_pairs_on_a_line_and_the_group_opened_last(write):
    found = values(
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
    found = values(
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
    found = values(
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


def test_a_segment_is_in_the_unit_before_it_unless_it_names_another(write):
    text = (
        programme("甲")
        + programme("乙")
        + shot("一", "00:01:00:00", "00:00:01:00", "组成部分：甲")
        + shot("二")
        + item("集", level="集合")
        + item("件")
    )
    parents = {r.title: r.parent and r.parent.title for r in bianmu.read(write("a.txt", text))}
    assert parents == {"甲": None, "乙": None, "一": "甲", "二": "乙", "集": None, "件": None}


def test_the_profile_is_detected_and_the_choice_reported(write):
    for text, expected in (
        ("正题名：甲\n创建者名称：乙", "gyt"),
        ("正题名：甲\n责任者名称：乙\n库房编号：1", "gxgc"),
        ("题名：甲\n实长：01:00:00", "nlc-video"),
        ("题名：甲\n唱法：美声", "nlc-audio"),
    ):
        assert [f.value for f in bianmu.validate(write("a.txt", text)).findings if f.rule == "detected"] == [expected]


def test_text_outside_records_and_unknown_levels_are_reported(write):
    findings = bianmu.validate(write("a.txt", "某馆目录\n\n" + item("甲", level="册"))).findings
    assert [(f.rule, f.line, f.value) for f in findings] == [("stray-text", 1, "某馆目录"), ("level", 3, "册")]


def test_flat_json_with_parallel_lists_and_lines(write):
    records = [
        {
            "profile": "nlc-video",
            "title": "甲；乙",
            "创建者": ["李", "王"],
            "责任方式": ["导演", "主演"],
            "分集次": 8.0,
        },
        {"title": "丙", "出版日期": "明年"},
    ]
    path = write("a.json", json.dumps(records, indent=1))
    assert bianmu.read(path)[0].values == {
        "题名": ["甲；乙"],
        "创建者": [{"创建者": "李", "责任方式": ["导演"]}, {"创建者": "王", "责任方式": ["主演"]}],
        "分集次": "8",
    }
    assert [(f.rule, f.line) for f in bianmu.validate(path).findings] == [("type", 15)]
    assert brief(
        bianmu.validate(write("b.json", '{"规范": "nlc-video", "题名": "甲", "摘要": "一", "摘要": "二"}')).findings
    ) == [("error", "repeated", "4.4.1")]


def test_deep_json_is_refused(write):
    for text in ("[" * 100_000, '{"题名":' * 80 + '"x"' + "}" * 80):
        assert "nested more than 64 deep" in str(bianmu.validate(write("a.json", text)).failures[0])


def test_records_inside_a_wrapper_object(write):
    text = '{"code": 0, "data": {"rows": [{"题名": "甲", "创建者": [{"创建者": "张"}]}, {"题名": "乙"}]}}'
    assert [record.title for record in bianmu.read(write("a.json", text))] == ["甲", "乙"]


def test_an_indented_scheme_line_is_not_part_of_its_value(write):
    found = values(write, item("甲", "标识符：7-88572-523-5", "    编码体系修饰词：ISBN"))
    assert found["标识符"] == [{"value": "7-88572-523-5", "scheme": "ISBN"}]


def test_a_class_name_under_its_groups_label_as_the_feature_rules_print_it(write):
    found = values(write, "规范：gxgc-feature\n正题名：甲\n中国图书馆图书分类：艺术：工艺美术\n分类号：J5")
    assert found["中国图书馆图书分类"] == [{"分类名": "艺术：工艺美术", "分类号": "J5"}]


def test_an_extra_key_beside_a_json_value_leaves_the_value(write):
    path = write(
        "a.json", '{"规范": "nlc-video", "题名": "甲", "主题": {"备考": "已核", "scheme": "CLC", "value": "J9"}}'
    )
    assert bianmu.read(path)[0].values["主题"] == [{"value": "J9", "scheme": "CLC"}]
    assert [(f.rule, f.value) for f in bianmu.validate(path).findings] == [("unknown-element", "已核")]
