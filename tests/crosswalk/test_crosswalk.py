import io
import itertools
import json
import random
from collections import Counter

import openpyxl
import pytest
from lxml import etree
from making import complete, meanings, random_records
from support import EXAMPLES, PROFILES, ROOT, cli, item, programme, rows, shot

import bianmu
from bianmu.crosswalk import table
from bianmu.crosswalk.convert import convert
from bianmu.crosswalk.fates import Reason
from bianmu.crosswalk.routes import crosswalk
from bianmu.formats.sources import Options, Source, read_source, write
from bianmu.model.profiles import builtin, find_profile
from bianmu.values.reading import leaves, read_values

PAIRS = list(itertools.permutations(PROFILES, 2))


def matches(source, target):
    found = {}
    for row in table.correspondences(crosswalk(find_profile(source), find_profile(target))):
        found.setdefault(row.source.clause, set()).add((row.relation, row.target and row.target.clause))
    return found


def fates(conversion):
    return {(v["element"], v["value"]): (v["status"], v["target_value"]) for v in conversion.report["values"]}


def test_relations_between_elements():
    down, up = matches("gyt", "nlc-video"), matches("nlc-video", "gyt")
    assert [down[c] for c in ("6.1.1", "9.1.1", "6.1.3", "6.3.8")] == [
        {("exact", "4.1")},
        {("exact", "4.1")},
        {("broader", "4.1.3")},
        {("none", None)},
    ]
    assert up["4.1.3"] == {("narrower", "6.1.3"), ("none", None)}  # an item has it, and an analytic record doesn't
    assert matches("gxgc", "gyt")["5.4.1.1"] == {("narrower", "6.4.1.1"), ("narrower", "6.5.1.1")}
    assert matches("gyt", "gxgc")["8.1.1"] == matches("gxgc", "nlc-video")["5.11.2"] == {("none", None)}
    unfilled = {element.label for element in table.unfilled(crosswalk(builtin("gyt"), builtin("gxgc")))}
    assert unfilled == {"节目类型", "分类名", "库房编号", "征集人", "加工单位", "资源验收"}


@pytest.mark.parametrize(("source", "target"), PAIRS)
def test_every_element_has_a_row_and_every_match_its_axioms(source, target):
    found = table.correspondences(crosswalk(builtin(source), builtin(target)))
    assert {row.source for row in found} == {e for e in builtin(source).numbered() if e.kind != "section"}
    assert all(row.axioms for row in found if row.target)


def test_sssom_is_valid(tmp_path, caplog):
    from sssom.parsers import parse_sssom_table
    from sssom.validators import validate

    path = tmp_path / "a.sssom.tsv"
    path.write_text(cli("crosswalk", "gyt", "nlc-video", "--format", "sssom").stdout, "utf-8")
    mappings = parse_sssom_table(path)  # its strict mode refuses regular metadata, so its warnings are read instead
    assert not [record.message for record in caplog.records if record.levelname in ("WARNING", "ERROR")]
    validate(mappings, fail_on_error=True)
    assert len(mappings.df) == len(table.correspondences(crosswalk(builtin("gyt"), builtin("nlc-video"))))
    assert list(mappings.df[mappings.df.subject_id == "gyt:6.1.3"].predicate_id) == ["skos:broadMatch"]


def _through_a_file(profile, roots):
    out = io.BytesIO()
    write(profile, roots, "json", out)
    return list(read_source(Source("a.json", out.getvalue()), Options())) if roots else []


def _values(roots):
    readings = (r for root in roots for unit in root.walk() for r in leaves(read_values(unit)))
    return Counter(
        (r.element.property, r.typed.datum, r.typed.seconds)
        if r.typed.seconds is None
        else (r.element.property, None, r.typed.seconds)
        for r in readings
    )


