"""ORDER BY, MIN and MAX over any mix of values. The expected order is that of SPARQL 1.1, 15.1."""

import json
import random
from itertools import permutations

import pyoxigraph as ox
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import cli, cli_process, programme, rows

from bianmu.model.errors import UsageError
from bianmu.model.namespaces import EDTF, XSD
from bianmu.query import sparql


def typed(datatype, *texts):
    return [f'"{text}"^^xsd:{datatype}' for text in texts]


# Each list is in rising order, and so are the lists. Where SPARQL leaves the order open, it is the manual's.
NUMBERS = [
    *typed("double", "-INF", "-1e30"),
    *["-221", "-1.5", "-1e-20", "0", "1e-20", "0.1", "0.100000000000000001", "0.3e0", "0.30000000000000004e0", "9"],
    *["10", "15.04", "100", "1984", "16777217", "9007199254740992", "9007199254740993", "1e30"],
    *typed("double", "INF", "NaN"),
]
TIMES = [
    *typed("dateTime", "2001-01-01T07:00:00+08:00", "2001-01-01T00:00:00Z", "2001-01-01T00:00:00.5Z"),
    *typed("dateTime", "2001-01-01T01:00:00", "2000-12-31T23:00:00-05:00"),
]
TEXTS_AND_DATES = [
    *typed("date", "-0221-01-02", "-0221-10-01", "-0099-01-01"),
    *['""', '"-"', '"1-2"', '"15-16"', f'"1958~"^^<{EDTF}>', f'"195X"^^<{EDTF}>', '"1984"', *typed("gYear", "1984")],
    *[*typed("gYearMonth", "1984-02"), *typed("date", "1984-02-29"), *typed("gYear", "1985"), *TIMES, '"9"', '"DVD"'],
    *['"DVD"@en', '"DVD"@zh', '"DVD 2"', '"chi"^^dcterms:ISO639-2', '"true"', '"上"', '"下"@zh', '"𠮷"'],
    *typed("date", "10000-01-01"),
]
IRIS = ["<http://a.example/10>", "<http://a.example/9>", "<urn:a>"]
RISING = [
    "UNDEF",
    *IRIS,
    *NUMBERS,
    "false",
    "true",
    *typed("duration", "PT9S", "PT10S", "P1D", "P9000Y"),
    *TEXTS_AND_DATES,
]
ANY_MIX = st.lists(st.integers(0, len(RISING) - 1), max_size=120)


def table(places):
    return "VALUES (?x ?place) { " + " ".join(f"({RISING[place]} {place})" for place in places) + " }"


def run(query):
    results = sparql.run(ox.Store(), query, base="http://a.example/", internal=False)
    return [[sparql.plain(cell) for cell in row] for row in results]


def from_json(text):
    return [int(row["place"]["value"]) for row in json.loads(text)["results"]["bindings"]]


@pytest.mark.slow
@settings(max_examples=25)
@given(ANY_MIX, st.booleans())
def test_any_mix_is_sorted_by_the_command_the_server_and_python(examples, examples_client, places, descending):
    query = f"SELECT ?place {{ {table(places)} }} ORDER BY {'DESC(?x)' if descending else '?x'}"
    expected = sorted(places, reverse=descending)
    assert [int(place) for (place,) in rows(examples, query)] == expected
    assert from_json(cli("query", "-c", examples._folder, query, "--format", "json").stdout) == expected
    assert from_json(examples_client.post("sparql", data={"query": query}).text) == expected


@settings(max_examples=40)
@given(ANY_MIX)
def test_any_mix_is_sorted_in_a_subquery(places):
    query = f"SELECT ?place {{ {{ SELECT * {{ {table(places)} }} ORDER BY ?x LIMIT 7 }} }} ORDER BY ?place"
    assert run(query) == [[str(place)] for place in sorted(places)[:7]]


def test_every_value_has_its_place_however_they_come():
    places = list(range(len(RISING))) * 3
    for seed in range(5):
        random.Random(seed).shuffle(places)
        assert run(f"SELECT ?place {{ {table(places)} }} ORDER BY ?x") == [[str(place)] for place in sorted(places)]


def test_equal_numbers_of_different_types_leave_the_order_to_the_next_condition():
    values = f'(5 3) (5.0 1) (5e0 4) ("5"^^<{XSD}float> 2)'
    assert run(f"SELECT ?y {{ VALUES (?x ?y) {{ {values} }} }} ORDER BY ?x ?y") == [["1"], ["2"], ["3"], ["4"]]


def test_times_of_day_sort_by_their_zones():
    values = " ".join(typed("time", "05:00:00Z", "10:00:00+08:00", "03:00:00Z"))
    assert run(f"SELECT ?x {{ VALUES ?x {{ {values} }} }} ORDER BY ?x") == [
        ["10:00:00+08:00"],
        ["03:00:00Z"],
        ["05:00:00Z"],
    ]


def test_blank_nodes_come_between_the_unbound_and_iris():
    query = "SELECT ?n { { BIND(<urn:a> AS ?x) BIND(3 AS ?n) } UNION { BIND(BNODE() AS ?x) BIND(2 AS ?n) }"
    assert run(query + " UNION { BIND(1 AS ?n) } } ORDER BY ?x") == [["1"], ["2"], ["3"]]


EPISODES = 'VALUES ?x { 10 "15-16" 9 100 "1-2" }'


