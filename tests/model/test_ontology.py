import os
import re
import shutil
import subprocess
from collections import Counter
from pathlib import Path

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
RELATORS = "http://id.loc.gov/vocabulary/relators/"
OUTSIDE = ("http://purl.org/dc/", "https://schema.org/", "http://www.ebu.ch/", RELATORS)


@pytest.fixture(scope="module")
def ontology():
    return sum((rdflib.Graph().parse(path) for path in (ROOT / "ontology").glob("*.ttl")), rdflib.Graph())


def ours(graph):
    return {subject for subject in graph.subjects() if subject in BM}


def test_every_term_has_one_type_two_labels_and_two_definitions(ontology):
    assert BM.properTitle in ours(ontology)
    for term in ours(ontology):
        assert len(set(ontology.objects(term, RDF.type)) - {OWL.SymmetricProperty}) == 1, term
        assert sorted(label.language for label in ontology.objects(term, RDFS.label)) == ["en", "zh"], term
        assert sorted(text.language for text in ontology.objects(term, SKOS.definition)) == ["en", "zh"], term
        assert ontology.value(term, RDFS.isDefinedBy) == rdflib.URIRef(namespaces.ROOT + "ontology")
        is_class = (term, RDF.type, OWL.Class) in ontology
        assert re.fullmatch(r"[A-Z]\w+" if is_class else r"[a-z]\w+", term.fragment)


def test_every_term_that_is_used_is_defined(ontology):
    used = set()
    for folder in ("ontology", "vocab_skos", "profiles", "shapes", "queries", "src", "words"):
        for path in (ROOT / folder).rglob("*.*"):
            if path.suffix in (".ttl", ".csv", ".rq", ".py", ".toml", ".html"):
                used.update(re.findall(r'(?:\bbm:|BM \+ ")(\w+)', path.read_text("utf-8")))
    assert len(used) > 200 and {BM[name] for name in used} - ours(ontology) == set()


def test_axioms_say_no_more_than_is_true(ontology):
    for subject, predicate, value in ontology:
        is_ours = isinstance(subject, rdflib.BNode) or subject.startswith(namespaces.ROOT)
        assert is_ours or (predicate == RDF.type and value in OWL)
        assert predicate != OWL.sameAs and "ardinality" not in predicate
    assert not set(ontology.objects(None, RDF.type)) & {OWL.FunctionalProperty, OWL.InverseFunctionalProperty}


def _owl_api_jars():
    names = "owlapi-api owlapi-apibinding owlapi-impl owlapi-parsers owlapi-rio owlapi-oboformat owlapi-tools guava"
    names += " caffeine slf4j-api slf4j-nop commons-rdf-api commons-io hppcrt atinject-jsr330-api xz rdf4j-*"
    return [jar for name in names.split() for jar in Path("/usr/share/java").glob(f"{name}.jar")]


@pytest.mark.long
def test_the_owl_api_reads_each_file_as_owl_2_rl(tmp_path):
    if not shutil.which("javac") or not Path("/usr/share/java/owlapi-api.jar").exists():
        pytest.skip("needs a JDK and Debian's libowlapi-java")
    faulty = tmp_path / "faulty.ttl"
    faulty.write_text("<urn:a> <http://www.w3.org/2000/01/rdf-schema#subPropertyOf> <urn:b> .")
    files = sorted((ROOT / "ontology").rglob("*.ttl"))
    command = ["java", "-cp", os.pathsep.join(map(str, _owl_api_jars())), Path(__file__).with_name("OwlReport.java")]
    printed = subprocess.run([*command, faulty, *files], check=True, capture_output=True, errors="replace").stdout
    read = Counter(tuple(line.split("\t")[:2]) for line in printed.splitlines())

    assert read[str(faulty), "violation"] > 0
    assert [line for line in printed.splitlines() if "\tviolation\t" in line and str(faulty) not in line] == []
    for path in files:
        written = Counter(rdflib.Graph().parse(path).predicates())
        count = {kind: number for (file, kind), number in read.items() if file == str(path)}
        assert count["ontology"] == 1 and "unparsed" not in count, path
        assert count.get("SubObjectPropertyOf", 0) + count.get("SubDataPropertyOf", 0) == written[RDFS.subPropertyOf]
        assert count.get("SubClassOf", 0) == written[RDFS.subClassOf]


def test_every_property_reaches_dcterms_or_says_why_not(ontology):
    def reaches(iri):
        above = set(ontology.transitive_objects(iri, RDFS.subPropertyOf))
        if any(parent in DCTERMS for parent in above):
            return True
        for result, chain in ontology.subject_objects(OWL.propertyChainAxiom):
            if Collection(ontology, chain)[0] in above and reaches(result):
                return True
        return False

    assert reaches(BM.properTitle) and not reaches(BM.whyNoDCTerms)
    groups = {}
    for name in PROFILES:
        for element in builtin(name).elements.values():
            if element.group:
                groups.setdefault(rdflib.URIRef(element.property), set()).add(rdflib.URIRef(element.group.property))
    groups |= {BM["class"]: {BM.classification}, BM.subdivision: {BM.classification}, BM.licenceEnd: {BM.licence}}
    for kind in (OWL.ObjectProperty, OWL.DatatypeProperty):
        for iri in ontology.subjects(RDF.type, kind):
            assert iri not in BM or any(
                reaches(p) or (p, BM.whyNoDCTerms, None) in ontology for p in (iri, *groups.get(iri, ()))
            ), iri


@pytest.mark.long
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


def published_iris(folder):
    known = set()
    for path in folder.glob("*.nq"):
        known.update(re.findall(r"^<([^>]+)>", path.read_text("utf-8"), re.MULTILINE))
    for path in folder.glob("*.ttl"):
        known.update(map(str, rdflib.Graph().parse(path).subjects()))
    for line in (folder / "marc-relators.tsv").read_text("utf-8").splitlines():
        code, _, _ = line.partition("\t")
        known.add(RELATORS + code)
    return known


def used_iris():
    used = set()
    for path in [*(ROOT / "ontology").rglob("*.ttl"), *(ROOT / "vocab_skos").rglob("*.ttl")]:
        for triple in rdflib.Graph().parse(path):
            used.update(str(getattr(node, "datatype", None) or node) for node in triple)
    for prefixes, queries in map(view, view_names()):
        for prefix, name in re.findall(r"\b(\w+):(\w+)", " ".join(queries)):
            if prefix in prefixes:
                used.add(prefixes[prefix] + name)
    for name in PROFILES:
        for level in builtin(name).levels.values():
            used.update(level.classes)
    return used


@pytest.mark.slow
def test_every_outside_iri_exists(shared):
    known = published_iris(shared / "vocabularies")
    outside = {iri for iri in used_iris() if iri.startswith(OUTSIDE)}
    assert len(outside) > 150 and outside - known == set()


def test_every_official_nlc_iri_is_aligned(shared):
    text = (shared / "standards" / "nlc-audio.txt").read_text("utf-8")
    printed = set(re.findall(r"标识符[:：]\s*<(http://www.nlc.gov.cn/[^>]+)>", text))
    official = {iri + "Agence" if iri.endswith("placeOfHolding") else iri for iri in printed}
    aligned = {str(term) for term in rdflib.Graph().parse(ROOT / "ontology" / "alignments" / "nlc.ttl").objects()}
    assert len(official) > 20
    assert {iri for iri in aligned if iri.startswith("http://www.nlc.gov.cn/")} == official
