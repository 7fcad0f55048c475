import csv
import io
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from making import meanings, random_records
from support import item, programme, shot, stored_triples

import bianmu
from bianmu.formats.assembly.nesting import Scattered
from bianmu.formats.sources import Options, Source, read_source
from bianmu.formats.tabular import delimited, workbook, writer
from bianmu.model.profiles import builtin
from bianmu.model.record import Value, WrittenRecord

A, B, C, D = "#1-aaaaaa", "#2-bbbbbb", "#3-cccccc", "#4-dddddd"
HEADER = "层次,行标识,上级,题名,包含于,嵌套深度"


def read_both_ways(source, options):
    """The families, having checked that a large file would give the same, or ask to be held whole."""
    roots = list(read_source(source, options))
    try:
        piecemeal = list(read_source(source, options, whole=False))
    except Scattered:
        return roots
    assert meanings(piecemeal) == meanings(roots)
    assert remarks(piecemeal) == remarks(roots)
    return roots


def read(*lines):
    text = "\n".join(["规范：nlc-video", HEADER, *lines])
    return read_both_ways(Source("a.csv", text.encode()), Options())


def outline(records):
    return " ".join(record.title + (f"({outline(record.segments)})" if record.segments else "") for record in records)


def remarks(roots):
    found = []
    for root in roots:
        for record in root.walk():
            found += [
                (record.title, remark.rule, remark.detail and remark.detail.phrase.name) for remark in record.remarks
            ]
    return found


def written_table(write, text, to="gyt"):
    path = write("in.txt", text).with_name("out.csv")
    bianmu.convert(path.with_name("in.txt"), to).write(path)
    return list(csv.reader(io.StringIO(path.read_text("utf-8-sig"))))


def as_source(table, form):
    out = io.BytesIO()
    if form == "xlsx":
        workbook.write({"sheet": table}, out)
    else:
        delimited.write(table, out, "," if form == "csv" else "\t")
    return Source(f"a.{form}", out.getvalue())


def test_each_row_has_a_key_and_each_segment_its_parents(write):
    header, first, segment, second = written_table(write, programme("甲") + shot("一") + programme("甲"))
    assert header[:4] == ["规范", "层次", "行标识", "上级"]
    assert re.fullmatch("#1-[0-9a-f]{6} #2-[0-9a-f]{6} #3-[0-9a-f]{6}", f"{first[2]} {segment[2]} {second[2]}")
    assert [first[3], segment[3], second[3]] == ["", first[2], ""]


def test_keys_are_the_same_each_time_and_differ_between_tables(write):
    one, again, other = (written_table(write, programme("甲") + shot(title)) for title in "一一二")
    assert one == again
    assert (
        outline(read_both_ways(as_source([one[0], other[2], one[1], other[1], one[2]], "csv"), Options()))
        == "甲(一) 甲(二)"
    )


def test_a_table_without_nested_segments_has_no_keys(write):
    table = written_table(write, item("甲") + item("一", "嵌套深度：0", level="分析"), "nlc-video")
    assert [row[1:4] for row in table] == [["层次", "嵌套深度", "题名"], ["个体", "", "甲"], ["分析", "0", "一"]]


