"""What edits do to a catalogue's IRIs. test_matching.py has the rules themselves."""

import pytest
from support import column, iris, item, programme, rows, sheet, shot

import bianmu
from bianmu.model.folding import identifier_key

pytestmark = pytest.mark.slow
BULLETINS = ["新闻联播,2001-01-01,甲", "新闻联播,2002-01-01,乙", "新闻联播,2003-01-01,丙"]


def by_date(catalog):
    return dict(rows(catalog, "SELECT ?d ?r { ?r dcterms:created ?d }"))


def test_deleting_one_bulletin_and_editing_another_moves_no_iri(catalog, write):
    catalog.load(write("a.csv", sheet("题名,创建日期,摘要", *BULLETINS)))
    before = by_date(catalog)
    summary = catalog.load(write("a.csv", sheet("题名,创建日期,摘要", "新闻联播,2003-01-01,全改了", BULLETINS[1])))
    assert by_date(catalog) == {date: before[date] for date in ("2002-01-01", "2003-01-01")}
    assert (summary.added, summary.changed, summary.removed, summary.unchanged, summary.notices) == (0, 1, 1, 1, [])


def test_a_bulletin_in_place_of_another_gets_a_new_iri_and_that_is_said(catalog, write):
    catalog.load(write("a.csv", sheet("题名,创建日期,摘要", *BULLETINS)))
    before = by_date(catalog)
    summary = catalog.load(write("a.csv", sheet("题名,创建日期,摘要", "新闻联播,2005-01-01,甲", *BULLETINS[1:])))
    assert by_date(catalog)["2005-01-01"] not in before.values()
    (notice,) = summary.notices
    assert "a.csv:2" in notice and "new IRI" in notice and before["2001-01-01"].rpartition("/")[2] in notice


def test_a_mended_title_keeps_the_segments_iris_too(catalog, write):
    segments = shot("片头") + shot("访淡", "00:02:00:00") + shot("片尾", "00:03:00:00")
    catalog.load(write("a.txt", programme("焦点访淡") + segments + programme("东方时空")))
    before = sorted(iris(catalog).values())
    summary = catalog.load(write("a.txt", programme("东方时空") + programme("焦点访谈") + segments.replace("淡", "谈")))
    assert (sorted(iris(catalog).values()), summary.changed, summary.unchanged) == (before, 2, 3)


def test_programmes_that_differ_only_in_their_segments_are_told_apart(catalog, write):
    first, second = programme("新闻") + shot("一") + shot("二", "00:02:00:00"), programme("新闻") + shot("三")
    catalog.load(write("a.txt", first + second))
    before = iris(catalog)
    catalog.load(write("a.txt", second + shot("四", "00:03:00:00")))
    assert iris(catalog)["三"] == before["三"]


def test_renumbered_rows_keep_their_iris(catalog, write):
    catalog.load(write("a.csv", sheet("id,题名,创建日期,摘要", *(f"{n},{row}" for n, row in enumerate(BULLETINS, 1)))))
    catalog.load(write("a.csv", sheet("id,题名,创建日期,摘要", "1,新闻联播,2002-01-01,改", f"2,{BULLETINS[2]}")))
    assert {date: iri[-1] for date, iri in by_date(catalog).items()} == {"2002-01-01": "2", "2003-01-01": "3"}


def test_bulletins_on_one_tape_are_matched_across_files_by_their_dates(catalog, write):
    on_tape = [f"{row},T1" for row in BULLETINS]
    catalog.load(write("a.csv", sheet("题名,创建日期,摘要,标识符", *on_tape)))
    before = by_date(catalog)
    catalog.load(write("b.csv", sheet("题名,创建日期,摘要,标识符", "新闻联播,2003-01-01,改,T1", on_tape[1])))
    assert by_date(catalog) == before


def test_a_record_that_comes_back_gets_its_iri_and_a_namesake_does_not(catalog, write):
    catalog.load(write("a.csv", sheet("题名,创建日期,摘要", *BULLETINS)))
    before = by_date(catalog)
    catalog.load(write("a.csv", sheet("题名,创建日期,摘要", BULLETINS[2])))
    catalog.load(write("a.csv", sheet("题名,创建日期,摘要", "新闻联播,2002-01-01,另一条", *BULLETINS[::2])))
    after = by_date(catalog)
    assert after.pop("2002-01-01") not in before.values()
    assert after.items() < before.items()


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("2003-1-11-0001", "2003-11-1-0001", False),
        ("TV2003110101/1", "TV2003110101/2", False),
        ("TV2003110101/A", "TV2003110101/B", False),
        ("2003-1-11-018", "2003-11-1-018", False),  # whose digits pass an ISBN's check
        ("7-88572-523-5/1", "7-88572-523-5/2", False),
        ("7-88572-523-5", "ISBN 7885725235", True),
        ("978-7-88572-523-5", "978-7-885725-23-5", True),
        ("978-7-88572-523-4", "978-7-885725-23-4", False),  # the check digit fails
        ("978-7-5327-4051-2", "９７８７５３２７４０５１２", True),
        ("7-5327-4051-X/J·12", "753274051X", True),
        ("CN-A60-02-307-01", "ISRC CNA600230701", True),
        ("CN-M53-03-0052-0/V·S", "CN-M53-03-00520", True),
    ],
)
def test_only_real_isbns_and_isrcs_are_folded(one, other, same):
    assert (identifier_key(one) == identifier_key(other)) == same


