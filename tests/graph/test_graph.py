import io

import owlrl
import pytest
import rdflib
from making import complete
from rdflib.namespace import OWL, RDF, RDFS
from support import PROFILES, ROOT, column, item, programme, rows, shot, stored_triples

from bianmu.formats.sources import write as write_records
from bianmu.graph import classes
from bianmu.model.namespaces import BM, DCTERMS, DEFAULT_BASE, PROFILE, VOCAB
from bianmu.model.profiles import builtin

SCHEMA = rdflib.Namespace("https://schema.org/")


def test_stored_entailments_equal_owlrls_full_closure(catalog, write):
    files = []
    for name in PROFILES:
        out = io.BytesIO()
        write_records(builtin(name), complete(builtin(name)), "json", out)
        files.append(write(f"{name}.json", out.getvalue()))
    catalog.load(files, holder="某馆")
    stored = {triple for triple in catalog.graph(internal=True) if triple[0].startswith(DEFAULT_BASE)}
    # Begin from what the records assert: everything else must come back, and nothing more.
    elements = {
        (level.iri, e.property) for p in map(builtin, PROFILES) for level in p.levels.values() for e in p.at(level.id)
    }
    levels = {s: str(o) for s, p, o in stored if p == RDF.type and o.startswith(PROFILE)}
    own = {
        BM + name
        for name in "segmentOf inSeries inColumn heldBy valueNote year startSeconds durationSeconds endSeconds".split()
    }
    closed = rdflib.Graph().parse(ROOT / "ontology" / "bianmu.ttl")
    for triple in catalog.graph().triples((None, RDFS.subClassOf, None)):
        closed.add(triple)
    for s, p, o in stored:
        if s in levels:
            asserted = (levels[s], str(p)) in elements or str(p) in own or str(o) == levels[s]
        else:
            asserted = not (p.startswith(DCTERMS) and p != rdflib.DCTERMS.title) and not (
                p == RDF.type and ("#" in s or o.startswith(DCTERMS))
            )
        if asserted:
            closed.add((s, p, o))
    before = len([triple for triple in closed if triple in stored])
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(closed)

    def compared(triples):
        ours = (BM, "http://purl.org/dc/")
        return {
            (s, p, o)
            for s, p, o in triples
            if isinstance(s, rdflib.URIRef)
            and s.startswith(DEFAULT_BASE)
            and (o if p == RDF.type else p).startswith(ours)
        }

    assert compared(stored) == compared(closed)
    assert len(stored) > before + 500
    assert not [
        triple
        for triple in closed
        if triple[1].endswith("#error") or (triple[1] == OWL.sameAs and triple[0] != triple[2])
    ]


def test_the_shape_of_a_record(catalog, write):
    lines = (
        "副题名：乙",
        "其他责任者名称：袁德旺",
        "责任方式：总导演",
        "首播日期：2004-01-21",
        "制作完成日期：2003-12",
        "事件发生日期：去年",
        "密级：普通",
    )
    catalog.load(write("a.txt", programme("甲", *lines)), holder="某台")
    query = """SELECT ?year ?type ?text ?role ?wording ?holder {
        ?r a bm:Program, bm:Item, bm:Resource, dcmitype:MovingImage ; dcterms:title "甲" ; bm:year ?year ;
        bm:eventDate ?text ;
           dcterms:created ?made ; dcterms:contributor ?agent ; bm:credit ?credit ; bm:heldBy/rdfs:label ?holder .
        ?credit bm:agent ?agent ; bm:position 1 ; bm:role ?role ; bm:valueNote/bm:wording ?wording .
        BIND(DATATYPE(?made) AS ?type) }"""
    assert rows(catalog, query) == [
        ("2003", str(rdflib.XSD.gYearMonth), "去年", VOCAB + "role/director", "总导演", "某台")
    ]
    assert column(catalog, "SELECT ?t { ?r dcterms:title ?t }") == ["甲"]
    assert not [
        line
        for line in stored_triples(catalog)
        if '"普通"' in line or "a.txt" in line or (DEFAULT_BASE in line and "_:" in line)
    ]


def test_seconds_over_several_spans_and_at_an_ancestors_rate(catalog, write):
    scene = "层次：场景\n场景名：景\n实长：00:00:10:00 入点：00:05:00:00\n实长：00:00:20:00 入点：00:01:00:00\n\n"
    catalog.load(
        write(
            "a.txt", programme("甲") + scene + programme("乙", system="NTSC") + shot("镜", "00:00:01:00", "00:00:00:15")
        )
    )
    query = (
        "SELECT ?t ?a ?b ?c { ?r a bm:Segment ; dcterms:title ?t ; bm:startSeconds ?a ; "
        "bm:durationSeconds ?b ; bm:endSeconds ?c } ORDER BY ?t"
    )
    assert rows(catalog, query) == [("景", "60", "30", "310"), ("镜", "1.001", "0.501", "1.502")]


