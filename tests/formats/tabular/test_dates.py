import pytest
from formats.specimens import values

import bianmu


@pytest.mark.parametrize(
    ("other", "expected", "rule"),
    [
        ("25/12/2002", "2002-04-03", "interpreted"),
        ("12/25/2002", "2002-03-04", "interpreted"),
        ("2002-12-25", "03/04/2002", "type"),
    ],
)
def test_a_column_may_settle_day_and_month(write, other, expected, rule):
    path = write("a.csv", f"题名,出版日期\n甲,03/04/2002\n乙,{other}\n")
    assert values(path)[0]["出版日期"] == expected
    assert [f.rule for f in bianmu.validate(path, profile="nlc-video").findings] == [rule]


def test_a_mappings_order_overrules_the_column(write):
    path = write("a.csv", "题名,出版日期\n甲,03/04/2002\n乙,25/12/2002\n")
    mapping = write("m.toml", 'date_order = "mdy"')
    assert values(path, mapping=mapping)[0]["出版日期"] == "2002-03-04"
