from collections import Counter

import pyoxigraph as ox
import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st

from bianmu import UsageError
from bianmu.query import sparql
from bianmu.query.parameters import bind, defaults

BASE = "http://example.org/"
PROLOGUE = f"PREFIX e: <{BASE}>\n"
STORE = ox.Store()
STORE.load(
    PROLOGUE
    + """PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
    e:a e:p 1, "甲", e:b, "1998"^^xsd:gYear ; e:q 2, "甲"@zh, true .
    e:b e:p 2, "it's", e:c, "1999"^^xsd:gYear ; e:q 1, "乙"@zh, e:a .
    e:c e:p 1, 2.5, "?x }" ; e:q "甲", e:b, "1998"^^xsd:gYear .""",
    ox.RdfFormat.TURTLE,
)
# What is given, and how a person would write it into the query.
VALUES = {
    "1": "1",
    "2.5": "2.5",
    "1e0": "1e0",
    '"\\u7532"': '"甲"',
    "甲": '"甲"',
    "'甲'": '"甲"',
    '"甲"@zh': '"甲"@zh',
    "it's": '"it\'s"',
    "?x }": '"?x }"',
    "true": "true",
    "e:b": "e:b",
    "<b>": "<b>",
    BASE + "a": "e:a",
    '"1998"^^xsd:gYear': '"1998"^^xsd:gYear',
}
# In these, § is where the variable or the value stands.
SIMPLE = ["?s e:p § .", "?s e:q ?o .", "?s e:p ?o FILTER(?o = §)", "?s e:q ?o FILTER(?o > §)", "?s e:p* § ."]
SIMPLE += ["§ e:q ?s .", "?t e:q § .", '?s e:p ?o FILTER(?o != "?x") # ?x\n', "?s e:p ?xy ."]
COMPOUND = [
    "{{ {} }} {{ {} }}",
    "{{ {} }} UNION {{ {} }}",
    "{} OPTIONAL {{ {} }}",
    "{} MINUS {{ {} }}",
    "{} FILTER NOT EXISTS {{ {} }}",
    "{{ SELECT DISTINCT ?s {{ {} }} }} {}",
    "{{ SELECT ?s WHERE {{ {} }} GROUP BY ?s HAVING(COUNT(*) > §) }} {}",
    "{{ SELECT ?s (COALESCE(§) AS ?u) {{ {{ SELECT ?s {{ {} }} }} }} }} {}",
]
patterns = st.recursive(
    st.sampled_from(SIMPLE),
    lambda inner: st.builds(str.format, st.sampled_from(COMPOUND), inner, inner),
    max_leaves=5,
)


def answer(query):
    results = sparql.run(STORE, PROLOGUE + query, base=BASE, internal=False)
    return Counter(tuple(map(str, row)) for row in results)


def bound(query, **values):
    return answer(bind(PROLOGUE + query, values, BASE))


@settings(max_examples=400)
@given(patterns.filter(lambda pattern: "§" in pattern), st.sampled_from(sorted(VALUES)), st.sampled_from(["?x", "$x"]))
def test_binding_a_variable_equals_writing_the_value_in(pattern, value, variable):
    written = answer(f"SELECT ?s ?o ?u (§ AS ?x) {{ {pattern} }}".replace("§", VALUES[value]))
    assert bound(f"SELECT ?s ?o ?u ?x {{ {pattern} }}".replace("§", variable), x=value) == written


@pytest.mark.parametrize(
    ("default", "shown", "value", "written"),
    [
        ('"1999"^^xsd:gYear', "1999", "1998", '"1998"^^xsd:gYear'),
        ('"1999" ^^ <http://www.w3.org/2001/XMLSchema#gYear>', "1999", 1998, '"1998"^^xsd:gYear'),
        ("'a b'", "a b", "it's", '"it\'s"'),
        ("'乙'@zh", "乙", "甲", '"甲"@zh'),
        ('"""a"b"""', 'a"b', "甲", '"甲"'),
        ("e:c", BASE + "c", "e:b", "e:b"),
        ("<http://example.org/c>", BASE + "c", "e:b", "e:b"),
        ("e:c # a comment\n", BASE + "c", BASE + "b", "e:b"),
        ("'乙'@en", "乙", '"甲"@zh', '"甲"@zh'),
        ("'乙'@en", "乙", rdflib.Literal("甲", lang="zh"), '"甲"@zh'),
        ("false", "false", True, "true"),
        ("1.5", "1.5", "2.5", "2.5"),
    ],
)
def test_a_parameter_takes_its_defaults_type(default, shown, value, written):
    query = "SELECT ?s {{ VALUES ?x {{ {} }} ?s ?p ?x }}".format
    assert defaults(PROLOGUE + query(default)) == {"x": shown}
    assert bound(query(default), x=value) == answer(query(written)) != Counter()


