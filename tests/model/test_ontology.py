import re

import owlrl
import pytest
import rdflib
from rdflib.collection import Collection
from rdflib.namespace import DCTERMS, OWL, RDF, RDFS, SKOS
from support import PROFILES, ROOT

from bianmu.graph.views import view, view_names
from bianmu.model import namespaces
from bianmu.model.profiles import builtin

BM = rdflib.Namespace(namespaces.BM)
OUTSIDE = ("http://purl.org/dc/", "https://schema.org/", "http://www.ebu.ch/", "http://id.loc.gov/vocabulary/relators/")


@pytest.fixture(scope="module")
def ontology():
    return rdflib.Graph().parse(ROOT / "ontology" / "bianmu.ttl")


def ours(graph):
    return {subject for subject in graph.subjects() if subject in BM}


def test_every_term_has_one_type_two_labels_and_a_definition(ontology):
    for term in ours(ontology):
        assert len(list(ontology.objects(term, RDF.type))) == 1, term
        assert sorted(label.language for label in ontology.objects(term, RDFS.label)) == ["en", "zh"], term
        assert len(list(ontology.objects(term, SKOS.definition))) == 1, term
        assert re.fullmatch("[A-Z]\\w+" if (term, RDF.type, OWL.Class) in ontology else "[a-z]\\w+", term.fragment)


def test_every_term_that_is_used_is_defined(ontology):
    files = [
        p
        for folder in ("ontology", "vocab_skos", "profiles", "shapes", "queries", "src")
        for p in (ROOT / folder).rglob("*.*")
    ]
    texts = [path.read_text("utf-8") for path in files if path.suffix in (".ttl", ".csv", ".rq", ".py")]
    used = {name for text in texts for name in re.findall(r'(?:\bbm:|BM \+ ")(\w+)', text)}
    assert len(used) > 200 and {BM[name] for name in used} - ours(ontology) == set()


def test_axioms_say_no_more_than_is_true(ontology):
    assert all(isinstance(s, rdflib.BNode) or s.startswith(namespaces.ROOT) for s in ontology.subjects())
    assert not [p for p in ontology.predicates() if p in (OWL.sameAs, RDFS.domain) or "ardinality" in p]
    assert not set(ontology.objects(None, RDF.type)) & {OWL.FunctionalProperty, OWL.InverseFunctionalProperty}
    for kind in ontology.objects(None, RDFS.range):
        assert kind == BM.ValueNote or (kind, RDFS.subClassOf, BM.Group) in ontology


def test_every_property_reaches_dcterms_or_says_why_not(ontology):
    def reaches(iri):
        above = set(ontology.transitive_objects(iri, RDFS.subPropertyOf))
        chained = (
            r
            for r, chain in ontology.subject_objects(OWL.propertyChainAxiom)
            if Collection(ontology, chain)[0] in above
        )
        return any(term in DCTERMS for term in above) or any(map(reaches, chained))

    groups = {}
    for element in (e for name in PROFILES for e in builtin(name).elements.values() if e.group):
        groups.setdefault(rdflib.URIRef(element.property), set()).add(rdflib.URIRef(element.group.property))
    groups |= {BM["class"]: {BM.classification}, BM.subdivision: {BM.classification}, BM.licenceEnd: {BM.licence}}
    for kind in (OWL.ObjectProperty, OWL.DatatypeProperty):
        for iri in ontology.subjects(RDF.type, kind):
            assert any(reaches(p) or (p, BM.whyNoDCTerms, None) in ontology for p in (iri, *groups.get(iri, ()))), iri


def test_the_ontology_is_consistent_and_its_disjointness_bites(ontology):
    def errors(*triples):
        graph = ontology + rdflib.Graph()
        for triple in triples:
            graph.add(triple)
        owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
        return [value for predicate, value in graph.predicate_objects() if predicate.endswith("#error")]

    classes = list(ontology.subjects(RDF.type, OWL.Class))
    assert errors(*((rdflib.URIRef(f"urn:{n}"), RDF.type, kind) for n, kind in enumerate(classes))) == []
    assert errors((rdflib.URIRef("urn:x"), RDF.type, BM.Shot), (rdflib.URIRef("urn:x"), RDF.type, BM.Program))


def test_every_outside_iri_exists(shared):
    published = "".join(p.read_text("utf-8") for p in (shared / "vocabularies").glob("*.nq"))
    known = set(re.findall(r"^<([^>]+)>", published, re.MULTILINE))
    known |= {str(s) for p in (shared / "vocabularies").glob("*.ttl") for s in rdflib.Graph().parse(p).subjects()}
    known |= {
        OUTSIDE[3] + line.split("\t")[0]
        for line in (shared / "vocabularies" / "marc-relators.tsv").read_text("utf-8").splitlines()
    }
    files = [path for folder in ("ontology", "vocab_skos") for path in (ROOT / folder).rglob("*.ttl")]
    terms = [term for path in files for triple in rdflib.Graph().parse(path) for term in triple]
    used = {str(getattr(term, "datatype", None) or term) for term in terms}
    for prefixes, queries in map(view, view_names()):
        used |= {
            prefixes[p] + name for query in queries for p, name in re.findall(r"\b(\w+):(\w+)", query) if p in prefixes
        }
    used |= {iri for name in PROFILES for level in builtin(name).levels.values() for iri in level.classes}
    outside = {iri for iri in used if iri.startswith(OUTSIDE)}
    assert len(outside) > 150 and outside - known == set()


def test_every_official_nlc_iri_is_aligned(shared):
    text = (shared / "standards" / "nlc-audio.txt").read_text("utf-8")
    printed = set(re.findall(r"标识符[:：]\s*<(http://www.nlc.gov.cn/[^>]+)>", text))
    official = {iri + "Agence" if iri.endswith("placeOfHolding") else iri for iri in printed}
    aligned = {str(term) for term in rdflib.Graph().parse(ROOT / "ontology" / "alignments" / "nlc.ttl").objects()}
    assert {iri for iri in aligned if iri.startswith("http://www.nlc.gov.cn/")} == official
