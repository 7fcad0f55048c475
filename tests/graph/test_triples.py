from hashlib import blake2b

import rdflib
from support import column, programme, rows, shot, stored_triples

from bianmu.graph.entailment import Entailments
from bianmu.graph.triples import SELF, Describer, WrittenLink
from bianmu.model.namespaces import BM, DEFAULT_BASE, PROFILE, VOCAB
from bianmu.model.profiles import builtin
from bianmu.model.record import Value, WrittenRecord
from bianmu.values.reading import read_values


def _digest(text):
    return blake2b(text.encode(), digest_size=10).hexdigest()


def _described(profile_id, values):
    profile = builtin(profile_id)
    record = WrittenRecord(profile, profile.default_level, values)
    return Describer(profile, Entailments()).describe(record, read_values(record))


def test_the_text_that_content_keys_are_made_from_never_changes():
    """Catalogues store its hash, so even a moved space would make every record look edited."""
    credit = Value("5.4.1", "", parts=[Value("5.4.1.1", "乙")])
    description = _described("gxgc", [Value("5.11.2", "K1"), credit, Value("5.1.1", 'a "b"')])
    assert description.asserted.replace(SELF, "R").splitlines() == [
        f'<R> a <{PROFILE}gxgc#program>;bm:generalCredit <R#generalCredit-1>;bm:properTitle "a \\"b\\"";.',
        f"<R#generalCredit-1> bm:agent data:agent\\/{_digest('乙')};bm:position 1;.",
    ]
    assert description.checked.replace(SELF, "R") == '<R> bm:shelfNumber "K1";.\n'


def test_a_relation_is_a_note_and_a_link_until_it_is_linked():
    (key,) = builtin("nlc-video").keys_for(BM + "references")
    description = _described("nlc-video", [Value(key, "乙")])
    note = 'bm:noteProperty bm:references;bm:wording "乙";'
    name = f"<R#note-{_digest(note)[:12]}>"
    assert description.asserted.replace(SELF, "R").splitlines() == [
        f"<R> a <{PROFILE}nlc-video#item>;bm:valueNote {name};.",
        f"{name} {note}.",
    ]
    assert description.checked.replace(SELF, "R") == f"<R> bm:references <urn:mention:{_digest('乙')}>.\n"
    assert description.links == [WrittenLink(BM + "references", key, "乙")]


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
    for line in stored_triples(catalog):
        assert '"普通"' not in line  # a listed term is a concept
        assert "a.txt" not in line
        assert not (DEFAULT_BASE in line and "_:" in line)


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
    public = "\n".join(stored_triples(examples, internal=False)).replace("ontology#inspection", "")
    everything = stored_triples(examples)
    for secret in ("KF-0001", "示例征集部", "示例数字化中心", "#inspection-"):
        assert secret not in public
        assert any(secret in line for line in everything)
    assert len(everything) == len(set(everything))
    assert column(examples, 'SELECT ?n { ?r dcterms:identifier "GX-0001" ; bm:shelfNumber ?n }') == ["KF-0001"]
