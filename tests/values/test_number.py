import pytest
from parsing import typed


@pytest.mark.parametrize(
    ("clause", "text", "expected"),
    [
        ("6.1.6.3", "第 4 部", "4"),
        ("6.1.6.3", "32集全", "32"),
        ("6.1.6.3", "３", "3"),
        ("6.1.6.3", "8.0", "8"),
        ("6.1.6.3", "第十二集", "12"),
        ("6.1.6.3", "1,785", "1785"),
        ("6.13.1.1", "-210", "-210"),
        ("6.13.1.1", "公元前206年", "-206"),
        ("6.11.11", "128Kbps", "128"),
        ("6.11.11", "1.5Mbps", "1500"),
        ("6.11.15", "3.60Mbps", "3.6"),
        ("6.11.15", "12 Mb/s", "12"),
        ("6.3.8", "1", "true"),
        ("6.3.8", "無", "false"),
        ("6.12.2", "007", "007"),
    ],
)
def test_numbers(clause, text, expected):
    assert typed(clause, text).datum.text == expected


def test_zero_means_unknown_only_where_the_profile_says():
    for clause in ("6.1.6.3", "6.13.1.1", "6.11.11"):
        assert typed(clause, "0").datum is None, clause
    assert typed("6.3.9.1", "0").datum == ("integer", "0", "")
