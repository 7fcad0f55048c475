import pytest
import rdflib
from rdflib.namespace import OWL, RDF, RDFS

from bianmu.model.namespaces import DEFAULT_BASE

SCHEMA = rdflib.Namespace("https://schema.org/")


def _classes(subject, view, published):
    """Those that the view gives it, and all that the published vocabulary has above them."""
    found = set()
    for own in view.objects(subject, RDF.type):
        found.update(published.transitive_objects(own, RDFS.subClassOf))
    return found


@pytest.mark.slow
def test_the_schema_view_keeps_to_its_domains(examples, shared):
    published = rdflib.Graph().parse(shared / "vocabularies" / "schemaorg.ttl")
    view = examples.graph(vocabulary="schema")
    for subject, predicate in view.subject_predicates():
        if predicate != RDF.type:
            domains = set(published.objects(predicate, SCHEMA.domainIncludes))
            assert _classes(subject, view, published) & domains, (subject, predicate)
    gala = rdflib.URIRef(DEFAULT_BASE + "resource/TV-2002-135")
    assert str(view.value(gala, SCHEMA.name)) == "梨园千秋留芬芳"
    assert str(view.value(gala, SCHEMA.duration)) == "PT6000S"


@pytest.mark.slow
def test_the_ebucoreplus_view_keeps_to_its_restrictions(examples, shared):
    published = rdflib.Graph().parse(shared / "vocabularies" / "ebucoreplus.ttl")
    view = examples.graph(vocabulary="ebucoreplus")
    used = set()
    for subject, predicate in view.subject_predicates():
        if predicate.startswith("http://www.ebu.ch/"):
            restrictions = set(published.subjects(OWL.onProperty, predicate))
            assert _classes(subject, view, published) & restrictions, (subject, predicate)
            used.add(predicate)
    assert len(used) > 25


def test_the_nlc_view(examples):
    film = rdflib.URIRef(DEFAULT_BASE + "resource/CN-A60-02-307-01")
    said = set()
    for predicate, value in examples.graph(vocabulary="nlc").predicate_objects(film):
        said.add((predicate.split("/")[-1], str(value)))
    assert said >= {
        ("title", "大决战"),
        ("creator", "李俊"),
        ("placeOfPublication", "北京"),
        ("dateOfPublication", "2002"),
    }
