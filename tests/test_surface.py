"""Everything public stays for good.

`released/` has what was released, and is never edited. Each release's list has what it added. The first
release's supplement has the order of the dataclasses' fields, and the routes' query parameters.
`surface.txt` has what was added since, so add a line there for something new, or for a signature that grew.
"""

import dataclasses
import hashlib
import re
from pathlib import Path

import pytest
from promises import CHECKS, broken
from support import cli, column, programme
from surface import surface

import bianmu
from bianmu.cli import app
from bianmu.cli.commands.status import status

HERE = Path(__file__).parent
CHECKSUMS = {
    "b86d705.txt": "923775fc475e96a842356de5d4f3b8344c0add3de737a6be843713eebb96c577",
    "b86d705-supplement.txt": "06d0e1daec5cb57b5e4a0dbe1aafff65104ef88f63ee6051886c5ccac5b34dfb",
    "4d1e28c.txt": "bb5efa83b851d5b990c2f42a83b5e641e0381baa76466bb369fc6595c141545b",
}


def released(kind=""):
    lines = []
    for name in CHECKSUMS:
        lines += (HERE / "released" / name).read_text("utf-8").splitlines()
    return [line for line in lines if line.startswith(kind)]


def test_the_released_lists_are_untouched():
    found = {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in (HERE / "released").glob("*.txt")}
    assert found == CHECKSUMS
    assert {line.split()[0] for line in released()} == set(CHECKS)


@pytest.mark.parametrize("kind", CHECKS)
def test_all_that_was_released_still_works(examples, kind):
    assert broken(released(f"{kind} "), examples) == {}


def test_every_addition_is_listed():
    added = (HERE / "surface.txt").read_text("utf-8").splitlines()
    assert sorted(surface() - set(released())) == sorted(added)


@pytest.mark.parametrize("line", [line for line in released("command") if re.search(r" --(format|engine) ", line)])
def test_a_released_choice_gives_a_result(examples_folder, write, tmp_path, line):
    _, name, flag, choice = line.split()
    write("a.txt", programme("甲"))
    arguments = {
        "convert": ["a.txt", "--to", "gyt", "-o", "result.out"],
        "crosswalk": ["nlc-audio", "nlc-video"],
        "export": [],
        "profiles": [],
        "query": ["holdings"],
        "validate": ["a.txt", "-o", "result.out"],
    }[name]
    done = cli(name, *arguments, flag, choice, "-c", examples_folder, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert done.stdout or (tmp_path / "result.out").read_bytes()


@pytest.mark.slow
def test_a_released_route_answers(examples, examples_client):
    def first_under(folder):
        query = f'SELECT ?s {{ ?s ?p ?o FILTER regex(str(?s), "^http://localhost:8000/{folder}/[^#]+$") }} LIMIT 1'
        (iri,) = column(examples, query)
        return iri.removeprefix("http://localhost:8000")

    samples = {f"/{folder}/{{rest:path}}": first_under(folder) for folder in ("agent", "place", "resource", "term")}
    samples["/vocab/{rest:path}"] = "/vocab/role/director"
    samples["/ontology/{rest:path}"] = "/ontology/alignments/schema"
    samples["/vocab/area/{code}"] = "/vocab/area/510700"
    for path in ("/reconcile/preview", "/reconcile/view"):
        samples[path] = path + "?id=resource/GX-0001"
    statuses = {}
    for line in released("route"):
        _, method, path = line.split()
        if "?" not in path and not path.startswith("/media/"):  # web/test_media.py asks for those
            path = samples.get(path) or path.format(suffix="ttl", name="gyt", source="gyt", target="nlc-video")
            statuses[method, path] = examples_client.request(method, path).status_code
    # A POST with no body may be refused as a bad request, but the route is there.
    allowed = {"GET": (200, 303), "POST": (200, 400, 415)}
    assert {call: code for call, code in statuses.items() if code not in allowed[call[0]]} == {}


@pytest.mark.parametrize(
    "line",
    [
        "python write(paths)",
        "python Catalog.forget(self)",
        "python Finding.colour",
        "python Catalog.status",
        "python UsageError(InputError)",
        "fields Hit(iri, title, profile, level, year, snippet, score)",
        "command publish",
        "command load --force",
        "command load -p/--profile",
        "command status paths",
        "command export --format n3",
        "command bianmu --lang fr",
        "route GET /about",
        "route POST /search",
        "route GET /api/search?colour",
        "query by-colour",
        "query by-title colour",
        "setting colour",
        "rule colour",
        "profile marc",
        "view marc",
        "iri ontology#flavour",
    ],
)
def test_a_line_that_the_code_does_not_honour_is_caught(examples, line):
    assert list(broken([line], examples)) == [line]


@pytest.mark.parametrize(
    ("search", "works"),
    [
        pytest.param(lambda self, text, *, limit=20: None, True, id="the same"),
        pytest.param(lambda self, text, *, offset=0, limit=20: None, True, id="a new keyword"),
        pytest.param(lambda self, text="", level=None, limit=20: None, True, id="more is allowed"),
        pytest.param(lambda self, text: None, False, id="removed"),
        pytest.param(lambda self, words, *, limit=20: None, False, id="renamed"),
        pytest.param(lambda self, level=None, text="", *, limit=20: None, False, id="moved"),
        pytest.param(lambda self, text, *, limit=10: None, False, id="another default"),
        pytest.param(lambda self, text, *, limit: None, False, id="no default"),
        pytest.param(lambda self, text, *, level, limit=20: None, False, id="a new required keyword"),
        pytest.param(lambda self, *, text, limit=20: None, False, id="only by keyword"),
        pytest.param(lambda self, text, /, *, limit=20: None, False, id="only by position"),
    ],
)
def test_a_signature_may_only_grow(examples, monkeypatch, search, works):
    monkeypatch.setattr(bianmu.Catalog, "search", search)
    expected = [] if works else ["python Catalog.search(self, text, *, limit=20)"]
    assert list(broken(released("python"), examples)) == expected


def test_fields_may_be_added_at_the_end_but_not_reordered(examples, monkeypatch):
    score = ("score", float, 0.0)
    fields = ["iri", "title", "profile", "level", "year", "snippet"]
    monkeypatch.setattr(bianmu, "Hit", dataclasses.make_dataclass("Hit", [*fields, score]))
    assert broken(released("fields"), examples) == {}
    assert "python Hit.score" in surface() - set(released())
    monkeypatch.setattr(bianmu, "Hit", dataclasses.make_dataclass("Hit", reversed(fields)))
    assert list(broken(released("fields"), examples)) == ["fields Hit(iri, title, profile, level, year, snippet)"]


def test_a_command_taken_from_the_code_is_missed(examples, monkeypatch):
    commands = {function: purpose for function, purpose in app.COMMANDS.items() if function is not status}
    monkeypatch.setattr(app, "COMMANDS", commands)
    assert list(broken(released("command s"), examples)) == ["command status"]
