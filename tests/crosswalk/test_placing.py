"""Each value goes to its nearest true element, and only what fits nowhere into a note."""

import itertools
from collections import Counter

import pytest
from making import complete
from support import EXAMPLES, PROFILES, cli, item, programme, shot

import bianmu
from bianmu.crosswalk import convert as converting
from bianmu.crosswalk.convert import convert
from bianmu.formats.tabular import workbook
from bianmu.model.profiles import builtin

NOT_COUNTED = ("it means unknown", "it is not an element of the source profile")


@pytest.fixture
def converted(write):
    """The last record's values, and each source value's status by its label."""

    def converted(text, to, **options):
        conversion = bianmu.convert(write("a.txt", text), to, **options)
        return conversion.records[-1].values, {row["element"]: row["status"] for row in conversion.report["values"]}

    return converted


@pytest.mark.parametrize(
    ("lines", "expected", "status"),
    [
        (["使用权限：不得复制"], {"授权使用描述": [{"其他信息": "不得复制"}]}, "broadened"),
        (["媒体：VHS"], {"载体类型": "VHS"}, "kept"),
        (["媒体：video/mp4", "编码体系修饰词：IMT"], {"文件格式": "video/mp4"}, "kept"),
        (["媒体：video/mp4"], {"文件格式": "video/mp4"}, "kept"),
        (["入点：00:00:00", "出点：00:10:00"], {"入点": "00:00:00:00", "实长": "00:10:00:00"}, "derived"),
        (["类型：电影"], {"节目形态": ["电影"]}, "kept"),
        (["类型：中国音乐"], {"节目类型": ["中国音乐"]}, "kept"),
        (["类型：视频资源"], {}, "derived"),
        (["其他题名信息：上篇"], {"副题名": "上篇"}, "broadened"),
        (["其他题名信息：上篇", "其他题名信息：又一"], {"副题名": "上篇", "题名说明": "其他题名信息：又一"}, "noted"),
        (["语种：汉语"], {"语种.声道": [{"声道语种": "汉语"}]}, "broadened"),
        (["获奖：金鸡奖"], {"获奖": [{"奖名": "金鸡奖"}]}, "broadened"),
        (["摘要：梗概", "目次：一；二"], {"内容描述": "梗概\n目次：一；二"}, "noted"),
        (["发布日期：1999"], {"内容描述": "发布日期：1999"}, "noted"),
        (["馆藏地：北京", "索取号：V1"], {"内容描述": "馆藏地：北京；索取号：V1"}, "noted"),
        (
            ["时间范围：1912-04-15"],
            {"时间范围": [{"开始年份": "1912", "结束年份": "1912", "年代描述": "1912-04-15"}]},
            "derived",
        ),
        (
            ["创建者：卡梅隆（James Cameron）"],
            {"创建者描述": [{"创建者名称": "卡梅隆", "创建者并列名": ["James Cameron"]}]},
            "kept",
        ),
    ],
)
def test_from_the_national_library(converted, lines, expected, status):
    values, statuses = converted(item("甲", *lines), "gyt")
    assert values == {"正题名": "甲"} | expected
    assert list(statuses.values())[-1] == status


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (
            "其他责任者名称：卡梅隆 其他责任者并列名：James Cameron",
            {"其他责任者": [{"其他责任者": "卡梅隆（James Cameron）"}]},
        ),
        ("其他责任者名称：黑泽明 其他责任者并列名：黒澤明", {"描述": ["其他责任者并列名（黑泽明）：黒澤明"]}),
        ("出品者名称：派拉蒙", {"其他责任者": [{"其他责任者": "派拉蒙", "责任方式": ["出品"]}]}),
        ("出品者名称：派拉蒙 出品地：美国", {"描述": ["出品地（派拉蒙）：美国"]}),
        ("事件发生日期：1912-04-15", {"时间范围": [{"时间范围": "1912-04-15"}]}),
        ("栏目名称：佳片有约 期次：135", {"描述": ["栏目名称：佳片有约；期次：135"]}),
        ("声音质量：高", {"格式": ["声音质量：高"]}),
        ("附件：剧本", {"描述": ["附件：剧本"]}),
        ("授权使用次数：2", {"使用权限": [{"使用权限": "次数：2"}]}),
        ("授权使用次数：0", {"使用权限": None}),
        (
            "分类法：广播电视节目资料分类法 分类号：S2619",
            {"主题": [{"value": "S2619", "scheme": "广播电视节目资料分类法"}]},
        ),
    ],
)
def test_to_the_national_library(converted, line, expected):
    values, _ = converted(programme("甲", line), "nlc-video")
    assert {label: values.get(label) for label in expected} == expected