@pytest.mark.parametrize("form", ["csv", "tsv", pytest.param("xlsx", marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", ["gyt", "nlc-video"])
@settings(max_examples=8)
@given(random=st.randoms(use_true_random=True))
def test_a_written_table_gives_the_same_families_in_any_order(name, form, random):
    profile = builtin(name)
    roots = random_records(random, profile, awkward=False, count=4)
    lowest = list(profile.levels.values())[-1]
    title_key = next(element.key for element in profile.at(lowest.id) if element.key in profile.title_keys)
    roots[0].adopt(WrittenRecord(profile, lowest, [Value(title_key, "有上级")]))
    roots.append(WrittenRecord(profile, lowest, [Value(title_key, "无上级")]))
    for root in roots:
        for record in root.walk():
            record.values = [
                v._replace(text="同名") if v.key in profile.title_keys and record.segments else v for v in record.values
            ]
    header, *rows = writer.rows(profile, roots)
    random.shuffle(rows)
    back = read_both_ways(as_source([header, *rows], form), Options())
    assert meanings(back) == meanings(roots)
    assert remarks(back) == [("无上级", "no-parent", None)]


def test_a_large_table_is_held_whole_only_once_it_is_sorted(write):
    header, *rows = written_table(write, programme("甲") + shot("一") + programme("乙") + shot("二"))
    assert outline(read_source(as_source([header, *rows], "csv"), Options(), whole=False)) == "甲(一) 乙(二)"
    for order in ([0, 2, 1, 3], [1, 0, 2, 3]):
        with pytest.raises(Scattered):
            list(read_source(as_source([header, *(rows[n] for n in order)], "csv"), Options(), whole=False))


@pytest.mark.parametrize(
    ("lines", "families", "reported"),
    [
        pytest.param(
            [f"分析,{D},{C},二", f"个体,{B},,乙", f"分析,{C},{A},一,乙,1", f"个体,{A},,甲"],
            "乙 甲(一(二))",
            [],
            id="a key outranks place, depth and a written relation",
        ),
        pytest.param(["分析,y,x,一", "个体,z,,x", "个体,x,,甲"], "x 甲(一)", [], id="the user's own keys"),
        pytest.param(
            [f"个体,{A},,甲", f"个体,{B},,乙", "分析,,,一", f"分析,{C},甲,二", f"分析,,{A},三"],
            "甲(三 二) 乙(一)",
            [],
            id="added rows",
        ),
        pytest.param(
            [f"个体,{A},,甲", f"分析,{B},,一", f"分析,{C},,二,甲"],
            "甲 一 二",
            [("一", "no-parent", None)],
            id="no parent",
        ),
        pytest.param(
            [f"个体,{B},,{A}", f"分析,{C},{A},一", f"分析,{D},{C},二"],
            f"{A} 一(二)",
            [("一", "no-parent", "NO_SUCH_KEY")],
            id="a deleted parent",
        ),
        pytest.param(
            [f"个体,{A},,甲", f"个体,{A},,乙", f"分析,{B},{A},一"],
            "甲 乙 一",
            [("一", "no-parent", "SHARED_KEY")],
            id="a parent copied above its segments",
        ),
        pytest.param(
            [f"个体,{A},,甲", f"分析,{B},{A},一", f"个体,{A},,乙", f"分析,{C},{A},二"],
            "甲 一 乙 二",
            [("一", "no-parent", "SHARED_KEY"), ("二", "no-parent", "SHARED_KEY")],
            id="a parent copied among its segments",
        ),
        pytest.param(
            [
                f"个体,{A},,甲",
                f"分析,{B},{A},一",
                f"分析,{C},{B},二",
                f"个体,{A},,乙",
                f"分析,{B},{A},三",
                f"分析,{C},{B},四",
            ],
            "甲(一(二)) 乙(三(四))",
            [(title, "interpreted", "COPIED_WITH_PARENT") for title in "一二三四"],
            id="a family copied whole",
        ),
        pytest.param([f"个体,{A},,甲", f"分析,{B},{A},一", f"分析,{B},{A},二"], "甲(一 二)", [], id="a copied segment"),
        pytest.param(
            [f"分析,{A},{B},一", f"分析,{B},{A},二", f"分析,{C},{C},三"],
            "二(一) 三",
            [("二", "no-parent", "KEY_CANNOT_HOLD"), ("三", "no-parent", "KEY_CANNOT_HOLD")],
            id="circles",
        ),
        pytest.param(
            ["个体,,,甲", "分析,,,一", "分析,,,二,,2", "分析,,,三,,0"], "甲(一(二)) 三", [], id="depths alone"
        ),
    ],
)
def test_families_by_key(lines, families, reported):
    roots = read(*lines)
    assert outline(roots) == families
    assert remarks(roots) == reported


def test_no_key_reaches_the_graph(write, tmp_path):
    graphs = []
    for name, text in {
        "keyed": f"层次,行标识,上级,题名\n分析,{C},{D},二\n分析,{B},{A},一\n个体,{A},,甲\n",
        "plain": "层次,嵌套深度,题名\n分析,0,二\n个体,,甲\n分析,,一\n",
    }.items():
        catalog = bianmu.Catalog(tmp_path / name)
        catalog.load(write("a.csv", text), profile="nlc-video")
        graphs.append(stored_triples(catalog))
    keyed, plain = graphs
    assert keyed == plain