def test_internal_elements_are_in_a_graph_of_their_own(examples):
    public, everything = "\n".join(stored_triples(examples, internal=False)), stored_triples(examples)
    for secret in ("KF-0001", "示例征集部", "示例数字化中心", "#inspection-"):
        assert secret not in public.replace("ontology#inspection", "") and any(secret in line for line in everything)
    assert len(everything) == len(set(everything))
    assert column(examples, 'SELECT ?n { ?r dcterms:identifier "GX-0001" ; bm:shelfNumber ?n }') == ["KF-0001"]


@pytest.mark.parametrize(
    ("ancestor", "titles"),
    [
        ("gyz199/N", 5),
        ("gyz199/J16", 3),
        ("clc/S", 2),
        ("clc/J9", 3),
        ("gxgc/agricultural-features", 5),
        ("gxgc/films/fiction-films", 1),
    ],
)
def test_records_are_found_by_any_ancestor_class(examples, ancestor, titles):
    assert (
        len(rows(examples, f"SELECT DISTINCT ?r {{ ?r dcterms:subject/skos:broader* <{VOCAB}{ancestor}> }}")) == titles
    )


def _lineage(catalog, path):
    return rows(
        catalog,
        f"SELECT ?n ?l {{ <{VOCAB}{path}> skos:broader* ?c . ?c skos:notation ?n OPTIONAL {{ ?c "
        f"skos:prefLabel ?l FILTER(LANG(?l) = 'zh') }} }} ORDER BY ?n",
    )


def test_class_names_come_from_the_extra_or_a_table_and_are_never_invented(catalog, write, monkeypatch):
    path = write(
        "a.txt",
        item("甲", "主题：J951.1", "编码体系修饰词：CLC")
        + programme("乙", "分类法：广播电视节目资料分类法", "分类号：K1234"),
    )
    catalog.load(path)
    assert _lineage(catalog, "clc/J951.1")[-1] == ("J951.1", "故事片")
    assert _lineage(catalog, "gyz199/K1234") == [("K", None), ("K12", None), ("K1234", None)]
    write("catalog/bianmu.toml", 'gyz199_table = "ours.csv"')
    table = write("catalog/ours.csv", "分类号,类名\nK,甲类\nK1234,乙类\n", "gbk")
    monkeypatch.setattr(classes, "_packaged_clc", dict)
    catalog.rebuild()
    table.unlink()
    catalog.rebuild()
    assert _lineage(catalog, "gyz199/K1234") == [("K", "甲类"), ("K12", None), ("K1234", "乙类")]
    assert _lineage(catalog, "clc/J951.1") == [
        ("J", "艺术"),
        ("J9", None),
        ("J95", None),
        ("J951", None),
        ("J951.1", None),
    ]


def test_the_schema_view_keeps_to_its_domains(examples, shared):
    published = rdflib.Graph().parse(shared / "vocabularies" / "schemaorg.ttl")
    view = examples.graph(vocabulary="schema")
    for subject, predicate, _ in view:
        kinds = {
            above
            for kind in view.objects(subject, RDF.type)
            for above in published.transitive_objects(kind, RDFS.subClassOf)
        }
        assert predicate == RDF.type or kinds & set(published.objects(predicate, SCHEMA.domainIncludes)), (
            subject,
            predicate,
        )
    gala = rdflib.URIRef(DEFAULT_BASE + "resource/TV-2002-135")
    assert (str(view.value(gala, SCHEMA.name)), str(view.value(gala, SCHEMA.duration))) == ("梨园千秋留芬芳", "PT6000S")


def test_the_ebucoreplus_view_keeps_to_its_restrictions(examples, shared):
    published = rdflib.Graph().parse(shared / "vocabularies" / "ebucoreplus.ttl")
    view = examples.graph(vocabulary="ebucoreplus")
    used = [(s, p) for s, p, _ in view if p.startswith("http://www.ebu.ch/")]
    for subject, predicate in used:
        above = {
            a for kind in view.objects(subject, RDF.type) for a in published.transitive_objects(kind, RDFS.subClassOf)
        }
        assert any((node, OWL.onProperty, predicate) in published for node in above), (subject, predicate)
    assert len({predicate for _, predicate in used}) > 25


def test_the_nlc_view(examples):
    view, film = examples.graph(vocabulary="nlc"), rdflib.URIRef(DEFAULT_BASE + "resource/CN-A60-02-307-01")
    said = {(p.rpartition("/")[2], str(o)) for p, o in view.predicate_objects(film)}
    assert {
        ("title", "大决战"),
        ("creator", "李俊"),
        ("placeOfPublication", "北京"),
        ("dateOfPublication", "2002"),
    } <= said
