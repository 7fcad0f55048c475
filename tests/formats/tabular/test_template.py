import openpyxl
import pytest
from support import PROFILES, cli

import bianmu


@pytest.mark.parametrize("name", PROFILES)
def test_the_template_loads_back_once_filled_in(name, tmp_path):
    path = tmp_path / "t.xlsx"
    assert cli("template", name, "-o", path).returncode == 0
    book = openpyxl.load_workbook(path)
    sheet = book.worksheets[0]
    headers = [cell.value for cell in sheet[1]]
    assert headers[0].endswith("题名*")
    assert all(cell.comment for cell in sheet[1])
    assert len(sheet.data_validations.dataValidation) > 5
    assert sheet.column_dimensions["A"].number_format == "@"

    *_, example_headers, example = book["#说明"].iter_rows(values_only=True)
    for header, value in filter(all, zip(example_headers, example, strict=True)):
        sheet.cell(2, headers.index(header) + 1, value)
    book.save(path)
    report = bianmu.validate(path)
    assert (report.records, report.findings, bianmu.read(path)[0].profile) == (1, [], name)
