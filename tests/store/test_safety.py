import gc
import os
import random
import shutil
import signal
import sqlite3
import subprocess
import time
from contextlib import closing

import pyoxigraph as ox
import pytest
from support import COMMAND, EXAMPLES, cli, cli_process, column, item, programme, rows, stored_triples, wait_for

import bianmu
from benchmarks.generate import write_folder
from bianmu.store import database
from bianmu.store.snapshot import latest_edition

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")
# Everything that precedes the write is done first, so that each kill falls within it.
LOAD = """import os, sys, bianmu
from bianmu.graph.entailment import entailments
from bianmu.model.profiles import builtin_profiles, shipped_ontology
entailments(shipped_ontology()), builtin_profiles()
for folder in sys.stdin:
    if not (child := os.fork()):
        bianmu.Catalog(folder.strip()).load(sys.argv[1])
        os._exit(0)
    print(child, flush=True)
    os.waitid(os.P_PID, child, os.WEXITED | os.WNOWAIT)  # exited, and not yet reaped, so its id can't be reused
    print(flush=True)
    sys.stdin.readline()
    os.waitpid(child, 0)
"""


def graph_folders(folder):
    return sorted(path.name for path in folder.glob("graph-*"))


@pytest.fixture(scope="module")
def scene(tmp_path_factory):
    """A catalogue, files to load into it, and its graph before and after."""
    root = tmp_path_factory.mktemp("safety")
    write_folder(root / "in", 400, 100)
    before = bianmu.Catalog(root / "before")
    before.load([EXAMPLES / "gyt.txt", root / "in" / "00000.xml"])
    path = root / "in" / "00000.xml"
    path.write_text(path.read_text("utf-8").replace("播出版", "母版"), "utf-8")
    after = bianmu.Catalog(shutil.copytree(root / "before", root / "after"))
    after.load(root / "in")
    return root, stored_triples(before), stored_triples(after)


