import pyshacl
import pytest
import rdflib
from making import complete, record, sample
from rdflib.namespace import SH
from support import EXAMPLES, PROFILES, ROOT, brief, cli, programme

from bianmu.graph.entailment import Entailments
from bianmu.graph.triples import Describer
from bianmu.model.kinds import Kind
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
TYPED = (Kind.INTEGER, Kind.YEAR, Kind.BOOLEAN, Kind.DATE, Kind.TIMECODE, Kind.CLOCK)
RESULT_FIELDS = (SH.focusNode, SH.sourceShape, SH.sourceConstraintComponent, SH.resultSeverity, SH.resultPath, SH.value)


def _breakable_rules(element):
    if element.obligation == "M" and not element.rules.default and not element.implied:
        yield "required"
    if not element.may_repeat:
        yield "repeated"
    if element.closed:
        yield "unlisted"
    if element.kind in TYPED:
        yield "type"


def _breaking(rule, profile, value):
    """What to write in place of a sound value, so as to break the rule."""
    if rule == "required":
        return []
    if rule == "unlisted":
        return [value._replace(text="没有这个词")]
    if rule == "type":
        return [value._replace(text="不详细")]
    if value.parts:
        return [value, value]
    another = sample(profile, profile.elements[value.key], 1)
    return [value, Value(value.key, another, Location(2))]


def _broken_values(values, profile, element, rule):
    broken = []
    for value in values:
        if value.key == element.key:
            broken += _breaking(rule, profile, value)
        elif not value.parts:
            broken.append(value)
        elif parts := _broken_values(value.parts, profile, element, rule):
            broken.append(value._replace(parts=parts))
    return broken


def _outermost(element):
    return [element, *element.ancestors()][-1]


def _broken_record(profile, level_id, element, rule):
    """It has the mandatory elements and this one's whole section, and only this one is at fault."""

    def is_wanted(other):
        return other.obligation == "M" or _outermost(other) is _outermost(element)

    made = record(profile, level_id, is_wanted)
    made.values = _broken_values(made.values, profile, element, rule)
    return made


def _faults(profile):
    for level_id in profile.levels:
        for element in profile.at(level_id):
            if element.kind is not Kind.SECTION:
                for rule in _breakable_rules(element):
                    yield level_id, element, rule


def _expected(profile_id, clause, rule):
    cited_as_itself = profile_id == "gyt" and clause in ("6.6.1", "7.14.1")
    if rule == "required" and not cited_as_itself:
        clause = CITED.get(clause, clause)
    if clause is None:
        return []  # gxgc 6.6.1 is all of an optional section
    is_soft = rule == "unlisted" or clause in WARNED.get(profile_id, {}).get(rule, ())
    return [("warning" if is_soft else "error", rule, clause)]


@pytest.mark.long
@pytest.mark.parametrize("engine", ["native", pytest.param("pyshacl", marks=pytest.mark.slow)])
@pytest.mark.parametrize("profile_id", PROFILES)
def test_breaking_any_one_element_gives_exactly_its_finding(profile_id, engine):
    profile = builtin(profile_id)
    faults = list(_faults(profile))
    describer = Describer(profile, Entailments())
    batch = describe([_broken_record(profile, *fault) for fault in faults], describer)
    found = check(batch, describer, engine)
    assert len(faults) > 15
    for (level_id, element, rule), findings in zip(faults, found, strict=True):
        assert brief(findings) == _expected(profile_id, element.clause, rule), (level_id, element, rule)
    if engine != "native":
        assert found == check(batch, describer, "native")


@pytest.mark.parametrize("profile_id", PROFILES)
def test_a_record_with_every_element_has_no_finding(profile_id):
    profile = builtin(profile_id)
    records = []
    for root in complete(profile):
        records += root.walk()
    describer = Describer(profile, Entailments())
    found = check(describe(records, describer), describer, "native")
    assert [brief(findings) for findings in found] == [[]] * len(profile.levels)


def _results(report):
    results = set()
    for result in report.objects(None, SH.result):
        results.add(tuple(report.value(result, field) for field in RESULT_FIELDS))
    return results


@pytest.mark.slow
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
    _, theirs, _ = pyshacl.validate(catalog.graph(), shacl_graph=shapes)
    ours = rdflib.Graph().parse(data=cli("validate", bad, "--format", "shacl").stdout, format="turtle")
    assert len(_results(theirs)) == 4
    assert _results(ours) == _results(theirs)


@pytest.mark.slow
def test_the_internal_shapes_go_only_with_an_internal_export(catalog):
    catalog.load(EXAMPLES / "gxgc.txt")
    shapes = rdflib.Graph().parse(ROOT / "shapes" / "gxgc.ttl").parse(ROOT / "shapes" / "gxgc-internal.ttl")
    conforms = [pyshacl.validate(catalog.graph(internal=whole), shacl_graph=shapes)[0] for whole in (True, False)]
    assert conforms == [True, False]
