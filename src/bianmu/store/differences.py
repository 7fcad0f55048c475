"""What one edition of the graph has and another lacks."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.store.graph import INTERNAL


class Shown(NamedTuple):
    """A graph as someone sees it."""

    store: ox.Store
    internal: bool

    @property
    def _graphs(self) -> tuple[ox.DefaultGraph | ox.NamedNode, ...]:
        return (ox.DefaultGraph(), INTERNAL) if self.internal else (ox.DefaultGraph(),)

    def triples(self, subject: ox.NamedNode | None = None) -> Iterator[ox.Triple]:
        for graph in self._graphs:
            for quad in self.store.quads_for_pattern(subject, None, None, graph):
                yield quad.triple

    def has(self, triple: ox.Triple) -> bool:
        subject, predicate, value = triple
        return any(ox.Quad(subject, predicate, value, graph) in self.store for graph in self._graphs)

    def document(self, iri: str) -> set[ox.Triple]:
        """What is said of a node, and of the nodes within it, such as a record's credits."""
        found: set[ox.Triple] = set()
        inner = iri + "#"
        nodes = [ox.NamedNode(iri)]
        for node in nodes:  # the list grows as inner nodes are found
            for triple in self.triples(node):
                found.add(triple)
                value = triple.object
                if isinstance(value, ox.NamedNode) and value.value.startswith(inner) and value not in nodes:
                    nodes.append(value)
        return found


def only_in(one: Shown, other: Shown, subjects: Iterable[str] | None) -> Iterator[ox.Triple]:
    """`subjects` are those that may differ. With None, every triple is looked at."""
    if subjects is None:
        yield from (triple for triple in one.triples() if not other.has(triple))
        return
    for subject in sorted(subjects):
        yield from one.document(subject) - other.document(subject)
