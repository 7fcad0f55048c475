"""A segment and its item, whichever files describe them."""

import itertools

import pytest
from support import brief, item, programme, rows, shot, stored_triples

import bianmu

IN_ITEM = "SELECT ?a ?b { ?segment bm:inItem/bm:properTitle ?b ; bm:properTitle ?a } ORDER BY ?a"
START = "SELECT ?seconds { ?shot a bm:Shot ; bm:startSeconds ?seconds }"
SEQUENCE = "层次：片段\n正题名：段\n创建者名称：某 责任方式：导演\n实长：00:10:00:00\n入点：00:00:00:00\n"
# Frame 27 exists only under NTSC, where this is frame 1,827 at 30000/1001 a second.
LOOSE_SHOT = "规范：gyt\n" + shot("镜", "00:01:00:27", "00:00:10:00", "组成部分：段")


def _state(catalog):
    return stored_triples(catalog), [(f.rule, f.line, f.count) for f in catalog.validate().findings]


def _assert_as_if_rebuilt(catalog):
    before = _state(catalog)
    catalog.rebuild()
    assert _state(catalog) == before


def test_every_nested_segment_has_an_edge_to_its_item_through_edits(catalog, write):
    for duration in ("00:30:00:00", "00:31:00:00"):
        catalog.load(write("a.txt", programme("片", duration=duration) + SEQUENCE + "\n" + shot("镜")))
        assert rows(catalog, IN_ITEM) == [("段", "片"), ("镜", "片")]


def test_a_part_of_a_collection_is_in_no_item(catalog, write):
    catalog.load([write("a.txt", item("丛", level="集合")), write("b.txt", item("段", "包含于：丛", level="分析"))])
    assert rows(catalog, IN_ITEM) == []


@pytest.mark.long
@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_a_line_through_three_files_in_any_order(catalog, write, order):
    texts = [programme("片", system="NTSC"), f"规范：gyt\n{SEQUENCE}组成部分：片\n", LOOSE_SHOT]
    for place in order:
        catalog.load(write(f"{place}.txt", texts[place]))
    assert rows(catalog, IN_ITEM) == [("段", "片"), ("镜", "片")]
    assert float(rows(catalog, START)[0][0]) == pytest.approx(1827 * 1001 / 30000, abs=0.001)
    assert catalog.validate().findings == []
    _assert_as_if_rebuilt(catalog)


@pytest.mark.slow
def test_it_follows_its_parent_through_edits_withholding_removal_and_undo(catalog, write):
    def load_parent(**changes):
        catalog.load(write("parent.txt", programme("段", **changes)))

    catalog.load(loose := write("loose.txt", LOOSE_SHOT))
    alone = _state(catalog)[1]
    assert brief(catalog.validate().findings) == [("error", "frames", "9.5.2")]

    load_parent(system="NTSC", duration="00:01:05:00")
    assert brief(catalog.validate().findings) == [("warning", "outside-parent", "9.5.2")]
    _assert_as_if_rebuilt(catalog)
    catalog.load(write("loose.txt", "# 移了一行\n" + LOOSE_SHOT))
    assert [(finding.rule, finding.line) for finding in catalog.validate().findings] == [("outside-parent", 6)]

    load_parent(system="PAL")
    assert (brief(catalog.validate().findings), rows(catalog, START)) == ([("error", "frames", "9.5.2")], [])
    _assert_as_if_rebuilt(catalog)
    catalog.undo()
    assert len(rows(catalog, START)) == 1

    catalog.withhold(loose)
    assert not [
        triple for triple in stored_triples(catalog, internal=False) if "localhost" in triple and "inItem" in triple
    ]
    catalog.withhold(loose, lift=True)
    catalog.remove(loose.with_name("parent.txt"))
    assert rows(catalog, IN_ITEM) == rows(catalog, START) == []
    assert [rule for rule, *_ in _state(catalog)[1]] == [rule for rule, *_ in alone]
    _assert_as_if_rebuilt(catalog)


def test_checking_and_converting_files_see_the_parent_too(write):
    in_frames = "规范：gyt\n" + shot("镜", "3000", "300", "组成部分：片")
    files = [write("a.txt", in_frames), write("b.txt", programme("片", system="NTSC", duration="00:01:00:00"))]
    assert {finding.rule for finding in bianmu.validate(files).findings} == {"interpreted", "outside-parent"}
    assert bianmu.convert(files, "nlc-video").records[-1].values["入点"] == "00:01:40"  # 3000 / 29.97


def test_segments_that_name_each_other_have_no_item(catalog, write):
    one, other = item("甲", "包含于：乙", level="分析"), item("乙", "包含于：甲", level="分析")
    catalog.load([write("a.txt", one), write("b.txt", other)])
    assert (catalog.status().links_made, rows(catalog, IN_ITEM)) == (2, [])
