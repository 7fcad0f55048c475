import pytest
from support import EXAMPLES, brief, item, programme, shot

import bianmu

FEATURE = (EXAMPLES / "gxgc-feature.txt").read_text("utf-8")


def _case_name(argument):
    if isinstance(argument, str):
        return ""
    return "-".join(rule for _, rule, _ in argument) or "sound"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (programme("甲", "开始年份：1974 结束年份：1969"), [("error", "order", "6.13.1.1")]),
        (programme("甲", "开始年份：-210 结束年份：-206"), []),
        (programme("甲", "分集总数：100", "分集次：1785"), [("warning", "past-total", "6.1.6.3")]),
        (programme("甲", "分集总数：多", "分集次：3"), [("error", "type", "6.1.6.2")]),
        (programme("甲", duration="00:00:10:25"), [("error", "frames", "6.11.1")]),
        (programme("甲", system="NTSC") + shot("一", "00:01:00:29"), []),
        (programme("甲") + shot("一", "00:01:00:29"), [("error", "frames", "9.5.2")]),
        (programme("甲") + shot("一", "00:29:50:00", "00:00:10:00"), []),
        (programme("甲") + shot("一", "00:29:50:00", "00:00:10:01"), [("warning", "outside-parent", "9.5.2")]),
        (
            programme("甲") + shot("一", "00:01:00:00", "00:00:01:00", "色彩：彩色"),
            [("warning", "wrong-level", "6.11.3")],
        ),
        (
            shot("一").replace("层次", "规范：gyt\n层次"),
            [("error", "required", "9.6.1"), ("warning", "no-parent", None)],
        ),
        (programme("甲", "正题名：甲"), [("error", "repeated", "6.1.1")]),
        (programme("甲", "关键词：雨 雨"), [("warning", "duplicate", "6.2.3")]),
        (programme("甲", "声道语种：英语"), [("warning", "unpaired", "6.8.1.1")]),
        (programme("甲", "资料提供方式：联合录制"), [("warning", "unpaired", "6.14.2")]),
        (programme("甲", "声道格式：杜比逻辑", "节目形态：话剧", "声音质量：高"), []),
        (programme("甲", "音频数据码率：1536000"), [("warning", "implausible", "6.11.11")]),
        (item("甲", "实长：01:00:00", "制式：PAL", level="集合"), [("warning", "wrong-level", "4.9.6")]),
        (item("甲", "入点：00:05:00", "出点：00:04:00"), [("error", "order", "4.9.4")]),
        (item("甲", "字幕语种：chi", profile="nlc-audio"), [("warning", "wrong-level", "7.12.4")]),
        (FEATURE.replace("关键词：月季", "关键词：" + "月" * 16), [("error", "too-long", "3.1.2.5")]),
        (
            FEATURE.replace("关键词：月季", "出版日期：2003\n关键词：" + "月" * 15),
            [("warning", "imprecise", "3.1.8.2")],
        ),
        (
            FEATURE.replace("关键词：切割工艺", "事件发生日期：2003\n关键词：切割"),
            [("warning", "wrong-level", "5.3.3")],
        ),
        (FEATURE.replace("节目类型：民族文化\n", ""), [("error", "required", "5.9.1")]),
        (FEATURE.replace("节目类型：民族文化\n节目形态：专题\n", ""), [("warning", "required", "3.1.9")]),
        (FEATURE.split("\n层次：片段")[0], [("error", "required", f"3.1.2.{n}") for n in (1, 2, 3)]),
    ],
    ids=_case_name,
)
def test_rules(write, text, expected):
    assert sorted(brief(bianmu.validate(write("a.txt", text)).findings)) == expected


def test_the_examples_have_no_finding():
    report = bianmu.validate(EXAMPLES)
    assert (report.records, report.findings, report.ok) == (55, [], True)
