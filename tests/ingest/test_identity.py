import itertools
import re

import pytest
from support import EXAMPLES, brief, column, item, programme, rows, shot, stored_triples

import bianmu

GUID = "69ac2088-36b1-4119-9720-d726b621184d"


def slugs(catalog):
    return {
        title: iri.partition("resource/")[2] for title, iri in rows(catalog, "SELECT ?t ?r { ?r bm:properTitle ?t }")
    }


def test_iris_come_from_the_id_the_identifier_or_the_title(catalog, write):
    catalog.load(
        write(
            "a.txt",
            programme("甲", f"记录号：{GUID}", "标识代码：X")
            + programme("乙", "标识代码：E938")
            + shot("镜")
            + programme("丙"),
        )
    )
    found = slugs(catalog)
    assert re.fullmatch("[0-9a-f]{20}", found.pop("丙"))
    assert found == {"甲": GUID.replace("-", ""), "乙": "E938", "镜": "E938/shot-60000"}


def test_a_tape_number_on_two_programmes_gives_two_and_a_warning(catalog, write):
    summary = catalog.load(
        [write("a.txt", programme("甲", "标识代码：E938")), write("b.txt", programme("乙", "标识代码：E938"))]
    )
    assert (slugs(catalog), summary.findings["warning"]) == ({"甲": "E938", "乙": "E938-2"}, 1)
    assert [(f.rule, f.record, f.clause) for f in catalog.validate().findings] == [("iri-clash", "乙", "6.12.2")]


def test_row_numbers_are_not_global_unless_a_mapping_says(catalog, write):
    files = [write("a.csv", "id,题名\n1,甲\n"), write("b.csv", "id,题名\n1,乙\n")]
    catalog.load(files, profile="nlc-video")
    assert slugs(catalog) == {"甲": "1", "乙": "1-2"}
    catalog.load(files, mapping=write("m.toml", 'profile = "nlc-video"\nnamespace = "ours:"'))
    assert list(slugs(catalog)) == ["乙"]


def test_an_iri_survives_edits_reordering_removal_and_rebuilds(catalog, write):
    path = write(
        "a.txt", programme("甲", "标识代码：T") + shot("镜") + programme("乙", "标识代码：T") + programme("丙")
    )
    catalog.load(path)
    before = slugs(catalog)
    edited = (
        programme("新", "标识代码：T") + programme("乙", "标识代码：T", "关键词：雨") + programme("甲", "标识代码：T")
    )
    catalog.load(write("a.txt", edited + shot("片头") + shot("镜", "00:02:00:00") + programme("丙", "标识代码：C")))
    expected = before | {"新": "T-3", "片头": "T/shot-60000-2"}
    assert slugs(catalog) == expected
    catalog.remove(path)
    assert slugs(catalog) == {}
    catalog.load(path)
    catalog.rebuild(base="https://example.org/av")
    assert slugs(catalog) == expected and column(catalog, "SELECT ?r { ?r dcterms:title '甲' }") == [
        "https://example.org/av/resource/T"
    ]
    catalog.load(write("a.txt", programme("丙改", "标识代码：C")))
    assert slugs(catalog) == {"丙改": before["丙"]}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (item("甲", f"记录号：{GUID}", "摘要：旧"), item("乙", f"记录号：{{{GUID.upper()}}}", "摘要：新")),
        (
            item("甲", "标识符：CN-A60-02-307-01", "摘要：旧"),
            item("甲", "标识符：1", "标识符：CNA600230701", "摘要：新"),
        ),
    ],
    ids=["global id", "identifier and title"],
)
def test_the_later_of_two_sources_is_shown_and_removing_it_brings_back_the_other(catalog, write, first, second):
    catalog.load(write("a.txt", first))
    before = stored_triples(catalog)
    catalog.load(later := write("b.txt", second))
    assert (column(catalog, "SELECT ?a { ?r dcterms:abstract ?a }"), brief(catalog.validate().findings)) == (
        ["新"],
        [("warning", "superseded", None)],
    )
    catalog.remove(later)
    assert (stored_triples(catalog), catalog.validate().findings) == (before, [])


