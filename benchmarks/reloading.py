"""Measure later loads: of unchanged files, of a renamed one, and of records that cite each other."""

import argparse
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.generate import Generator, Node, write_folder, write_xml
from benchmarks.measure import Cost, Row, load, print_table

GROWTH = 4  # the larger input over the smaller. Linear work then takes at most 4 times as long, and quadratic 16


def expect(done: Cost, counts: str) -> None:
    """A quick load counts only if it did the right thing."""
    if counts not in done.output:
        raise SystemExit(f"expected {counts!r}, and got:\n{done.output}")


def unchanged_folder(files: Path, catalog: Path, records: int, first: Cost) -> Row:
    again = load(files, catalog)
    expect(again, "Added: 0. Changed: 0. Removed: 0.")
    seen = f"{again.seconds:.1f} s against {first.seconds:.0f} s"
    ratio = f"{again.seconds / first.seconds:.2f}×"
    return Row(f"load an unchanged folder of {records:,} again, against the first load", seen, ratio, "≤ 0.1×")


def _programme_of_shots(shots: int, note: str) -> Node:
    generator = Generator()
    own: list[Node] = [
        ("Title", [("ProperTitle", "素材汇编")]),
        ("Description", [("DescriptionofContent", note)]),
        generator.span(0, shots * 50),
    ]
    return "Program", [*own, *(generator.shot(number * 50, 50) for number in range(shots))]


def _renamed_shots(work: Path, shots: int) -> float:
    """The file is edited too, so that it must be read, and known by its records."""
    write_xml(work / "old.xml", iter([_programme_of_shots(shots, "初编")]))
    load(work / "old.xml", work / "catalog")
    (work / "old.xml").unlink()
    write_xml(work / "new.xml", iter([_programme_of_shots(shots, "初编，已校对")]))
    again = load(work / "new.xml", work / "catalog")
    expect(again, f"Added: 0. Changed: 1. Removed: 0. Left alone: {shots}.")
    return again.seconds


def _citing_their_title(work: Path, records: int) -> float:
    """A first load, and a second in which every record has been edited."""
    seconds = 0.0
    for colour, counts in (("彩色", f"Added: {records}."), ("黑白", f"Added: 0. Changed: {records}.")):
        rows = [f"gyt,新闻联播,N{number},新闻联播,{colour}\n" for number in range(records)]
        (work / "news.csv").write_text("规范,正题名,标识代码,参考,色彩\n" + "".join(rows), "utf-8")
        done = load(work / "news.csv", work / "catalog")
        expect(done, counts)
        seconds += done.seconds
    return seconds


def _growth(name: str, size: int, seconds_for: Callable[[Path, int], float]) -> Row:
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
        few = seconds_for(Path(one), size)
        many = seconds_for(Path(other), size * GROWTH)
    measure = f"{name}: {size * GROWTH:,}, against {size:,}"
    return Row(measure, f"{many:.1f} s against {few:.1f} s", f"{many / few:.1f}×", f"about {GROWTH}×")


def growth() -> Iterator[Row]:
    yield _growth("shots of one programme, edited and loaded under a new name", 5000, _renamed_shots)
    yield _growth("records that cite their shared title, loaded and then all edited", 8000, _citing_their_title)


def rows(work: Path, records: int) -> Iterator[Row]:
    yield from growth()
    write_folder(work / "files", records)
    first = load(work / "files", work / "catalog")
    yield unchanged_folder(work / "files", work / "catalog", records, first)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=100_000)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        print_table(rows(Path(scratch), arguments.records))


if __name__ == "__main__":
    main()
