import pytest

from bianmu.graph.names import wanted


@pytest.mark.parametrize(
    ("text", "title", "year"),
    [
        ("长城", "长城", None),
        ("根据《长城》改编", "长城", None),
        ("长城（2002年版）", "长城", 2002),
        ("长城 / 某人导演. 北京 : 某社, 1991", "长城", 1991),
        ("中国. 第二集, 长城", "长城", None),
        ("长城1991", "长城1991", None),
    ],
)
def test_a_citation_gives_its_title_and_year(text, title, year):
    assert "t" + title in wanted(text, False).keys
    assert wanted(text, False).year == year


def test_an_identifier_is_tried_before_a_title():
    assert wanted("长城", False).keys == ["i长城", "t长城"]


def test_a_series_is_looked_for_only_among_collections():
    assert wanted("长城", True).keys == ["ci长城", "ct长城"]
