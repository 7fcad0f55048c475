import openpyxl
from support import cli

import bianmu

SHEET = "题名,分集总数,实长\n甲,多,00:10:00\n乙,3,00:20:00\n,4,00:30:00\n"
RED = "FFF8B9B5"


def _marked(source, name):
    path = source.with_name(name)
    assert cli("validate", source, "--profile", "nlc-video", "-o", path).returncode == 1
    return path


def _marks(sheet):
    """The colour of each cell that has a comment."""
    marks = {}
    for row in sheet.iter_rows():
        for cell in row:
            if cell.comment:
                marks[cell.coordinate] = cell.fill.fgColor.rgb
    return marks


def test_a_faulty_cell_is_marked_and_a_missing_value_under_its_header(write):
    book = openpyxl.load_workbook(_marked(write("片单.csv", SHEET), "marked.xlsx"))
    assert book.sheetnames == ["#Summary", "#Findings", "片单"]
    sheet = book["片单"]
    assert _marks(sheet) == {"B2": RED, "A4": RED}
    assert "expected a whole number" in sheet["B2"].comment.text
    assert sheet["D1"].value == "#findings"
    assert sheet["D3"].value is None
    assert sheet["D4"].value == "题名 (4.1) is mandatory but missing"


def test_a_marked_workbook_can_be_checked_again(write):
    first = _marked(write("片单.csv", SHEET), "first.xlsx")
    book = openpyxl.load_workbook(_marked(first, "second.xlsx"))
    assert book.sheetnames == ["#Summary", "#Findings", "片单"]
    assert [cell.value for cell in book["片单"][1]] == ["题名", "分集总数", "实长", "#findings"]
    assert _marks(book["片单"]) == {"B2": RED, "A4": RED}


def test_row_keys_are_copied_and_one_that_no_row_has_is_marked(write):
    text = (
        "层次,行标识,上级,题名\n分析,#2-bbbbbb,#1-aaaaaa,一\n分析,#4-dddddd,#3-cccccc,二\n个体,#1-aaaaaa,,甲\n个体,,,\n"
    )
    path = _marked(write("片单.csv", text), "marked.xlsx")
    sheet = openpyxl.load_workbook(path)["片单"]
    assert "no row has that key" in sheet["C3"].comment.text
    assert sheet["C2"].comment is None
    assert {record.title: record.parent.title for record in bianmu.read(path) if record.parent} == {"一": "甲"}


def test_a_header_far_down_is_where_the_mapping_says(write):
    source = write("片单.csv", "说明\n" * 39 + SHEET)
    mapping = write("m.toml", 'profile = "nlc-video"\nheader = 40\n')
    cli("validate", source, "--mapping", mapping, "-o", source.with_name("marked.xlsx"))
    sheet = openpyxl.load_workbook(source.with_name("marked.xlsx"))["片单"]
    assert sheet["D40"].value == "#findings"
    assert _marks(sheet) == {"B41": RED, "A43": RED}
