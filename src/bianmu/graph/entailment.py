"""What the ontology entails, closed once by owlrl and kept as a table that can be applied to each record."""

from dataclasses import dataclass, field
from functools import lru_cache
from itertools import product

import pyoxigraph as ox

from bianmu.model.namespaces import OWL, RDF, RDFS, SKOS, XSD, short
from bianmu.model.statements import Statements

_AXIOMS = (RDFS + "subPropertyOf", RDFS + "subClassOf", RDF + "first", RDF + "rest")


@dataclass(frozen=True)
class Entailments:
    """An empty table entails nothing, which is enough for validation."""

    above: dict[str, tuple[str, ...]] = field(default_factory=dict)  # super-properties, and super-classes
    inverses: dict[str, tuple[str, ...]] = field(default_factory=dict)
    ranges: dict[str, tuple[str, ...]] = field(default_factory=dict)
    chains: dict[tuple[str, str], tuple[str, ...]] = field(default_factory=dict)  # one property and then another

    def with_above(self, *iris: str) -> tuple[str, ...]:
        found: list[str] = []
        for iri in iris:
            found += [iri, *self.above.get(iri, ())]
        return tuple(dict.fromkeys(found))

    def types(self, *classes: str) -> str:
        """The classes and those above them, as a run of `a class;`."""
        return "".join(f"a {short(iri)};" for iri in self.with_above(*classes))

    def range_types(self, iri: str) -> str:
        """The types that any object of a property has."""
        return self.types(*self.ranges.get(iri, ()))


class _Closure:
    """The ontology's axioms, with all that OWL 2 RL adds to them."""

    def __init__(self, ontology: Statements) -> None:
        # Both are slow to import, and validation needs neither.
        import owlrl
        import rdflib

        axioms = [quad.triple for quad in ontology.quads if _is_axiom(quad)]
        graph = rdflib.Graph().parse(data=ox.serialize(axioms, format=ox.RdfFormat.N_TRIPLES), format="nt")
        owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
        self._objects: dict[tuple[str, str], set[str]] = {}
        for subject, predicate, value in graph:
            if isinstance(value, rdflib.URIRef | rdflib.BNode):
                self._objects.setdefault((str(subject), str(predicate)), set()).add(str(value))
        self._blank = {str(node) for node in graph.all_nodes() if isinstance(node, rdflib.BNode)}
        self.subjects = {str(subject) for subject in graph.subjects() if isinstance(subject, rdflib.URIRef)}

    def objects(self, subject: str, predicate: str) -> set[str]:
        return self._objects.get((subject, predicate), set())

    def named(self, subject: str, predicate: str) -> set[str]:
        """The objects that are worth stating of a record: no blank node, not the subject, and none of OWL or SKOS."""
        others = self.objects(subject, predicate) - self._blank - {subject}
        return {iri for iri in others if not iri.startswith((OWL, SKOS))}


def _is_axiom(quad: ox.Quad) -> bool:
    """Only a group's range is used, and closing the others would slow every load."""
    if quad.predicate.value == RDFS + "range":
        return not str(quad.object).startswith((f"<{XSD}", f"<{SKOS}"))
    return quad.predicate.value in _AXIOMS or quad.predicate.value.startswith(OWL)


def _inverses(closure: _Closure, iri: str) -> set[str]:
    """Of the property, and of those above it."""
    found = closure.named(iri, OWL + "inverseOf")
    for above in closure.objects(iri, RDFS + "subPropertyOf"):
        found |= closure.named(above, OWL + "inverseOf")
    return found


def _at_or_below(table: Entailments, iri: str) -> list[str]:
    return [other for other in table.above if iri in table.with_above(other)]


def _add_chains(table: Entailments, ontology: Statements) -> None:
    """Only chains of two steps: from a record to its group, and from there to a value."""
    for result in ontology.subjects(OWL + "propertyChainAxiom"):
        steps = ontology.items(result, OWL + "propertyChainAxiom")
        if len(steps) != 2:
            continue
        first, second = steps
        for pair in product(_at_or_below(table, first), _at_or_below(table, second)):
            table.chains[pair] = table.with_above(*table.chains.get(pair, ()), result)


@lru_cache(maxsize=8)
def entailments(ontology: Statements) -> Entailments:
    closure = _Closure(ontology)
    table = Entailments()
    for iri in closure.subjects:
        above = closure.named(iri, RDFS + "subPropertyOf") | closure.named(iri, RDFS + "subClassOf")
        table.above[iri] = tuple(sorted(above))
        table.ranges[iri] = tuple(sorted(closure.named(iri, RDFS + "range")))
    # Inverses and chains are widened by what is above them, so that must be complete first.
    for iri in closure.subjects:
        table.inverses[iri] = table.with_above(*sorted(_inverses(closure, iri)))
    _add_chains(table, ontology)
    return table
