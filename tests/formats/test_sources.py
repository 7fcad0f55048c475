import http.server
import threading

import pytest
from formats.specimens import TABLE, delimited, failure, workbook, xml_programme
from support import column

import bianmu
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
