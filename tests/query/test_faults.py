import pyoxigraph as ox
import pytest

from bianmu.query import sparql
from bianmu.query.faults import QuerySyntaxError
from bianmu.query.library import library


@pytest.mark.parametrize(
    ("query", "line", "column", "cause"),
    [
        ("SELEC ?s { ?s ?p ?o }", 1, 1, "“SELEC” can't stand here"),
        ("SELECT ?s { ?s 导演 ?o .\n ?a ?b ?c }", 1, 16, "“导演” can't stand here"),
        ("SELECT ?s { ?s ?p ?o\n ?a ?b ?c } LIMIT 10", 2, 2, "“?a” can't stand here"),
        ("SELECT * { FILTER(1 > )\r\n ?a ?b ?c }", 1, 23, "“)” can't stand here"),
        ("SELECT ?service { ?service ?p }", 1, 31, "“}” can't stand here"),
        ("SELECT * { ?s\u3000?p ?o }", 1, 14, "full-width"),
        ("SELECT * { ?s foaf:name ?o }", 1, 15, "foaf: is not declared"),
        ('SELECT * { ?s ?p "a }\nLIMIT 2', 1, 18, "quote is not closed"),
        ("SELECT * { ?s ?p ?o # }\n", 1, 20, "ends too soon"),
        ("SELECT ?s (COUNT(*) AS ?n) { ?s ?p ?o }", 1, 40, "neither in GROUP BY"),
    ],
)
def test_a_syntax_error_is_placed_at_its_word(query, line, column, cause):
    with pytest.raises(QuerySyntaxError) as raised:
        sparql.refuse_service(query)
        sparql.run(ox.Store(), query, base="http://example.org/", internal=False)
    assert (raised.value.line, raised.value.column) == (line, column)
    assert cause in raised.value.message("en")


@pytest.mark.parametrize("name", library())
def test_nothing_before_the_error_is_taken_for_it(name):
    with pytest.raises(QuerySyntaxError, match="“oops” can't stand here"):
        sparql.run(ox.Store(), library()[name].text + "oops", base="http://example.org/", internal=False)
