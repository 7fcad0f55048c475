"""What stands among a table's rows, in every format that can have it."""

import json

import pytest
from formats.known import HEADER, NAMES, TITLES, films, findings, read_films, records, said, table
from formats.specimens import delimited, failure, tree, values
from formats.tabular.keeping import KEPT_AS, docx, docx_of, excel_xml_of, put_table, workbook_of, xlsx, zipped
from hypothesis import given, settings
from hypothesis import strategies as st
from support import cli, iris

import bianmu
from bianmu.formats.sources import Options
from bianmu.formats.tabular.mapping import parse_mapping

FURNITURE = [
    ["二、戏曲类", "", ""],
    ["（三）纪录片", "", ""],
    ["制表人：某某", "审核人：某某", "2003年5月"],
    ["填表人：", "某某", ""],
    ["馆长：某某", "复审：某某", "制表：某某"],
    ["民歌类", "", ""],
    ["以下空白", "", ""],
    ["合计", "12", ""],
    ["Total: 12", "", ""],
]
FEW = settings(max_examples=10)


@pytest.mark.parametrize("form", KEPT_AS)
@FEW
@given(known=films())
def test_a_record_that_is_merged_over_a_row_for_each_name(form, known):
    rows = [HEADER]
    for title, (first, *others), day in known:
        rows += [[title, first, day.isoformat()], *([None, name, None] for name in others)]
    assert read_films(KEPT_AS[form](rows), "a.xls") == known


def test_episodes_under_a_merged_title_stay_records_of_their_own():
    found = records(xlsx([["题名", "分集次"], ["江河", "1"], [None, "2"]]), "a.xlsx")
    assert found == [{"题名": ["江河"], "分集次": number} for number in "12"]


def test_a_merged_role_goes_with_each_name():
    (record,) = records(
        xlsx([["题名", "创建者", "责任方式"], ["江河", "张三", "导演"], [None, "李四", None]]), "a.xlsx"
    )
    assert record["创建者"] == [{"创建者": name, "责任方式": ["导演"]} for name in ("张三", "李四")]


@FEW
@given(films(), st.lists(st.tuples(st.integers(1, 6), st.sampled_from(FURNITURE)), min_size=1, max_size=3))
def test_headings_sums_and_signatures_are_reported_and_are_no_records(known, extra):
    rows = table(known)
    for place, row in extra:
        rows.insert(place, row)
    assert read_films(rows) == known
    assert [rule for rule, *_ in said(rows)] == ["stray-text"] * len(extra)


def test_any_text_that_is_merged_across_is_a_heading():
    def fill(_, sheet):
        put_table(sheet, [["题名", "创建者"], ["江河", "张三"]])
        sheet.merge_range("A3:B3", "戏曲")

    assert said(workbook_of(fill), "a.xlsx") == [("stray-text", 3, None)]


@given(st.sampled_from(["Total {}", "合计{}", "注{}", "一、二、三{}", "审核{}"]), st.one_of(TITLES, st.just("Recall")))
def test_a_title_may_start_like_a_footer(manner, rest):
    assert records([HEADER, [manner.format(rest), "", "1990"]])[0]["题名"] == [manner.format(rest)]


@given(films(min_size=2), st.sampled_from(["同上", "〃", "同前"]))
def test_a_ditto_mark_is_the_value_above_it(known, mark):
    known = [film._replace(names=known[0].names) for film in known]
    rows = table(known)
    for row in rows[2:]:
        row[1] = mark
    assert read_films(rows) == known


@given(films(), st.randoms(use_true_random=True))
def test_a_repeated_row_is_one_record(known, chance):
    rows = table(known)
    assert read_films(rows + chance.choices(rows[1:], k=3)) == known


def test_a_repeat_is_noted_and_has_no_twin(catalog, write):
    path = write("a.csv", "记录号,题名\nA1,江河\nA1,江河\n")
    assert catalog.load(path, profile="nlc-video").added == 1
    assert [(f.severity, f.rule, f.row) for f in catalog.validate().findings] == [("info", "repeated-row", 3)]


def test_a_repeat_with_segments_of_its_own_is_another_record(write):
    path = write("a.csv", "规范,层次,题名\nnlc-video,个体,甲\n,分析,一\n,个体,甲\n,分析,二\n")
    assert tree(path) == [
        ("item", "甲", None),
        ("analytic", "一", "甲"),
        ("item", "甲", None),
        ("analytic", "二", "甲"),
    ]


@pytest.mark.parametrize(("cell", "rule"), [("#N/A", "cell"), ("同上", "cell"), ('=DISPIMG("ID_1",1)', "interpreted")])
def test_a_cell_that_holds_no_value(cell, rule):
    rows = [["题名", "描述"], ["甲", cell]]
    assert (records(rows), said(rows)) == ([{"题名": ["甲"]}], [(rule, 2, 2)])


@pytest.mark.parametrize("mapped", ['"编号" = "标识符"', ""])
def test_the_id_column_is_its_element_too(catalog, write, mapped):
    header = "编号" if mapped else "标识符"
    mapping = write("m.toml", f'profile = "nlc-video"\nid = "{header}"\n[columns]\n{mapped}')
    path = write("a.csv", f"{header},题名,标识符2\nVC0001,江河,X\n")
    catalog.load(path, mapping=mapping)
    assert (iris(catalog)["江河"][-6:], values(path, mapping=mapping)[0]["标识符"]) == ("VC0001", ["VC0001", "X"])


