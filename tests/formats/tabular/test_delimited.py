import pytest
from formats.specimens import EXPECTED, TABLE, delimited, failure, values


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "gbk", "gb18030"])
@pytest.mark.parametrize(("suffix", "delimiter"), [(".csv", ","), (".csv", ";"), (".tsv", "\t"), (".txt", "\t")])
def test_encodings_and_separators(write, encoding, suffix, delimiter):
    assert values(write("a" + suffix, delimited(TABLE, delimiter), encoding)) == [EXPECTED]


def test_big5_with_traditional_labels_and_terms_keeps_its_text(write):
    path = write("a.csv", "題名,創建者,責任方式\n黃河之歌,劉德華,導演\n", "big5")
    assert values(path) == [{"题名": ["黃河之歌"], "创建者": [{"创建者": "劉德華", "责任方式": ["导演"]}]}]


def test_plain_tsv_has_no_quoting(write):
    assert values(write("a.tsv", '题名\t摘要\n"红旗"渠\t好\n'))[0]["题名"] == ['"红旗"渠']


def test_an_open_quotation_mark_is_refused_with_its_line(write):
    assert "line 2: quotation marks" in failure(write("q.csv", '题名,实长\n"甲,1\n乙,2\n'))
