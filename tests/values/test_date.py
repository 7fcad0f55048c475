import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st
from parsing import rules, typed

ONE_DAY = [
    "2002-09-16",
    "2002/9/16",
    "2002.9.16",
    "20020916",
    "2002年9月16日",
    "２００２－０９－１６",
    "二〇〇二年九月十六日",
    "16/09/2002",
    "9/16/2002",
    "16 Sep 2002",
    "September 16, 2002",
]


@pytest.mark.parametrize(
    ("text", "form", "expected"),
    [
        *((text, "date", "2002-09-16") for text in ONE_DAY),
        ("2002-09-16T00:00:00Z", "date", "2002-09-16"),
        ("二〇〇二年九月", "gYearMonth", "2002-09"),
        ("1970-10-00", "gYearMonth", "1970-10"),
        ("2008-00-00", "gYear", "2008"),
        ("2009年", "gYear", "2009"),
    ],
)
def test_dates_keep_their_precision(text, form, expected):
    value = typed("6.9.2", text)
    assert (value.datum.form, value.datum.text, value.remarks) == (form, expected, ())


@pytest.mark.parametrize(
    ("text", "expected"), [("2010-09-11 13:22:29", "2010-09-11"), ("优酷开播:2014-03-10", "2014-03-10")]
)
def test_a_date_with_more_to_it_is_reported(text, expected):
    value = typed("6.9.2", text)
    assert (value.text, rules(value)) == (expected, ["interpreted"])


@pytest.mark.parametrize(
    "text", ["03/04/2002", "2002-02-30", "2002-13", "2002-00-05", "02-09-16", "去年", "45761", "明年", "周末", "20年代"]
)
def test_an_unclear_or_impossible_date_stays_text(text):
    value = typed("6.9.2", text)
    assert (value.valid, value.datum) == (False, ("string", text, ""))


@given(st.dates(datetime.date(1850, 1, 1), datetime.date(2099, 12, 31)))
def test_any_day_written_year_first_is_read(day):
    for text in (f"{day.year}年{day.month}月{day.day}日", f"{day.year}/{day.month}/{day.day}", f"{day:%Y%m%d}"):
        assert typed("6.9.2", text).datum.text == day.isoformat()
