"""Catalogues in awkward places and states."""

import errno
import json
import os
import shutil
import sqlite3
import subprocess

import pyoxigraph as ox
import pytest
from support import COMMAND, cli, column, item, serving, stored_triples

import bianmu
from bianmu.ingest.derive import definitions

TITLES = "SELECT ?t { ?r dcterms:title ?t }"


def files_in(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.fixture
def unprivileged():
    """The command, without root's right to ignore a file's mode."""
    if os.name != "posix" or (os.geteuid() == 0 and not shutil.which("setpriv")):
        pytest.skip("needs POSIX file modes, and as root setpriv")
    return ("setpriv", "--bounding-set=-dac_override", *COMMAND) if os.geteuid() == 0 else COMMAND


@pytest.mark.long
def test_a_read_only_catalogue_is_queried_and_served(catalog, write, unprivileged):
    import httpx

    catalog.load(path := write("a.txt", item("甲", "标识符：A")))
    folder = catalog._folder
    (folder / "graph-left-by-a-kill").mkdir()
    before = files_in(folder)
    for inner in (folder, *before):
        inner.chmod(0o555 if inner.is_dir() else 0o444)

    def run(*arguments):
        return subprocess.run([*unprivileged, *arguments, "-c", folder], capture_output=True, encoding="utf-8")

    try:
        for command in (["query", TITLES], ["search", "甲"], ["export"]):
            assert "甲" in run(*command).stdout, command
        assert [run(command).returncode for command in ("status", "validate", "history")] == [0, 0, 0]
        refused = run("load", path)
        assert (refused.returncode, "is read-only" in refused.stderr) == (1, True)
        with (
            serving(folder, command=unprivileged) as address,
            httpx.Client(base_url=address, trust_env=False) as client,
        ):
            assert client.get("health").json()["records"] == 1
            assert "甲" in client.get("resource/A").text and "甲" in client.get("sparql", params={"query": TITLES}).text
            assert client.get("dump.nt.gz").status_code == 200
        assert files_in(folder) == before
    finally:
        for inner in (folder, *before):
            inner.chmod(0o755)


def test_without_hard_links_the_graph_is_copied(catalog, write, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EPERM, "Operation not permitted")

    catalog.load(write("a.txt", item("甲")))
    monkeypatch.setattr(os, "link", refuse)
    catalog.load(write("b.txt", item("乙")))
    assert column(catalog, TITLES) == ["乙", "甲"]
    assert {path.stat().st_nlink for path in catalog._folder.glob("graph-*/*")} == {1}


@pytest.mark.parametrize("damage", ["empty", "missing", "cut short", "overwritten"])
def test_with_a_damaged_database_nothing_is_deleted(catalog, write, damage):
    catalog.load(path := write("a.txt", item("甲")))
    database = catalog._folder / "catalog.sqlite"
    whole = database.read_bytes()
    database.write_bytes({"cut short": whole[:8192], "overwritten": b"x" * len(whole)}.get(damage, b""))
    if damage == "missing":
        database.unlink()
    before = files_in(catalog._folder)
    for command in (["status"], ["query", TITLES], ["load", path], ["rebuild"], ["undo"], ["load", path, "--dry-run"]):
        done = cli(*command, "-c", catalog._folder)
        assert (done.returncode, "Put back a copy" in done.stderr) == (1, True), command
    assert files_in(catalog._folder) == before
    database.write_bytes(whole)
    assert column(catalog, TITLES) == ["甲"]


def test_an_old_copy_of_the_database_costs_no_graph_until_the_rebuild(catalog, write):
    catalog.load(write("a.txt", item("甲")))
    old_copy = (catalog._folder / "catalog.sqlite").read_bytes()
    for title in "乙丙":
        catalog.load(write("a.txt", item(title)))
    graphs = sorted(catalog._folder.glob("graph-*"))
    (catalog._folder / "catalog.sqlite").write_bytes(old_copy)
    assert "run bianmu rebuild" in cli("status", "-c", catalog._folder).stderr
    assert sorted(catalog._folder.glob("graph-*")) == graphs
    catalog.rebuild()
    assert column(catalog, TITLES) == ["甲"]


def test_a_too_old_sqlite_is_named(catalog, write, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 31, 1))
    for call in (catalog.load, bianmu.validate):
        with pytest.raises(bianmu.CatalogError, match=r"needs SQLite 3\.35 .* 3\.31\.1"):
            call(write("a.txt", item("甲")))


def test_a_new_opencc_refreshes_the_index(catalog, write, monkeypatch):
    catalog.load(path := write("a.txt", item("甲")))
    with sqlite3.connect(catalog._folder / "catalog.sqlite") as db:
        db.execute("DELETE FROM search")
    db.close()
    catalog.load(path)
    assert catalog.search("甲") == []
    monkeypatch.setattr(definitions, "_table_versions", lambda: ["99"])
    catalog.load(path)
    assert [hit.title for hit in catalog.search("甲")] == ["甲"]


def test_export_follows_the_suffix_unless_it_is_told(catalog, write, tmp_path):
    catalog.load(write("a.txt", item("甲")))
    catalog.export(tmp_path / "x.jsonld")
    assert json.loads((tmp_path / "x.jsonld").read_bytes())
    for name, options in (("x.jsonld", {"format": "nt"}), ("x.data", {})):
        catalog.export(tmp_path / name, **options)
        assert len(list(ox.parse(path=tmp_path / name, format=ox.RdfFormat.N_TRIPLES))) == len(stored_triples(catalog))


def test_a_star_names_sources_to_load_withhold_and_remove(catalog, write, tmp_path):
    write("in/a.txt", item("甲")), write("in/b.txt", item("乙"))
    pattern = tmp_path / "in" / "*.txt"
    assert (catalog.load(pattern).added, catalog.withhold(pattern).withheld, catalog.remove(pattern)) == (2, 2, 2)
