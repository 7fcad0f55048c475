import csv

import openpyxl
from support import item

import bianmu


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