@pytest.mark.parametrize(
    ("number", "expected"),
    [
        ("S2619;地震", {"分类名": "地震", "分类号": "S2619"}),
        ("S2619+06", {"分类名": "社会生活与社会问题：抗灾救灾：地震+专题", "分类号": "S2619+06"}),
        ("S2699", {"分类号": "S2699"}),
    ],
)
def test_a_class_name_is_filled_from_its_number(converted, number, expected):
    values, _ = converted(programme("甲", f"分类法：广播电视节目资料分类法 分类号：{number}"), "gxgc")
    assert values["广播电视节目资料分类"] == [expected]


def test_statuses_are_exact(converted):
    _, statuses = converted(programme("甲", "受众：成年", "附加标志：无", "其他责任者名称：乙 责任方式：导演"), "gxgc")
    labels = ("创建者名称", "责任方式", "受众", "附加标志", "其他责任者名称")
    # A director who was only a contributor can no longer be told from a creator.
    assert [statuses[label] for label in labels] == ["kept", "kept", "unlisted", "derived", "broadened"]


def test_a_segment_with_no_level_is_a_line_on_its_programme(converted):
    values, statuses = converted(programme("甲") + shot("镜", "00:01:00:00", "00:00:10:00", "景别：全景"), "gxgc")
    assert values["内容描述"] == "镜头（镜头名：镜；景别：全景；实长：00:00:10:00；入点：00:01:00:00）"
    assert statuses["景别"] == "noted"


def test_a_default_comes_before_the_notes(converted):
    values, _ = converted(item("甲", "目次：一"), "gxgc", defaults={"内容描述": "待补"})
    assert values["内容描述"] == "待补\n目次：一"


def test_restrictions_find_room_where_a_licence_has_none(converted):
    licences = ("授权使用地域：四川 授权使用次数：2", "授权使用地域：云南")
    values, _ = converted(programme("甲", *licences), "gxgc")
    assert values["授权使用描述"] == {"授权使用地域": "四川", "其他信息": "授权使用次数：2"}
    assert values["版权声明"] == "授权使用描述（授权使用地域：云南）"


@pytest.mark.parametrize(("of_set", "of_member"), [("", "包含于：丛"), ("", "系列题名：丛"), ("包含：甲", "")])
def test_a_collections_restriction_goes_to_its_members(converted, of_set, of_member):
    values, statuses = converted(item("丛", "使用权限：不得复制", of_set, level="集合") + item("甲", of_member), "gyt")
    assert (values["版权声明"], statuses["使用权限"]) == ("集合《丛》的使用权限：不得复制", "noted")
    assert "版权声明" not in converted(item("丛", "使用权限：不得复制", level="集合") + item("乙"), "gyt")[0]


def test_rights_come_down_through_every_collection_that_is_truly_above(converted):
    sets = item("总", "权限：禁止复制", "创建日期：1987", level="集合") + item("卷", "包含于：总", level="集合")
    assert converted(sets + item("甲", "包含于：卷"), "gxgc")[0]["版权声明"] == "集合《总》的权限：禁止复制"
    assert "版权声明" not in converted(sets + item("甲", "包含于：总.2010版"), "gxgc")[0]


OWN_TABLE = """shapeID,clause,propertyLabel,propertyID,valueKind,visibility,rules
own,,本台,,profile,,extends=gyt
program,6.7.90,禁播范围,my:ban,text,,
program,6.11.2,入点,,,internal,
program,6.2.1.1,分类法,,,internal,
"""
OWN_TERMS = """@prefix my: <https://example.org/own#> .
my:ban <http://www.w3.org/2000/01/rdf-schema#subPropertyOf> <https://w3id.org/bianmu/ontology#rightsStatement> ."""


def test_an_own_element_keeps_its_label_and_an_internal_one_gives_nothing_away(converted, write):
    write("own.ttl", OWN_TERMS)
    text = "正题名：甲\n禁播范围：境外\n入点：01:11:11:00\n实长：00:30:00:00\n分类法：中图法 分类号：J5"
    values, _ = converted(text, "nlc-video", profile=write("own.csv", OWN_TABLE))
    assert values == {"题名": ["甲"], "主题": ["J5"], "实长": "00:30:00", "权限": ["禁播范围：境外"]}


def test_a_class_name_alone_arrives_as_its_number(converted):
    values, statuses = converted("规范：gxgc\n正题名：甲\n广播电视节目资料分类.分类名：电影", "nlc-video")
    assert (values["主题"], statuses["分类名"]) == ([{"value": "J48", "scheme": "广播电视节目资料分类法"}], "derived")


