import json

import openpyxl
import pytest
from lxml import etree
from support import ROOT, cli, item, programme, rows, shot

import bianmu


def _fates(conversion):
    """By element and value: the status, and the value in the target."""
    fates = {}
    for row in conversion.report["values"]:
        fates[row["element"], row["value"]] = (row["status"], row["target_value"])
    return fates


def test_to_the_national_library(write):
    series_lines = ("系列题名：丛", "分集总数：12", "并列系列题名：Series")
    award_lines = ("奖名：梅花奖", "奖项：一等奖", "获奖者：尚长荣", "颁奖日期：2002")
    period_line = "开始年份：1946 结束年份：1949 年代描述：解放战争"
    text = programme(
        "甲", *series_lines, "副题名：乙", "附加标志：有", "ISRC：CN-A60-02-307-01", *award_lines, period_line
    )
    text += shot("镜", "00:01:00:20", "00:00:10:10")
    conversion = bianmu.convert(write("a.txt", text), "nlc-video")

    series, whole, part = conversion.records
    assert series.level == "collection"
    assert series.values == {"题名": ["丛"], "并列题名": ["Series"], "分集总数": "12"}
    assert whole.values["获奖"] == [{"获奖": "2002，尚长荣，梅花奖，一等奖"}]
    assert whole.values["时间范围"] == [{"时间范围": "name=解放战争; start=1946; end=1949"}]
    assert whole.values["标识符"] == [{"value": "CN-A60-02-307-01", "scheme": "ISRC"}]
    assert (part.level, part.parent) == ("analytic", whole)
    assert part.values == {"题名": ["镜"], "实长": "00:00:10", "入点": "00:01:00", "出点": "00:01:11"}

    statuses = {row["element"]: row["status"] for row in conversion.report["values"]}
    expected = {
        "正题名": "kept",
        "副题名": "broadened",
        "奖名": "joined",
        "并列系列题名": "derived",
        "附加标志": "noted",
    }
    assert {label: statuses[label] for label in expected} == expected


def test_episodes_that_disagree_leave_the_value_out_of_their_series(write):
    text = programme("甲", "系列题名：丛", "分集总数：12") + programme("乙", "系列题名：丛", "分集总数：13")
    series, _, _ = bianmu.convert(write("a.txt", text), "nlc-video").records
    assert series.values == {"题名": ["丛"]}


def test_credits_split_by_role_and_terms_only_broaden(write):
    text = (
        "规范：gxgc\n正题名：甲\n责任者名称：乙 责任方式：总导演\n责任者名称：丙 责任方式：灯光\n"
        "受众：儿童\n资料获取方式：市场购买\n库房编号：K1\n"
    )
    conversion = bianmu.convert(write("a.txt", text), "gyt", defaults={"制式": "PAL"})
    values = conversion.records[0].values
    assert values["创建者描述"] == [{"创建者名称": "乙", "责任方式": "总导演"}]
    assert values["其他责任者描述"] == [{"其他责任者名称": "丙", "责任方式": "灯光"}]
    assert (values["受众"], values["资料获取方式"], values["制式"]) == ("未成年", "购买", "PAL")
    assert _fates(conversion)["库房编号", "K1"] == ("lost", None)
    assert {missing["element"] for missing in conversion.report["missing"]} == {"实长", "入点", "色彩"}


def test_a_term_is_never_narrowed(write):
    (converted,) = bianmu.convert(write("a.txt", programme("甲", "资料获取方式：购买")), "gxgc").records
    assert converted.values["资料获取方式"] == "购买"


def test_one_name_with_two_roles_and_a_duration_from_the_end_point(write):
    text = item("甲", "创建者：乙", "责任方式：导演", "责任方式：编剧", "入点：00:01:00", "出点：00:03:30")
    (converted,) = bianmu.convert(write("a.txt", text), "gyt").records
    assert [credit["责任方式"] for credit in converted.values["创建者描述"]] == ["导演", "编剧"]
    assert converted.values["实长"] == "00:02:30:00"


