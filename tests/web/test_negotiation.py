import pytest

from bianmu.web.errors import HttpError
from bianmu.web.negotiation import choose, language

OFFERED = ["text/html", "text/turtle", "application/ld+json"]


@pytest.mark.parametrize(
    ("header", "chosen"),
    [
        (None, "text/html"),
        ("application/ld+json, text/turtle", "text/turtle"),
        ("text/turtle;q=0.5, application/*", "application/ld+json"),
        ("*/*, text/turtle", "text/turtle"),
        ("text/*, text/html;q=0", "text/turtle"),  # RFC 9110 12.5.1: the most specific range decides
        ("text/html;q=high, TEXT/TURTLE;q=0.1", "text/turtle"),
    ],
)
def test_the_most_wanted_type_is_chosen(header, chosen):
    assert choose(header, OFFERED) == chosen


@pytest.mark.parametrize("header", ["image/png", "*/*;q=0", "text/html;q=nan"])
def test_nothing_acceptable_is_406(header):
    with pytest.raises(HttpError) as raised:
        choose(header, OFFERED)
    assert raised.value.status == 406


@pytest.mark.parametrize(
    ("header", "chosen"), [("", "zh"), ("fr", "zh"), ("fr, en-GB;q=0.7, zh;q=0.2", "en"), ("zh-TW, en;q=0.9", "zh")]
)
def test_the_language_is_chinese_unless_english_is_wanted_more(header, chosen):
    assert language(header) == chosen
