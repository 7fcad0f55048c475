import csv
import datetime
import io
import zipfile

import openpyxl
import pytest
import xlsxwriter
from support import EXAMPLES, PROFILES, brief, cli, column, item, rows

import bianmu
from bianmu.model import limits

TABLE = [
    ["题名", "创建者", "责任方式", "出版日期", "实长", "标识符"],
    ["黄河；长江, 以及", "王明；李华", "导演；摄像", "2002-09-16", "01:05:00", "007"],
]
EXPECTED = {
    "题名": ["黄河；长江, 以及"],
    "创建者": [{"创建者": "王明", "责任方式": ["导演"]}, {"创建者": "李华", "责任方式": ["摄像"]}],
    "出版日期": "2002-09-16",
    "实长": "01:05:00",
    "标识符": ["007"],
}


def delimited(table, delimiter=","):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(table)
    return out.getvalue()


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, table in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(table):
                for index, cell in enumerate(row):
                    value, style = cell if isinstance(cell, tuple) else (cell, None)
                    sheet.write(number, index, value, style and book.add_format({"num_format": style}))
    return path


def values(path, profile="nlc-video", **options):
    return [record.values for record in bianmu.read(path, profile=profile, **options)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "gbk", "gb18030"])
@pytest.mark.parametrize(("suffix", "delimiter"), [(".csv", ","), (".csv", ";"), (".tsv", "\t"), (".txt", "\t")])
def test_encodings_and_separators(write, encoding, suffix, delimiter):
    assert values(write("a" + suffix, delimited(TABLE, delimiter), encoding)) == [EXPECTED]


def test_big5_with_traditional_labels_and_terms_keeps_its_text(write):
    path = write("a.csv", "題名,創建者,責任方式\n黃河之歌,劉德華,導演\n", "big5")
    assert values(path) == [{"题名": ["黃河之歌"], "创建者": [{"创建者": "劉德華", "责任方式": ["导演"]}]}]


@pytest.mark.parametrize(
    "table",
    [
        [["某馆目录"], [], ["制表：某科", "", "2024"], TABLE[0], [], TABLE[1], ["合计", "1"]],
        [["", *row, ""] for row in TABLE],
        [[" TITLE* ", "Creator：", "ｒｏｌｅ", "出版 日期", "*实长", "identifier"], TABLE[1]],
        [
            ["基本信息", "创建者", "", "日期", "格式", "标识符"],
            ["题名", "创建者", "责任方式", "出版日期", "实长", ""],
            TABLE[1],
        ],
        [
            ["题名", "创建者1", "责任方式1", "创建者2", "责任方式2", *TABLE[0][3:]],
            [TABLE[1][0], "王明", "导演", "李华", "摄像", *TABLE[1][3:]],
        ],
        [
            ["题名", "创建者", "责任方式", "创建者", "责任方式", "出版日期", "实长(分钟)", "标识符"],
            [TABLE[1][0], "王明", "导演", "李华", "摄像", "2002.9.16", "65", '="007"'],
        ],
    ],
    ids=["title rows", "empty columns", "folded labels", "two rows", "numbered", "repeated"],
)
def test_layouts(write, table):
    assert values(write("a.csv", delimited(table))) == [EXPECTED]


def test_a_role_under_a_merged_heading_belongs_to_it(tmp_path):
    table = [
        ["题名", "其他责任者", "", "创建者", ""],
        ["正题名", "责任方式", "名称", "责任方式", "名称"],
        ["甲", "灯光", "乙", "导演", "丙"],
    ]
    (found,) = values(workbook(tmp_path / "a.xlsx", S=table), "gyt")
    assert found["创建者描述"] == [{"责任方式": "导演", "创建者名称": "丙"}]
    assert found["其他责任者描述"] == [{"责任方式": "灯光", "其他责任者名称": "乙"}]


def test_lists_that_do_not_line_up_are_a_finding_and_no_guess(write):
    path = write("a.csv", "题名,创建者,责任方式\n甲,王；李；张,导演；摄像\n")
    (finding,) = bianmu.validate(path, profile="nlc-video").findings
    assert (finding.rule, finding.row, finding.column, finding.value) == ("misaligned", 2, 3, "导演；摄像")
    assert values(path)[0]["创建者"] == [{"创建者": name} for name in "王李张"]


@pytest.mark.parametrize(
    ("other", "expected"), [("25/12/2002", "2002-04-03"), ("12/25/2002", "2002-03-04"), ("2002-12-25", "03/04/2002")]
)
def test_a_column_may_settle_day_and_month(write, other, expected):
    path = write("a.csv", f"题名,出版日期\n甲,03/04/2002\n乙,{other}\n")
    assert values(path)[0]["出版日期"] == expected
    assert [f.rule for f in bianmu.validate(path, profile="nlc-video").findings] == [
        "type" if "/" in expected else "interpreted"
    ]


