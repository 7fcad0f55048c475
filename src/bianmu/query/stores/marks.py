"""What a store remembers of each graph that a catalogue was pushed to. It is kept in a graph of its own."""

from typing import NamedTuple

from bianmu.graph.iris import quoted
from bianmu.model.namespaces import ROOT
from bianmu.query.stores.endpoint import Endpoint

MARKS = ROOT + "graph/pushes"
_DEFAULT_GRAPH = MARKS + "#default"  # stands for it in a mark


class Mark(NamedTuple):
    graph: str | None  # None for the default graph
    catalogue: str  # the identity of the one that pushed
    bases: tuple[str, ...]  # that its triples there may have
    is_named: bool  # with --graph, so the whole graph is the catalogue's
    push: str = ""  # the token of the last push. Empty while one is under way, or if it never ended


def in_graph(graph: str | None, pattern: str) -> str:
    return f"GRAPH <{graph}> {{ {pattern} }}" if graph else pattern


def read_marks(endpoint: Endpoint) -> list[Mark]:
    said = f"""?graph <{MARKS}#catalogue> ?catalogue ; <{MARKS}#bases> ?bases ; <{MARKS}#named> ?named ;
        <{MARKS}#push> ?push"""
    rows = endpoint.rows(f"SELECT DISTINCT ?graph ?catalogue ?bases ?named ?push WHERE {{ {in_graph(MARKS, said)} }}")
    return [
        Mark(None if graph == _DEFAULT_GRAPH else graph, catalogue, tuple(bases.split()), named == "yes", push)
        for graph, catalogue, bases, named, push in sorted(rows)
    ]


def writing(mark: Mark) -> str:
    """An update that puts it in place of the graph's last."""
    subject = f"<{mark.graph or _DEFAULT_GRAPH}>"
    values = {
        "catalogue": mark.catalogue,
        "bases": " ".join(mark.bases),
        "named": "yes" if mark.is_named else "no",
        "push": mark.push,
    }
    said = " ".join(f"{subject} <{MARKS}#{name}> {quoted(value)} ." for name, value in values.items())
    return f"DELETE WHERE {{ {in_graph(MARKS, f'{subject} ?p ?o')} }} ;\nINSERT DATA {{ {in_graph(MARKS, said)} }}"


def shows_all_graphs(endpoint: Endpoint) -> bool:
    """Whether the store's default graph is the union of all, as Virtuoso's is. It must have a mark."""
    return endpoint.has(f"?graph <{MARKS}#catalogue> ?catalogue")
