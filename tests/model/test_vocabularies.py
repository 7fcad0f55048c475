import csv
from collections import Counter

import langcodes
import pytest
import rdflib
from rdflib.namespace import DCTERMS, RDF, SKOS
from support import ROOT

from bianmu.model.namespaces import VOCAB
from bianmu.model.profiles import builtin


@pytest.fixture(scope="module")
def graph():
    graph = rdflib.Graph()
    for path in (ROOT / "vocab_skos").glob("*.ttl"):
        graph.parse(path)
    return graph


@pytest.fixture(scope="module")
def concepts(graph):
    found = set(graph.subjects(RDF.type, SKOS.Concept))
    assert rdflib.URIRef(VOCAB + "role/director") in found
    return found


def members(graph, path):
    return set(graph.subjects(SKOS.inScheme, rdflib.URIRef(VOCAB + path)))


def find(vocabulary, word, standard=""):
    """The slug of a word's concept, and whether the word is only filed under it."""
    term_list = f"{VOCAB}{vocabulary}/list-{standard}" if standard else ""
    found = builtin("gyt").vocabulary(VOCAB + vocabulary, term_list).find(word)
    if found is None:
        return None
    return found.concept.removeprefix(f"{VOCAB}{vocabulary}/"), found.covered


def test_the_lists_have_the_standards_sizes(graph):
    lists = Counter(str(scheme).rpartition("/list-")[2] for scheme in graph.subjects(RDF.type, SKOS.ConceptScheme))
    assert (lists["gyt"], lists["gxgc"]) == (20, 24)
    sizes = {
        "role/list-gyt": 66,
        "role/list-gxgc": 69,
        "carrier/list-gyt": 21,
        "camera-motion/list-gyt": 13,
        "shot-size/list-gyt": 5,
    }
    sizes |= {"programme-type/list-gxgc": 26, "service/list-gxgc": 14, "language/list-nlc": 57, "gxgc": 112}
    assert {path: len(members(graph, path)) for path in sizes} == sizes
    tops = Counter(str(scheme).removeprefix(VOCAB) for scheme in graph.objects(None, SKOS.topConceptOf))
    assert (tops["clc"], tops["gxgc"]) == (22, 8)


@pytest.mark.parametrize(("standard", "file"), [("gyt", "gyt-202.1-2004.txt"), ("gxgc", "gxgc-video.txt")])
def test_every_listed_term_is_in_its_standards_text(graph, shared, standard, file):
    text = "".join((shared / "standards" / file).read_text("utf-8").split()).replace("(", "（").replace(")", "）")
    lists = (f"/list-{standard}", f"vocab/{standard}")
    listed = {concept for concept, scheme in graph.subject_objects(SKOS.inScheme) if scheme.endswith(lists)}
    assert rdflib.URIRef(VOCAB + "role/director") in listed
    for concept in listed:
        labels = graph.objects(concept, SKOS.prefLabel | SKOS.altLabel | SKOS.hiddenLabel)
        words = ["".join(label.split()) for label in labels if label.language == "zh"]
        assert any(word in text for word in words), concept


def test_labels(graph, concepts):
    for concept in concepts:
        preferred, alternative, hidden = (
            set(graph.objects(concept, p)) for p in (SKOS.prefLabel, SKOS.altLabel, SKOS.hiddenLabel)
        )
        nameless_class = not preferred and str(concept).startswith(VOCAB + "gyz199/")
        assert nameless_class or sorted(label.language for label in preferred) == ["en", "zh"], concept
        assert not (preferred & alternative or preferred & hidden or alternative & hidden), concept


def test_every_word_finds_its_own_concept(graph, concepts):
    for concept in concepts:
        vocabulary, _, slug = str(concept).removeprefix(VOCAB).partition("/")
        if not vocabulary.startswith(("gyz199", "clc", "gxgc")):
            for word in graph.objects(concept, SKOS.prefLabel | SKOS.altLabel | SKOS.hiddenLabel):
                assert find(vocabulary, str(word)) == (slug, False), word


def test_the_hierarchy_has_no_cycle_and_its_tops_are_marked(graph, concepts):
    for concept in concepts:
        above = set(graph.objects(concept, SKOS.broader * "+"))
        assert concept not in above and above <= concepts
        for scheme in graph.objects(concept, SKOS.inScheme):
            assert (scheme, RDF.type, SKOS.ConceptScheme) in graph
            is_top = not any(
                (broader, SKOS.inScheme, scheme) in graph for broader in graph.objects(concept, SKOS.broader)
            )
            assert ((concept, SKOS.topConceptOf, scheme) in graph) == is_top, (concept, scheme)


