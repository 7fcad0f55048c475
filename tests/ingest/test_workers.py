import multiprocessing
import sys
from contextlib import ExitStack

import pytest
from support import free_port, item, running, stored_triples, wait_for

import bianmu
from benchmarks.generate import Generator, write_folder, write_sheet, write_xml
from bianmu.formats.sources import Options, find_files
from bianmu.ingest.commands.load import Load, load
from bianmu.ingest.derive import pipeline, records

pytestmark = pytest.mark.slow


def outcome(catalog):
    return stored_triples(catalog), catalog.validate().findings


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """A folder of exports, and what loading it in one process gives."""
    folder = tmp_path_factory.mktemp("workers")
    write_folder(folder / "in", 3000, 100)
    catalog = bianmu.Catalog(folder / "c")
    catalog.load(folder / "in")
    return folder / "in", outcome(catalog)


def load_in_two_processes(catalog, path):
    """Fails if this process derives any record itself, or has other than two workers."""
    workers = set()

    def progress(files, records):
        workers.update(child.pid for child in multiprocessing.active_children())

    sources, _ = find_files([path], Options())
    others = {child.pid for child in multiprocessing.active_children()}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(records, "_derive", lambda *_: pytest.fail("a record was derived in the loading process"))
        summary = load(catalog._folder, Load([path], sources, Options(), jobs=2), progress)
    assert (summary.failures, len(workers - others)) == ([], 2)


@pytest.mark.long
def test_the_number_of_jobs_changes_nothing(files, catalog, monkeypatch):
    folder, in_one_process = files
    sizes = [path.stat().st_size for path in folder.iterdir()]
    monkeypatch.setattr(pipeline, "LARGE", max(sizes))  # each file is small, and all together are worth a pool
    monkeypatch.setattr(pipeline, "_PARCEL", 3 * max(sizes))
    load_in_two_processes(catalog, folder)
    assert outcome(catalog) == in_one_process


@pytest.mark.long
@pytest.mark.parametrize("name", ["a.xml", "a.xlsx", "a.txt"])
def test_a_large_file_read_in_pieces_gives_the_same(tmp_path, monkeypatch, name):
    path = tmp_path / name
    if name == "a.xml":
        write_xml(path, Generator().until(1500))
    elif name == "a.xlsx":
        write_sheet(path, 1500)
    else:
        late = item("末段", "上级：第0部", level="分析")
        path.write_text("".join(item(f"第{n}部") for n in range(3000)) + late, "utf-8")
    whole, pieces = bianmu.Catalog(tmp_path / "whole"), bianmu.Catalog(tmp_path / "pieces")
    assert path.stat().st_size < pipeline.LARGE and not whole.load(path).failures
    monkeypatch.setattr(pipeline, "LARGE", 0)
    load_in_two_processes(pieces, path)
    assert outcome(pieces) == outcome(whole)


def test_a_fault_at_the_end_of_a_large_file_loads_none_of_it(tmp_path, monkeypatch, catalog, write):
    write_xml(tmp_path / "a.xml", Generator().until(1500))
    write("a.xml", (tmp_path / "a.xml").read_bytes()[:-30])
    monkeypatch.setattr(pipeline, "LARGE", 1000)
    assert len(catalog.load([tmp_path / "a.xml", write("b.txt", item("甲"))]).failures) == 1
    assert catalog.validate().records == 1


@pytest.mark.long
def test_a_cluster_that_loses_a_worker_gives_the_same(files, catalog, tmp_path, monkeypatch):
    from distributed import Client

    port = free_port()
    address, local = f"tcp://127.0.0.1:{port}", ["--host", "127.0.0.1", "--no-dashboard"]
    dask = [sys.executable, "-m", "dask"]
    local += ["--dashboard-address", "127.0.0.1:0"]
    worker = [*dask, "worker", address, *local, "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path]
    with ExitStack() as stack:
        stack.enter_context(running([*dask, "scheduler", *local, "--port", port], tmp_path / "scheduler.log"))
        workers = [stack.enter_context(running(worker, tmp_path / f"{n}.log")) for n in range(2)]
        client = stack.enter_context(Client(address, timeout=90, set_as_default=False))
        client.wait_for_workers(2, timeout=90)
        done = []

        def progress(more_files, _):
            done.append(more_files)
            if sum(done) == 8:
                workers[0].kill()

        monkeypatch.setattr(pipeline, "_PARCEL", 1)
        sources = find_files([files[0]], Options())[0]
        load(catalog._folder, Load([files[0]], sources, Options(), scheduler=address), progress)
        wait_for(lambda: len(client.nthreads()) == 1)
    assert outcome(catalog) == files[1]
