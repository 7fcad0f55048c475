"""The graph as this server shows it."""

from collections.abc import Iterator

import pyoxigraph as ox

from bianmu.model.namespaces import DCTERMS, RDF, RDFS, SKOS
from bianmu.store.graph import INTERNAL

NAMING = (SKOS + "prefLabel", RDFS + "label", DCTERMS + "title")  # the best first


def _node(iri: str | None) -> ox.NamedNode | None:
    return ox.NamedNode(iri) if iri else None


class ShownGraph:
    """The public graph, and the internal one too only if the server was told to show it."""

    def __init__(self, store: ox.Store, *, internal: bool) -> None:
        self._store = store
        self._graphs: list[ox.DefaultGraph | ox.NamedNode] = [ox.DefaultGraph()]
        if internal:
            self._graphs.append(INTERNAL)

    def quads(self, subject: str | None, predicate: str | None = None, value: str | None = None) -> Iterator[ox.Quad]:
        """The statements that match. None matches anything."""
        for graph in self._graphs:
            yield from self._store.quads_for_pattern(_node(subject), _node(predicate), _node(value), graph)

    def triples(self, subject: str, predicate: str | None = None) -> list[ox.Triple]:
        return [quad.triple for quad in self.quads(subject, predicate)]

    def describes(self, iri: str) -> bool:
        """Whether anything is said of it. It may come from a visitor, and be no IRI at all."""
        try:
            return next(self.quads(iri), None) is not None
        except ValueError:
            return False

    def values(self, subject: str, predicate: str) -> list[str]:
        """The IRIs and the texts of literals, sorted."""
        objects = (quad.object for quad in self.quads(subject, predicate))
        return sorted(value.value for value in objects if isinstance(value, ox.NamedNode | ox.Literal))

    def value(self, subject: str, predicate: str) -> str:
        """The first of the values, or nothing."""
        values = self.values(subject, predicate)
        return values[0] if values else ""

    def types(self, subject: str) -> list[str]:
        return self.values(subject, RDF + "type")

    def subjects(self, predicate: str | None, value: str) -> Iterator[str]:
        for quad in self.quads(None, predicate, value):
            if isinstance(quad.subject, ox.NamedNode):
                yield quad.subject.value

    def names(self, iri: str) -> list[ox.Literal]:
        """A node's names in all languages, by the best naming property that it has."""
        for predicate in NAMING:
            if objects := [quad.object for quad in self.quads(iri, predicate)]:
                return [name for name in objects if isinstance(name, ox.Literal)]
        return []