def test_excel_dates_times_and_numbers(tmp_path):
    table = [
        ["题名", "出版日期", "实长", "分集次"],
        ["甲", (45761, 31), (65 / 1440, "h:mm:ss"), 8.0],
        [1984, (datetime.date(2002, 9, 16), 'yyyy"年"m"月"d"日"'), (25.5 / 24, "[h]:mm:ss"), 1],
        ["丙", 2009, (25.5 / 24, "h:mm:ss"), 1],
        ["丁", (45761, 14), (0.5, 33), 1],
    ]
    found = [
        (v["题名"][0], v["出版日期"], v["实长"], v["分集次"]) for v in values(workbook(tmp_path / "a.xlsx", S=table))
    ]
    assert found == [
        ("甲", "2025-04-14", "01:05:00", "8"),
        ("1984", "2002-09-16", "25:30:00", "1"),
        ("丙", "2009", "25:30:00", "1"),
        ("丁", "2025-04-14", "12:00:00", "1"),
    ]


def test_ods(tmp_path):
    cells = "".join(
        "<table:table-row>"
        + "".join(f'<table:table-cell office:value-type="string"><text:p>{c}</text:p></table:table-cell>' for c in row)
        + "</table:table-row>"
        for row in TABLE
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet><table:table "
            f'table:name="S">{cells}</table:table></office:spreadsheet></office:body></office:document-content>',
        )
    assert values(tmp_path / "a.ods") == [EXPECTED]


def test_a_sheet_for_each_level_and_a_lock_file(tmp_path, write):
    write("in/~$a.xlsx", b"\x0bowner")
    sheets = {
        "节目": [["正题名", "标识代码"], ["甲", "A1"], ["乙", "B1"]],
        "片段": [["正题名", "组成部分"], ["一", "甲"], ["二", "B1"], ["三", ""]],
    }
    workbook(tmp_path / "in" / "a.xlsx", **sheets, 说明=[["请勿改动", "谢谢"]])
    assert {r.title: r.parent and r.parent.title for r in bianmu.read(tmp_path / "in", profile="gyt")} == {
        "甲": None,
        "乙": None,
        "一": "甲",
        "二": "乙",
        "三": None,
    }
    findings = bianmu.validate(tmp_path / "in", profile="gyt").findings
    assert [(f.rule, f.sheet, f.record) for f in findings if f.rule in ("no-parent", "stray-text")] == [
        ("no-parent", "片段", "三"),
        ("stray-text", "说明", None),
    ]


def test_a_mapping(write):
    mapping = write(
        "m.toml",
        """profile = "nlc-video"\nheader = false\nempty = ["-"]\nseparators = [" / "]
        [columns]\nA = "题名"\nB = { element = "创建者", role = "导演" }
        C = { element = "创建者", role = "主演" }\nD = ""
        E = { element = "实长", unit = "分钟" }\n[constants]\n"色彩" = "彩色" """,
    )
    found = values(write("a.csv", "甲 / 乙,王,李 / 张,9.6,65\n丙,-,-,-,-\n"), None, mapping=mapping)
    credits = [{"创建者": name, "责任方式": [role]} for name, role in (("王", "导演"), ("李", "主演"), ("张", "主演"))]
    assert found == [
        {"题名": ["甲 / 乙"], "创建者": credits, "实长": "01:05:00", "色彩": "彩色"},
        {"题名": ["丙"], "色彩": "彩色"},
    ]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("colums = 1", "unknown key 'colums'"),
        ('[columns]\nA = "题目名"', "the nearest is 题名"),
        ("[columns]\n片名 = 1", "quotation marks"),
    ],
)
def test_a_faulty_mapping(write, line, cause):
    with pytest.raises(bianmu.UsageError, match=cause):
        bianmu.read(write("a.csv", "甲"), mapping=write("m.toml", f'profile = "nlc-video"\n{line}'))


def test_unrecognised_headers_give_a_mapping_that_works(write):
    path = write("a.csv", "片名,导演,片长,评分\n甲,王,65分钟,9\n")
    message = str(bianmu.validate(path, profile="nlc-video").failures[0])
    assert "片名, 导演, 片长, 评分" in message
    found = values(path, None, mapping=write("m.toml", message.split("\n\n", 1)[1]))
    assert found == [{"题名": ["甲"], "创建者": [{"创建者": "王", "责任方式": ["导演"]}], "实长": "01:05:00"}]


