from formats.specimens import text_values

import bianmu


def test_the_profile_is_detected_and_the_choice_reported(write):
    for text, expected in (
        ("正题名：甲\n创建者名称：乙", "gyt"),
        ("正题名：甲\n责任者名称：乙\n库房编号：1", "gxgc"),
        ("题名：甲\n实长：01:00:00", "nlc-video"),
        ("题名：甲\n唱法：美声", "nlc-audio"),
    ):
        assert [f.value for f in bianmu.validate(write("a.txt", text)).findings if f.rule == "detected"] == [expected]


def test_a_class_name_under_its_groups_label_as_the_feature_rules_print_it(write):
    found = text_values(write, "规范：gxgc-feature\n正题名：甲\n中国图书馆图书分类：艺术：工艺美术\n分类号：J5")
    assert found["中国图书馆图书分类"] == [{"分类名": "艺术：工艺美术", "分类号": "J5"}]