def test_mappings_do_not_clash(graph):
    exact = list(graph.subject_objects(SKOS.exactMatch))
    assert len({theirs for _, theirs in exact}) == len(exact) > 40
    assert not set(exact) & set(
        graph.subject_objects(SKOS.broadMatch | SKOS.narrowMatch | SKOS.relatedMatch | SKOS.closeMatch)
    )


def test_language_codes_are_iso_639(graph):
    languages = members(graph, "language")
    assert (rdflib.URIRef(VOCAB + "language/chinese"), SKOS.notation, None) in graph and len(languages) >= 57
    for concept in languages:
        codes = [str(code) for code in graph.objects(concept, SKOS.notation)]
        codes += [iri.rpartition("/")[2] for iri in graph.objects(concept, SKOS.exactMatch)]
        assert all(map(langcodes.tag_is_valid, codes)), concept
        tags = [code for code in graph.objects(concept, SKOS.notation) if not code.datatype.endswith("ISO639-3")]
        assert len({langcodes.standardize_tag(str(code)) for code in tags}) <= 1, concept
    uncoded = {concept.rpartition("/")[2] for concept in languages if (concept, SKOS.notation, None) not in graph}
    assert uncoded == {"shanghainese", "sichuanese", "gin"}


def test_every_scheme_has_its_top_concepts_a_licence_and_a_source(graph):
    schemes = set(graph.subjects(RDF.type, SKOS.ConceptScheme))
    assert len(schemes) > 40
    for scheme in schemes:
        tops = set(graph.objects(scheme, SKOS.hasTopConcept))
        assert tops == set(graph.subjects(SKOS.topConceptOf, scheme))
        assert tops or str(scheme) == VOCAB + "area"  # whose concepts come into a graph as they are used
        assert (scheme, DCTERMS.license, None) in graph and (scheme, DCTERMS.source, None) in graph


def test_every_subdivision_is_a_concept(graph, shared):
    with (shared / "samples" / "classification" / "gyz199-subdivisions.tsv").open(encoding="utf-8") as stream:
        listed = list(csv.DictReader(stream, delimiter="\t"))
    assert len(listed) == 442
    for row in listed:
        concept = rdflib.URIRef(f"{VOCAB}gyz199-subdivision/{row['table']}-{row['code']}")
        assert row["name"] in map(str, graph.objects(concept, SKOS.prefLabel | SKOS.hiddenLabel))


@pytest.mark.parametrize(
    ("vocabulary", "word", "standard", "expected"),
    [
        *(("language", word, "", ("chinese", False)) for word in ("汉语", "中文", "chi", "zho", "zh", "漢語")),
        ("role", "总导演", "gyt", ("director", True)),
        ("role", "总导演", "nlc", ("chief-director", False)),
        ("role", "改编", "gxgc", ("screenwriter", True)),
        *(("role", word, "nlc", None) for word in ("改编", "动画", "创作")),
        ("edition", "工作版", "", None),
        ("role", "导演组", "gyt", ("directing-team", False)),
        ("role", "化妆", "gyt", ("make-up-and-styling", False)),
        ("carrier", "Betacom SX", "gyt", ("betacam-sx", False)),
        ("carrier", "ｂｅｔａｃａｍ　ｓｐ", "gyt", ("betacam-sp", False)),
        ("carrier", "M", "gyt", ("mii", False)),
    ],
)
def test_words(vocabulary, word, standard, expected):
    assert find(vocabulary, word, standard) == expected


def test_where_standards_cut_differently(graph):
    def below(path):
        return {str(c).rpartition("/")[2] for c in graph.subjects(SKOS.broader, rdflib.URIRef(VOCAB + path))}

    assert below("audience/minors") == {"infants", "children", "adolescents"}
    assert {"world-341", "world-333"} <= below("gyz199-subdivision/world-33")
    assert "china-658" in below("gyz199-subdivision/china-6")
    assert "market-purchase" in below("acquisition/purchase")
    assert len(list(graph.objects(rdflib.URIRef(VOCAB + "role/creator-roles"), SKOS.member))) == 23