def test_the_real_spreadsheets(shared, write, tmp_path):
    films = write(
        "films.toml",
        """profile = "nlc-video"\nid = "movie_id"\nseparators = [", ", " / "]
        [columns]\ntitle = "题名"\nrelease_date = "发布日期"
        directors = { element = "创建者", role = "导演" }
        actors = { element = "创建者", role = "主演" }\nruntime = "实长" """,
    )
    catalog = bianmu.Catalog(tmp_path / "films")
    assert catalog.load(shared / "samples" / "spreadsheets" / "films.csv", mapping=films).records == {
        ("nlc-video", "item"): 500
    }
    query = """SELECT ?date ?seconds ?director { ?r dcterms:title "霸王别姬" ; dcterms:issued ?date ;
        bm:durationSeconds ?seconds ;
        bm:credit [ bm:role/skos:prefLabel "导演"@zh ; bm:agent/rdfs:label ?director ] FILTER(DATATYPE(?date)
        = xsd:date) }"""
    assert rows(catalog, query) == [("1993-07-26", "10260", "陈凯歌")]
    series = write("tv.toml", 'profile = "nlc-video"\nheader = false\nempty = ["-"]\n[columns]\nA = "题名"')
    assert len(bianmu.read(shared / "samples" / "spreadsheets" / "tv-series.xlsx", mapping=series)) == 7087


@pytest.mark.parametrize("name", PROFILES)
def test_the_template_loads_back_once_filled_in(name, tmp_path):
    path = tmp_path / "t.xlsx"
    assert cli("template", name, "-o", path).returncode == 0
    book = openpyxl.load_workbook(path)
    sheet = book.worksheets[0]
    headers = [cell.value for cell in sheet[1]]
    assert headers[0].endswith("题名*") and all(cell.comment for cell in sheet[1])
    assert len(sheet.data_validations.dataValidation) > 5 and sheet.column_dimensions["A"].number_format == "@"
    *_, example_headers, example = book["#说明"].iter_rows(values_only=True)
    for header, value in filter(all, zip(example_headers, example, strict=True)):
        sheet.cell(2, headers.index(header) + 1, value)
    book.save(path)
    report = bianmu.validate(path)
    assert (report.records, report.findings, bianmu.read(path)[0].profile) == (1, [], name)


def test_the_marked_workbook_shows_faults_and_can_be_checked_again(tmp_path):
    path = workbook(
        tmp_path / "a.xlsx",
        目录=[["题名", "出版日期", "色彩"], ["甲", "明年", "彩"], ["", "2002", "彩色"], ["丙", "2002", "彩色"]],
    )
    assert cli("validate", path, "--profile", "nlc-video", "-o", tmp_path / "r.xlsx", "--lang", "zh").returncode == 1
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    sheet = book["目录"]
    assert [cell.coordinate for row in sheet for cell in row if cell.comment] == ["B2", "C2", "A3"]
    assert "应为日期" in sheet["B2"].comment.text and "最接近：彩色" in sheet["D2"].value
    assert len({sheet[name].fill.fgColor.rgb for name in ("B2", "C2", "B4")}) == 3
    assert [row[:2] for row in book["#汇总"].iter_rows(min_row=2, values_only=True)] == [
        ("错误", 1),
        ("错误", 1),
        ("警告", 1),
    ]
    assert brief(bianmu.validate(tmp_path / "r.xlsx", profile="nlc-video").findings) == brief(
        bianmu.validate(path, profile="nlc-video").findings
    )


def test_text_is_never_a_formula(write, tmp_path):
    titles = ["=1+1", "+A1", "-A1", "@SUM(A1)", "'=x"]
    conversion = bianmu.convert(write("a.txt", "".join(map(item, titles))), "nlc-video")
    for name in ("o.csv", "o.xlsx"):
        conversion.write(tmp_path / name)
        assert [record.title for record in bianmu.read(tmp_path / name)] == titles
    assert {cell.data_type for row in openpyxl.load_workbook(tmp_path / "o.xlsx").active for cell in row} == {"s"}
    assert (tmp_path / "o.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert [row[-1] for row in csv.reader((tmp_path / "o.csv").read_text("utf-8").splitlines()[1:])] == [
        "'" + title for title in titles
    ]


def test_awkward_identifiers_give_valid_iris(write, catalog):
    catalog.load(write("a.csv", "题名,标识符\n甲,007\n乙,5%/a #1\n"), profile="nlc-video")
    assert column(catalog, "SELECT ?i { ?r dcterms:identifier ?i FILTER(REGEX(STR(?r), '/resource/[0-9a-f]+$')) }") == [
        "007",
        "5%/a #1",
    ]


