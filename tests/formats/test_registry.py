import gzip

import pytest
from formats.specimens import TABLE, failure, workbook

import bianmu
from bianmu.formats import registry
from bianmu.formats.assembly.draft import Draft
from bianmu.formats.format import Format
from bianmu.formats.opened import Options, Source, opened
from bianmu.formats.tabular.sheet import Sheet
from bianmu.model.profiles import builtin
from bianmu.model.record import Location, Origin


def format_name(name, data):
    with opened(Source(name, data), Options()) as file:
        return registry.format_of(file).name


def test_the_formats_that_are_offered():
    offered = [(name, form.suffix) for name, form in registry.writable().items()]
    assert offered == [
        ("xml", ".xml"),
        ("xlsx", ".xlsx"),
        ("csv", ".csv"),
        ("tsv", ".tsv"),
        ("json", ".json"),
        ("jsonl", ".jsonl"),
        ("text", ".txt"),
    ]


def test_no_line_of_the_table_hides_another():
    assert len(registry.FORMATS) == len(registry._TABLE)


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("a.CSV", "<Program/>", "csv"),
        ("a.ttl", "<urn:a> <urn:b> <urn:c> .", "ttl"),
        ("a.txt", "\n <Program/>", "xml"),
        ("a.xml", '{"@context": {}}', "xml"),
        ("a.xml", "<rdf:RDF >", "rdfxml"),
        ("a.json", '{"@graph": []}', "jsonld"),
        ("a.ndjson", "{}", "jsonl"),
        ("a.txt", '[{"题名": "甲"}]', "json"),
        ("a.txt", "[目录]\n题名：甲", "text"),
        ("a.json", "题名：甲", "text"),
        ("a.xls", "题名\t实长\n甲\t1", "table"),
        ("a.txt", "题名：甲, 乙", "text"),
    ],
)
def test_a_format_is_known_by_its_suffix_or_its_content(name, content, expected):
    assert format_name(name, content.encode()) == expected


def test_a_workbook_is_known_under_any_suffix(tmp_path):
    assert format_name("a.csv", workbook(tmp_path / "a.xlsx", S=TABLE).read_bytes()) == "xlsx"


def read_titles(file):
    for line, title in enumerate(gzip.decompress(file.data()).decode().splitlines(), 1):
        draft = Draft(builtin("nlc-video"), "", Origin(line=line))
        draft.put_labelled("题名", title, Location(line))
        yield draft.finish()


def write_titles(document, out):
    out.write(gzip.compress("\n".join(root.title for root in document.roots).encode()))


def test_a_new_binary_format_is_found_in_folders_and_written_by_its_suffix(write, tmp_path, monkeypatch):
    path = write("in/a.titles", gzip.compress("甲\n乙".encode()))
    assert "holds no catalogue files" in failure(path.parent)

    titles = Format("titles", (".titles",), read=read_titles, write=write_titles, binary=True)
    monkeypatch.setitem(registry.FORMATS, "titles", titles)
    assert [record.title for record in bianmu.read(path.parent)] == ["甲", "乙"]
    bianmu.convert(path, "gyt").write(tmp_path / "b.titles")
    assert gzip.decompress((tmp_path / "b.titles").read_bytes()).decode() == "甲\n乙"


def test_a_new_tabular_format_gives_only_its_rows(write, monkeypatch):
    def sheets(file):
        return [Sheet.of(None, [line.split("/") for line in file.text().splitlines()])]

    monkeypatch.setitem(registry.FORMATS, "slashed", Format("slashed", (".slashed",), sheets=sheets))
    (record,) = bianmu.read(write("a.slashed", "某馆目录\n题名 / 色彩\n甲 / 黑白"), profile="nlc-video")
    assert record.values == {"题名": ["甲"], "色彩": "黑白"}
    assert "slashed" not in registry.writable()


def test_a_fault_in_a_reader_names_the_file_and_spares_the_others(write, catalog, monkeypatch, faults_in_readers):
    faults_in_readers.undo()
    titles = Format("titles", (".titles",), read=lambda file: [][0], binary=True)
    monkeypatch.setitem(registry.FORMATS, "titles", titles)
    summary = catalog.load([write("a.titles", "甲"), write("b.txt", "题名：乙")])
    assert summary.added == 1
    assert "a.titles: bianmu failed on this file (IndexError: list index out of range)" in str(summary.failures[0])
