import csv
import itertools

import pytest
from support import PROFILES, cli, programme

import bianmu
from bianmu.crosswalk import table
from bianmu.crosswalk.routes import crosswalk
from bianmu.model.kinds import Kind
from bianmu.model.profiles import builtin, find_profile

NONE = ("none", None)
RADIO = """shapeID,clause,propertyLabel,propertyID,obligation,repeatable,valueKind,valueConstraint
radio,,广播,,,,profile,
show,,节目,bm:Program dcmitype:Sound,,,level,
,1,名称,bm:properTitle,M,,title,
,2,副名,bm:otherTitleInformation,O,,title,
,3,人员,bm:generalCredit/bm:agent,O,TRUE,agent,
,3.1,职责,bm:generalCredit/bm:role,O,TRUE,term,role
,4,长度,bm:duration,M,,clock,
"""


def _counterparts(source, target, clause):
    """Each as its relation and its clause."""
    found = set()
    for pair in table.correspondences(crosswalk(find_profile(source), find_profile(target))):
        if pair.source.clause == clause:
            found.add((pair.relation, pair.target.clause if pair.target else None))
    return found


def _elements_with_values(profile_id):
    return {element for element in builtin(profile_id).numbered() if element.kind is not Kind.SECTION}


@pytest.mark.parametrize(
    ("source", "target", "clause", "expected"),
    [
        ("gyt", "nlc-video", "6.1.1", {("exact", "4.1")}),
        ("gyt", "nlc-video", "9.1.1", {("exact", "4.1")}),
        ("gyt", "nlc-video", "6.1.3", {("broader", "4.1.3")}),
        ("gyt", "nlc-video", "6.3.8", {("none", None)}),
        # An item has it, and an analytic record doesn't.
        ("nlc-video", "gyt", "4.1.3", {("narrower", "6.1.3"), ("none", None)}),
        ("gxgc", "gyt", "5.4.1.1", {("narrower", "6.4.1.1"), ("narrower", "6.5.1.1")}),
        ("gyt", "gxgc", "8.1.1", {("none", None)}),
        ("gyt", "nlc-video", "6.8.1", {("related", "4.12.1"), ("related", "4.12.2")}),
        ("gyt", "nlc-video", "6.8.1.1", {("exact", "4.12.1")}),
        ("gyt", "nlc-video", "6.4.1.2", {("related", "4.2")}),
        ("nlc-video", "gyt", "4.9.5", {("related", "6.11.1"), ("related", "7.10.1")}),
        ("nlc-video", "gyt", "4.8", {("narrower", "6.10.1"), ("narrower", "6.10.2"), ("narrower", "7.9.1"), NONE}),
        ("nlc-video", "gyt", "4.7.2", {("narrower", "6.9.2"), NONE}),
        ("gxgc", "nlc-video", "5.11.2", {("none", None)}),
    ],
)
def test_relations_between_elements(source, target, clause, expected):
    assert _counterparts(source, target, clause) == expected


def test_what_the_target_requires_and_the_source_lacks():
    unfilled = table.unfilled(crosswalk(builtin("gyt"), builtin("gxgc")))
    assert {element.label for element in unfilled} == {
        "节目类型",
        "分类名",
        "库房编号",
        "征集人",
        "加工单位",
        "资源验收",
    }


@pytest.mark.parametrize(("source", "target"), list(itertools.permutations(PROFILES, 2)))
def test_every_element_is_listed_and_every_match_has_its_axioms(source, target):
    found = table.correspondences(crosswalk(builtin(source), builtin(target)))
    assert {pair.source for pair in found} == _elements_with_values(source)
    assert all(pair.axioms for pair in found if pair.target)


@pytest.mark.parametrize(("source", "target"), list(itertools.permutations(PROFILES, 2)))
def test_sssom_says_nothing_untrue(source, target):
    ours, theirs = ({f"{name}:{e.clause}": e for e in builtin(name).numbered()} for name in (source, target))
    lines = [line for line in table.sssom(crosswalk(builtin(source), builtin(target))).splitlines() if line[0] != "#"]
    found = list(csv.DictReader(lines, delimiter="\t"))
    unmatched = {row["subject_id"] for row in found if row["object_id"] == "sssom:NoTermFound"}
    for row in found:
        if row["object_id"] in theirs:
            one, other = ours[row["subject_id"]], theirs[row["object_id"]]
            assert row["subject_id"] not in unmatched
            assert row["predicate_id"] != "skos:exactMatch" or one.property == other.property
            assert row["predicate_id"] == "skos:relatedMatch" or one.holds_values == other.holds_values


@pytest.mark.slow
def test_a_sixth_profile_is_one_table(write):
    radio = write("radio.csv", RADIO)
    assert _counterparts("gyt", radio, "6.1.3") == {("broader", "2")}
    assert _counterparts(radio, "nlc-audio", "4") == {("exact", "7.9.3")}
    (converted,) = bianmu.convert(write("a.txt", programme("甲", "副题名：乙")), radio).records
    assert converted.values == {
        "名称": "甲",
        "副名": "乙",
        "人员": [{"人员": "某电视台", "职责": "策划"}],
        "长度": "00:30:00",
    }


@pytest.mark.long
def test_sssom_is_valid(tmp_path, caplog):
    from sssom.parsers import parse_sssom_table
    from sssom.validators import validate

    path = tmp_path / "a.sssom.tsv"
    path.write_text(cli("crosswalk", "gyt", "nlc-video", "--format", "sssom").stdout, "utf-8")
    mappings = parse_sssom_table(path)  # its strict mode refuses regular metadata, so its warnings are read instead
    assert not [record.message for record in caplog.records if record.levelname in ("WARNING", "ERROR")]
    validate(mappings, fail_on_error=True)
    assert len(mappings.df) == path.read_text("utf-8").count("\ngyt:")  # the parser dropped no line
    assert set(mappings.df.subject_id) == {f"gyt:{element.clause}" for element in _elements_with_values("gyt")}
    assert list(mappings.df[mappings.df.subject_id == "gyt:6.1.3"].predicate_id) == ["skos:broadMatch"]
