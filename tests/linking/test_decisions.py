import csv
import random
import shutil
from typing import NamedTuple

import openpyxl
import pytest
from reviewing import LIBRARY, SHEETS, STATION, asked, credit, fill, review
from support import cli, column, item, programme, rows, shot, stored_triples
from web.clients import BROWSER, HERE, client_of, html_of

import bianmu

VOCAB = "https://w3id.org/bianmu/vocab/"


class Case(NamedTuple):
    sheet: str
    having: str  # a value of the row to answer in
    cells: dict
    query: str
    before: list
    after: list


def names_on(slug):
    return f"SELECT ?name {{ <resource/{slug}> bm:credit/bm:agent/rdfs:label ?name FILTER(?name != '某电视台') }}"


SAME_WORK = "SELECT ?other { <resource/A1> bm:sameWork ?other }"
QUOTED = "SELECT ?title { <resource/A5> bm:references/bm:year ?title }"
LANGUAGE = "SELECT ?name { <resource/A1> dcterms:language/skos:prefLabel ?name FILTER(LANG(?name) = 'zh') }"
WITHIN = "SELECT ?code { <resource/A1> bm:spatial/bm:within/skos:notation ?code }"
KNOWN = "SELECT ?v { <resource/A3> dcterms:creator ?a . ?a rdfs:label|skos:altLabel|bm:began|skos:exactMatch ?v }"
DESCRIBED = {
    "Preferred form": "孫道臨",
    "Variants": "孙以亮；Sun Daolin",
    "Person or body": "person",
    "Born or founded": "1921年12月18日",
    "Outside IRIs": "https://www.wikidata.org/wiki/Q1 https://viaf.org/viaf/2/",
}
CASES = {
    "names": Case("names", "周星馳", {"Answer": "same"}, names_on("B1"), ["周星馳"], ["周星驰"]),
    "other name": Case(
        "names", "周星馳", {"Answer": "same, keep the other name"}, names_on("A1"), ["周星驰"], ["周星馳"]
    ),
    "two names": Case("names", "周星馳", {"Answer": "different"}, names_on("B1"), ["周星馳"], ["周星馳"]),
    "works": Case("works", "resource/B1", {"Answer": "same"}, SAME_WORK, [], [HERE + "resource/B1"]),
    "two works": Case("works", "resource/B1", {"Answer": "不同"}, SAME_WORK, [], []),
    "relation": Case("relations", "雷雨", {"Answer": 2}, QUOTED, [], ["1961"]),
    "no relation": Case("relations", "雷雨", {"Answer": "none"}, QUOTED, [], []),
    "term": Case("terms", "国语对白", {"Answer": "汉语"}, LANGUAGE, ["国语对白"], ["汉语"]),
    "kept term": Case("terms", "国语对白", {"Answer": "keep as it is"}, LANGUAGE, ["国语对白"], ["国语对白"]),
    "place": Case("places", "朝阳区", {"Answer": "2"}, WITHIN, [], ["220104"]),
    "typed place": Case("places", "朝阳区", {"Answer": "北京"}, WITHIN, [], ["110000"]),
    "no place": Case("places", "朝阳区", {"Answer": "none"}, WITHIN, [], []),
    "authority": Case(
        "authorities",
        "孙道临",
        DESCRIBED,
        KNOWN,
        ["孙道临"],
        [
            "1921-12-18",
            "Sun Daolin",
            "http://viaf.org/viaf/2",
            "http://www.wikidata.org/entity/Q1",
            "孙以亮",
            "孙道临",
            "孫道臨",
        ],
    ),
    "split": Case(
        "authorities",
        "王刚",
        {"Told apart as": "演员", "Only in these records": HERE + "resource/A6"},
        "SELECT ?name { ?r dcterms:creator/rdfs:label ?name FILTER(STRSTARTS(?name, '王刚')) }",
        ["王刚", "王刚"],
        ["王刚", "王刚（演员）"],
    ),
}


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("union")
    catalog = bianmu.Catalog(folder / "catalog")
    for name, text in (("library", LIBRARY), ("station", STATION)):
        (folder / f"{name}.txt").write_text(text, "utf-8")
        catalog.load(folder / f"{name}.txt", holder=name)
    review(catalog, folder / "review.xlsx")
    return folder


@pytest.fixture
def union(loaded, tmp_path):
    """The files move with the catalogue, which follows them."""
    shutil.copytree(loaded, tmp_path, dirs_exist_ok=True)
    return bianmu.Catalog(tmp_path / "catalog")