def test_a_sound_value_is_lost_rather_than_made_an_error(write):
    numbered = """shapeID,clause,propertyLabel,propertyID,obligation,repeatable,valueKind
numbered,,编号,,,,profile
show,,节目,bm:Program,,,level
,1,名称,bm:properTitle,M,,title
,2,序号,bm:subordinateTitle,O,,integer
"""
    conversion = bianmu.convert(write("a.txt", programme("甲", "副题名：乙")), write("numbered.csv", numbered))
    (row,) = [row for row in conversion.report["values"] if row["element"] == "副题名"]
    assert (row["status"], row["reason"]) == ("lost", "the target's element can't hold such a value")


@pytest.mark.parametrize("default", [{"无此项": "甲"}, {"入点": "abc"}, {"制式": "XYZ"}])
def test_a_default_must_be_sound(write, default):
    with pytest.raises(bianmu.UsageError, match="--default"):
        bianmu.convert(write("a.txt", item("甲")), "gyt", defaults=default)


def test_relations_point_at_the_same_record_or_at_none(write, catalog, tmp_path):
    records = [
        item("甲", "标识符：A1", "标识符：A2"),
        item("乙", "参照：A2"),
        item("三国", level="集合"),
        item("三国"),
        item("桃园", "包含于：三国"),
    ]
    conversion = bianmu.convert(write("a.txt", "".join(records)), "gyt")
    assert _fates(conversion)["参照", "A2"] == ("derived", "A1")
    assert _fates(conversion)["包含于", "三国"] == ("noted", "包含于：三国")
    conversion.write(tmp_path / "out.xml")
    catalog.load(tmp_path / "out.xml")
    query = "SELECT ?a ?b { ?x dcterms:references|dcterms:isPartOf ?y ; dcterms:title ?a . ?y dcterms:title ?b }"
    assert rows(catalog, query) == [("乙", "甲")]


@pytest.mark.slow
def test_the_real_programmes_convert_to_a_workbook(real_exports, tmp_path):
    out, report = tmp_path / "a.xlsx", tmp_path / "report.xlsx"
    assert cli("convert", *real_exports, "--to", "nlc-video", "-o", out, "--report", report).returncode == 0
    checked = bianmu.validate(out)
    assert (checked.ok, checked.records) == (True, 58)
    counts = dict(openpyxl.load_workbook(report)["Summary"].iter_rows(min_row=2, values_only=True))
    total = int(counts.pop("total"))
    assert sum(map(int, counts.values())) == total > 0


@pytest.mark.slow
def test_the_real_programmes_convert_to_the_standards_xml(real_exports, tmp_path):
    folder, report = tmp_path / "out", tmp_path / "report.json"
    options = ("--format", "xml", "--encoding", "gb2312", "-o", folder, "--report", report)
    assert cli("convert", *real_exports, "--to", "gyt", *options).returncode == 0
    files = sorted(folder.iterdir())
    schema = etree.XMLSchema(etree.parse(ROOT / "shapes" / "gyt.xsd"))
    assert len(files) == 14
    assert all(schema.validate(etree.parse(file)) for file in files)
    assert [record.values for record in bianmu.read(files)] == [record.values for record in bianmu.read(real_exports)]
    lost = [row for row in json.loads(report.read_text("utf-8"))["values"] if row["status"] == "lost"]
    assert {row["reason"] for row in lost} == {"it means unknown", "it is not an element of the source profile"}


def test_a_series_goes_to_an_own_collection_level_that_has_a_section(write):
    table = """\
shapeID,clause,propertyLabel,propertyID,obligation,repeatable,valueKind
sec,,节,,,,profile
set,,集合,bm:Collection,,,level
show,,节目,bm:Program,,,level
set show,1,题名,,M,,section
set show,1.1,名称,bm:properTitle,M,,title
"""
    conversion = bianmu.convert(write("a.txt", programme("甲", "系列题名：丛")), write("sec.csv", table))
    assert [(record.level, record.title) for record in conversion.records] == [("set", "丛"), ("show", "甲")]