def test_codes_that_are_no_isrc_keep_two_files_records_apart(catalog, write):
    catalog.load([write(f"{n}.txt", item("新闻", f"标识符：TV2003110101/{n}")) for n in (1, 2)])
    assert column(catalog, "SELECT ?i { ?r dcterms:identifier ?i }") == ["TV2003110101/1", "TV2003110101/2"]


def test_a_changed_parent_is_reported_and_takes_no_other_segments_iri(catalog, write):
    one, other = (
        shot("片头", "00:01:00:00", "00:00:10:00", "内容描述：甲的"),
        shot("片头", "00:01:00:00", "00:00:10:00"),
    )
    catalog.load(write("a.txt", programme("甲", "标识代码：A") + one + programme("乙", "标识代码：B") + other))
    summary = catalog.load(
        write("a.txt", programme("甲", "标识代码：A") + other + programme("乙", "标识代码：B") + one)
    )
    assert [notice.partition(") ")[2][:27] for notice in summary.notices] == [
        "was in 乙, and is now in 甲. ",
        "was in 甲, and is now in 乙. ",
    ]
    assert column(catalog, "SELECT ?r { ?r dcterms:abstract ?a }") == ["http://localhost:8000/resource/B/shot-60000-2"]


def test_an_unchanged_record_does_not_take_precedence_again(catalog, write, tmp_path):
    def shown():
        return dict(rows(catalog, "SELECT ?t ?a { ?r dcterms:title ?t ; dcterms:abstract ?a }"))

    write("in/节目.csv", sheet("题名,标识符,摘要", "甲,1,旧", "乙,2,旧"))
    catalog.load(tmp_path / "in")
    write("in/节目-v2.csv", sheet("题名,标识符,摘要", "甲,1,新", "乙,2,新"))
    for _ in range(2):
        catalog.load(tmp_path / "in")
        assert shown() == {"甲": "新", "乙": "新"}
    write("in/节目.csv", sheet("题名,标识符,摘要", "乙,2,旧", "甲,1,更新"))
    catalog.load(tmp_path / "in")
    assert shown() == {"甲": "更新", "乙": "新"}


HOLDINGS = """SELECT ?agency ?number { ?r bm:holding [ bm:callNumber ?number ; bm:holdingAgency/rdfs:label ?agency ] }
    ORDER BY ?number"""


def test_two_holders_of_one_dvd_each_keep_their_own_holding(catalog, write):
    first = write("a.txt", item("雷雨", "标识符：CN-A60-02-307-01", "索取号：A/1"))
    second = write("b.txt", item("雷雨", "标识符：CNA600230701", "馆藏单位：乙馆音像部", "索取号：B/1"))
    catalog.load(first, holder="甲馆")
    summary = catalog.load(second, holder="乙馆")
    for _ in range(2):
        assert column(catalog, "SELECT ?h { ?r bm:heldBy/rdfs:label ?h }") == ["乙馆", "甲馆"]
        assert rows(catalog, HOLDINGS) == [("甲馆", "A/1"), ("乙馆音像部", "B/1")]
        catalog.rebuild()
    assert (summary.added, summary.changed) == (0, 1)
    assert len(catalog.convert("nlc-video").records[0].values["馆藏信息"]) == 2
    catalog.load(write("a.txt", first.read_text("utf-8").replace("A/1", "A/2")))
    assert rows(catalog, HOLDINGS) == [("甲馆", "A/2"), ("乙馆音像部", "B/1")]
    catalog.remove(first)
    assert column(catalog, "SELECT ?h { ?r bm:heldBy/rdfs:label ?h }") == ["乙馆"]
    assert rows(catalog, HOLDINGS) == [("乙馆音像部", "B/1")]


def test_holders_who_differ_only_in_their_holdings_get_no_warning(tmp_path, write):
    for summary, rules in (("同", []), ("异", ["superseded"])):
        catalog = bianmu.Catalog(tmp_path / summary)
        catalog.load(write("a.txt", item("雷雨", "标识符：1", "摘要：同", "索取号：A")), holder="甲馆")
        catalog.load(write("b.txt", item("雷雨", "标识符：1", f"摘要：{summary}", "索取号：B")), holder="乙馆")
        assert [finding.rule for finding in catalog.validate().findings] == rules
