"""Measure sorts of one type of value, with bianmu's keys against Oxigraph's own order, in one run."""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pyoxigraph as ox

from benchmarks.generate import write_folder
from benchmarks.measure import Row, cost, load, medians, print_table
from bianmu.model.namespaces import PREFIXES
from bianmu.query.sorting import with_sort_keys
from bianmu.store.snapshot import snapshot

QUERIES = {
    "titles": "SELECT * { ?r bm:properTitle ?x } ORDER BY ?x",
    "IRIs": "SELECT * { ?x a bm:Item } ORDER BY ?x",
    "time codes": "SELECT * { ?r bm:startPoint ?x } ORDER BY ?x",
    "integers": "SELECT * { ?r bm:year ?x } ORDER BY ?x",
    "decimals": "SELECT * { ?r bm:durationSeconds ?x } ORDER BY ?x",
    "dates": "SELECT * { ?r bm:eventDate ?x } ORDER BY ?x",
    "no rows": "SELECT * { <urn:a> ?p ?x } ORDER BY ?x",
    "`MAX` of integers": "SELECT (MAX(?x) AS ?last) { ?r bm:year ?x }",
    "`MAX` of titles": "SELECT (MAX(?x) AS ?last) { ?r bm:properTitle ?x }",
}
_ABSTRACTS = "SELECT * { ?r bm:abstract ?x } ORDER BY ?x LIMIT 1"
_IN_A_PROCESS = """import pathlib, sys
from benchmarks.sorting import answer, snapshot
with snapshot(pathlib.Path(sys.argv[1])) as now:
    answer(now.store, sys.argv[2])
"""


def answer(store: ox.Store, query: str) -> None:
    store.query(query, prefixes=PREFIXES).serialize(format=ox.QueryResultsFormat.TSV)


def answer_with_keys(store: ox.Store, query: str) -> None:
    answer(store, with_sort_keys(query))


def rows(catalog: Path) -> Iterator[Row]:
    with snapshot(catalog) as now:
        for name, query in QUERIES.items():
            ours, theirs = medians(5, partial(answer_with_keys, now.store, query), partial(answer, now.store, query))
            yield Row(name, f"{ours * 1000:,.1f} ms against {theirs * 1000:,.1f} ms", f"{ours / theirs:.2f}×", "≤ 1×")
    texts = (with_sort_keys(_ABSTRACTS), _ABSTRACTS)
    ours, theirs = (cost(sys.executable, "-c", _IN_A_PROCESS, catalog, text).gigabytes for text in texts)
    yield Row("memory, for abstracts", f"{ours:.2f} GB against {theirs:.2f} GB", f"{ours / theirs:.2f}×", "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=100_000)
    records = parser.parse_args().records
    with tempfile.TemporaryDirectory() as scratch:
        write_folder(Path(scratch, "files"), records)
        load(Path(scratch, "files"), Path(scratch, "catalog"))
        print_table(rows(Path(scratch, "catalog")))


if __name__ == "__main__":
    main()
