import openpyxl
from formats.specimens import workbook
from support import brief, cli

import bianmu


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
