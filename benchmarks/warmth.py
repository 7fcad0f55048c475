"""Measure what a new server's first requests cost, against the same requests later."""

import argparse
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import httpx

from benchmarks.generate import write_folder
from benchmarks.measure import BIANMU, Row, cost, print_table, server

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
TITLES = 'SELECT ?r { ?r dcterms:title "建国大业" }'
# What visitors ask first. Where a profile has several records in the examples, this is not its first.
PATHS = (
    "",
    "resource/P00000002",
    "resource/P00000002.ttl",
    "resource/P00000002.jsonld",
    "resource/P00000002.rdf",
    "resource/P00000002?_profile=nlc-video",
    "resource/TV-2002-135/shot-10000",
    "resource/GX-0002",
    "resource/GX-0012",
    "resource/CN-A60-02-307-01",
    "resource/AU-0001",
    "resource/AU-0001.ttl?_profile=gyt",
    "search?q=山",
    "search?q=紅樓夢",
    "api/search?q=长征",
    f"sparql?query={TITLES}",
    "query",
    "query?name=by-title",
    "oai?verb=Identify",
    "oai?verb=ListRecords&metadataPrefix=oai_dc",
    "vocab",
    "vocab/role",
    "ontology",
    "profile/gyt",
    "shapes/gxgc",
    "crosswalk/gyt/nlc-video",
    ".well-known/void.ttl",
    "check",
)
UPLOADS = ("gyt-gala.xml", "nlc-video.txt")


class Warmth(NamedTuple):
    start: float  # seconds until the server was healthy
    first: dict[str, float]  # seconds, by request
    later: dict[str, float]


def _visit(client: httpx.Client) -> dict[str, float]:
    requests = {f"/{path}": client.build_request("GET", path) for path in PATHS}
    for name in UPLOADS:
        requests[name] = client.build_request("POST", "check", files={"file": (name, (EXAMPLES / name).read_bytes())})
    seconds = {}
    for name, request in requests.items():
        start = time.perf_counter()
        client.send(request).raise_for_status()
        seconds[name] = time.perf_counter() - start
    return seconds


def measure(work: Path, records: int) -> Warmth:
    catalog = work / "catalog-warmth"
    if not catalog.exists():
        write_folder(work / "files-warmth", records)
        cost(*BIANMU, "load", EXAMPLES, work / "files-warmth", "-c", catalog)
    headers = {"Accept": "text/html,*/*;q=0.8"}
    began = time.perf_counter()
    with (
        server(catalog) as address,
        httpx.Client(base_url=address, headers=headers, timeout=120, trust_env=False) as client,
    ):
        client.get("health").raise_for_status()
        start = time.perf_counter() - began
        first = _visit(client)
        time.sleep(5)  # for whatever the first requests set going, such as a spare worker
        return Warmth(start, first, _visit(client))


def row(warmth: Warmth) -> Row:
    first = sum(warmth.first.values())
    later = sum(warmth.later.values())
    seen = f"{first:.2f} s against {later:.2f} s; healthy after {warmth.start:.1f} s"
    return Row(f"a server's first {len(warmth.first)} requests, against later", seen, f"{first / later:.1f}×", "≤ 2×")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=3000, help="how many to generate, beside the examples")
    parser.add_argument("--keep", type=Path, help="work in this folder, and use the catalogue that a run left there")
    parser.add_argument("--each", action="store_true", help="also give each request's time")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        warmth = measure(arguments.keep or Path(scratch), arguments.records)
    print_table([row(warmth)])
    if arguments.each:
        for name, first in warmth.first.items():
            later = warmth.later[name]
            print(f"| `{name}` | {first * 1000:.0f} ms against {later * 1000:.0f} ms | {first / later:.1f}× | |")


if __name__ == "__main__":
    main()
