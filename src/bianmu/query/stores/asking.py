"""`query --endpoint`: asking a store in the graphs that catalogues were pushed to."""

import json
from collections.abc import Callable
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.query.sparql import Results
from bianmu.query.stores.addresses import addresses, checked
from bianmu.query.stores.connection import Connection, Refused
from bianmu.query.stores.endpoint import Endpoint, first_answering, truth
from bianmu.query.stores.marks import Mark, in_graph, read_marks, shows_all_graphs
from bianmu.query.syntax import names_its_graphs

COLUMN = "catalogue"
Prepare = Callable[[Callable[[str], Results]], str]  # gives the query's text for whatever it is to ask


class Answered(NamedTuple):
    results: Results
    marks: list[Mark]  # of the catalogues that were asked
    is_combined: bool  # each was asked by itself


def _marks(endpoint: Endpoint) -> list[Mark]:
    """A graph that has been emptied since counts as one whose push never ended."""
    try:
        marks = read_marks(endpoint)
    except Refused:  # as by a store without named graphs
        return []
    return [
        mark if endpoint.has(in_graph(mark.graph, "?s ?p ?o")) else mark._replace(has_ended=False) for mark in marks
    ]


def _in(endpoint: Endpoint, marks: list[Mark]) -> Endpoint:
    return endpoint._replace(graphs=[mark.graph for mark in marks if mark.graph])


def _rows_combined(each: list[tuple[Mark, ox.QuerySolutions]]) -> Results:
    names: list[str] = []
    rows = []
    for mark, solutions in each:
        document = json.loads(solutions.serialize(format=ox.QueryResultsFormat.JSON) or b"")
        names = document["head"]["vars"]
        whose = {"type": "uri", "value": mark.graph or mark.bases[-1]}
        rows += [{COLUMN: whose} | row for row in document["results"]["bindings"]]
    combined = {"head": {"vars": list(dict.fromkeys([*names, COLUMN]))}, "results": {"bindings": rows}}
    return ox.parse_query_results(json.dumps(combined), ox.QueryResultsFormat.JSON)


def _combined(each: list[tuple[Mark, Results]]) -> Results:
    if solutions := [(mark, results) for mark, results in each if isinstance(results, ox.QuerySolutions)]:
        return _rows_combined(solutions)
    if isinstance(each[0][1], ox.QueryBoolean):
        return truth(any(results for _, results in each))
    store = ox.Store()
    for _, triples in each:
        assert isinstance(triples, ox.QueryTriples)
        store.extend(ox.Quad(*triple) for triple in triples)
    return store.query("CONSTRUCT WHERE { ?s ?p ?o }")


def ask_store(url: str, prepare: Prepare, *, is_from_library: bool) -> Answered:
    """Each catalogue has its own copy of the vocabularies, so a library question put to all at once would repeat rows.

    A query of the user's own sees them together, unless one is in a default graph, which can't be joined with another.
    """
    endpoint = first_answering(Connection(), addresses(url).query, checked(url))
    if not is_from_library and names_its_graphs(prepare(endpoint.query)):
        return Answered(endpoint.query(prepare(endpoint.query)), [], is_combined=False)
    marks = _marks(endpoint)
    if len(marks) > 1 and (is_from_library or any(mark.graph is None for mark in marks)):
        each = [(mark, _in(endpoint, [mark]).query) for mark in marks]
        return Answered(_combined([(mark, ask(prepare(ask))) for mark, ask in each]), marks, is_combined=True)
    if marks and (is_from_library or not shows_all_graphs(endpoint)):
        endpoint = _in(endpoint, marks)
    return Answered(endpoint.query(prepare(endpoint.query)), marks, is_combined=False)