@pytest.fixture
def file(union, tmp_path):
    return tmp_path / "review.xlsx"


def graphs(catalog):
    return stored_triples(catalog, internal=False), stored_triples(catalog)


def assert_as_rebuilt(catalog):
    before = graphs(catalog)
    catalog.rebuild()
    assert graphs(catalog) == before


def apply(catalog, file, *cases):
    for case in cases:
        fill(file, *CASES[case][:3])
    summary = catalog.load(file)
    assert summary.failures == []
    return summary


@pytest.mark.long
@pytest.mark.parametrize("name", CASES)
def test_a_decision_from_review_to_removal(union, file, tmp_path, name):
    case = CASES[name]
    untouched = graphs(union)
    written = union.convert("nlc-video").records
    assert column(union, case.query) == case.before

    summary = apply(union, file, name)
    assert summary.notices == [f"Decisions in {file}: 1 (new 1, changed 0, taken back 0)"]
    assert column(union, case.query) == case.after
    assert union.convert("nlc-video").records == written
    assert not any(case.having in row.values() for row in asked(review(union, tmp_path / "again.xlsx"), case.sheet))

    for source, text in (("library", LIBRARY), ("station", STATION)):
        (tmp_path / f"{source}.txt").write_text(text.replace("\n标识", "\n内容描述：新\n摘要：新\n标识"), "utf-8")
    assert union.load([tmp_path / "library.txt", tmp_path / "station.txt"]).changed == 7
    assert column(union, case.query) == case.after
    assert_as_rebuilt(union)
    union.undo()

    decided = graphs(union)
    union.remove(file)
    assert graphs(union) == untouched
    assert any(case.having in row.values() for row in asked(review(union, tmp_path / "again.xlsx"), case.sheet))
    union.undo()
    assert graphs(union) == decided
    union.undo()
    assert graphs(union) == untouched


def test_each_question_has_its_evidence_and_a_drop_down(file):
    assert [(row["Name"], row["Other name"]) for row in asked(file, "names")] == [("周星驰", "周星馳")]
    assert "only in script" in asked(file, "names")[0]["Evidence"]
    assert "one has no year" in asked(file, "works")[0]["Evidence"]
    (relation,) = asked(file, "relations")
    assert relation["Candidate 1"] == "雷雨 (1984, nlc-video item, 孙道临（导演）, library) resource/A3"
    assert [asked(file, "places")[0][f"Candidate {n}"] for n in (1, 2)] == [
        "北京市朝阳区 110105",
        "吉林省长春市朝阳区 220104",
    ]
    book = openpyxl.load_workbook(file)
    for name in SHEETS.values():
        assert any("A2" in one.sqref or "D2" in one.sqref for one in book[name].data_validations.dataValidation), name


def test_names_are_asked_about_for_a_parallel_name_a_credit_of_one_work_or_shared_colleagues(catalog, write, tmp_path):
    records = [
        item("甲", credit("成龙 Jackie Chan")),
        item("乙", credit("Jackie Chan")),
        item("活着", "标识符：1", "发布日期：1994", credit("芦苇", "编剧")),
        item("活着", "标识符：2", "发布日期：1994", credit("卢伟民", "编剧")),
        item("丙", credit("张丰毅"), credit("陈凯歌")),
        item("丁", credit("张峰毅"), credit("陈凯歌")),
        item("戊", credit("李伟"), credit("李薇"), credit("陈凯歌")),
    ]
    catalog.load(write("a.txt", "".join(records)))
    pairs = [{row["Name"], row["Other name"]} for row in asked(review(catalog, tmp_path / "r.xlsx"), "names")]
    assert pairs == [{"成龙", "Jackie Chan"}, {"芦苇", "卢伟民"}, {"张丰毅", "张峰毅"}]


def test_editing_an_answer_changes_it_and_clearing_takes_it_back(union, file):
    apply(union, file, "place", "term")
    assert apply(union, file, "typed place").notices == [f"Decisions in {file}: 2 (new 0, changed 1, taken back 0)"]
    assert column(union, WITHIN) == ["110000"]
    assert union.load(fill(file, "places", "朝阳区", {"Answer": None})).notices[0].endswith("taken back 1)")
    assert (column(union, WITHIN), column(union, LANGUAGE)) == ([], ["汉语"])
    assert_as_rebuilt(union)


