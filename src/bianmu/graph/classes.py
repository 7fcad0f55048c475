"""Concepts for the class numbers in use that the shipped vocabularies lack."""

import csv
import io
from collections.abc import Iterator

import pyoxigraph as ox

from bianmu.graph.iris import class_iri, quoted
from bianmu.model.errors import UsageError
from bianmu.model.namespaces import BM, DCTERMS, SKOS, VOCAB
from bianmu.model.profiles import shipped_ontology
from bianmu.values.classnumber import ancestor
from bianmu.values.clc import CLC, ClassTable, ListedClass, clc_package, packaged_clc

_ANY_UNNAMED_CLC_CLASS = f"""ASK {{
  ?class <{SKOS}inScheme> <{VOCAB}{CLC}> .
  ?resource <{DCTERMS}subject> ?class
  FILTER NOT EXISTS {{ ?class <{SKOS}prefLabel> ?name }}
}}"""


def names_wanted(store: ox.Store) -> bool:
    """Whether the clc extra is missing, and a CLC number in use has no name."""
    return not clc_package() and bool(store.query(_ANY_UNNAMED_CLC_CLASS))


def _is_class_number(text: str) -> bool:
    """As K1234 and TP3 are, and a header such as Number is not."""
    return text.isascii() and text[:1].isupper() and not text[1:].islower()


def read_table(name: str, text: str) -> ClassTable:
    """An institution's table: number, name and optionally the broader number, with or without a header."""
    delimiter = "\t" if "\t" in text else ","
    table = {}
    for line, row in enumerate(csv.reader(io.StringIO(text), delimiter=delimiter), 1):
        padded = [cell.strip() for cell in row] + [""] * 3
        number, label, broader = padded[:3]
        if _is_class_number(number) and label:
            table[number] = ListedClass(label, broader)
        elif any(row) and line > 1:
            raise UsageError(
                f"{name}: line {line}: expected a class number and its name", f"{name}：第 {line} 行：应为分类号和类名"
            )
    return table


def _concept(scheme: str, number: str, listed: ListedClass) -> str:
    name = f"skos:prefLabel {quoted(listed.label)}@zh;" if listed.label else ""
    if listed.broader:
        position = f"skos:broader <{class_iri(scheme, listed.broader)}>"
    else:
        position = f"skos:topConceptOf <{VOCAB}{scheme}>"
    return (
        f"<{class_iri(scheme, number)}> a skos:Concept; skos:notation {quoted(number)}; "
        f"{name} skos:inScheme <{VOCAB}{scheme}>; {position}.\n"
    )


class Classes:
    """Gives the Turtle of each class once. The tables are an institution's own, by scheme."""

    def __init__(self, tables: dict[str, ClassTable]) -> None:
        self._tables = tables
        self._done: set[str] = set()

    def turtle(self, scheme: str, number: str) -> Iterator[str]:
        """The class and its ancestors, up to one that is shipped or has been given already."""
        while number:
            iri = class_iri(scheme, number)
            if iri in self._done or iri in shipped_ontology().about:
                return
            self._done.add(iri)
            listed = self._look_up(scheme, number)
            yield _concept(scheme, number, listed)
            number = listed.broader

    def names(self, scheme: str) -> Iterator[str]:
        """An institution's names for shipped classes that have none."""
        ontology = shipped_ontology()
        for number, listed in self._tables.get(scheme, {}).items():
            iri = class_iri(scheme, number)
            if iri in ontology.about and ontology.label(iri) is None:
                yield f"<{iri}> skos:prefLabel {quoted(listed.label)}@zh.\n"

    def _look_up(self, scheme: str, number: str) -> ListedClass:
        """A name comes only from a table. Where none gives the broader class, the number itself may."""
        listed = self._tables.get(scheme, {}).get(number)
        if listed is None and scheme == CLC:
            listed = packaged_clc().get(number)
        if listed is None:
            listed = ListedClass()
        style = shipped_ontology().value(VOCAB + scheme, BM + "notationStyle")
        if style and not listed.broader:
            return listed._replace(broader=ancestor(number, style))
        return listed
