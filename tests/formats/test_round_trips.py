import contextlib
import io
from typing import NamedTuple

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from making import complete, meanings, random_records
from support import EXAMPLES, PROFILES, ROOT

import bianmu
from bianmu.formats import sources
from bianmu.formats.registry import FORMATS, RDF_SYNTAXES, writable
from bianmu.formats.sources import Options, Source, read_source
from bianmu.model.profiles import builtin

# Only GY/T has an XML form.
PROFILES_AND_FORMATS = [(name, form) for name in PROFILES for form in writable() if form != "xml" or name == "gyt"]
# A record takes thousands of choices, too many for Hypothesis to make one by one, so it gives the seed.
RANDOMS = st.randoms(use_true_random=True)


def written(profile, roots, form, encoding="utf-8"):
    out = io.BytesIO()
    sources.write(profile, roots, form, out, encoding)
    return out.getvalue()


def read(data, form):
    return list(read_source(Source("file" + FORMATS[form].suffix, data), Options()))


def assert_comes_back(profile, roots, form):
    back = read(written(profile, roots, form), form)
    assert meanings(back) == meanings(roots)
    for root in back:
        for record in root.walk():
            assert record.unknown == []
            assert record.remarks == []


@pytest.mark.parametrize(("name", "form"), PROFILES_AND_FORMATS)
def test_every_element_comes_back(name, form):
    profile = builtin(name)
    assert_comes_back(profile, complete(profile), form)


@pytest.mark.long
@pytest.mark.parametrize(("name", "form"), PROFILES_AND_FORMATS)
@settings(max_examples=12)
@given(random=RANDOMS)
def test_any_record_comes_back(name, form, random):
    profile = builtin(name)
    assert_comes_back(profile, random_records(random, profile, awkward=True), form)


@pytest.mark.long
@pytest.mark.parametrize("name", PROFILES)
@settings(max_examples=2)
@given(random=RANDOMS)
def test_any_record_comes_back_from_the_graph_in_every_syntax(name, tmp_path_factory, random):
    profile = builtin(name)
    roots = complete(profile) + random_records(random, profile, awkward=True, count=6)
    roots += read((EXAMPLES / f"{name}.txt").read_bytes(), "text")
    folder = tmp_path_factory.mktemp("graph")
    (folder / "all.json").write_bytes(written(profile, roots, "json"))
    catalog = bianmu.Catalog(folder / "catalog")
    assert not catalog.load(folder / "all.json").failures
    for syntax in RDF_SYNTAXES:
        catalog.export(folder / "out", format=syntax, internal=True)
        assert meanings(read((folder / "out").read_bytes(), syntax)) == meanings(roots), syntax


@pytest.fixture(scope="module")
def gyt_schema():
    return etree.XMLSchema(etree.parse(ROOT / "shapes" / "gyt.xsd"))


@pytest.mark.parametrize("encoding", ["utf-8", "gb2312"])
@settings(max_examples=8)
@given(random=RANDOMS, count=st.integers(1, 3))
def test_our_xml_passes_our_schema(gyt_schema, encoding, random, count):
    gyt = builtin("gyt")
    roots = random_records(random, gyt, awkward=True, count=count)
    data = written(gyt, roots, "xml", encoding)
    gyt_schema.assertValid(etree.fromstring(data))
    assert meanings(read(data, "xml")) == meanings(roots)


def test_the_schema_refuses_a_programme_without_a_title(gyt_schema):
    assert not gyt_schema.validate(etree.fromstring("<Program><Format/></Program>"))


class Damage(NamedTuple):
    """Some bytes cut out of a file, and others put in their place. Places are in thousandths of its length."""

    place: int
    length: int
    replacement: bytes | int  # the bytes, or the place of forty to copy

    def done_to(self, data):
        start = len(data) * self.place // 1000
        replacement = self.replacement
        if isinstance(replacement, int):
            replacement = data[len(data) * replacement // 1000 :][:40]
        return data[:start] + replacement + data[start + self.length :]


PLACES = st.integers(0, 1000)
TROUBLESOME_BYTES = st.sampled_from([b"", b"\0", b"\xff", b'"', b"\n", b"<", b"[", b",", b"9"])
DAMAGES = st.builds(Damage, PLACES, st.sampled_from([0, 1, 3, 30, 3000]), TROUBLESOME_BYTES | PLACES)


@pytest.fixture(scope="module", params=[*writable(), "ttl", "jsonld"])
def sound_file(request, tmp_path_factory):
    """One programme with its segments, in each format."""
    form = request.param
    path = tmp_path_factory.mktemp("sound") / f"gala{FORMATS[form].suffix}"
    if form in RDF_SYNTAXES:
        catalog = bianmu.Catalog(path.parent / "catalog")
        catalog.load(EXAMPLES / "gyt-gala.xml")
        query = "CONSTRUCT { ?s ?p ?o } { ?s ?p ?o FILTER(CONTAINS(STR(?s), 'localhost')) }"
        catalog.query(query).graph.serialize(path, format=RDF_SYNTAXES[form].media_type, encoding="utf-8")
    else:
        bianmu.convert(EXAMPLES / "gyt-gala.xml", "gyt").write(path)
    assert not bianmu.validate(path).failures
    return path


@pytest.mark.long
@settings(max_examples=120)
@given(damages=st.lists(DAMAGES, min_size=1, max_size=3))
def test_damaged_input_raises_only_our_own_errors(sound_file, damages):
    data = sound_file.read_bytes()
    for damage in damages:
        data = damage.done_to(data)
    path = sound_file.with_stem("damaged")
    path.write_bytes(data)
    failures = bianmu.validate(path).failures
    assert all(isinstance(failure, bianmu.InputError) for failure in failures)
    with pytest.raises(bianmu.InputError) if failures else contextlib.nullcontext():
        bianmu.read(path)


def test_a_file_with_bytes_that_are_no_text_is_refused(sound_file):
    path = sound_file.with_stem("damaged")
    path.write_bytes(Damage(500, 3000, b"\xff").done_to(sound_file.read_bytes()))
    assert len(bianmu.validate(path).failures) == 1