def test_a_person_is_found_by_any_variant_and_old_iris_redirect(union, file):
    old = dict(rows(union, "SELECT ?name ?node { ?node rdfs:label|skos:prefLabel ?name }"))
    apply(union, file, "names", "authority", "term", "split")
    assert (
        [hit.title for hit in union.search("孙以亮")] == [hit.title for hit in union.search("sunyiliang")] == ["雷雨"]
    )
    assert len(rows(union, "person-works", name="周星馳")) == 3
    assert [row[1] for row in rows(union, "person-works", name="Sun Daolin")] == ["雷雨"]
    assert column(union, "SELECT ?w { <resource/B1> bm:credit/bm:valueNote/bm:wording ?w }") == ["周星馳"]
    with client_of(union) as client:
        for name, target in (("周星馳", old["周星驰"]), ("国语对白", VOCAB + "language/chinese")):
            moved = client.get(old[name].removeprefix(HERE), headers=BROWSER)
            assert moved.status_code == 301 and target.endswith(moved.headers["location"].lstrip("./"))
        page = html_of(client, "resource/B1")
        assert page.xpath("//a[.='周星馳']/@href") == ["../" + old["周星驰"].removeprefix(HERE)]
        assert "1921-12-18" in html_of(client, old["孙道临"].removeprefix(HERE)).text_content()
        assert html_of(client, old["王刚"].removeprefix(HERE)).xpath("//dd/a/text()") == ["王刚（演员）"]
        void = client.get(".well-known/void.ttl").text
        assert void.count("void:Linkset") == 2 and '"http://www.wikidata.org/"' in void
    assert "Names with variants or outside IRIs: 3 of 8." in cli("status", "-c", union._folder).stdout


def test_a_name_that_is_wholly_split_is_retired_and_so_is_a_bearer_that_is_taken_back(union, file):
    shared = column(union, "SELECT ?a { ?a rdfs:label '王刚' }")[0].removeprefix(HERE)
    fill(file, "authorities", None, {"Name": "王刚", "Told apart as": "主持人", "Only in these records": "resource/A5"})
    apply(union, file, "split")
    actor = column(union, "SELECT ?a { ?a rdfs:label '王刚（演员）' }")[0].removeprefix(HERE)
    with client_of(union) as client:
        assert client.get(shared).status_code == 410 and actor in client.get(shared).text
        union.remove(file)
        assert client.get(actor).status_code == 410 and client.get(shared).status_code == 200


def test_a_split_holds_for_segments_and_for_records_that_come_later(union, file, write):
    fill(file, "authorities", "王刚", {"Told apart as": "记者", "Only in these records": "resource/C1"})
    assert "has no resource/C1" in union.load(file).notices[1]
    sequence = "层次：片段\n正题名：头条\n入点：00:01:00:00\n实长：00:01:00:00\n创建者名称：王刚\n责任方式：记者\n"
    union.load(write("c.txt", programme("新闻", "标识代码：C1") + sequence + "\n" + shot("空镜")))
    assert column(union, "SELECT ?t { ?r dcterms:creator/rdfs:label '王刚（记者）' ; dcterms:title ?t }") == ["头条"]
    assert_as_rebuilt(union)


def test_a_wrong_link_can_be_undone_and_merged_directors_make_a_link(catalog, write, tmp_path):
    films = [
        item("活着", f"标识符：{n}", "发布日期：1994", credit(name))
        for n, name in enumerate(["张艺谋", "张艺谋", "张诒谋"])
    ]
    catalog.load(write("a.txt", "".join(films)))
    file = review(catalog, tmp_path / "r.xlsx")
    links = "SELECT ?a ?b { ?a bm:sameWork ?b FILTER(STR(?a) < STR(?b)) }"
    catalog.load(fill(file, "names", None, {"Answer": "same", "Name": "张艺谋", "Other name": "张诒谋"}))
    assert len(rows(catalog, links)) == 3
    fill(file, "names", "张诒谋", {"Answer": None})
    catalog.load(fill(file, "works", None, {"Answer": "same", "IRI": "resource/2", "Other IRI": "resource/1"}))
    assert len(rows(catalog, links)) == 3
    catalog.load(fill(file, "works", None, {"Answer": "different", "IRI": "resource/0", "Other IRI": "resource/1"}))
    assert rows(catalog, links) == [(HERE + "resource/1", HERE + "resource/2")]
    assert_as_rebuilt(catalog)


