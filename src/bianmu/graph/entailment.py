"""What the ontology entails, closed once by owlrl and kept as a table that can be applied to each record."""

from dataclasses import dataclass, field
from functools import lru_cache

import pyoxigraph as ox

from bianmu.model.namespaces import OWL, RDF, RDFS, SKOS
from bianmu.model.statements import Statements

_AXIOMS = (RDFS + "subPropertyOf", RDFS + "subClassOf", RDFS + "range", RDF + "first", RDF + "rest")


@dataclass(frozen=True)
class Entailments:
    above: dict[str, tuple[str, ...]] = field(default_factory=dict)  # super-properties, and super-classes
    inverses: dict[str, tuple[str, ...]] = field(default_factory=dict)
    ranges: dict[str, tuple[str, ...]] = field(default_factory=dict)
    chains: dict[tuple[str, str], tuple[str, ...]] = field(default_factory=dict)

    def with_above(self, *names: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(term for name in names for term in (name, *self.above.get(name, ()))))


@lru_cache(maxsize=8)
def entailments(terms: Statements) -> Entailments:
    import owlrl
    import rdflib

    axioms = [q.triple for q in terms.quads if q.predicate.value in _AXIOMS or q.predicate.value.startswith(OWL)]
    graph = rdflib.Graph().parse(data=ox.serialize(axioms, format=ox.RdfFormat.N_TRIPLES), format="nt")
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)

    def named(subject: rdflib.term.Node, predicate: rdflib.URIRef) -> set[str]:
        found = {str(term) for term in graph.objects(subject, predicate) if isinstance(term, rdflib.URIRef)}
        return {name for name in found if name != str(subject) and not name.startswith((OWL, SKOS))}

    table = Entailments()
    subjects = {subject for subject in graph.subjects() if isinstance(subject, rdflib.URIRef)}
    for subject in subjects:
        supers = named(subject, rdflib.RDFS.subPropertyOf) | named(subject, rdflib.RDFS.subClassOf)
        table.above[str(subject)] = tuple(sorted(supers))
        table.ranges[str(subject)] = tuple(sorted(named(subject, rdflib.RDFS.range)))
    for subject in subjects:
        nodes = {subject, *graph.objects(subject, rdflib.RDFS.subPropertyOf)}
        inverses = {name for node in nodes for name in named(node, rdflib.OWL.inverseOf)}
        table.inverses[str(subject)] = table.with_above(*sorted(inverses))
    for result in terms.subjects(OWL + "propertyChainAxiom"):
        steps = terms.items(result, OWL + "propertyChainAxiom")
        if len(steps) == 2:
            firsts, seconds = ([name for name in table.above if step in table.with_above(name)] for step in steps)
            for pair in ((first, second) for first in firsts for second in seconds):
                table.chains[pair] = table.with_above(*table.chains.get(pair, ()), result)
    return table
