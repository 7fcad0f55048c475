"""Measure bianmu against its targets, and print the table that docs/performance.md shows."""

import argparse
import itertools
import shutil
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import httpx

from benchmarks import copies, media, questions, reloading, warmth
from benchmarks.generate import COMMON_WORD, Generator, write_folder, write_sheet, write_xml
from benchmarks.measure import BIANMU, Cost, Row, cost, load, medians, print_table
from bianmu.formats.sources import Options, Source, read_source
from bianmu.graph.entailment import entailments
from bianmu.graph.iris import prologue
from bianmu.graph.triples import SELF, Describer
from bianmu.model import pinyin
from bianmu.model.datafiles import data_folder
from bianmu.model.namespaces import DEFAULT_BASE
from bianmu.model.profiles import builtin
from bianmu.values.reading import read_values

BASELINE = (sys.executable, "-m", "benchmarks.baselines")
_ROUNDS = 31


def generate_and_load(work: Path, size: int) -> Cost:
    write_folder(work / f"files-{size}", size)
    return load(work / f"files-{size}", work / f"catalog-{size}")


def write_asserted(source: Path, target: Path) -> int:
    """A file's records as triples without entailments, which is where the usual route starts."""
    describer = Describer(builtin("gyt"), entailments(builtin("gyt").ontology))
    records = [record for root in read_source(Source(str(source)), Options()) for record in root.walk()]
    made = (describer.describe(record, read_values(record, with_defaults=True)) for record in records)
    texts = (one.asserted.replace(SELF, f"urn:record:{n}") + "".join(one.nodes) for n, one in enumerate(made))
    target.write_text(prologue(DEFAULT_BASE) + "".join(texts), "utf-8")
    return len(records)


def against_baselines(work: Path, size: int, ours: Cost) -> Iterator[Row]:
    cost(*BIANMU, "export", "-c", work / f"catalog-{size}", "-o", work / "all.nt")

    def load_ours() -> None:
        load(work / f"files-{size}", work / "again")
        shutil.rmtree(work / "again")

    def load_theirs() -> None:
        cost(*BASELINE, "bulk-load", work / "all.nt", work / "floor")
        shutil.rmtree(work / "floor")

    seconds, floor = medians(3, load_ours, load_theirs)
    with (work / "all.nt").open("rb") as lines:
        seen = f"{seconds:.0f} s against {floor:.0f} s for {sum(1 for _ in lines):,} triples"
    yield Row(f"load {size:,}, against Oxigraph's bulk load and compaction", seen, f"{seconds / floor:.1f}×", "≤ 3×")
    (work / "all.nt").unlink()
    write_xml(work / "few.xml", Generator().until(1000))
    count = write_asserted(work / "few.xml", work / "few.ttl")
    theirs, rate = count / float(cost(*BASELINE, "usual-route", work / "few.ttl").output), size / ours.seconds
    seen = f"{rate:,.0f} against {theirs:.0f} records/s"
    yield Row("the same, against rdflib + pySHACL + owlrl", seen, f"{rate / theirs:.0f}×", "≥ 30×")


def single_files(work: Path, size: int, folder: Cost) -> Iterator[Row]:
    write_xml(work / "one.xml", Generator().until(size))
    write_sheet(work / "one.xlsx", size)
    for name, path in (("one XML file", work / "one.xml"), ("one sheet", work / "one.xlsx")):
        seen = load(path, work / "single")
        shutil.rmtree(work / "single")
        yield Row(
            f"{name} of {size:,}: memory, against a folder",
            f"{seen.gigabytes:.1f} GB against {folder.gigabytes:.1f} GB; "
            f"{seen.seconds:.0f} s on {seen.cores:.1f} cores",
            f"{seen.gigabytes / folder.gigabytes:.1f}×",
            "bounded",
        )


def changed_file(work: Path, small: int, large: int) -> Row:
    edits = itertools.count()

    def edit_and_load(size: int) -> None:
        path = work / f"files-{size}" / "00003.xml"
        mark = "<DescriptionofContent>"
        path.write_text(path.read_text("utf-8").replace(mark, f"{mark}改{next(edits)}"), "utf-8")
        load(path, work / f"catalog-{size}")

    few, many = medians(5, partial(edit_and_load, small), partial(edit_and_load, large))
    seen = f"{many:.1f} s against {few:.1f} s"
    return Row(f"500 changed records into {large:,}, against {small:,}", seen, f"{many / few:.1f}×", "≤ 2×")


