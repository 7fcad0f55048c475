"""What a workbook hides, what it has made of typed text, and cells far from its table."""

import datetime
import io
import zipfile

import openpyxl
import pytest
import xlwt
from formats.known import DAYS, HEADER, films, findings, read_films, records, said, table
from formats.specimens import failure, values
from formats.tabular.keeping import excel_xml_of, put_table, workbook_of, xls_of
from hypothesis import given, settings
from hypothesis import strategies as st
from support import cli

import bianmu
from bianmu.model import limits

FEW = settings(max_examples=10)


def with_cell(label, value, code, **options):
    def fill(book, sheet):
        put_table(sheet, [["交替题名", label]])
        sheet.write(1, 0, "甲")
        sheet.write(1, 1, value, book.add_format({"num_format": code}))

    return workbook_of(fill, **options)


def cell(label, value, code, **options):
    return records(with_cell(label, value, code, **options), "a.xlsx")[0][label]


def notes(label, value, code):
    return [f.message for f in findings(with_cell(label, value, code), "a.xlsx") if f.rule != "required"]


@FEW
@given(DAYS, st.sampled_from([14, 31, "yyyy/m/d", "d-mmm-yy"]), st.booleans())
def test_any_day_in_either_date_system(day, code, from_1904):
    assert cell("出版日期", day, code, date_1904=from_1904) == day.isoformat()


@FEW
@given(st.integers(1900, 2030), st.booleans())
def test_a_year_typed_into_a_date_cell(year, from_1904):
    assert cell("出版日期", year, "yyyy/m/d", date_1904=from_1904) == str(year)


@FEW
@given(DAYS, st.sampled_from(["题名", "标识符"]))
def test_text_that_became_a_date_is_read_as_shown(day, label):
    assert cell(label, day, 'm"月"d"日"') == cell(label, day, 58) == [f"{day.month}月{day.day}日"]
    assert cell(label, day, "yyyy/m/d") == [f"{day.year}/{day.month}/{day.day}"]


@FEW
@given(st.integers(0, 23), st.integers(1, 59), st.sampled_from(["h:mm", "hh:mm", 20]))
def test_typed_minutes_that_became_hours_are_read_as_shown(minutes, seconds, code):
    serial = (minutes * 60 + seconds) / 1440
    assert cell("实长", serial, code) == f"00:{minutes:02}:{seconds:02}"
    assert cell("实长", serial, "h:mm:ss") == f"{minutes:02}:{seconds:02}:00"


@pytest.mark.parametrize("from_1904", [False, True])
def test_a_time_past_24_hours_in_either_date_system(from_1904):
    assert cell("实长", 25.5 / 24, "h:mm:ss", date_1904=from_1904) == "25:30:00"


@pytest.mark.parametrize(
    ("label", "value", "code", "expected"),
    [
        ("出版日期", 1985, "yyyy/m/d", "holds the number 1985 under a date format"),
        (
            "出版日期",
            datetime.date(2026, 3, 5),
            'm"月"d"日"',
            "shows 3月5日, so the spreadsheet may have added the year",
        ),
        ("标识符", 123456789012345678, "0", "has rounded a long number"),
        ("实长", 45.5 / 24, "[h]:mm:ss", "likely 45 minutes 30 seconds"),
    ],
)
def test_what_is_doubtful_is_a_warning(label, value, code, expected):
    (message,) = notes(label, value, code)
    assert "may not be what was meant" in message and expected in message


def test_an_error_cell_is_reported():
    def fill(_, sheet):
        put_table(sheet, [["题名", "描述"], ["甲", ""]])
        sheet.write_formula(1, 1, "=1/0", None, "#DIV/0!")

    content = workbook_of(fill, strings_to_formulas=True)
    assert b't="e"' in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")
    assert (records(content, "a.xlsx"), said(content, "a.xlsx")) == ([{"题名": ["甲"]}], [("cell", 2, 2)])


def test_a_formula_with_no_result_is_reported():
    book = openpyxl.Workbook()
    book.active.append(["题名", "描述"])
    book.active.append(["甲", "=A2"])
    book.save(out := io.BytesIO())
    assert said(out.getvalue(), "a.xlsx") == [("cell", 2, 2)]


def test_a_percentage_is_read_as_shown():
    assert cell("题名", 0.5, "0%") == ["50%"]


def hiding(shown, hidden):
    def fill(book, sheet):
        put_table(sheet, table(shown))
        sheet.set_row(1, options={"hidden": True})
        sheet.set_column(1, 1, options={"hidden": True})
        put_table(draft := book.add_worksheet("旧稿"), table(hidden))
        draft.hide()

    return workbook_of(fill)


@FEW
@given(films(), films())
def test_a_hidden_sheet_is_not_read_and_hidden_rows_and_columns_are(shown, hidden):
    content = hiding(shown, hidden)
    assert read_films(content, "a.xlsx") == shown
    found = [(f.severity, f.rule, f.sheet, f.row, f.column) for f in findings(content, "a.xlsx")]
    places = [("旧稿", 1, None), ("表", 2, None), ("表", 2, 2)]
    assert sorted(found, key=str) == sorted((("warning", "hidden", *place) for place in places), key=str)


