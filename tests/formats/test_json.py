import json

from support import brief

import bianmu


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


def test_an_extra_key_beside_a_json_value_leaves_the_value(write):
    path = write(
        "a.json", '{"规范": "nlc-video", "题名": "甲", "主题": {"备考": "已核", "scheme": "CLC", "value": "J9"}}'
    )
    assert bianmu.read(path)[0].values["主题"] == [{"value": "J9", "scheme": "CLC"}]
    assert [(f.rule, f.value) for f in bianmu.validate(path).findings] == [("unknown-element", "已核")]