class _Asked(NamedTuple):
    name: str
    path: str
    each_round: list[dict[str, str]]  # its parameters
    target: str = "≤ 3×"


def _requests_to_time() -> Iterator[_Asked]:
    generator = Generator()
    list(generator.until(500))
    titles = generator.titles[:_ROUNDS]
    spelt = [pinyin.sort_key(title).split() for title in titles]
    yield _Asked("a record page", "resource/P00000002", [{}])
    yield _Asked("a search for a title", "search", [{"q": title} for title in titles])
    yield _Asked("a search for its pinyin", "search", [{"q": "".join(words)} for words in spelt], "")
    yield _Asked("a search for its initials", "search", [{"q": "".join(w[0] for w in words)} for words in spelt], "")
    yield _Asked("a search for the commonest character", "search", [{"q": COMMON_WORD}], "")
    for name, values in questions.parameters().items():
        if name != "keyword-trend":  # the others are about one record, series or person
            yield _Asked(f"query `{name}`", "query", [{"name": name} | {f"${key}": values[key] for key in values}])


def requests(work: Path, small: int, large: int) -> Iterator[Row]:
    with (
        questions.server_without_cache(work / f"catalog-{small}") as one,
        questions.server_without_cache(work / f"catalog-{large}") as other,
        httpx.Client(headers={"Accept": "text/html"}, timeout=120, trust_env=False) as client,
    ):

        def get(url: str, parameters: Iterator[dict[str, str]]) -> None:
            client.get(url, params=next(parameters)).raise_for_status()

        for name, path, each_round, target in _requests_to_time():
            gets = [partial(get, address + path, itertools.cycle(each_round)) for address in (one, other)]
            few, many = medians(_ROUNDS, *gets)
            seen = f"{many * 1000:.0f} ms against {few * 1000:.0f} ms"
            yield Row(f"{name} at {large:,}, against {small:,}", seen, f"{many / few:.1f}×", target)


def start_up() -> Row:
    small = data_folder("profiles").parent / "examples" / "gyt-gala.xml"
    ours, theirs = medians(
        11, partial(cost, *BIANMU, "validate", small), partial(cost, sys.executable, "-c", "import rdflib, pyshacl")
    )
    seen = f"{ours:.2f} s against {theirs:.2f} s"
    return Row("validate a small file, against importing rdflib and pySHACL", seen, f"{ours / theirs:.1f}×", "≤ 1.5×")


def rows(work: Path, large: int, timed: list[questions.Timed]) -> Iterator[Row]:
    """Each question's times are added to `timed`."""
    small, middle = large // 100, large // 10
    yield start_up()
    yield warmth.row(warmth.measure(work, 3000))
    yield from reloading.growth()
    yield from media.rows(work / "media")
    generate_and_load(work, small)
    base = generate_and_load(work, middle)
    yield reloading.unchanged_folder(work / f"files-{middle}", work / f"catalog-{middle}", middle, base)
    yield from against_baselines(work, middle, base)
    timed += questions.against_release(work, work / f"files-{middle}", work / f"catalog-{middle}")
    yield from questions.summary(timed, middle)
    yield from copies.rows(work, work / f"files-{middle}", work / f"catalog-{middle}", middle)
    yield from single_files(work, middle, base)
    full = generate_and_load(work, large)
    seen = f"{full.seconds:.0f} s against {base.seconds:.0f} s"
    yield Row(f"load {large:,}, against {middle:,}", seen, f"{full.seconds / base.seconds:.1f}×", "≤ 12×")
    graph, records = (
        sum(path.stat().st_size for path in (work / f"catalog-{large}").glob(pattern)) / 1e9
        for pattern in ("graph-*/*", "*.sqlite*")
    )
    seen = f"{full.gigabytes:.1f} GB; on disk, {graph:.1f} GB of graph and {records:.1f} GB of SQLite"
    yield Row("its memory, over all processes", seen, f"{full.gigabytes / base.gigabytes:.1f}×", "≤ 3 GB")
    yield questions.within_limits(work / f"catalog-{large}", large)
    yield from requests(work, small, large)
    yield changed_file(work, small, large)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=1_000_000, help="the largest size, at least 200,000")
    parser.add_argument("--keep", type=Path, help="work in this new folder, and leave it")
    arguments = parser.parse_args()
    timed: list[questions.Timed] = []
    with tempfile.TemporaryDirectory() as scratch:
        print_table(rows(arguments.keep or Path(scratch), arguments.records, timed))
    questions.print_questions(timed)


if __name__ == "__main__":
    main()
