import http.server
import sys
import threading

import pytest
from formats.specimens import TABLE, delimited, failure, workbook, xml_programme
from support import column

import bianmu
from bianmu.formats.sources import expand
from bianmu.model import limits


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "the file is empty"),
        (b"<Program>\n<Title></Program>", "line 2: the XML is broken"),
        (b"<Program>\n<Title>", "line 2: the XML ends too early"),
        (b"<html><body>hello</body></html>", "no catalogue records"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (b'<?xml version="1.0" encoding="KLINGON"?><a>\xb1\xb1</a>', "encoding 'KLINGON' is unknown"),
        (xml_programme("很长的题名" * 9).encode() + b"\n\xff\xff", "line 6: the encoding is wrong"),
        (b'<!DOCTYPE a [<!ENTITY x "y">]><Program>&x;</Program>', "entities are never expanded"),
        (b"<a>" * 100, "nested more than 64 deep"),
        (xml_programme("长" * 100_001).encode(), "longer than 100000 characters"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_gets_one_line_and_the_rest_still_loads(write, catalog, content, cause):
    bad = write("in/bad.xml", xml_programme("旧"))
    catalog.load(bad)
    write("in/bad.xml", content)
    write("in/good.xml", xml_programme("新"))
    (message,) = map(str, catalog.load(bad.parent).failures)
    assert message.startswith(f"{bad}: ")
    assert cause in message
    assert "\n" not in message
    assert column(catalog, "SELECT ?t { ?r bm:properTitle ?t }") == ["新", "旧"]


@pytest.mark.slow
def test_no_dtd_context_or_import_is_fetched(write):
    asked = []

    class Listener(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    with http.server.HTTPServer(("127.0.0.1", 0), Listener) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/x"
        files = [
            write("a.xml", f'<!DOCTYPE Program SYSTEM "{url}">{xml_programme()}'),
            write("b.xml", f'<!DOCTYPE Program [<!ENTITY x SYSTEM "{url}">]>{xml_programme("&x;")}'),
            write("c.jsonld", f'{{"@context": "{url}", "@id": "urn:a"}}'),
            write("d.ttl", f"<urn:a> <http://www.w3.org/2002/07/owl#imports> <{url}> ."),
        ]
        report = bianmu.validate(files)
        server.shutdown()
    assert (asked, report.records, len(report.failures)) == ([], 1, 3)
    assert "contexts are never fetched" in str(report.failures[1])


def test_a_files_size_is_limited(write, monkeypatch):
    monkeypatch.setattr(limits, "FILE_SIZE", 10)
    assert "past the limit" in failure(write("a.csv", delimited(TABLE)))


def test_only_formats_that_are_held_whole_have_the_lower_limit(write, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "WHOLE_FILE_SIZE", 10)
    record = '{"题名": "甲"}'
    for path in (write("a.json", record), write("a.nt", "<a:b> <a:b> <a:b> ."), workbook(tmp_path / "a.xlsx", S=TABLE)):
        assert "past the limit" in failure(path)
    assert [found.title for found in bianmu.read(write("a.jsonl", record))] == ["甲"]


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("*.txt", ["[1]甲.txt", "a.txt", "b.txt"]),
        ("?.txt", ["a.txt", "b.txt"]),
        ("[1]*", ["[1]甲.txt"]),
        ("*/*.txt", ["more/c.txt"]),
        (".*.txt", [".hidden.txt"]),
        ("[ab].txt", ["[ab].txt"]),
    ],
)
def test_patterns_are_expanded(write, tmp_path, pattern, names):
    for name in ("b.txt", "a.txt", "[1]甲.txt", "1.csv", ".hidden.txt", "~$a.txt", "more/c.txt", ".git/d.txt"):
        write(name, "")
    assert expand([tmp_path / pattern]) == [tmp_path / name for name in names]


@pytest.mark.skipif(sys.platform == "win32", reason="no name there has a question mark")
def test_a_path_that_exists_is_no_pattern(write):
    write("ab.txt", "")
    path = write("a?.txt", "")
    assert expand([path]) == [path]


def test_a_matching_folder_is_read_and_no_match_is_an_error(write, tmp_path):
    write("1999/deep/a.xml", xml_programme("甲"))
    write("1998.xml", xml_programme("乙"))
    assert [record.title for record in bianmu.read(tmp_path / "19*")] == ["乙", "甲"]
    with pytest.raises(bianmu.InputError, match=r"20\*: no file matches"):
        bianmu.read(tmp_path / "20*")
