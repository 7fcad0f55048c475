"""A stored catalogue of format 2. Every later release must pass these with the fixture unchanged."""

import sqlite3
from contextlib import closing

import pytest
from support import ROOT, column, iris, rows, stored_triples

import bianmu
from bianmu.store import database, media, schema

BASE = "https://example.org/av/"
AREA = "https://w3id.org/bianmu/vocab/area/"


@pytest.fixture
def pinned(tmp_path):
    with closing(sqlite3.connect(tmp_path / "catalog.sqlite")) as db:
        db.executescript((ROOT / "tests" / "store" / "format-2.sql").read_text("utf-8"))
    catalog = bianmu.Catalog(tmp_path)
    catalog.rebuild()
    return catalog


def test_it_opens_whole(pinned):
    assert iris(pinned) == {
        title: f"{BASE}resource/{slug}"
        for title, slug in (("甲", "T"), ("镜", "T/shot-1000"), ("乙二", "N1"), ("丙", "N2"))
    }
    query = "SELECT ?secret ?holder { ?r <https://example.org/mine#secrecy> ?secret ; bm:heldBy/rdfs:label ?holder }"
    assert rows(pinned, query) == [("内部", "某台")]
    assert column(pinned, "SELECT ?a { ?place rdfs:label '朝阳区' ; bm:within ?a }") == [AREA + "110105"]
    assert [chapter["action"] for chapter in pinned.history()][:6] == "load load load attach withhold load".split()


def test_its_media_and_what_it_withholds(pinned):
    whole, part = column(pinned, "SELECT ?m { ?r bm:media ?m FILTER(CONTAINS(STR(?r), '/T')) }")
    assert whole.startswith(BASE + "media/") and part == whole + "#t=1,2"
    assert column(pinned, "SELECT DISTINCT ?f { ?r bm:keyFrame ?f }") == [f"{whole}/37.jpg", f"{whole}/7.jpg"]
    assert [hit.snippet for hit in pinned.search("黄河")] == ["00:00:01 黄河"]
    assert not any("n2.mp4" in triple or "丙" in triple for triple in stored_triples(pinned, internal=False))
    pinned.withhold("resource/N2", lift=True)
    assert any("<https://example.org/n2.mp4#t=5>" in triple for triple in stored_triples(pinned, internal=False))


def test_its_last_write_can_be_taken_back(pinned):
    pinned.undo()
    assert {title: iri.rpartition("/")[2] for title, iri in iris(pinned).items() if "/N" in iri} == {
        "乙": "N1",
        "丙": "N2",
        "丁": "N3",
    }


def test_it_is_migrated_to_the_tables_of_a_new_one(pinned):
    with closing(sqlite3.connect(pinned._folder / "catalog.sqlite")) as db:
        assert schema.table_columns(db) == schema.current_tables()


def test_a_media_file_that_it_withheld_stays_withheld(tmp_path):
    """Format 2 made such a file internal, and kept what it had been in that write's journal."""
    with closing(sqlite3.connect(tmp_path / "catalog.sqlite")) as db:
        db.executescript((ROOT / "tests" / "store" / "format-2.sql").read_text("utf-8"))
        db.execute("UPDATE media SET public = FALSE")
        db.execute("INSERT INTO earlier VALUES (5, 'media', 'ddbf7164e61bccc87367', 'null')")
        db.commit()
    bianmu.Catalog(tmp_path).rebuild()
    with database.reading(tmp_path) as db:
        assert [file.token for file in media.every(db) if file.withheld] == ["ddbf7164e61bccc87367"]
