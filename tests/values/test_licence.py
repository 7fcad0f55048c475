import pytest
from parsing import extras, typed


@pytest.mark.parametrize(
    ("start", "term", "end"),
    [
        ("2001-12-20", "3年", "2004-12-19"),
        ("2004-02-29", "一年", "2005-02-28"),
        ("", "2010-09-01/2012-08-31", "2012-08-31"),
    ],
)
def test_a_licences_last_day(start, term, end):
    assert extras(typed("6.7.3.4", term, beside=start)) == [("licenceEnd", end)]


@pytest.mark.parametrize(("start", "term"), [("2001-12-20", "永久"), ("", "3年")])
def test_a_licence_with_no_known_last_day(start, term):
    assert extras(typed("6.7.3.4", term, beside=start)) == []
