import contextlib
import io
import random

import pytest
from lxml import etree
from making import complete, meanings, random_records
from support import EXAMPLES, PROFILES, ROOT

import bianmu
from bianmu.formats.sources import WRITTEN, Options, Source, read_source, write
from bianmu.model.profiles import builtin

FORMS = [(name, form) for name in PROFILES for form in WRITTEN if form != "xml" or name == "gyt"]


def written(profile, roots, form, encoding="utf-8"):
    out = io.BytesIO()
    write(profile, roots, form, out, encoding)
    return out.getvalue()


def read(data, suffix):
    return list(read_source(Source("file" + suffix, data), Options()))


@pytest.mark.parametrize(("name", "form"), FORMS)
def test_any_record_comes_back(name, form):
    profile = builtin(name)
    for seed in range(12):
        roots = random_records(random.Random(seed), profile, awkward=True) if seed else complete(profile)
        back = read(written(profile, roots, form), WRITTEN[form])
        assert meanings(back) == meanings(roots), seed
        assert not [
            (unit.unknown, unit.remarks) for root in back for unit in root.walk() if unit.unknown or unit.remarks
        ], seed


@pytest.mark.parametrize("name", PROFILES)
def test_any_record_comes_back_from_the_graph_in_every_syntax(name, catalog, write, tmp_path):
    profile = builtin(name)
    roots = complete(profile) + random_records(random.Random(1), profile, awkward=True, count=12)
    roots += list(read((EXAMPLES / f"{name}.txt").read_bytes(), ".txt"))
    assert not catalog.load(write("all.json", written(profile, roots, "json"))).failures
    for syntax, suffix in (("ttl", ".ttl"), ("nt", ".nt"), ("jsonld", ".jsonld"), ("rdfxml", ".rdf")):
        catalog.export(tmp_path / "out", format=syntax, internal=True)
        assert meanings(read((tmp_path / "out").read_bytes(), suffix)) == meanings(roots), syntax


@pytest.mark.parametrize("encoding", ["utf-8", "gb2312"])
def test_our_xml_passes_our_schema(encoding):
    schema, gyt = etree.XMLSchema(etree.parse(ROOT / "shapes" / "gyt.xsd")), builtin("gyt")
    for seed in range(8):
        roots = random_records(random.Random(seed), gyt, awkward=True, count=seed % 3 + 1)
        data = written(gyt, roots, "xml", encoding)
        schema.assertValid(etree.fromstring(data))
        assert meanings(read(data, ".xml")) == meanings(roots)
    assert not schema.validate(etree.fromstring("<Program><Format/></Program>"))


@pytest.mark.parametrize("form", [*WRITTEN, "ttl", "jsonld"])
def test_damaged_input_raises_only_our_own_errors(form, tmp_path, examples):
    gyt = builtin("gyt")
    if form in WRITTEN:
        data = written(gyt, read((EXAMPLES / "gyt-gala.xml").read_bytes(), ".xml"), form)
    else:
        catalog = bianmu.Catalog(tmp_path / "catalog")
        catalog.load(EXAMPLES / "gyt-gala.xml")
        data = (
            catalog.query("CONSTRUCT { ?s ?p ?o } { ?s ?p ?o FILTER(CONTAINS(STR(?s), 'localhost')) }")
            .graph.serialize(format=form.replace("jsonld", "json-ld"))
            .encode()
        )
    chance, outcomes = random.Random(form), set()
    for _ in range(120):
        damaged = bytearray(data)
        for _ in range(chance.randint(1, 3)):
            start = chance.randrange(len(damaged) + 1)
            piece = chance.choice(
                [b"", b"\0", b"\xff", b'"', b"\n", b"<", b"[", b",", b"9", data[chance.randrange(len(data)) :][:40]]
            )
            damaged[start : start + chance.choice([0, 1, 3, 30, 3000])] = piece
        path = tmp_path / f"damaged{WRITTEN.get(form, '.' + form)}"
        path.write_bytes(damaged)
        outcomes.add(len(bianmu.validate(path).failures))
        with contextlib.suppress(bianmu.InputError):
            bianmu.read(path)
    assert 1 in outcomes
