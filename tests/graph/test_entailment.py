import io

import owlrl
import pytest
import rdflib
from making import complete
from rdflib.namespace import OWL, RDF, RDFS
from support import PROFILES, ROOT

from bianmu.formats.sources import write as write_records
from bianmu.model.namespaces import BM, DCTERMS, DEFAULT_BASE, PROFILE
from bianmu.model.profiles import builtin

# What a load says of a record beyond its elements.
_ADDED = "segmentOf inItem inSeries inColumn heldBy valueNote year startSeconds durationSeconds endSeconds"
ADDED_BY_A_LOAD = {BM + name for name in _ADDED.split()}


def _properties_by_level():
    properties = {}
    for profile in map(builtin, PROFILES):
        for level in profile.levels.values():
            properties[level.iri] = {element.property for element in profile.at(level.id)}
            if BM + "generalCredit" in properties[level.iri]:
                properties[level.iri].add(BM + "creator")  # by role, which no axiom can say
    return properties


def _is_asserted_of_another_node(subject, predicate, value):
    """Of a group, a note, a name or a stand-in."""
    if predicate == RDF.type:
        return "#" not in subject and not value.startswith(DCTERMS)
    return predicate == rdflib.DCTERMS.title or not predicate.startswith(DCTERMS)


def _asserted(stored):
    properties = _properties_by_level()
    levels = {}
    for subject, predicate, value in stored:
        if predicate == RDF.type and value.startswith(PROFILE):
            levels[subject] = str(value)
    for subject, predicate, value in stored:
        if level := levels.get(subject):
            is_asserted = str(predicate) in properties[level] | ADDED_BY_A_LOAD or str(value) == level
        else:
            is_asserted = _is_asserted_of_another_node(subject, predicate, value)
        if is_asserted:
            yield subject, predicate, value


def _in_our_terms_or_dublin_core(triples):
    found = set()
    for subject, predicate, value in triples:
        is_data = isinstance(subject, rdflib.URIRef) and subject.startswith(DEFAULT_BASE)
        said = value if predicate == RDF.type else predicate
        if is_data and said.startswith((BM, "http://purl.org/dc/")):
            found.add((subject, predicate, value))
    return found


@pytest.mark.long
def test_stored_entailments_equal_owlrls_full_closure(catalog, write):
    files = []
    for name in PROFILES:
        out = io.BytesIO()
        write_records(builtin(name), complete(builtin(name)), "json", out)
        files.append(write(f"{name}.json", out.getvalue()))
    catalog.load(files, holder="某馆")
    stored = {triple for triple in catalog.graph(internal=True) if triple[0].startswith(DEFAULT_BASE)}

    # Begin from what the records assert: everything else must come back, and nothing more.
    asserted = set(_asserted(stored))
    closed = rdflib.Graph().parse(ROOT / "ontology" / "bianmu.ttl").parse(ROOT / "ontology" / "dcterms-text.ttl")
    closed += catalog.graph().triples((None, RDFS.subClassOf, None))
    closed += asserted
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(closed)

    assert _in_our_terms_or_dublin_core(stored) == _in_our_terms_or_dublin_core(closed)
    assert len(stored) > len(asserted) + 500
    assert not [predicate for predicate in closed.predicates() if predicate.endswith("#error")]
    assert all(one == other for one, other in closed.subject_objects(OWL.sameAs))
