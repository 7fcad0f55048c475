"""Measure a first load by this checkout against one by an earlier commit, in one run."""

import argparse
import io
import shutil
import subprocess
import tarfile
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.generate import write_folder
from benchmarks.measure import BIANMU, cost, medians

CHECKOUT = Path(__file__).resolve().parents[1]


def unpack(commit: str, folder: Path) -> Path:
    archive = subprocess.run(["git", "-C", CHECKOUT, "archive", commit], check=True, capture_output=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
    return folder


def load_with(checkout: Path, files: Path, catalog: Path) -> None:
    cost(*BIANMU, "load", files, "-c", catalog, code=checkout / "src")
    shutil.rmtree(catalog)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--records", type=int, default=100_000)
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        write_folder(work / "files", arguments.records)
        checkouts = (CHECKOUT, unpack(arguments.commit, work / "earlier"))
        loads = [partial(load_with, checkout, work / "files", work / "catalog") for checkout in checkouts]
        ours, theirs = medians(arguments.rounds, *loads)
    measure = f"load {arguments.records:,}, against {arguments.commit}"
    print(f"| {measure} | {ours:.1f} s against {theirs:.1f} s | {ours / theirs:.2f}× | |")


if __name__ == "__main__":
    main()
