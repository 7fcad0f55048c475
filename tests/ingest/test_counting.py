"""The counts in the graph, against counting its triples."""

import random

import pytest
from making import complete, random_records
from support import PROFILES, item, programme, rows, shot, stored_triples

from bianmu.formats.saving import save
from bianmu.model.profiles import builtin
from bianmu.query import sparql
from bianmu.query.library import library
from bianmu.query.parameters import bind
from bianmu.store.snapshot import snapshot

KEPT = """SELECT ?class ?property ?value (SUM(?count) AS ?records) {
    ?subset void:property ?property ; rdf:value ?value ; void:entities ?count .
    ?partition void:subset ?subset ; void:class ?class
} GROUP BY ?class ?property ?value"""
COUNTED = """SELECT ?class ?property ?value (COUNT(DISTINCT ?resource) AS ?records) {
    VALUES ?property { bm:year dcterms:language bm:heldBy dcterms:subject }
    ?resource ?property ?value ; a ?class . ?class bm:inProfile ?profile
    FILTER(?property != dcterms:subject || EXISTS { ?value skos:inScheme/a bm:ClassificationScheme })
} GROUP BY ?class ?property ?value"""


def assert_counts_are_true(catalog, profiles=PROFILES):
    questions = library()
    pairs = [
        (KEPT, COUNTED),
        *((questions[name].text, questions[name].format_1_text) for name in ("holdings", "by-year")),
    ]
    for profile in profiles:
        # Optional elements are counted too.
        texts = (questions["completeness"].text, questions["completeness"].format_1_text)
        pairs.append([bind(text.replace('!= "O"', '!= ""'), {"profile": profile}) for text in texts])
    with snapshot(catalog._folder) as now:
        for internal in (False, True):
            for pair in pairs:
                kept, counted = (
                    sparql.rows(sparql.run(now.store, text, base=now.base, internal=internal)) for text in pair
                )
                assert sorted(kept) == sorted(counted)


def test_the_examples(examples):
    assert ("1998", "4") in [row[2:] for row in rows(examples, KEPT)]
    assert_counts_are_true(examples)


@pytest.mark.slow
def test_the_real_exports(catalog, real_exports):
    catalog.load(real_exports, holder="某馆")
    assert_counts_are_true(catalog)


@pytest.mark.slow
@pytest.mark.parametrize("profile_id", PROFILES)
def test_records_with_every_element_and_with_some(catalog, tmp_path, profile_id):
    profile = builtin(profile_id)
    roots = complete(profile) + random_records(random.Random(1), profile, awkward=False, count=12)
    save(profile, roots, "json", tmp_path / "a.json")
    catalog.load(tmp_path / "a.json")
    assert_counts_are_true(catalog, [profile_id])


@pytest.mark.slow
def test_they_follow_edits_withholding_removal_and_undo(catalog, write):
    def films(year):
        return item("甲", "标识符：A", f"创建日期：{year}", "语种：自创语") + item("乙", "标识符：B", "语种：藏语")

    catalog.load(write("a.txt", films(1990)), holder="甲馆")
    steps = [
        lambda: catalog.load(write("b.txt", programme("丙", "首播日期：1990-01-01") + shot("丁")), holder="乙馆"),
        lambda: catalog.load(write("a.txt", films(1991))),
        lambda: catalog.withhold(write("a.txt", films(1991))),
        catalog.undo,
        lambda: catalog.remove(catalog._folder.parent / "b.txt"),
    ]
    for step in steps:
        step()
        assert_counts_are_true(catalog, ["gyt", "nlc-video"])
    assert not [triple for triple in stored_triples(catalog) if "乙馆" in triple or "void#gyt" in triple]


def test_a_language_is_counted_under_the_value_that_the_graph_has(catalog, write):
    languages = ["自创  语", "自创 语", "12 ?", "tlh"]
    catalog.load(write("a.txt", "".join(item(f"片{n}", f"语种：{text}") for n, text in enumerate(languages))))
    assert_counts_are_true(catalog, [])


def test_a_frame_rate_from_another_file_changes_the_total(catalog, write):
    total = "SELECT ?s { ?p bm:totalSeconds ?s ; void:class/skos:notation 'shot' }"
    catalog.load(write("shots.txt", "规范：gyt\n" + shot("镜", "00:01:00:00", "00:00:10:15", "组成部分：新闻")))
    assert rows(catalog, total) == [("10.6",)]
    catalog.load(write("news.txt", programme("新闻", system="NTSC")))
    ((seconds,),) = rows(catalog, total)
    assert float(seconds) == pytest.approx(10.5, abs=0.02)
    catalog.remove(catalog._folder.parent / "news.txt")
    assert rows(catalog, total) == [("10.6",)]