def there_and_back(roots, source, target):
    """The input and the result differ only where the two reports say so."""
    there, out = convert(roots, target, {})
    assert meanings(_through_a_file(target, there)) == meanings(there)
    back, home = convert(there, source, {})
    for units, account, result in ((roots, out, there), (there, home, back)):
        written = [
            part for root in units for unit in root.walk() for value in unit.values for part in value.parts or [value]
        ]
        assert sorted(entry.value[:2] for entry in account.values) == sorted(value[:2] for value in written)
        assert sum(account.counts().values()) == len(written) and all(
            e.reason is not Reason.NONE for e in account.values if e.status != "kept"
        )
        # Every value that came out is one that the report says went in, or was added.
        claimed = {
            (e.target.key, text)
            for e in (*account.values, *account.added)
            if e.target
            for text in (e.text, *e.text.split("；"))
        }
        parsed = {
            (member.key, text)
            for e in account.values
            if e.reason is Reason.PARSE
            for member in e.target.children
            for text in e.text.split("；")
        }
        made = {
            part[:2]
            for root in result
            for unit in root.walk()
            for value in unit.values
            for part in value.parts or [value]
        }
        assert made <= claimed | parsed
        assert {(e.target.key, e.text) for e in account.values if e.status == "kept"} <= made
        assert not [
            e
            for e in account.values
            if e.target and e.record.profile.elements[e.value.key].internal and not e.target.internal
        ]
    reported = sum(entry.status != "kept" for account in (out, home) for entry in account.values)
    kept_both_ways = {e.value[:2] for e in home.values if e.status == "kept"} - {
        e.value[:2] for e in home.values if e.status != "kept"
    }
    survivors = {
        e.record.profile.elements[e.value.key].property
        for e in out.values
        if e.status == "kept" and (e.target.key, e.text) in kept_both_ways
    }
    changed = {
        e.record.profile.elements[e.value.key].property
        for e in out.values
        if e.status != "kept" or (e.target.key, e.text) not in kept_both_ways
    }
    gone = _values(roots) - _values(back)
    assert sum(gone.values()) <= reported
    assert not [key for key in gone if key[0] in survivors - changed]
    return out


@pytest.mark.parametrize(("source", "target"), PAIRS)
def test_generated_records_differ_only_where_the_report_says(source, target):
    source, target = builtin(source), builtin(target)
    for seed in range(6):
        there_and_back(
            random_records(random.Random(seed), source, awkward=False) if seed else complete(source), source, target
        )


@pytest.mark.parametrize(("source", "target"), [("gxgc", "gyt"), ("gyt", "nlc-video"), ("nlc-video", "nlc-audio")])
def test_the_examples_differ_only_where_the_report_says(source, target):
    roots = list(read_source(Source(str(EXAMPLES / f"{source}.txt")), Options()))
    assert there_and_back(roots, builtin(source), builtin(target)).counts()["kept"] > 50


def test_to_the_national_library(write):
    lines = (
        *(
            "系列题名：丛",
            "分集总数：12",
            "并列系列题名：Series",
            "副题名：乙",
            "附加标志：有",
            "ISRC：CN-A60-02-307-01",
        ),
        *(
            "奖名：梅花奖",
            "奖项：一等奖",
            "获奖者：尚长荣",
            "颁奖日期：2002",
            "开始年份：1946 结束年份：1949 年代描述：解放战争",
        ),
    )
    conversion = bianmu.convert(
        write("a.txt", programme("甲", *lines) + shot("镜", "00:01:00:20", "00:00:10:10")), "nlc-video"
    )
    series, whole, part = conversion.records
    assert (series.level, series.values) == ("collection", {"题名": ["丛"], "并列题名": ["Series"], "分集总数": "12"})
    assert whole.values["获奖"] == [{"获奖": "2002，尚长荣，梅花奖，一等奖"}]
    assert whole.values["时间范围"] == [{"时间范围": "name=解放战争; start=1946; end=1949"}]
    assert whole.values["标识符"] == [{"value": "CN-A60-02-307-01", "scheme": "ISRC"}]
    assert (part.level, part.parent, part.values) == (
        "analytic",
        whole,
        {"题名": ["镜"], "实长": "00:00:10", "入点": "00:01:00", "出点": "00:01:11"},
    )
    statuses = {element: status for (element, _), (status, _) in fates(conversion).items()}
    assert [statuses[e] for e in ("正题名", "副题名", "奖名", "并列系列题名", "附加标志")] == [
        "kept",
        "broadened",
        "joined",
        "derived",
        "lost",
    ]


def test_credits_split_by_role_and_terms_only_broaden(write):
    text = (
        "规范：gxgc\n正题名：甲\n责任者名称：乙 责任方式：总导演\n责任者名称：丙 责任方式：灯光\n"
        "受众：儿童\n资料获取方式：市场购买\n库房编号：K1\n"
    )
    conversion = bianmu.convert(write("a.txt", text), "gyt", defaults={"制式": "PAL"})
    values = conversion.records[0].values
    assert (values["创建者描述"], values["其他责任者描述"]) == (
        [{"创建者名称": "乙", "责任方式": "总导演"}],
        [{"其他责任者名称": "丙", "责任方式": "灯光"}],
    )
    assert (values["受众"], values["资料获取方式"], values["制式"]) == ("未成年", "购买", "PAL")
    assert fates(conversion)["库房编号", "K1"] == ("lost", None)
    assert {missing["element"] for missing in conversion.report["missing"]} == {"实长", "入点", "色彩"}
    assert (
        bianmu.convert(write("b.txt", programme("甲", "资料获取方式：购买")), "gxgc").records[0].values["资料获取方式"]
        == "购买"
    )


