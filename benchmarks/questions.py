"""The library's questions and some of a researcher's own, asked of this checkout, the first release and Virtuoso."""

import argparse
import shutil
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import NamedTuple

import httpx

from benchmarks import virtuoso
from benchmarks.generate import COMMON_KEYWORD, FIRST_SERIES, RARE_PERSON, Generator, write_folder
from benchmarks.measure import BIANMU, Row, cost, load, medians, print_table, server
from benchmarks.release import unpack
from bianmu.query.library import library
from bianmu.query.parameters import bind
from bianmu.query.syntax import with_prefixes

RELEASE = "b86d705"
OWN_QUESTIONS = {
    "the most credited people": """SELECT ?agent (COUNT(*) AS ?credits) { ?credit bm:agent ?agent }
        GROUP BY ?agent ORDER BY DESC(?credits) LIMIT 20""",
    "keywords by decade": """SELECT ?decade ?keyword (COUNT(*) AS ?records) {
        ?resource bm:year ?year ; bm:keyword ?keyword BIND(FLOOR(?year / 10) AS ?decade)
    } GROUP BY ?decade ?keyword ORDER BY DESC(?records) LIMIT 100""",
    "`CONTAINS` over all titles": 'SELECT ?title { ?resource dcterms:title ?title FILTER(CONTAINS(?title, "山")) }',
}
_QUICK = 0.2  # seconds; such a question is asked more often, since it is measured less exactly


class Timed(NamedTuple):
    question: str
    rows: int
    ours: float  # seconds
    release: float | None
    virtuoso: str  # as the table shows it


def parameters() -> dict[str, dict[str, str]]:
    """For the questions whose defaults find nothing in generated records."""
    generator = Generator()
    programmes = list(generator.until(100))
    longest = generator.titles[max(range(len(programmes)), key=lambda number: len(str(programmes[number])))]
    return {
        "by-title": {"title": generator.titles[0]},
        "collaborators": {"name": RARE_PERSON},
        "keyword-trend": {"keyword": COMMON_KEYWORD},
        "missing-episodes": {"series": FIRST_SERIES},
        "on-screen": {"title": longest, "second": "900"},
        "person-works": {"name": RARE_PERSON},
        "programme-tree": {"title": longest},
        "series-episodes": {"series": FIRST_SERIES},
        "version-lineage": {"title": generator.titles[0]},
    }


@contextmanager
def client() -> Iterator[httpx.Client]:
    with httpx.Client(headers={"Accept": "application/sparql-results+json"}, timeout=600, trust_env=False) as opened:
        yield opened


@contextmanager
def server_without_cache(catalog: Path) -> Iterator[str]:
    """So that a question is worked out each time. The limits are the default ones."""
    (catalog / "bianmu.toml").write_text("cache_mb = 0", "utf-8")
    with server(catalog) as address:
        yield address


def _ask(http: httpx.Client, site: str, question: str, values: dict[str, str]) -> httpx.Response:
    if question in OWN_QUESTIONS:
        return http.get(site + "sparql", params={"query": OWN_QUESTIONS[question]}).raise_for_status()
    given = {f"${name}": value for name, value in values.items()}
    return http.get(site + "query", params={"name": question, "download": "json", **given}).raise_for_status()


def _row_count(response: httpx.Response) -> int:
    return len(response.json()["results"]["bindings"])


def _by_value(term: dict[str, str]) -> object:
    """Stores spell numbers differently."""
    is_a_number = term.get("datatype", "").endswith(("#decimal", "#integer"))
    return Decimal(term["value"]) if is_a_number else term["value"]


def _rows(response: httpx.Response) -> Counter[frozenset[tuple[str, object]]]:
    bindings = response.json()["results"]["bindings"]
    return Counter(frozenset((name, _by_value(term)) for name, term in row.items()) for row in bindings)


def _on_virtuoso(http: httpx.Client, endpoint: str, question: str, values: dict[str, str], ours: httpx.Response) -> str:
    """Its seconds, and what is wrong if any of its answers lacks the very rows that ours has."""
    text = OWN_QUESTIONS.get(question) or bind(library()[question].text, values)
    answers: list[httpx.Response] = []

    def ask() -> None:
        answers.append(http.post(endpoint, data={"query": with_prefixes(text)}))

    ask()
    if answers[0].is_error:
        return "fails"
    (seconds,) = medians(3, ask)
    is_same = question in OWN_QUESTIONS or all(_rows(answer) == _rows(ours) for answer in answers)
    return f"{seconds:.3f}" if is_same else f"{seconds:.3f}, with other rows ({_row_count(answers[0]):,})"