@given(st.lists(st.tuples(TITLES, st.lists(NAMES, max_size=2)), min_size=1, max_size=3))
def test_a_json_record_with_an_array_in_it_is_no_wrapper(known):
    text = json.dumps({"data": [{"film": title, "cast": [{"actor": name} for name in cast]} for title, cast in known]})
    options = Options(mapping=parse_mapping('profile = "nlc-video"\n[columns]\nfilm = "题名"', None, None))
    assert records(text, "a.json", options) == [{"题名": [title]} for title, _ in known]


def test_what_a_json_wrapper_says_is_reported():
    (finding,) = findings('{"page": 1, "data": [{"题名": "甲"}, {"题名": "乙"}]}', "a.json")
    assert (finding.rule, finding.element) == ("skipped", "page")


def test_the_lines_of_a_cell_in_a_web_page():
    page = "<table><tr><th>题名<th>创建者<tr><td>江\n  河 &amp; 山<td><p>张三<p>李四<br><a>王五</a><a>赵六</a></table>"
    (record,) = records(page, "a.xls")
    assert (record["题名"], len(record["创建者"])) == (["江 河 & 山"], 4)


@pytest.mark.parametrize("form", ["html", "docx"])
def test_hidden_text_in_a_cell_is_left_out_with_a_warning(form):
    hidden_run = "<w:r><w:t>甲</w:t></w:r><w:r><w:rPr><w:vanish/></w:rPr><w:t>密</w:t></w:r>"
    cells = ("<w:r><w:t>题名</w:t></w:r>", hidden_run)
    document = docx_of(
        "<w:tbl>" + "".join(f"<w:tr><w:tc><w:p>{runs}</w:p></w:tc></w:tr>" for runs in cells) + "</w:tbl>"
    )
    page = '<table><tr><td>题名<tr><td><span style="display: none">密</span>甲<del>旧</del></table>'
    content = document if form == "docx" else page
    assert (records(content, "a.xls"), said(content, "a.xls")) == ([{"题名": ["甲"]}], [("hidden", 2, 1)])


def test_a_row_with_text_only_in_a_column_that_is_left_out(write):
    mapping = write("m.toml", 'profile = "nlc-video"\n[columns]\n"序号" = ""')
    (finding,) = bianmu.validate(write("a.csv", "序号,题名\n1,甲\n地雷战,\n3,\n"), mapping=mapping).findings
    assert (finding.rule, finding.row, finding.value) == ("stray-text", 3, "地雷战")


def test_a_word_document_in_a_folder_is_read_only_if_it_has_records(write, tmp_path):
    write("in/a.docx", docx([["题名", "创建者"], ["江河", "张三"]]))
    write("in/notes.docx", docx_of("<w:p/>"))
    write("in/index.html", "<html><body>目录</body></html>")
    done = cli("validate", tmp_path / "in", "--profile", "nlc-video")
    assert (done.returncode, "Records checked: 1." in done.stdout, "not catalogue files (2)" in done.stderr) == (
        0,
        True,
        True,
    )
    assert "the document has no table" in failure(tmp_path / "in/notes.docx")


def test_no_entity_is_expanded_in_excels_xml(write):
    content = excel_xml_of("&x;").replace(b"\n", b'<!DOCTYPE a [<!ENTITY x "y">]>', 1)
    assert "entities are never expanded" in failure(write("a.xls", content))


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("a.xls", b"%PDF-1.4\n", "a PDF, which bianmu doesn't read. Give the table"),
        ("a.doc", b"\xd0\xcf\x11\xe0" + "WordDocument\0".encode("utf-16-le"), "save it as .docx"),
        ("a.doc", rb"{\rtf1 x}", "an RTF document"),
        ("a.xls", b"MIME-Version: 1.0\n", "a single-file web page"),
        ("a.pptx", zipped({"ppt/presentation.xml": ""}), "a presentation"),
        ("a.zip", zipped({"a.csv": ""}), "a ZIP archive, which bianmu doesn't read. Unpack it"),
        ("a.mdb", b"\0\1\0\0Standard Jet DB\0", "an Access database"),
        ("a.dbf", b"\3\x63\1\1", "a dBASE table"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_format_that_is_not_read_is_named(write, name, content, expected):
    (error,) = bianmu.validate(write(name, content)).failures
    assert expected in str(error) and "bianmu 不能读取" in error.message("zh")


@pytest.mark.parametrize("above", [[["某馆目录"]], [["# Exported: 2015"], [], ["", "来源不详"]]])
def test_lines_above_a_table_with_no_header_are_reported_and_are_no_records(write, above):
    mapping = write("m.toml", 'profile = "nlc-video"\nheader = false\n[columns]\nA = "题名"\nB = "创建者"\nC = "日期"')
    path = write("a.csv", delimited([*above, ["江河", "张三", "1990"], ["山川"]]))
    assert [record.title for record in bianmu.read(path, mapping=mapping)] == ["江河", "山川"]
    rules = [finding.rule for finding in bianmu.validate(path, mapping=mapping).findings]
    assert rules.count("stray-text") == len(list(filter(None, above)))


def test_an_identifier_that_was_saved_as_a_decimal_number():
    rows = [["题名", "标识符"], ["2046.0", "1291546.0"], ["乙", "1.0"]]
    assert records(rows) == [{"题名": ["2046.0"], "标识符": ["1291546"]}, {"题名": ["乙"], "标识符": ["1.0"]}]
    assert [rule for rule, *_ in said(rows)] == ["interpreted"]
