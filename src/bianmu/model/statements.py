"""The shipped data files, and a light index over Turtle.

rdflib takes longer to import than a small file takes to validate, so this reads with Oxigraph's parser.
"""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

import pyoxigraph as ox

from bianmu.model.namespaces import RDF, RDFS, SKOS
from bianmu.model.text import Text

Term = ox.NamedNode | ox.BlankNode | ox.Literal


def data_folder(name: str) -> Path:
    """A data folder: inside the package when installed from a wheel, beside `src` in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return (package / "data" if (package / "data").is_dir() else package.parents[1]) / name


class Statements:
    """Triples by subject and predicate, both as plain strings, in the order written."""

    def __init__(self, quads: Iterable[ox.Quad]) -> None:
        self.quads = list(quads)
        self.about: dict[str, dict[str, list[Term]]] = {}
        for quad in self.quads:
            subject, value = quad.subject, quad.object
            if not isinstance(subject, ox.Triple) and not isinstance(value, ox.Triple):
                self.about.setdefault(subject.value, {}).setdefault(quad.predicate.value, []).append(value)

    def terms(self, subject: str, predicate: str) -> list[Term]:
        return self.about.get(subject, {}).get(predicate, [])

    def values(self, subject: str, predicate: str) -> list[str]:
        return [term.value for term in self.terms(subject, predicate)]

    def value(self, subject: str, predicate: str) -> str:
        return next(iter(self.values(subject, predicate)), "")

    def items(self, subject: str, predicate: str) -> list[str]:
        """The members of an RDF list."""
        node, members = self.value(subject, predicate), list[str]()
        while (first := self.value(node, RDF + "first")) and first not in members:
            members.append(first)
            node = self.value(node, RDF + "rest")
        return members

    def subjects(self, predicate: str, value: str | None = None) -> list[str]:
        return [
            subject
            for subject, said in self.about.items()
            if predicate in said and (value is None or any(term.value == value for term in said[predicate]))
        ]

    def above(self, subject: str, predicate: str) -> list[str]:
        """Everything reached by following a predicate, nearest first."""
        found = [subject]
        for node in found:
            found += [value for value in self.values(node, predicate) if value not in found]
        return found[1:]

    def label(self, subject: str) -> Text | None:
        labels = self.terms(subject, SKOS + "prefLabel") or self.terms(subject, RDFS + "label")
        tagged = {(term.language or "")[:2]: term.value for term in labels if isinstance(term, ox.Literal)}
        return Text(*(tagged.get(lang, labels[0].value) for lang in ("en", "zh"))) if labels else None


def parse_turtle(text: str, name: str) -> list[ox.Quad]:
    """Parse Turtle, numbering its blank nodes so that the same text always gives the same triples."""
    nodes: dict[ox.BlankNode, ox.BlankNode] = {}

    def numbered(node: ox.BlankNode) -> ox.BlankNode:
        return nodes.setdefault(node, ox.BlankNode(f"{name}-{len(nodes) + 1}"))

    quads = list(ox.parse(text, ox.RdfFormat.TURTLE))
    for index, quad in enumerate(quads):
        subject, value = quad.subject, quad.object
        if isinstance(subject, ox.BlankNode) or isinstance(value, ox.BlankNode):
            quads[index] = ox.Quad(
                numbered(subject) if isinstance(subject, ox.BlankNode) else subject,
                quad.predicate,
                numbered(value) if isinstance(value, ox.BlankNode) else value,
            )
    return quads


@cache
def shipped(folder: str) -> list[ox.Quad]:
    """The triples of every Turtle file in a data folder."""
    paths = sorted(data_folder(folder).glob("*.ttl"))
    return [quad for path in paths for quad in parse_turtle(path.read_text("utf-8"), path.stem)]
