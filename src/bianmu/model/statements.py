"""A light index over Turtle.

rdflib takes longer to import than a small file takes to validate, so this reads with Oxigraph's parser.
"""

from collections.abc import Iterable
from functools import cache

import pyoxigraph as ox

from bianmu.model.datafiles import data_folder
from bianmu.model.namespaces import RDF, RDFS, SKOS
from bianmu.model.text import Text

RdfTerm = ox.NamedNode | ox.BlankNode | ox.Literal


class Statements:
    """Triples by subject and predicate, both as plain strings, in the order written."""

    def __init__(self, quads: Iterable[ox.Quad]) -> None:
        self.quads = list(quads)
        self.about: dict[str, dict[str, list[RdfTerm]]] = {}
        self._by_value: dict[str, dict[str, list[str]]] = {}  # by predicate, for those that have been asked about
        for quad in self.quads:
            subject, value = quad.subject, quad.object
            if not isinstance(subject, ox.Triple) and not isinstance(value, ox.Triple):
                self.about.setdefault(subject.value, {}).setdefault(quad.predicate.value, []).append(value)

    def objects(self, subject: str, predicate: str) -> list[RdfTerm]:
        return self.about.get(subject, {}).get(predicate, [])

    def values(self, subject: str, predicate: str) -> list[str]:
        return [value.value for value in self.objects(subject, predicate)]

    def value(self, subject: str, predicate: str) -> str:
        return next(iter(self.values(subject, predicate)), "")

    def items(self, subject: str, predicate: str) -> list[str]:
        """The members of an RDF list."""
        node = self.value(subject, predicate)
        members: list[str] = []
        while (first := self.value(node, RDF + "first")) and first not in members:
            members.append(first)
            node = self.value(node, RDF + "rest")
        return members

    def subjects(self, predicate: str, value: str | None = None) -> list[str]:
        """What has the predicate: with any value, or with the one given."""
        if value is None:
            return [subject for subject, said in self.about.items() if predicate in said]
        if predicate not in self._by_value:
            self._by_value[predicate] = self._subjects_by_value(predicate)
        return list(self._by_value[predicate].get(value, ()))

    def _subjects_by_value(self, predicate: str) -> dict[str, list[str]]:
        index: dict[str, list[str]] = {}
        for subject in self.subjects(predicate):
            for value in set(self.values(subject, predicate)):
                index.setdefault(value, []).append(subject)
        return index

    def above(self, subject: str, predicate: str) -> list[str]:
        """Everything reached by following a predicate, nearest first."""
        found = [subject]
        for node in found:
            found += [value for value in self.values(node, predicate) if value not in found]
        return found[1:]

    def text(self, subject: str, predicate: str) -> Text | None:
        """Where it is given in one language only, that serves for both."""
        texts = self.objects(subject, predicate)
        if not texts:
            return None
        by_language = {(text.language or "")[:2]: text.value for text in texts if isinstance(text, ox.Literal)}
        first = texts[0].value
        return Text(by_language.get("en", first), by_language.get("zh", first))

    def label(self, subject: str) -> Text | None:
        return self.text(subject, SKOS + "prefLabel") or self.text(subject, RDFS + "label")


def parse_turtle(text: str, name: str) -> list[ox.Quad]:
    """Parse Turtle, numbering its blank nodes so that the same text always gives the same triples."""
    nodes: dict[ox.BlankNode, ox.BlankNode] = {}

    def numbered(node: ox.BlankNode) -> ox.BlankNode:
        return nodes.setdefault(node, ox.BlankNode(f"{name}-{len(nodes) + 1}"))

    quads = []
    for quad in ox.parse(text, ox.RdfFormat.TURTLE):
        subject, value = quad.subject, quad.object
        if not isinstance(subject, ox.BlankNode) and not isinstance(value, ox.BlankNode):
            quads.append(quad)
            continue
        if isinstance(subject, ox.BlankNode):
            subject = numbered(subject)
        if isinstance(value, ox.BlankNode):
            value = numbered(value)
        quads.append(ox.Quad(subject, quad.predicate, value))
    return quads


@cache
def shipped(folder: str) -> list[ox.Quad]:
    """The triples of every Turtle file in a data folder."""
    paths = sorted(data_folder(folder).glob("*.ttl"))
    return [quad for path in paths for quad in parse_turtle(path.read_text("utf-8"), path.stem)]