@pytest.mark.parametrize(
    "ending",
    [
        "order by $x",
        "ORDERBY?x LIMIT9",
        "ORDER # BY ?y }\n BY asc ( # )\n ?x ) OFFSET 0",
        "ORDER BY ?unbound (?x) VALUES (?z) { (1) }",
        "ORDER BY COALESCE(?unbound, ?x, ')')",
        "ORDER BY (?unbound<1&&(3>2))(1<2)IF(1>2,<urn:a#b>,?x)",
        "ORDER BY NOT EXISTS { _:b ?p 'ORDER BY ?x' } xsd:string(1) <http://www.w3.org/2001/XMLSchema#string>(1) ?x",
        "ORDER BY IF(EXISTS { _:b <urn:p> ?o { SELECT ?y {} ORDER BY ?y } }, 1, ?x)",
        "GROUP BY ?x HAVING (1<2&&STR(?x)!='>') ORDER BY ?x # it's",
        "GROUP BY ?x HAVING(COUNT(*)<5)ORDERBY(?x)(?x>1)",
        "GROUP BY ?x ORDER BY SUM(DISTINCT <http://www.w3.org/2001/XMLSchema#integer>(\n1)) ?x",
        "GROUP BY ?x HAVING (?x != <urn:x:a(1)#b> && ?x != <Vitamin(C)>) ORDER BY (?x = <a)>) ?x",
        "ORDER BY (1<3)(STRSTARTS('a','http://'))(2>1)?x",
        "GROUP BY ?x HAVING (MAX(?x) = ?x) ORDER BY DESC(COUNT(*)) MIN(DISTINCT ?x)",
    ],
)
def test_a_condition_may_be_written_in_any_way(ending):
    like_keywords = r"OPTIONAL { ?s orderby:a-max (1) ; orderby:a\.min (?a <Max(1)#b> 'a'@min (1)) }"
    query = f"PREFIX orderby: <urn:o> SELECT ?x {{ {EPISODES} {like_keywords} }} {ending}"
    assert run(query) == [["9"], ["10"], ["100"], ["1-2"], ["15-16"]]


def test_a_random_key_of_any_type_sorts_every_row():
    key = "IF(RAND() < 0.3, BNODE(), IF(RAND() < 0.5, ?x, STR(?x)))"
    numbers = " ".join(map(str, range(500)))
    assert sorted(int(x) for (x,) in run(f"SELECT ?x {{ VALUES ?x {{ {numbers} }} }} ORDER BY {key}")) == [*range(500)]


def test_min_and_max_are_the_ends_of_that_order():
    for values in permutations(["9", "10", '"15-16"', '"1-2"']):
        assert run(f"SELECT (MIN(?x) AS ?a) (max(?x) AS ?b) {{ VALUES ?x {{ {' '.join(values)} }} }}") == [
            ["9", "15-16"]
        ]
    assert run("SELECT (100-MIN(?x) AS ?a) { VALUES ?x { 10 '15-16' 9 100 '2-3' 3 } }") == [["97"]]
    query = "SELECT (MIN(?x) AS ?a) (MAX(?x) AS ?b) { VALUES ?x { %s } }"
    mixes = ["10 9", "'b' 'a'", "10 <urn:a> 9", "", "1 UNDEF"]
    assert [run(query % mix) for mix in mixes] == [
        [["9", "10"]],
        [["a", "b"]],
        [["urn:a", "10"]],
        [["", ""]],
        [["", ""]],
    ]


@pytest.mark.parametrize(
    ("ending", "column"), [("ORDER BY ?x ?y ,", 28), ("ORDER BY DESC(?x, ?y)", 29), ("ORDER BY (?x", 25)]
)
def test_a_syntax_error_has_its_place_in_the_query_as_written(ending, column):
    with pytest.raises(UsageError, match=f"line 1, column {column}:"):
        run("SELECT * {} " + ending)


@pytest.mark.slow
def test_real_episodes_and_the_whole_graph_sort_without_aborting(catalog, write):
    numbers = [str(number) if number % 7 else f"{number}-{number + 1}" for number in range(1, 120)]
    episodes = [programme(f"节目{number}", "系列题名：大系列", f"分集次：{number}") for number in numbers]
    catalog.load(write("a.txt", "".join(episodes)))
    asked = ("query", "-c", catalog._folder, "--format", "csv")
    listed = cli_process(*asked, "series-episodes", "--param", "series=大系列").stdout.split()[1:]
    expected = [number for number in numbers if "-" not in number] + sorted(n for n in numbers if "-" in n)
    assert [line.split(",")[0] for line in listed] == expected
    assert cli_process(*asked, "SELECT * { ?s ?p ?o } ORDER BY ?o").returncode == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    "query",
    [
        "ASK { FILTER(" + "STR(" * 15_000 + "1" + ")" * 15_001 + " }",
        "ASK { FILTER(?x<0" + "+?x" * 30_000 + "&&2>1) }",
        "SELECT (" + "MIN(" * 600 + "?x" + ")" * 600 + " AS ?y) {}",
    ],
    ids=["brackets", "a chain", "aggregates"],
)
def test_a_query_that_would_overflow_the_stack_is_refused(examples, examples_client, write, query):
    done = cli_process("query", "-c", examples._folder, write("deep.rq", query))
    assert done.returncode == 2 and "nested too deeply" in done.stderr
    response = examples_client.post("sparql", data={"query": query}, headers={"Accept-Language": "en"})
    assert response.status_code == 400 and "nested too deeply" in response.text


def test_a_long_list_of_values_is_no_nesting():
    assert run(f"SELECT (COUNT(*) AS ?n) {{ VALUES (?x) {{ {'(1)' * 20_000} }} }}") == [["20000"]]