@pytest.mark.parametrize(
    ("sheet", "having", "cells", "message"),
    [
        ("names", "周星馳", {"Answer": "maybe"}, "Same name A2: “maybe” is no answer"),
        ("relations", "雷雨", {"Answer": 4}, "Relations A2: there is no candidate “4”"),
        ("terms", "国语对白", {"Answer": "火星语"}, "is not in the vocabulary"),
        ("places", "朝阳区", {"Answer": "朝阳区"}, "fits several areas"),
        ("authorities", "王刚", {"Outside IRIs": "javascript:alert(1)"}, "is no outside http"),
        ("authorities", "王刚", {"Outside IRIs": "http://a.example/> <b"}, "is no outside http"),
        ("authorities", "王刚", {"Born or founded": "1950", "Died or ended": "1949"}, "before the beginning"),
        ("authorities", "王刚", {"Born or founded": "前年"}, "is no sure date"),
        ("authorities", "王刚", {"Only in these records": "resource/A5"}, "tells this bearer"),
        ("authorities", "王刚", {"Preferred form": "#N/A"}, "is no name"),
        ("authorities", "王刚", {"Variants": "老王；无"}, "is no name"),
        ("authorities", "王刚", {"Born or founded": 8023}, "is no sure date"),
        ("authorities", "王刚", {"Preferred form": "孙道临", "Person or body": "thing"}, "is no answer"),
        ("works", None, {"Answer": "same", "IRI": "功夫", "Other IRI": "resource/A1"}, "is no record's IRI"),
        ("places", None, {"Answer": "北京", "Place": "朝阳区"}, "row 3 contradicts 待定地名 Places row 2"),
        ("authorities", "周星驰", {"Variants": "周星馳"}, "contradicts 名称异同 Same name row 2"),
    ],
)
def test_a_bad_answer_is_named_and_nothing_stored_is_lost(union, file, sheet, having, cells, message):
    apply(union, file, "place", "two names")
    before = graphs(union)
    (failure,) = union.load(fill(file, sheet, having, cells)).failures
    assert message in str(failure) and str(file) in str(failure)
    assert graphs(union) == before
    assert list(map(str, bianmu.validate(file).failures)) == [str(failure)]


def test_a_sheet_saved_as_csv_in_chinese_is_read(union, tmp_path):
    chinese = review(union, tmp_path / "zh.xlsx", "--lang", "zh")
    fill(chinese, "places", "朝阳区", {"答复": "1"})
    with (tmp_path / "places.csv").open("w", encoding="gb18030", newline="") as out:
        csv.writer(out).writerows(openpyxl.load_workbook(chinese)[SHEETS["places"]].iter_rows(values_only=True))
    assert union.load(tmp_path / "places.csv").failures == []
    assert column(union, WITHIN) == ["110105"]


def test_the_later_file_prevails_and_says_so(union, file, tmp_path):
    second = shutil.copy(file, tmp_path / "second.xlsx")
    apply(union, file, "place")
    assert "answers otherwise than" in apply(union, second, "typed place").notices[1]
    assert column(union, WITHIN) == ["110000"]
    union.remove(second)
    assert column(union, WITHIN) == ["220104"]


def test_a_file_that_is_moved_and_edited_is_still_one_source_and_pruning_takes_it_back(union, file, tmp_path):
    apply(union, file, "place", "term", "names")
    moved = file.rename(tmp_path / "moved.xlsx")
    union.load(fill(moved, "terms", "国语对白", {"Answer": None}))
    assert (column(union, WITHIN), column(union, LANGUAGE)) == (["220104"], ["国语对白"])
    moved.unlink()
    shutil.copy(tmp_path / "library.txt", tmp_path / "copy.txt")
    union.load([tmp_path / "copy.txt"])
    assert column(union, WITHIN) == ["220104"]
    union.load(tmp_path, prune=True)
    assert column(union, WITHIN) == []


def test_another_reviewers_file_is_no_move_and_an_old_answer_does_not_prevail_again(union, file, tmp_path):
    second = shutil.copy(file, tmp_path / "second.xlsx")
    apply(union, file, "place", "names")
    archived = file.rename(tmp_path / "archived.xlsx")
    apply(union, second, "typed place")
    assert column(union, names_on("B1")) == ["周星驰"]
    apply(union, archived, "term")
    assert column(union, WITHIN) == ["110000"]


def test_later_rows_complete_a_description_and_two_bearers_may_share_a_variant(union, file, tmp_path):
    second = shutil.copy(file, tmp_path / "second.xlsx")
    apply(union, file, "authority")
    for name in ("孙道临", "朱石麟"):
        fill(second, "authorities", name, {"Variants": "老导演", "Died or ended": "2007"})
    assert len(union.load(second).notices) == 1
    assert column(union, KNOWN) == sorted([*CASES["authority"].after, "老导演"])
    assert len(column(union, "SELECT ?a { ?a skos:altLabel '老导演' }")) == 2