def test_one_name_with_two_roles_and_a_duration_from_the_end_point(write):
    values = (
        bianmu.convert(
            write(
                "a.txt",
                item("甲", "创建者：乙", "责任方式：导演", "责任方式：编剧", "入点：00:01:00", "出点：00:03:30"),
            ),
            "gyt",
        )
        .records[0]
        .values
    )
    assert ([credit["责任方式"] for credit in values["创建者描述"]], values["实长"]) == (
        ["导演", "编剧"],
        "00:02:30:00",
    )


@pytest.mark.parametrize("default", [{"无此项": "甲"}, {"入点": "abc"}, {"制式": "XYZ"}])
def test_a_default_must_be_sound(write, default):
    with pytest.raises(bianmu.UsageError, match="--default"):
        bianmu.convert(write("a.txt", item("甲")), "gyt", defaults=default)


def test_relations_point_at_the_same_record_or_at_none(write, catalog, tmp_path):
    text = (
        item("甲", "标识符：A1", "标识符：A2")
        + item("乙", "参照：A2")
        + item("三国", level="集合")
        + item("三国")
        + item("桃园", "包含于：三国")
    )
    conversion = bianmu.convert(write("a.txt", text), "gyt")
    assert (fates(conversion)["参照", "A2"], fates(conversion)["包含于", "三国"]) == (("derived", "A1"), ("lost", None))
    conversion.write(tmp_path / "out.xml")
    catalog.load(tmp_path / "out.xml")
    assert rows(
        catalog, "SELECT ?a ?b { ?x dcterms:references|dcterms:isPartOf ?y ; dcterms:title ?a . ?y dcterms:title ?b }"
    ) == [("乙", "甲")]


def test_the_real_programmes_convert(real_exports, tmp_path):
    assert (
        cli(
            "convert", *real_exports, "--to", "nlc-video", "-o", tmp_path / "a.xlsx", "--report", tmp_path / "r.xlsx"
        ).returncode
        == 0
    )
    assert (bianmu.validate(tmp_path / "a.xlsx").ok, bianmu.validate(tmp_path / "a.xlsx").records) == (True, 58)
    summary = dict(openpyxl.load_workbook(tmp_path / "r.xlsx")["Summary"].iter_rows(min_row=2, values_only=True))
    assert sum(map(int, summary.values())) == 2 * int(summary["total"])
    cli(
        "convert",
        *real_exports,
        "--to",
        "gyt",
        "--format",
        "xml",
        "--encoding",
        "gb2312",
        "-o",
        tmp_path / "c",
        "--report",
        tmp_path / "r.json",
    )
    files, schema = sorted((tmp_path / "c").iterdir()), etree.XMLSchema(etree.parse(ROOT / "shapes" / "gyt.xsd"))
    assert len(files) == 14 and all(schema.validate(etree.parse(file)) for file in files)
    assert [r.values for r in bianmu.read(files)] == [r.values for r in bianmu.read(real_exports)]
    reasons = {
        v["reason"] for v in json.loads((tmp_path / "r.json").read_text("utf-8"))["values"] if v["status"] == "lost"
    }
    assert reasons == {"it means unknown", "it is not an element of the source profile"}


def test_a_sixth_profile_is_one_table(write):
    sixth = write(
        "radio.csv",
        """shapeID,clause,propertyLabel,propertyID,obligation,repeatable,valueKind,valueConstraint
radio,,广播,,,,profile,
show,,节目,bm:Program dcmitype:Sound,,,level,
,1,名称,bm:properTitle,M,,title,
,2,副名,bm:otherTitleInformation,O,,title,
,3,人员,bm:generalCredit/bm:agent,O,TRUE,agent,
,3.1,职责,bm:generalCredit/bm:role,O,TRUE,term,role
,4,长度,bm:duration,M,,clock,
""",
    )
    assert (matches("gyt", sixth)["6.1.3"], matches(sixth, "nlc-audio")["4"]) == (
        {("broader", "2")},
        {("exact", "7.9.3")},
    )
    (converted,) = bianmu.convert(write("a.txt", programme("甲", "副题名：乙")), sixth).records
    assert converted.values == {
        "名称": "甲",
        "副名": "乙",
        "人员": [{"人员": "某电视台", "职责": "策划"}],
        "长度": "00:30:00",
    }