def test_equal_content_is_one_record_and_an_equal_title_is_not(catalog, write):
    catalog.load(
        [
            write("a.txt", programme("甲") + shot("镜")),
            write("b.txt", programme("甲") + shot("镜") + programme("乙") + shot("镜")),
        ]
    )
    assert (catalog.status().records, catalog.validate().findings) == ({("gyt", "program"): 2, ("gyt", "shot"): 2}, [])
    catalog.load(write("c.txt", programme("甲", "关键词：雨")))
    assert len(column(catalog, "SELECT ?r { ?r dcterms:title '甲' }")) == 2


@pytest.mark.slow
def test_loading_twice_changes_nothing_and_order_only_the_suffixes(tmp_path, write):
    files = [
        EXAMPLES,
        write("a.txt", programme("甲", "标识代码：T", "参考：乙") + shot("镜")),
        write("b.txt", programme("乙", "标识代码：T")),
    ]
    graphs = []
    for number, order in enumerate(itertools.islice(itertools.permutations(files), 0, 6, 5)):
        catalog = bianmu.Catalog(tmp_path / str(number))
        for path in order:
            catalog.load(path)
        graphs.append(stored_triples(catalog))
        findings = catalog.validate()
        catalog.load(order)
        assert (stored_triples(catalog), catalog.validate()) == (graphs[-1], findings)
    swapped = [
        re.sub(r"resource/T(-2)?\b", lambda m: "resource/T" if m[1] else "resource/T-2", line) for line in graphs[1]
    ]
    assert graphs[0] != graphs[1] and graphs[0] == sorted(swapped)


def test_removing_a_resource_takes_its_segments_and_the_names_only_it_used(catalog, write):
    catalog.load(write("a.txt", programme("甲")))
    before = stored_triples(catalog)
    lines = (
        "标识代码：B",
        "关键词：雨",
        "系列题名：丛",
        "参考：无",
        "分类法：广播电视节目资料分类法",
        "分类号：K1234<99>",
        "主题人物：某某",
    )
    catalog.load(write("a.txt", programme("甲") + programme("乙", *lines) + shot("镜")))
    assert catalog.remove("http://localhost:8000/resource/B") == 2
    assert stored_triples(catalog) == before
    with pytest.raises(bianmu.CatalogError, match="neither a source nor a resource"):
        catalog.remove("http://localhost:8000/resource/B")


def test_the_real_exports(real_exports, catalog):
    summary = catalog.load(real_exports)
    counts = dict(
        rows(
            catalog,
            "SELECT ?c (COUNT(*) AS ?n) { VALUES ?c { bm:Program bm:Sequence bm:Scene bm:Shot } ?r a ?c } GROUP BY ?c",
        )
    )
    assert {name.partition("#")[2]: int(n) for name, n in counts.items()} == {
        "Program": 14,
        "Sequence": 39,
        "Scene": 2,
        "Shot": 2,
    }
    assert len(column(catalog, "SELECT ?r { ?r dcterms:identifier 'E938' }")) == 3
    assert [
        n
        for _, n in rows(
            catalog, "SELECT ?s (COUNT(*) AS ?n) { ?s dcterms:title '外来媳妇本地郎' ; dcterms:hasPart ?p } GROUP BY ?s"
        )
    ] == ["4"]
    assert column(catalog, "SELECT ?s { ?r dcterms:title '山寨智能机 1/2' ; bm:durationSeconds ?s }") == ["1386.04"]
    assert (
        len(
            column(
                catalog, "SELECT ?s { ?s a bm:Segment ; dcterms:isPartOf+ ?p . ?p a bm:Program ; dcterms:hasPart+ ?s }"
            )
        )
        == 43
    )
    errors = [f for f in catalog.validate().findings if f.severity == "error"]
    assert sorted(f.clause for f in errors) == ["6.3.8", *["6.4"] * 9, *["7.4"] * 39] and all(
        f.file and f.line for f in errors
    )
    assert not summary.failures and bianmu.validate(real_exports) == catalog.validate()
