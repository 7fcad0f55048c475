from collections import Counter

import langcodes
import pytest
import rdflib
from rdflib.namespace import RDF, SKOS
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
    return set(graph.subjects(RDF.type, SKOS.Concept))


def members(graph, path):
    return set(graph.subjects(SKOS.inScheme, rdflib.URIRef(VOCAB + path)))


def find(vocabulary, word, standard=""):
    found = (
        builtin("gyt").vocabulary(VOCAB + vocabulary, standard and f"{VOCAB}{vocabulary}/list-{standard}").find(word)
    )
    return found and (found[0].removeprefix(f"{VOCAB}{vocabulary}/"), found[1])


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


def test_every_listed_term_is_in_its_standards_text(graph, shared):
    for standard, file in (("gyt", "gyt-202.1-2004.txt"), ("gxgc", "gxgc-video.txt")):
        text = "".join((shared / "standards" / file).read_text("utf-8").split()).replace("(", "（").replace(")", "）")
        for concept, scheme in graph.subject_objects(SKOS.inScheme):
            if scheme.endswith((f"/list-{standard}", f"vocab/{standard}")):
                words = [
                    w
                    for p in (SKOS.prefLabel, SKOS.altLabel, SKOS.hiddenLabel)
                    for w in graph.objects(concept, p)
                    if w.language == "zh"
                ]
                assert any("".join(word.split()) in text for word in words), concept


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
    for concept in members(graph, "language"):
        codes = [str(code) for code in graph.objects(concept, SKOS.notation)]
        codes += [iri.rpartition("/")[2] for iri in graph.objects(concept, SKOS.exactMatch)]
        assert all(map(langcodes.tag_is_valid, codes)), concept
        assert len({langcodes.Language.get(code).to_alpha3() for code in codes}) <= 1, concept


@pytest.mark.parametrize(
    ("vocabulary", "word", "standard", "expected"),
    [
        *(("language", word, "", ("chinese", False)) for word in ("汉语", "中文", "chi", "zho", "zh", "漢語")),
        ("role", "总导演", "gyt", ("director", True)),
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
    assert "market-purchase" in below("acquisition/purchase")
    assert len(list(graph.objects(rdflib.URIRef(VOCAB + "role/creator-roles"), SKOS.member))) == 23