def test_limits(write, tmp_path, monkeypatch):
    def failure(path):
        return str(bianmu.validate(path).failures[0])

    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "题名"), sheet.write(1_000_000, 16_000, "x")
    assert "spans more than" in failure(tmp_path / "far.xlsx")
    assert "line 2: quotation marks" in failure(write("q.csv", '题名,实长\n"甲,1\n乙,2\n'))
    monkeypatch.setattr(limits, "UNPACKED_SIZE", 1000)
    assert "unpacked workbook" in failure(workbook(tmp_path / "a.xlsx", S=TABLE))
    monkeypatch.setattr(limits, "FILE_SIZE", 10)
    assert "past the limit" in failure(write("a.csv", delimited(TABLE)))


@pytest.mark.parametrize(
    "text",
    [
        "序号,题名,实长\n1,甲,1:00:00\n2,乙,1:00:00\n序号,题名,实长\n3,丙,1:00:00\n",
        "题名,实长\n甲,1:00:00\n乙,1:00:00\n色彩,题名,实长\n彩色,丙,1:00:00\n",
        "题名,实长\ntitle,duration\n甲,1:00:00\n乙,1:00:00\n丙,1:00:00\n",
        "题名,主题,描述\n甲,版本,获奖\n乙,c,d\n丙,c,d\n",
    ],
    ids=["repeated", "stacked", "bilingual", "values like labels"],
)
def test_no_row_is_lost_to_another_header(write, text):
    assert [found["题名"] for found in values(write("a.csv", text))] == [["甲"], ["乙"], ["丙"]]


@pytest.mark.parametrize(
    "text",
    [
        "题名,创建者,责任方式\n甲,王明，李华,导演，摄像\n",
        "题名,创建者,创建者,责任方式,责任方式\n甲,王明,李华,导演,摄像\n",
    ],
)
def test_the_nth_name_has_the_nth_role(write, text):
    assert values(write("a.csv", text))[0]["创建者"] == EXPECTED["创建者"]


def test_cells_are_read_as_they_are_displayed(tmp_path):
    table = [
        ["题名", "出版日期", "标识符"],
        ["甲", (2002.1, "0.00"), (7, "0000")],
        ["乙", (37500, 57), (123, '"TV-"000')],
        ["丙", (37257, 'yyyy"年"'), 7],
    ]
    found = [(v["出版日期"], *v["标识符"]) for v in values(workbook(tmp_path / "a.xlsx", S=table))]
    assert found == [("2002-10", "0007"), ("2002-09", "TV-123"), ("2002", "7")]


def test_plain_tsv_has_no_quoting(write):
    assert values(write("a.tsv", '题名\t摘要\n"红旗"渠\t好\n'))[0]["题名"] == ['"红旗"渠']


def test_a_mapped_column_that_the_sheet_lacks_is_reported(write):
    mapping = write("m.toml", 'profile = "nlc-video"\n[columns]\nname = "题名"\ndirector = "创建者"')
    findings = bianmu.validate(write("a.csv", "name,dir\n甲,乙\n"), mapping=mapping).findings
    assert [(f.rule, f.element) for f in findings] == [("unmapped", "director"), ("unknown-element", "dir")]


def test_numbered_groups_keep_their_numbers_order_and_a_row_of_sums_is_no_record(write):
    path = write("a.csv", "规范,题名,创建者2,创建者1,分集次,分集总数\nnlc-video,甲,丙,乙,1,3\n合计,,,,1,3\n")
    (record,) = bianmu.read(path)
    assert [credit["创建者"] for credit in record.values["创建者"]] == ["乙", "丙"]
    assert brief(bianmu.validate(path).findings) == [("warning", "stray-text", None)]


def test_our_own_table_reads_the_same_with_its_columns_reversed(tmp_path):
    path = tmp_path / "a.csv"
    bianmu.convert(EXAMPLES / "nlc-video.txt", "nlc-video").write(path)
    expected = bianmu.read(path)
    table = list(csv.reader(io.StringIO(path.read_text("utf-8-sig"))))
    with path.open("w", encoding="utf-8", newline="") as out:
        csv.writer(out).writerows(row[::-1] for row in table)
    assert bianmu.read(path) == expected


def test_a_scheme_with_no_value_beside_it_is_reported(write):
    findings = bianmu.validate(write("a.csv", "编码体系修饰词,题名\nCLC,甲\n"), profile="nlc-video").findings
    assert [(f.rule, f.value) for f in findings] == [("unknown-element", "CLC")]