@pytest.mark.parametrize("batch", [1, 500])
def test_a_segment_is_nested_in_a_parent_from_another_file(write, monkeypatch, batch):
    monkeypatch.setattr(converting, "_RECORDS_TO_A_BATCH", batch)
    files = [
        write("a.txt", "规范：gyt\n" + shot("镜", "00:20:00:29", "00:00:01:00", "组成部分：段")),
        write("b.txt", "规范：gyt\n层次：片段\n正题名：段\n组成部分：片\n实长：00:01:00:00\n入点：00:20:00:29"),
        write("c.txt", programme("片", system="NTSC")),
    ]
    conversion = bianmu.convert(files, "gxgc")
    whole, part = conversion.records
    assert (part.parent, part.values["入点"]) == (whole, "00:20:00:29")
    assert part.values["内容描述"].startswith("镜头（镜头名：镜")
    assert {cause["rule"] for cause in conversion.report["findings"]} == {"required"}
    assert conversion.report["counts"]["lost"] == 0


def test_segments_that_name_each_other_are_both_converted(write):
    files = [write(f"{one}.txt", item(one, f"包含于：{other}", level="分析")) for one, other in ("甲乙", "乙甲")]
    assert [record.title for record in bianmu.convert(files, "gyt").records] == ["甲", "乙"]


@pytest.mark.slow
@pytest.mark.parametrize(("source", "target"), list(itertools.permutations(PROFILES, 2)))
def test_no_internal_value_lands_in_a_public_one(source, target):
    roots = complete(builtin(source))
    for record in (record for root in roots for record in root.walk()):
        for value in record.values:
            places = [(value.parts, place) for place in range(len(value.parts))]
            for values, place in places or [(record.values, record.values.index(value))]:
                if record.profile.elements[values[place].key].internal:
                    values[place] = values[place]._replace(text="机密")
    for record in (record for root in convert(roots, builtin(target), {}) for record in root.walk()):
        assert all(record.profile.elements[value.key].internal for value in record.leaves() if "机密" in value.text)


@pytest.mark.slow
@pytest.mark.parametrize("target", PROFILES)
@pytest.mark.parametrize("source", ["examples", "samples"])
def test_the_report_foresees_the_outputs_findings(request, tmp_path, source, target):
    files = EXAMPLES if source == "examples" else request.getfixturevalue("real_exports")
    conversion = bianmu.convert(files, target)
    conversion.write(tmp_path / "out.json")
    grave = [finding for finding in bianmu.validate(tmp_path / "out.json").findings if finding.severity != "info"]
    foreseen = {(cause["rule"], cause["clause"]): cause["count"] for cause in conversion.report["findings"]}
    assert Counter((finding.rule, finding.clause) for finding in grave) == foreseen
    errors_before = {(f.rule, f.value) for f in bianmu.validate(files).findings if f.severity == "error"}
    assert {(f.rule, f.value) for f in grave if f.severity == "error" and f.rule != "required"} <= errors_before


@pytest.mark.slow
@pytest.mark.parametrize(("target", "most"), [("nlc-video", 0.05), ("gxgc", 0.03)])
def test_the_real_samples_lose_little(real_exports, target, most):
    counted = [row for row in bianmu.convert(real_exports, target).report["values"] if row["reason"] not in NOT_COUNTED]
    assert sum(row["status"] == "lost" for row in counted) <= most * len(counted)


@pytest.mark.slow
@pytest.mark.parametrize("target", ["gyt", "nlc-video"])
def test_the_size_of_a_batch_changes_nothing(monkeypatch, target):
    def outcome():
        conversion = bianmu.convert(EXAMPLES, target)
        return [record.values for record in conversion.records], conversion.report["values"]

    whole = outcome()
    monkeypatch.setattr(converting, "_RECORDS_TO_A_BATCH", 1)
    assert outcome() == whole


def test_nothing_of_a_file_that_breaks_off_is_converted(write, tmp_path, monkeypatch):
    monkeypatch.setattr(converting, "_RECORDS_TO_A_BATCH", 1)
    broken = write("a.csv", '题名,规范\n甲,nlc-video\n乙,nlc-video\n丙,nlc-video\n"丁')
    done = cli("convert", broken, write("b.txt", item("戊")), "--to", "gyt", "-o", tmp_path / "out.json")
    assert (done.returncode, [record.title for record in bianmu.read(tmp_path / "out.json")]) == (1, ["戊"])


def test_rows_past_a_worksheets_last_go_on_in_another(write, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "_ROWS_UNDER_HEADER", 2)
    text = item("甲") + "".join(item(title, level="分析") for title in "乙丙丁戊")
    bianmu.convert(write("a.txt", text), "nlc-video").write(tmp_path / "out.xlsx")
    found = [(record.title, record.parent and record.parent.title) for record in bianmu.read(tmp_path / "out.xlsx")]
    assert found == [("甲", None), *((title, "甲") for title in "乙丙丁戊")]