def test_rows_that_were_sorted_above_the_header_are_not_passed_over(union, write):
    (failure,) = union.load(write("places.csv", "北京,朝阳区\nAnswer,Place\n")).failures
    assert "row 1: it is above the header" in str(failure)


def test_a_slip_in_typing_is_told_and_so_is_a_decision_whose_record_goes(union, file):
    fill(file, "names", None, {"Answer": "same", "Name": "孙到临", "Other name": "孙道临"})
    fill(file, "authorities", "王刚", {"Told apart as": "演员", "Only in these records": "resource/A6 resource/A1"})
    _, misspelt, mislisted = union.load(file).notices
    assert "no record has “孙到临”" in misspelt and "resource/A1 doesn't name 王刚" in mislisted
    assert "the catalogue has no resource/A6" in cli("remove", "-c", union._folder, "resource/A6").stdout
    assert "1 on absent records" in cli("status", "-c", union._folder).stdout


def test_merged_holders_are_one_in_the_facet(union, file):
    union.load(fill(file, "authorities", None, {"Name": "library", "Preferred form": "总馆", "Variants": "station"}))
    with client_of(union) as client:
        assert client.get("api/search").json()["facets"]["holder"] == [{"value": "总馆", "label": "总馆", "count": 7}]


def test_a_segment_that_a_decision_has_put_in_a_programme_is_withheld_with_it(union, tmp_path, write):
    union.load(write("shots.txt", "规范：gyt\n" + shot("秘密镜头", "00:01:00:00", "00:00:10:00", "组成部分：工夫")))
    union.load(fill(review(union, tmp_path / "r.xlsx"), "relations", "工夫", {"Answer": "resource/B1"}))
    union.withhold("resource/B1")
    assert "秘密镜头" not in "".join(stored_triples(union, internal=False))


def test_review_never_writes_over_answers_or_records(union, file, tmp_path):
    review(union, file)
    fill(file, "places", "朝阳区", {"Your note": "问了张老师"})
    assert cli("review", "-c", union._folder, "-o", file).returncode == 2
    fill(file, *CASES["place"][:3])
    assert cli("review", "-c", union._folder, "-o", file).returncode == 2
    union.load(file)
    file.unlink()
    assert "has had" in cli("review", "-c", union._folder, "-o", file).stderr


def test_nothing_withheld_is_asked_about_or_published_by_a_decision(union, file, tmp_path):
    apply(union, file, "works", "relation", "authority")
    for slug in ("A3", "A4", "B1"):
        union.withhold(f"resource/{slug}")
    public = "\n".join(stored_triples(union, internal=False))
    assert not any(word in public for word in ("孙以亮", "wikidata.org/entity/Q1>", "resource/A4", "resource/B1"))
    again = review(union, tmp_path / "again.xlsx")
    assert not any(word in str([asked(again, sheet) for sheet in SHEETS]) for word in ("周星馳", "朱石麟", "B1"))
    assert_as_rebuilt(union)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(2))
def test_after_any_writes_the_graph_is_as_a_rebuild_makes_it(union, file, tmp_path, seed):
    chance = random.Random(seed)
    sources = [tmp_path / "library.txt", tmp_path / "station.txt", file]
    fill(file, "authorities", None, {"Name": "library", "Preferred form": "图书馆", "Variants": "station"})
    apply(union, file, "term")
    writes = [
        lambda: apply(union, file, *chance.sample(list(CASES), 4)),
        lambda: union.load(chance.sample(sources, 2)),
        lambda: union.remove(chance.choice(sources)),
        lambda: union.withhold(chance.choice([*sources, "resource/A4"]), lift=chance.random() < 0.4),
        union.undo,
    ]
    for _ in range(12):
        try:
            chance.choices(writes, [3, 2, 1, 2, 1])[0]()
        except bianmu.CatalogError:  # it has been removed already, or there is nothing to undo
            continue
        rebuilt = bianmu.Catalog(shutil.copytree(union._folder, tmp_path / "rebuilt"))
        rebuilt.rebuild()
        assert graphs(union) == graphs(rebuilt)
        assert [union.search(word) for word in ("孙以亮", "演员")] == [
            rebuilt.search(word) for word in ("孙以亮", "演员")
        ]
        shutil.rmtree(rebuilt._folder)