def _timed(work: Path, catalog: Path, released: Path, code: Path) -> Iterator[Timed]:
    (released / "bianmu.toml").write_text("query_seconds = 600", "utf-8")
    with ExitStack() as stack:
        endpoint = ""
        if virtuoso.is_installed():
            cost(*BIANMU, "export", "-c", catalog, "-o", work / "for-virtuoso.nt")
            endpoint = stack.enter_context(virtuoso.serving(work / "for-virtuoso.nt", work / "virtuoso"))
        ours = stack.enter_context(server_without_cache(catalog))
        theirs = stack.enter_context(server(released, code=code / "src"))
        http = stack.enter_context(client())
        for question in [*library(), *OWN_QUESTIONS]:
            values = parameters().get(question, {})
            is_released = question in OWN_QUESTIONS or (code / "queries" / f"{question}.rq").is_file()
            asks = [partial(_ask, http, site, question, values) for site in ([ours, theirs] if is_released else [ours])]
            answer = asks[0]()
            rows = _row_count(answer)
            is_quick = max(medians(1, *asks)) < _QUICK
            now, *before = medians(101 if is_quick else 3, *asks)
            there = _on_virtuoso(http, endpoint, question, values, answer) if endpoint else ""
            yield Timed(question, rows, now, before[0] if before else None, there)


def against_release(work: Path, files: Path, catalog: Path) -> list[Timed]:
    """Each on its own server, with a catalogue that it has loaded itself."""
    code = unpack(RELEASE, work / "release")
    cost(*BIANMU, "load", files, "-c", work / "released", code=code / "src")
    timed = list(_timed(work, catalog, work / "released", code))
    shutil.rmtree(work / "released")
    return timed


def summary(timed: list[Timed], size: int) -> Iterator[Row]:
    both = [(one.question, one.ours, one.release) for one in timed if one.release and one.question in library()]
    ours = sum(now for _, now, _ in both)
    theirs = sum(before for _, _, before in both)
    measure = f"the {len(both)} released library queries at {size:,}, against the first release"
    yield Row(measure, f"{ours:.1f} s against {theirs:.1f} s", f"{theirs / ours:.0f}× as fast", "≥ 10×")
    question, now, before = max(both, key=lambda times: times[1] / times[2])
    seen = f"`{question}`: {now * 1000:.1f} ms against {before * 1000:.1f} ms"
    yield Row("the one that gains least", seen, f"{before / now:.2f}× as fast", "≥ 1×")
    if compared := [one for one in timed if one.virtuoso and one.question in library()]:
        differing = [one.question for one in compared if "other rows" in one.virtuoso or one.virtuoso == "fails"]
        seen = f"{len(compared) - len(differing)} of {len(compared)} agree" + "".join(f"; not `{q}`" for q in differing)
        yield Row("every library query's rows, against Virtuoso's", seen, "", "all")


def within_limits(catalog: Path, size: int) -> Row:
    """Any question that the server refuses, or that finds nothing, ends the benchmark."""
    seconds = {}
    with server_without_cache(catalog) as site, client() as http:
        for question in library():
            response = _ask(http, site, question, parameters().get(question, {}))
            if not _row_count(response):
                raise SystemExit(f"{question} has no rows")
            seconds[question] = response.elapsed.total_seconds()
    slowest = sorted(seconds, key=lambda question: -seconds[question])[:3]
    seen = "the slowest: " + ", ".join(f"`{question}` {seconds[question]:.0f} s" for question in slowest)
    return Row(f"all {len(seconds)} library queries at {size:,}, on the server", seen, "", "within 30 s")


def print_questions(timed: list[Timed]) -> None:
    print("\n| question | rows | seconds | first release | Virtuoso |\n|---|---|---|---|---|")
    for one in sorted(timed, key=lambda one: -(one.release or one.ours)):
        name = f"`{one.question}`" if one.question in library() else one.question
        release = f"{one.release:.3f}" if one.release else ""
        print(f"| {name} | {one.rows:,} | {one.ours:.3f} | {release} | {one.virtuoso} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=100_000)
    size = parser.parse_args().records
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        write_folder(work / "files", size)
        load(work / "files", work / "catalog")
        timed = against_release(work, work / "files", work / "catalog")
    print_table(summary(timed, size))
    print_questions(timed)


if __name__ == "__main__":
    main()