@settings(max_examples=1)
@given(films(), films())
def test_a_mapping_can_name_a_hidden_sheet_and_the_marked_copy_keeps_it_hidden(tmp_path_factory, shown, hidden):
    folder = tmp_path_factory.mktemp("hidden")
    (path := folder / "a.xlsx").write_bytes(hiding(shown, [film._replace(title="旧") for film in hidden]))
    (mapping := folder / "m.toml").write_text('profile = "nlc-video"\nsheets = ["旧稿"]', "utf-8")
    assert values(path, mapping=mapping)[0]["题名"] == ["旧"]
    cli("validate", path, "--profile", "nlc-video", "-o", folder / "marked.xlsx")
    assert values(folder / "marked.xlsx") == values(path)


def test_the_same_in_excel_97():
    def fill(book, sheet):
        for column, text in enumerate(["题名", "实长", "标识符", "出版日期"]):
            sheet.write(0, column, text)
        sheet.write(1, 0, datetime.date(2015, 11, 15), xlwt.easyxf(num_format_str='m"月"d"日"'))
        sheet.write(1, 1, 4.5 / 24, xlwt.easyxf(num_format_str="h:mm"))
        sheet.write(1, 2, 7, xlwt.easyxf(num_format_str="0000"))
        sheet.row(1).set_cell_error(3, "#N/A!")
        sheet.row(1).hidden = True
        draft = book.add_sheet("旧稿")
        draft.write(0, 0, "题名")
        draft.visibility = 1

    content = xls_of(fill)
    assert records(content, "a.xls") == [{"题名": ["11月15日"], "实长": "00:04:30", "标识符": ["0007"]}]
    assert sorted(rule for rule, *_ in said(content, "a.xls") if rule != "interpreted") == ["cell", "hidden", "hidden"]


def test_the_same_in_excels_xml():
    def row(*cells, more=""):
        data = (
            f'<Cell ss:StyleID="{style}"><Data ss:Type="{kind}">{text}</Data></Cell>' for style, kind, text in cells
        )
        return f"<Row {more}>{''.join(data)}</Row>"

    styles = '<Styles><Style ss:ID="t"><NumberFormat ss:Format="Short Time"/></Style></Styles>'
    header = row(*(("", "String", label) for label in ("题名", "实长", "出版日期")))
    cells = [
        ("", "Number", "1984"),
        ("t", "DateTime", "1899-12-31T04:30:00.000"),
        ("", "DateTime", "2002-09-16T00:00:00.000"),
    ]
    body = row(*cells, more='ss:Index="900000" ss:Hidden="1"')
    content = excel_xml_of(f'{styles}<Worksheet ss:Name="表"><Table>{header}{body}</Table></Worksheet>')
    assert records(content, "a.xls") == [{"题名": ["1984"], "实长": "00:04:30", "出版日期": "2002-09-16"}]
    assert ("hidden", 900_000, None) in said(content, "a.xls")


@FEW
@given(films(), st.integers(100_000, 1_048_575), st.sampled_from([701, 16_383]))
def test_far_cells_cost_nothing(known, row, column):
    def fill(book, sheet):
        put_table(sheet, table(known))
        sheet.write_blank(row - 1, column - 1, None, book.add_format({"border": 1}))
        sheet.write(row, column, "x")

    content = workbook_of(fill)
    assert (read_films(content, "a.xlsx"), said(content, "a.xlsx")) == (known, [("stray-text", row + 1, None)])


def test_the_limit_counts_the_rows_and_columns_in_use(write, monkeypatch):
    monkeypatch.setattr(limits, "SHEET_CELLS", 11)
    rows = [HEADER, *([title, "张三", "2001"] for title in "甲乙丙")]
    assert len(values(write("a.xlsx", workbook_of(lambda _, sheet: put_table(sheet, rows[:3]))))) == 2
    assert "more than 11 cells" in failure(write("a.xlsx", workbook_of(lambda _, sheet: put_table(sheet, rows))))


def drop_downs(path, name):
    book = openpyxl.load_workbook(path)
    found = {}
    for rule in book[name].data_validations.dataValidation:
        sheet, _, cells = rule.formula1.partition("!")
        found[str(rule.sqref)] = [cell.value for (cell,) in book[sheet.strip("'")][cells.replace("$", "")]]
    return found


@pytest.mark.slow
def test_the_marked_workbook_keeps_a_templates_drop_downs(tmp_path):
    cli("template", "nlc-video", "-o", tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    book["个体"]["A2"] = "甲"
    book.save(tmp_path / "a.xlsx")
    cli("validate", tmp_path / "a.xlsx", "-o", tmp_path / "b.xlsx")
    before = drop_downs(tmp_path / "a.xlsx", "个体")
    assert drop_downs(tmp_path / "b.xlsx", "个体") == before and len(before) > 10
    assert [record.title for record in bianmu.read(tmp_path / "b.xlsx")] == ["甲"]


def test_the_marked_workbook_keeps_ones_own_drop_downs_and_what_cells_showed(write, tmp_path):
    def fill(book, sheet):
        put_table(sheet, [["题名", "色彩", "实长"], ["甲", "彩色", ""]])
        sheet.write(1, 2, 4.5 / 24, book.add_format({"num_format": "h:mm"}))
        sheet.data_validation("B2:B9", {"validate": "list", "source": ["彩色", "黑白"]})

    path = write("a.xlsx", workbook_of(fill))
    cli("validate", path, "--profile", "nlc-video", "-o", tmp_path / "b.xlsx")
    assert drop_downs(tmp_path / "b.xlsx", "表") == {"B2:B9": ["彩色", "黑白"]}
    assert values(tmp_path / "b.xlsx") == values(path)
