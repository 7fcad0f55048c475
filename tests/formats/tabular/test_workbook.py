import datetime
import zipfile

import xlsxwriter
from formats.specimens import EXPECTED, TABLE, failure, values, workbook

from bianmu.model import limits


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


def test_cells_are_read_as_they_are_displayed(tmp_path):
    table = [
        ["题名", "出版日期", "标识符"],
        ["甲", (2002.1, "0.00"), (7, "0000")],
        ["乙", (37500, 57), (123, '"TV-"000')],
        ["丙", (37257, 'yyyy"年"'), 7],
    ]
    found = [(v["出版日期"], *v["标识符"]) for v in values(workbook(tmp_path / "a.xlsx", S=table))]
    assert found == [("2002-10", "0007"), ("2002-09", "TV-123"), ("2002", "7")]


def test_a_cell_merged_down_holds_for_each_of_its_rows(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", ["题名", "甲", "乙", "丙"])
        sheet.write("B1", "色彩")
        sheet.merge_range("B2:B3", "黑白")
    assert [found.get("色彩") for found in values(tmp_path / "a.xlsx")] == ["黑白", "黑白", None]


def test_the_unpacked_size_is_limited(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_SIZE", 1000)
    assert "unpacked workbook" in failure(workbook(tmp_path / "a.xlsx", S=TABLE))
