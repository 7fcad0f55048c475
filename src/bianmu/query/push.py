"""Sending the graph to another SPARQL 1.1 store."""

from collections.abc import Callable, Iterable
from itertools import islice
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.model.errors import CatalogError, UsageError
from bianmu.model.namespaces import OWL, ROOT
from bianmu.query.remote import Endpoint

_BATCH = 1000  # Virtuoso's parser refuses much longer updates
_MARK = f"<{ROOT}ontology> a <{OWL}Ontology>"


class Pushed(NamedTuple):
    graph: str | None  # None for the default graph
    triples: int


def _written(node: object) -> str:
    """Blank nodes (the ontology has a few) get IRIs, since one can't be shared between batches."""
    return f"<{ROOT}.well-known/genid/{node.value}>" if isinstance(node, ox.BlankNode) else str(node)


def _target(endpoint: Endpoint, base: str) -> str | None:
    """The default graph if it is empty or already ours, and otherwise a graph named after the base."""
    if endpoint.count(f"GRAPH <{base}> {{ {_MARK} }}"):
        return base
    ours = endpoint.count(_MARK)
    empty = endpoint.count("{ SELECT * { ?s ?p ?o } LIMIT 1 }") == 0
    elsewhere = endpoint.count(f"GRAPH ?g {{ {_MARK} }}")
    return None if empty or (ours and not elsewhere) else base


def _staging_graph(graph: str | None, base: str) -> str:
    name = graph or base
    try:
        ox.NamedNode(name)
    except ValueError:
        raise UsageError(f"{graph!r} is not an IRI", f"{graph!r} 不是 IRI") from None
    separator = "-" if "#" in name else "#"
    return f"<{name}{separator}bianmu-incoming>"


def _fill(endpoint: Endpoint, staging: str, triples: Iterable[ox.Triple], progress: Callable[[int], None]) -> int:
    stream = iter(triples)
    sent = 0
    while batch := list(islice(stream, _BATCH)):
        lines = "\n".join(f"{_written(subject)} {predicate} {_written(value)} ." for subject, predicate, value in batch)
        endpoint.send(f"INSERT DATA {{ GRAPH {staging} {{\n{lines}\n}} }}")
        sent += len(batch)
        progress(len(batch))
    return sent


def push(
    triples: Iterable[ox.Triple], url: str, graph: str | None, base: str, progress: Callable[[int], None]
) -> Pushed:
    """Fill a graph on the side, then move it into place, so that a failed push leaves the old data whole."""
    endpoint = Endpoint(url)
    staging = _staging_graph(graph, base)
    endpoint.send(f"CLEAR SILENT GRAPH {staging}")
    graph = graph or _target(endpoint, base)
    sent = _fill(endpoint, staging, triples, progress)
    arrived = endpoint.count(f"GRAPH {staging} {{ ?s ?p ?o }}")
    if arrived not in (None, sent):
        raise CatalogError(
            f"{url} holds {arrived} of the {sent} triples sent. Its old data is untouched; push again",
            f"已发送 {sent} 条三元组，{url} 只收到 {arrived} 条。原有数据未改动，请重新推送",
        )
    destination = f"<{graph}>" if graph else "DEFAULT"
    endpoint.send(f"COPY {staging} TO {destination}")  # unlike MOVE, it gives the same outcome if sent twice
    endpoint.send(f"DROP SILENT GRAPH {staging}")
    return Pushed(graph, sent)
