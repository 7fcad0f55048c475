"""Other people's copies: a first push against one of a changed file, and a full harvest."""

import argparse
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx

from benchmarks import virtuoso
from benchmarks.generate import write_folder
from benchmarks.measure import BIANMU, Row, cost, load, medians, print_table, server

_EDITS = 3
_VISITORS = 4
_HTML = {"Accept": "text/html"}


@contextmanager
def _oxigraph(folder: Path) -> Iterator[str]:
    address = f"127.0.0.1:{virtuoso.free_port()}"
    command = [Path(sys.executable).with_name("oxigraph"), "serve", "--location", folder, "--bind", address]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            while process.poll() is None:
                with suppress(httpx.TransportError):
                    httpx.get(f"http://{address}/", trust_env=False)
                    break
                time.sleep(0.2)
            yield f"http://{address}/update"
        finally:
            process.terminate()


def _pushes(store: str, url: str, files: Path, catalog: Path, size: int) -> Row:
    first = cost(*BIANMU, "push", "-c", catalog, url)
    path = files / "00003.xml"
    times = []
    for edit in range(_EDITS):
        mark = "<DescriptionofContent>"
        path.write_text(path.read_text("utf-8").replace(mark, f"{mark}{store}{edit}"), "utf-8")
        load(path, catalog)
        later = cost(*BIANMU, "push", "-c", catalog, url)
        if "Sent the changes" not in later.output:
            raise SystemExit(later.output)
        times.append(later.seconds)
    seconds = statistics.median(times)
    measure = f"push 500 changed records of {size:,} to {store}, against the first push"
    return Row(measure, f"{seconds:.1f} s against {first.seconds:.0f} s", f"1/{first.seconds / seconds:.0f}", "≤ 1/20")


@contextmanager
def _busy(address: str) -> Iterator[None]:
    ended = threading.Event()

    def visit() -> None:
        with httpx.Client(trust_env=False, timeout=60) as http:
            while not ended.is_set():
                http.get(address, headers=_HTML)

    with ThreadPoolExecutor(_VISITORS) as visitors:
        for _ in range(_VISITORS):
            visitors.submit(visit)
        try:
            yield
        finally:
            ended.set()


def _harvest(catalog: Path, size: int) -> Iterator[Row]:
    with server(catalog) as site, httpx.Client(base_url=site, trust_env=False, timeout=60) as http:
        arguments = {"metadataPrefix": "oai_dc"}
        with _busy(site + "resource/P00000005"):
            page, record = medians(
                31,
                lambda: http.get("oai", params={"verb": "ListRecords", **arguments}).raise_for_status(),
                lambda: http.get("resource/P00000003", headers=_HTML).raise_for_status(),
            )
        seen = f"{page * 1000:.0f} ms against {record * 1000:.0f} ms"
        measure = f"a `ListRecords` page of 100, against one record's page, with {_VISITORS} other visitors"
        yield Row(measure, seen, f"{page / record:.1f}×", "")
        start = time.perf_counter()
        while arguments:
            text = http.get("oai", params={"verb": "ListRecords", **arguments}).raise_for_status().text
            token = re.search("<resumptionToken>([^<]+)<", text)
            arguments = {"resumptionToken": token[1]} if token else {}
        yield Row(f"a full harvest of {size:,}", f"{time.perf_counter() - start:.0f} s", "", "")


def rows(work: Path, files: Path, catalog: Path, size: int) -> Iterator[Row]:
    yield from _harvest(catalog, size)
    with _oxigraph(work / "oxigraph") as url:
        yield _pushes("Oxigraph", url, files, catalog, size)
    shutil.rmtree(work / "oxigraph")
    if virtuoso.is_installed():
        os.environ.update(BIANMU_USER=virtuoso.OWNER, BIANMU_PASSWORD=virtuoso.OWNER)
        with virtuoso.serving(None, work / "pushed") as url:
            yield _pushes("Virtuoso", url + "-auth", files, catalog, size)
        shutil.rmtree(work / "pushed")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=100_000)
    size = parser.parse_args().records
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        write_folder(work / "files", size)
        load(work / "files", work / "catalog")
        print_table(rows(work, work / "files", work / "catalog", size))


if __name__ == "__main__":
    main()
