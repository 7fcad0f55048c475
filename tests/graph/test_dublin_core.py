"""What someone who knows only Dublin Core finds in the graph, and whether the ontology's domains and ranges hold."""

import io

import pytest
import rdflib
from making import complete
from rdflib.namespace import DCTERMS, RDF, RDFS, SKOS, XSD
from support import EXAMPLES, PROFILES, column, item, programme, rows

import bianmu
from bianmu.formats.sources import write as write_records
from bianmu.model import namespaces
from bianmu.model.profiles import builtin

BM = rdflib.Namespace(namespaces.BM)
DATES = {XSD.date, XSD.gYearMonth, XSD.gYear, rdflib.URIRef(namespaces.EDTF)}
RELATIONS = "isPartOf hasPart references isReferencedBy replaces isReplacedBy requires isRequiredBy isVersionOf"
RELATIONS += " hasVersion isFormatOf hasFormat relation source"
KINDS = {
    "title alternative description abstract tableOfContents identifier extent coverage": {"text"},
    "creator contributor publisher rightsHolder": {"agent"},
    "date created issued": {"date"},
    "subject": {"concept", "agent"},
    "type language audience medium provenance": {"concept"},
    "format": {"concept", "text"},
    "spatial": {"place"},
    "temporal": {"date", "period"},
    "rights": {"text", "rights statement"},
    RELATIONS: {"work"},
}
ALLOWED = {DCTERMS[name]: kinds for names, kinds in KINDS.items() for name in names.split()}
# Each must also have a name that such a reader can show.
NODES = {
    DCTERMS.Agent: "agent",
    DCTERMS.Location: "place",
    DCTERMS.PeriodOfTime: "period",
    DCTERMS.RightsStatement: "rights statement",
    SKOS.Concept: "concept",
    **dict.fromkeys((BM.Resource, BM.Series, BM.Column, BM.Mention), "work"),
}
NAMES = RDFS.label | SKOS.prefLabel | SKOS.notation | DCTERMS.title


def _kind(graph, value):
    if isinstance(value, rdflib.Literal):
        return "date" if value.datatype in DATES else "text" if value.datatype in (None, XSD.string) else value.datatype
    kinds = [NODES[kind] for kind in graph.objects(value, RDF.type) if kind in NODES]
    return kinds[0] if kinds and any(graph.objects(value, NAMES)) else "nameless node"


def _every_element(folder):
    for name in PROFILES:
        out = io.BytesIO()
        write_records(builtin(name), complete(builtin(name)), "json", out)
        (folder / f"{name}.json").write_bytes(out.getvalue())
    return folder


@pytest.fixture(scope="module", params=["examples", "every element", "samples"])
def graph(request, tmp_path_factory):
    catalog = bianmu.Catalog(tmp_path_factory.mktemp("catalog"))
    if request.param == "samples":
        catalog.load(request.getfixturevalue("real_exports"), holder="某馆")
    else:
        catalog.load(EXAMPLES if request.param == "examples" else _every_element(tmp_path_factory.mktemp("files")))
    return catalog.graph(internal=True)


def _data(graph):
    return [triple for triple in graph if triple[0].startswith(namespaces.DEFAULT_BASE)]


@pytest.mark.slow
def test_each_dublin_core_property_has_only_its_kinds_of_value(graph):
    found = {(predicate, _kind(graph, value)) for _, predicate, value in _data(graph) if predicate in DCTERMS}
    assert len(found) > 15
    assert {(predicate, kind) for predicate, kind in found if kind not in ALLOWED[predicate]} == set()


@pytest.mark.slow
def test_domains_and_ranges_are_true(graph):
    checked = 0
    for subject, predicate, value in _data(graph):
        if domain := graph.value(predicate, RDFS.domain):
            assert (subject, RDF.type, domain) in graph, (subject, predicate)
            checked += 1
        kind = graph.value(predicate, RDFS.range)
        if kind and isinstance(value, rdflib.Literal):
            assert (value.datatype or XSD.string) == kind, (predicate, value)
        elif kind:
            assert (value, RDF.type, kind) in graph, (predicate, value)
    assert checked > 400


def test_a_general_credit_makes_a_creator_by_its_role(catalog, write):
    credits = "责任者名称：甲 责任方式：总导演\n责任者名称：乙 责任方式：灯光\n责任者名称：丙\n"
    catalog.load(write("a.txt", f"规范：gxgc\n正题名：片\n{credits}"))
    assert column(catalog, "SELECT ?name { ?r dcterms:creator/rdfs:label ?name }") == ["甲"]
    assert column(catalog, "SELECT ?name { ?r dcterms:contributor/rdfs:label ?name }") == sorted("甲乙丙")


def test_a_licence_and_a_period_say_what_they_hold_but_for_what_is_internal(catalog, write):
    lines = "授权使用者名称：某馆\n授权使用地域：四川\n授权文件：密件\n开始年份：1937\n结束年份：1945"
    catalog.load(write("a.txt", f"规范：gxgc\n正题名：片\n{lines}"))
    query = "SELECT ?text { ?r dcterms:rights|dcterms:temporal ?node . ?node rdfs:label ?text }"
    assert column(catalog, query) == ["start=1937; end=1945", "使用者：某馆；地域：四川"]


def test_a_filing_note_holds_in_its_own_list_alone(catalog, write):
    credits = ["创建者：甲", "责任方式：改编", "创建者：乙", "责任方式：总导演"]
    catalog.load(write("a.txt", item("一", *credits) + programme("二", "创建者名称：丙 责任方式：改编")))
    query = """SELECT ?name ?role { ?credit bm:agent/rdfs:label ?name ; bm:role/skos:prefLabel ?role
        FILTER(LANG(?role) = "zh" && ?name != "某电视台") }"""
    assert dict(rows(catalog, query)) == {"甲": "改编", "乙": "总导演", "丙": "编剧"}
    assert column(catalog, "by-role", role="导演") == ["乙"]


@pytest.mark.parametrize(
    ("written", "name", "code"),
    [
        ("iii", "彝语", "ii"),
        ("tgk", "塔吉克语", "tg"),
        ("wuu", "吴语", "wuu"),
        ("fin", "芬兰语", "fi"),
        ("tgl", "他加禄语", "fil"),
        ("kmc", "侗语", "doc"),
    ],
)
def test_a_code_and_a_name_are_one_language(catalog, write, written, name, code):
    catalog.load(write("a.txt", item("甲", f"语种：{written}") + item("乙", f"语种：{name}")))
    (language,) = column(catalog, "SELECT DISTINCT ?language { ?r dcterms:language ?language }")
    assert code in column(catalog, f"SELECT ?code {{ <{language}> skos:notation ?code }}")