@pytest.mark.long
@posix
def test_a_kill_at_any_moment_leaves_it_as_before_or_as_after(scene, tmp_path):
    root, before, after = scene
    chance, outcomes, length = random.Random(1), [], None
    with subprocess.Popen(
        [COMMAND[0], "-c", LOAD, root / "in"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1
    ) as loader:
        for attempt in range(51):
            folder = shutil.copytree(root / "before", tmp_path / str(attempt))
            print(folder, file=loader.stdin)
            child, started = int(loader.stdout.readline()), time.monotonic()
            if length:
                time.sleep(chance.uniform(0, 1.1 * length))
                os.kill(child, signal.SIGKILL)
            loader.stdout.readline()
            print(file=loader.stdin)
            length = length or time.monotonic() - started
            catalog = bianmu.Catalog(folder)
            graph = stored_triples(catalog)
            assert graph in (before, after)
            assert sum(catalog.status().records.values()) == len(rows(catalog, "SELECT ?r { ?r a bm:Resource }"))
            outcomes.append((graph == after, len(graph_folders(folder))))
            if outcomes[-1] == (False, 2) and outcomes.count((False, 2)) == 1:
                cli("status", "-c", folder)
                assert len(graph_folders(folder)) == 1
                catalog.load(root / "in")
                assert stored_triples(catalog) == after
            shutil.rmtree(folder)
    assert (False, 2) in outcomes, "no kill fell within a write"


@pytest.mark.long
@posix
def test_ctrl_c(scene, tmp_path):
    root, before, _ = scene
    folder = shutil.copytree(root / "before", tmp_path / "c")
    write_folder(tmp_path / "in", 8000)
    with subprocess.Popen(
        [*COMMAND, "load", "-c", folder, tmp_path / "in", "--jobs", "2"], stderr=subprocess.PIPE, start_new_session=True
    ) as load:
        wait_for(lambda: any(folder.glob("graph-*/incoming-*")))
        os.killpg(load.pid, signal.SIGINT)
        assert b"Traceback" not in load.stderr.read()
    assert (load.returncode, len(graph_folders(folder))) == (130, 1) and stored_triples(
        bianmu.Catalog(folder)
    ) == before


@pytest.mark.long
@posix
@pytest.mark.parametrize("room", [20_000, 200_000, 600_000])
def test_a_disk_that_fills(scene, tmp_path, room):
    import resource

    root, before, _ = scene
    folder = shutil.copytree(root / "before", tmp_path / "c")
    done = cli_process(
        "load", "-c", folder, root / "in", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    )
    assert (done.returncode, done.stderr.count("\n")) == (1, 1) and "Nothing was changed" in done.stderr
    assert stored_triples(bianmu.Catalog(folder)) == before
    cli("status", "-c", folder)
    assert len(graph_folders(folder)) == 1


@pytest.mark.slow
def test_a_second_writer_is_told_and_readers_go_on(catalog, write):
    catalog.load(write("a.txt", item("甲")))
    with database.writing(catalog._folder):
        with pytest.raises(bianmu.CatalogError, match="another command is writing"):
            catalog.load(write("b.txt", item("乙")))
        assert column(catalog, "SELECT ?t { ?r dcterms:title ?t }") == ["甲"]


def test_old_graph_folders_do_not_pile_up(catalog, write):
    for title in "甲乙丙丁":
        catalog.load(write("a.txt", item(title)))
    assert len(graph_folders(catalog._folder)) == 2


@pytest.mark.parametrize("damage", ["missing", "emptied", "scrambled"])
@pytest.mark.slow
def test_rebuild_puts_a_damaged_graph_right(scene, tmp_path, damage):
    root, before, _ = scene
    folder = shutil.copytree(root / "before", tmp_path / "c")
    (graph,) = folder.glob("graph-*")
    for path in graph.glob("*.sst"):
        size = path.stat().st_size
        path.write_bytes(b"" if damage == "emptied" else b"\xff" * (size // 2) + path.read_bytes()[size // 2 :])
    if damage == "missing":
        shutil.rmtree(graph)
    for command in (["query", "holdings"], ["export"], ["load", root / "in"]):
        done = cli(*command, "-c", folder)
        assert (done.returncode, "run bianmu rebuild" in done.stderr) == (1, True), (command, done.stderr)
    assert cli("rebuild", "-c", folder).returncode == 0 and stored_triples(bianmu.Catalog(folder)) == before


def test_a_newer_format_is_refused_untouched(catalog, write):
    catalog.load(path := write("a.txt", item("甲")))
    with closing(sqlite3.connect(catalog._folder / database.FILE)) as db:
        db.execute("PRAGMA user_version = 99")
    (catalog._folder / "graph-new").mkdir()

    def files():
        return {path: path.is_file() and path.read_bytes() for path in catalog._folder.rglob("*")}

    before = files()
    for call in (catalog.status, catalog.rebuild, lambda: catalog.load(path)):
        with pytest.raises(bianmu.CatalogError, match="has format 99"):
            call()
    assert files() == before


def test_a_strict_load_with_an_error_stores_nothing(catalog, write):
    catalog.load(write("a.txt", programme("甲")))
    before = stored_triples(catalog)
    summary = catalog.load(
        [write("b.txt", programme("乙")), write("c.txt", programme("丙", "首播日期：明年"))], strict=True
    )
    assert (summary.stored, summary.findings["error"], stored_triples(catalog)) == (False, 1, before)


def test_a_write_lets_go_of_its_graph_before_it_ends(catalog, write):
    """While it is open, the store merges its files, and a reader that opens it then finds one missing."""
    gc.disable()
    try:
        catalog.load(write("a.txt", item("丛书")))
        catalog.load(write("b.txt", item("第一册", "包含于：丛书")))
        folder = catalog._folder / latest_edition(catalog._folder).version
        assert len(ox.Store(str(folder))) > 0  # which fails if another writer has it
    finally:
        gc.enable()