@pytest.mark.parametrize(
    "pattern",
    [
        "{ ?s e:p § } UNION { ?s e:q § }",
        "?s e:p ?o OPTIONAL { ?s e:q ?t FILTER(?t = §) }",
        "?s e:p ?o FILTER NOT EXISTS { { ?s e:q ?t FILTER(?t = §) } }",
        "{ ?s e:p ?o FILTER(?o = 1) } FILTER(?o < §)",
    ],
)
def test_a_values_line_that_reaches_its_uses_is_bound(pattern):
    with_line = f"SELECT ?s ?t {{ VALUES ?x {{ 1 }} {pattern} }}".replace("§", "?x")
    assert bound(with_line, x=2) == answer(f"SELECT ?s ?t {{ {pattern} }}".replace("§", "2")) != Counter()


def test_a_bound_variable_keeps_its_column_and_can_group_and_sort():
    one = str(ox.Literal(1))
    assert bound("SELECT * { e:a e:p ?x }", x=1) == {(one,): 1}
    assert bound("SELECT ?x (COUNT(*) AS ?n) { ?s e:p ?x } GROUP BY ?x ORDER BY ?x", x=1) == {
        (one, str(ox.Literal(2))): 1
    }
    assert bound("SELECT ?x WHERE { SELECT ?x { e:a e:p ?x FILTER(BOUND(?x)) } }", x=1) == {(one,): 1}
    assert bound("SELECT ?y { VALUES (?x ?y) { (1 1) (2 3) } }", x=1) == {(one,): 1}


def test_a_term_from_an_earlier_result_keeps_its_type():
    assert bound("SELECT ?s { ?s e:q ?x }", x=rdflib.Literal("乙", lang="zh")) == {(f"<{BASE}b>",): 1}


@pytest.mark.parametrize(
    ("query", "value", "message"),
    [
        ('SELECT * { VALUES ?x { "1999"^^xsd:gYear } }', "98", "x can't be '98'; write it in the form 1999"),
        ('SELECT * { VALUES ?x { "2020-01-01"^^xsd:date } }', "2021-02-30", "x can't be"),
        ('SELECT * { VALUES ?x { "1"^^xsd:int } }', "one", "x can't be"),
        ("SELECT * { VALUES ?x { e:a } }", "foaf:name", "x can't be"),
        ("SELECT * { VALUES ?x { e:a } }", "e:a . <urn:s> <urn:p> e:b", "x can't be"),
        ("SELECT * { ?s ?p ?x }", '"1"^^foaf:age', "x can't be"),
        ("SELECT * { VALUES ?x { 1 } { SELECT ?s { ?s e:p ?x } } }", "2", "doesn't reach"),
        ("SELECT * { VALUES ?x { 1 } { ?s e:p ?o FILTER(?o = ?x) } UNION { ?s e:q ?x } }", "2", "doesn't reach"),
        ("SELECT * { ?s e:p ?o FILTER(?o = ?x) } VALUES ?x { 1 }", "2", "doesn't reach"),
        ("SELECT * { ?s ?x ?o }", "2", "can't be written everywhere"),
        ("SELECT * { ?s ?p ?x }", None, "must be one value"),
        ("SELECT * { BIND(1 AS ?x) }", "2", "gives it a value with AS"),
    ],
)
def test_what_cannot_be_written_in_is_refused(query, value, message):
    with pytest.raises(UsageError, match=message):
        bound(query, x=value)


def test_a_comparison_without_spaces_is_told_from_an_iri():
    query = "SELECT ?o ?i { e:a e:p ?o . VALUES ?i { <urn:a> } FILTER(IF(?o<?x,?o>0,false)&&?i!=<a?x>) }"
    text = bind(PROLOGUE + query, {"i": "<urn:x:Max(1)#b>", "x": "2"}, BASE)
    results = sparql.run(STORE, text, base=BASE, internal=False)
    assert "<a?x>" in text and list(sparql.rows(results)) == [["o", "i"], ["1", "urn:x:Max(1)#b"]]
