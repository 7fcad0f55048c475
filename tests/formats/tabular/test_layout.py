import csv
import io

import pytest
from formats.specimens import (
    EXPECTED,
    values,
)
from support import EXAMPLES, brief, column

import bianmu


def test_lists_that_do_not_line_up_are_a_finding_and_no_guess(write):
    path = write("a.csv", "题名,创建者,责任方式\n甲,王；李；张,导演；摄像\n")
    (finding,) = bianmu.validate(path, profile="nlc-video").findings
    assert (finding.rule, finding.row, finding.column, finding.value) == ("misaligned", 2, 3, "导演；摄像")
    assert values(path)[0]["创建者"] == [{"创建者": name} for name in "王李张"]


@pytest.mark.parametrize(
    "text",
    [
        "题名,创建者,责任方式\n甲,王明，李华,导演，摄像\n",
        "题名,创建者,创建者,责任方式,责任方式\n甲,王明,李华,导演,摄像\n",
    ],
)
def test_the_nth_name_has_the_nth_role(write, text):
    assert values(write("a.csv", text))[0]["创建者"] == EXPECTED["创建者"]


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


def test_awkward_identifiers_give_valid_iris(write, catalog):
    catalog.load(write("a.csv", "题名,标识符\n甲,007\n乙,5%/a #1\n"), profile="nlc-video")
    assert column(catalog, "SELECT ?i { ?r dcterms:identifier ?i FILTER(REGEX(STR(?r), '/resource/[0-9a-f]+$')) }") == [
        "007",
        "5%/a #1",
    ]
