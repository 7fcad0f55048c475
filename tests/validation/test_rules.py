import pyshacl
import pytest
import rdflib
from making import complete, record, sample
from rdflib.namespace import SH
from support import EXAMPLES, PROFILES, ROOT, brief, cli, item, programme, shot

import bianmu
from bianmu.graph.entailment import Entailments
from bianmu.graph.triples import Describer
from bianmu.model.profiles import builtin
from bianmu.model.record import Location, Value
from bianmu.validation.checks import check, describe

# Where a mandatory element's absence is cited or weighed otherwise than by its own clause, as an error.
CITED = {"6.4.1": "6.4", "7.4.1": "7.4", "5.4.1": "5.4", "3.2.4.1": "3.2.4", "7.14.1": "7.14", "6.6.1": None}
WARNED = {
    "gyt": {
        "required": {"6.11.3", "6.11.10", "7.14"},
        "repeated": {"6.3.7", "6.14.2", "7.13.2"},
        "type": {"6.7.3.3", "7.7.3.3"},
    },
    "gxgc": {"required": {"5.10.10"}, "type": {"5.1.6.3", "5.1.6.4", "5.3.3", "5.3.5.5", "5.8.1", "6.3.2", "6.3.3.5"}},
}
WARNED["gxgc-feature"] = WARNED["gxgc"] | {
    "required": {"5.10.10", "3.1.3.7", "3.1.10.15", "3.1.10.16", "3.1.10.17", "3.1.10.18"},
    "repeated": {"3.2.5.1"},
}
TYPED = ("integer", "year", "boolean", "date", "timecode", "clock")


def _changed(values, element, change):
    return [
        changed
        for value in values
        for changed in (
            change(value)
            if value.key == element.key
            else [value._replace(parts=_changed(value.parts, element, change))]
        )
        if changed.text or changed.parts
    ]


def _faults(profile, element):
    """Each way to break an element, with its rule."""
    if element.obligation == "M" and not element.rules.default and not element.implied:
        yield "required", lambda value: []
    if not element.may_repeat:
        yield "repeated", lambda v: [v, v if v.parts else Value(v.key, sample(profile, element, 1), Location(2))]
    if element.closed:
        yield "unlisted", lambda value: [value._replace(text="没有这个词")]
    if element.kind in TYPED:
        yield "type", lambda value: [value._replace(text="不详细")]


def broken_records(profile):
    for level in profile.levels.values():
        for element in (e for e in profile.at(level.id) if e.kind != "section"):
            top = [element, *element.ancestors()][-1]
            for rule, change in _faults(profile, element):
                unit = record(profile, level.id, lambda e, top=top: e.obligation == "M" or top in (e, *e.ancestors()))
                unit.values = _changed(unit.values, element, change)
                yield unit, element, rule


@pytest.mark.parametrize("name", PROFILES)
def test_breaking_any_one_element_gives_exactly_its_finding_in_both_engines(name):
    profile = builtin(name)
    describer, cases = Describer(profile, Entailments()), list(broken_records(profile))
    batch = describe([unit for unit, _, _ in cases], describer)
    native = check(batch, describer, "native")
    assert native == check(batch, describer, "pyshacl")
    assert len(cases) > 15
    for (unit, element, rule), findings in zip(cases, native, strict=True):
        clause = element.clause
        if rule == "required" and not (name == "gyt" and clause in ("6.6.1", "7.14.1")):
            clause = CITED.get(clause, clause)  # gxgc 6.6.1 is all of an optional section
        soft = rule == "unlisted" or clause in WARNED.get(name, {}).get(rule, ())
        assert brief(findings) == ([("warning" if soft else "error", rule, clause)] if clause else []), (
            unit.level,
            element,
            rule,
        )


@pytest.mark.parametrize("name", PROFILES)
def test_a_record_with_every_element_has_no_finding(name):
    describer = Describer(builtin(name), Entailments())
    batch = describe([unit for root in complete(builtin(name)) for unit in root.walk()], describer)
    assert [brief(findings) for findings in check(batch, describer, "native")] == [[]] * len(builtin(name).levels)


FEATURE = (EXAMPLES / "gxgc-feature.txt").read_text("utf-8")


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
    ids=lambda value: "" if isinstance(value, str) else "-".join(rule for _, rule, _ in value) or "sound",
)
def test_rules(write, text, expected):
    assert sorted(brief(bianmu.validate(write("a.txt", text)).findings)) == expected


def test_a_finding_says_where_what_and_the_nearest_term(write):
    path = write(
        "a.txt",
        programme("甲", "其他责任者名称：乙", "责任方式：灯光", "其他责任者名称：丙", "责任方式：摄象", "受众：儿童"),
    )
    role, audience = bianmu.validate(path).findings
    assert (role.file, role.line, role.record, role.element, role.clause, role.value) == (
        str(path),
        12,
        "甲",
        "责任方式",
        "6.5.1.3",
        "摄象",
    )
    assert audience.message.endswith("nearest: 未成年")
    assert "nearest: 摄" in role.message


def test_the_examples_have_no_finding():
    report = bianmu.validate(EXAMPLES)
    assert (report.records, report.findings, report.ok) == (55, [], True)


def test_the_engines_agree_on_real_files(real_exports):
    assert bianmu.validate(real_exports, engine="native") == bianmu.validate(real_exports, engine="pyshacl")


def test_the_shipped_shapes_give_the_same_verdict_on_the_published_graph(write, catalog):
    """That graph holds the entailments, and lacks the internal elements."""
    bad = write(
        "a.txt",
        programme("错", "正题名：又错", "首播日期：明年", "声道语种：英语", "其他责任者名称：乙", "责任方式：无此方式"),
    )
    catalog.load([EXAMPLES, bad])
    shapes = rdflib.Graph()
    for name in PROFILES:
        shapes.parse(ROOT / "shapes" / f"{name}.ttl")

    def results(report):
        fields = (
            SH.focusNode,
            SH.sourceShape,
            SH.sourceConstraintComponent,
            SH.resultSeverity,
            SH.resultPath,
            SH.value,
        )
        return {tuple(report.value(result, field) for field in fields) for result in report.objects(None, SH.result)}

    theirs = results(pyshacl.validate(catalog.graph(), shacl_graph=shapes)[1])
    assert len(theirs) == 4
    assert (
        results(rdflib.Graph().parse(data=cli("validate", bad, "--format", "shacl").stdout, format="turtle")) == theirs
    )
