import openpyxl
from support import cli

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
