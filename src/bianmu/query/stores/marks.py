"""What a store remembers of each graph that a catalogue was pushed to. It is kept in a graph of its own."""

import json
from contextlib import suppress
from typing import NamedTuple

from bianmu.graph.iris import quoted
from bianmu.model.namespaces import ROOT
from bianmu.query.stores.endpoint import Endpoint

MARKS = ROOT + "graph/pushes"
_SAYS = f"<{MARKS}#mark>"  # from a graph to its mark, as JSON
_DEFAULT_GRAPH = MARKS + "#default"  # stands for it as the subject


class Mark(NamedTuple):
    """Stores keep these fields by name."""

    graph: str | None  # None for the default graph
    catalogue: str  # the identity of the one that pushed
    bases: list[str]  # that its triples there may have, the latest last
    properties: list[str]  # those of its own profiles that its triples there may have
    owns_graph: bool  # the graph was given with --graph, so all of it is the catalogue's
    token: str
    has_ended: bool = False


def in_graph(graph: str | None, pattern: str) -> str:
    return f"GRAPH <{graph}> {{ {pattern} }}" if graph else pattern


def read_marks(endpoint: Endpoint) -> list[Mark]:
    """One that has been damaged counts as none."""
    marks = []
    for (text,) in sorted(
        endpoint.rows(f"SELECT DISTINCT ?mark WHERE {{ {in_graph(MARKS, f'?graph {_SAYS} ?mark')} }}")
    ):
        with suppress(ValueError, TypeError, KeyError):
            fields = json.loads(text)
            marks.append(Mark._make(fields[name] for name in Mark._fields))
    return marks


def writing(mark: Mark) -> str:
    """An update that puts it in place of the graph's last."""
    subject = f"<{mark.graph or _DEFAULT_GRAPH}>"
    old = in_graph(MARKS, f"{subject} ?p ?o")
    new = in_graph(MARKS, f"{subject} {_SAYS} {quoted(json.dumps(mark._asdict(), ensure_ascii=False))}")
    return f"DELETE WHERE {{ {old} }} ;\nINSERT DATA {{ {new} }}"


def shows_all_graphs(endpoint: Endpoint) -> bool:
    """Whether the store's default graph is the union of all, as Virtuoso's is. It tells by seeing a mark there."""
    return endpoint.has(f"?graph {_SAYS} ?mark")
