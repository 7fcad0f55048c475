import pytest
from parsing import rules, typed
from support import column, programme

from bianmu.model.kinds import Kind
from bianmu.values.reading import PARSERS, parse


@pytest.mark.parametrize(
    ("clause", "text"), [("6.11.1", "00:61:00"), ("6.11.1", "很长"), ("4.9.3", "45"), ("4.1.6", "1 2"), ("4.1.6", "上")]
)
def test_values_that_can_not_be_typed(clause, text):
    assert not typed(clause, text).valid


@pytest.mark.parametrize(
    ("clause", "scheme", "good", "bad"),
    [
        ("4.10", "ISRC", "CN-A60-02-307-01", "CN-A60-02"),
        ("4.10", "ISRC", "CN-M53-03-0052-0/V·S", "12-345-67-890-12"),
        ("4.10", "ISBN", "7-7991-0161-X", "7-8884-9697-2"),
        ("4.10", "URI", "http://example.org/a?b=1", "example org"),
        ("4.10", "DOI", "10.1000/182", "11.1000/182"),
        ("4.9.19", "IMT", "video/ x-ms-wmv", "audio/mp3"),
        ("4.8", "DCMIType", "Sound", "Noise"),
        ("4.12", "ISO 639-2", "chi", "zh"),
        ("4.12", "RFC4646", "en-GB", "英语"),
        ("4.7.3", "W3C-DTF", "2009", "2009年"),
        ("4.14.1", "ISO3166", "CHN", "China"),
        ("4.14.1", "ISO3166", "CN-22", "XX"),
        ("4.14.1", "point", "name=吉林；east=126.47；north=43.87", "name=吉林；east=43.87；north=126.47"),
        ("4.14.2", "period", "Period name=淮海战役; start:1948; end:1949", "淮海战役"),
    ],
)
def test_encoding_schemes_are_checked(clause, scheme, good, bad):
    assert (rules(typed(clause, good, scheme)), rules(typed(clause, bad, scheme))) == ([], ["scheme"])


def test_every_kind_that_holds_values_has_a_parser():
    assert set(PARSERS) == {kind for kind in Kind if kind.traits.holds_values}
    assert set(Kind) - set(PARSERS) == {Kind.SECTION, Kind.GROUP}


@pytest.mark.parametrize(("kind", "label"), [(Kind.DATE, "首播日期"), (Kind.IDENTIFIER, "标识代码")])
def test_a_fault_in_a_parser_costs_one_finding_and_not_the_load(
    catalog, write, monkeypatch, faults_in_readers, kind, label
):
    def faulty(text, context):
        raise IndexError("no such group")

    faults_in_readers.undo()
    monkeypatch.setitem(PARSERS, kind, faulty)
    summary = catalog.load(write("a.txt", programme("甲", f"{label}：某值") + programme("乙")))
    parse.cache_clear()
    (finding,) = catalog.validate().findings
    assert (summary.added, finding.rule, finding.line) == (2, "type", 9)
    assert "IndexError: no such group" in finding.message
    assert column(catalog, "SELECT DISTINCT ?t { ?r bm:properTitle ?t ; ?p '某值' }") == ["甲"]
