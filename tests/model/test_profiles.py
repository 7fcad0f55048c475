import re
from collections import Counter

import pytest
from support import PROFILES, ROOT, brief, column, programme

import bianmu
from bianmu.model.namespaces import BM, RDFS
from bianmu.model.profiles import builtin, find_profile
from tools.generate import generated

HEAD = "shapeID,clause,propertyLabel,propertyID,obligation,repeatable,valueKind,valueConstraint,rules,visibility\n"
EXTENDS = HEAD + "mine,,本台细则,,,,profile,,extends=gyt,\n"
OBLIGATIONS = {"必选": "M", "有则必选": "A", "可选": "O", "必备": "M", "有则必备": "A"}


def test_element_counts_are_the_standards():
    def per_level(name):
        return Counter(level for element in builtin(name).numbered() for level in element.levels)

    assert per_level("gyt") == {"program": 125, "sequence": 78, "scene": 16, "shot": 20}
    assert per_level("gxgc") == {"program": 141, "sequence": 49}
    assert per_level("gxgc-feature") == {"program": 141, "sequence": 48}
    assert [len(builtin(name).numbered()) for name in ("nlc-video", "nlc-audio")] == [72, 66]


@pytest.mark.parametrize(
    ("name", "file", "start", "end"),
    [
        ("gyt", "gyt-202.1-2004.txt", "节目层元数据项见表1", "(资料性附录)\n"),
        ("gxgc", "gxgc-video.txt", "5 节目层元数据项", "附录 A"),
        ("nlc-video", "nlc-video.txt", "元素及修饰词著录细则", "\n附录 A"),
    ],
)
def test_every_clause_has_the_obligation_and_repeatability_of_the_standards_text(shared, name, file, start, end):
    text = re.sub(r"[ \t]*\n\s*", "\n", (shared / "standards" / file).read_text("utf-8"))
    text = re.sub(r"(?<=\d)\.\s+(?=\d)", ".", text[text.rindex(start) :])
    if end in text[2000:]:  # the first lines may mention it
        text = text[: text.index(end, 2000)]
    clauses = re.split(r"\n([4-9](?:\.\d+)+)\.? *(?=[\u4e00-\u9fff])", text)
    stated = {}
    for clause, body in zip(clauses[1::2], clauses[2::2], strict=True):
        obligation = re.search(r"(?:使用方式|必备性)：\s*(有则必选|有则必备|必选|必备|可选)", body)
        repeats = re.search(r"(?:最大使用频率|可重复性)：\s*(不?)可重复", body)
        stated[clause] = OBLIGATIONS[obligation[1]], not repeats[1]
    assert {e.clause: (e.obligation, e.may_repeat) for e in builtin(name).numbered()} == stated


def test_xml_names_are_those_of_annex_c(shared):
    text = (shared / "standards" / "gyt-202.1-2004.txt").read_text("utf-8")
    printed = [name.replace(" ", "") for name in re.findall(r'element name="([^"]+)"', text)]
    gyt = builtin("gyt")
    names = []
    for level in gyt.levels.values():
        names.append(level.xml_name)
        names += [element.xml_name for element in gyt.at(level.id)]
    assert names == printed


@pytest.mark.parametrize("name", PROFILES)
def test_no_elements_property_entails_anothers(name):
    profile = builtin(name)
    used = {element.property for element in profile.elements.values() if element.property}
    assert "http://purl.org/dc/terms/title" in profile.ontology.above(BM + "properTitle", RDFS + "subPropertyOf")
    for iri in used:
        assert used.isdisjoint(profile.ontology.above(iri, RDFS + "subPropertyOf")), iri


def test_generated_files_are_not_stale():
    files = dict(generated())
    assert set(files) >= {ROOT / "shapes" / f"{name}.ttl" for name in PROFILES}
    assert [path.name for path, text in files.items() if path.read_text("utf-8") != text] == [], "run make generate"


@pytest.mark.slow
def test_an_own_profile_adds_elements_and_terms_and_tightens_rules(write, catalog):
    table = write(
        "mine.csv",
        EXTENDS + ",6.3.1,,,M,,,,,\n,6.11.3,,,,,,,strict,\nprogram,6.3.90,密级,my:secrecy,M,,text,,,internal\n",
    )
    write(
        "mine.ttl",
        """@prefix my: <https://example.org/mine#> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
        my:secrecy a <http://www.w3.org/2002/07/owl#DatatypeProperty> .
        my:anchor a skos:Concept ; skos:prefLabel "主播"@zh ;
        skos:inScheme <https://w3id.org/bianmu/vocab/role/list-gyt> .""",
    )
    good = write("good.txt", programme("甲", "内容描述：有", "密级：秘", "其他责任者名称：乙", "责任方式：主播"))
    bad = write("bad.txt", programme("丙").replace("色彩：彩色\n", ""))
    assert bianmu.validate(good, profile=table).findings == []
    assert brief(bianmu.validate(bad, profile=table).findings) == [
        ("error", "required", c) for c in ("6.11.3", "6.3.1", "6.3.90")
    ]
    assert brief(bianmu.validate(good).findings) == [("warning", "unlisted", "6.5.1.3")]
    catalog.load(good, profile=table)
    table.unlink()
    catalog.rebuild()
    assert column(catalog, "SELECT ?s { ?r a bm:Program ; <https://example.org/mine#secrecy> ?s }") == ["秘"]
    assert "秘" not in {str(term) for term in catalog.graph().objects()}


@pytest.mark.parametrize(
    ("row", "named"),
    [
        ("program,6.3.90,密级,bm:nothing,O,,text,,,", "propertyID"),
        ("program,6.3.90,密级,bm:generalNote,X,,text,,,", "obligation"),
        ("program,6.3.90,密级,bm:generalNote,O,,words,,,", "valueKind"),
        ("episode,6.3.90,密级,bm:generalNote,O,,text,,,", "shapeID"),
        ("program,6.3.90,密级,bm:generalNote,O,,text,,sometimes,", "rules"),
        ("program,6.3.90,密级,bm:type,O,,term,secrecy,,", "vocabulary"),
        ("program,6.3.90,密级,bm:generalNote,O,,text,,needs=9.9,", "9.9"),
    ],
)
def test_a_faulty_table_is_refused_with_its_line(write, row, named):
    with pytest.raises(bianmu.UsageError, match=f"mine.csv: line 3: .*{named}"):
        find_profile(write("mine.csv", EXTENDS + row))


def test_a_misspelt_column_is_refused_and_letter_case_is_not(write):
    table = "shapeID,clause,valueKind,rules,{}\nmine,,profile,extends=gyt,\n,6.12.2,,,internal\n"
    assert find_profile(write("a.csv", table.format("Visibility"))).elements["6.12.2"].internal
    with pytest.raises(bianmu.UsageError, match="no column 'visiblity'"):
        find_profile(write("b.csv", table.format("visiblity")))
