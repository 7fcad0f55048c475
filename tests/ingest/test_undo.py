"""Seeing what a write did or would do, and taking it back."""

import sqlite3
from contextlib import closing

import pytest
from support import cli, counts, iris, item, programme, sheet, shot, stored_triples

import bianmu

HEADER = "id,题名,摘要"
A = "http://localhost:8000/resource/A"


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_dry_run_shows_the_values_that_differ_and_stores_nothing(catalog, write):
    catalog.load(write("a.csv", sheet(HEADER, "A,甲,旧", "B,乙,同", "C,丙,删")))
    path = write("a.csv", sheet(HEADER, "A,甲,新", "B,乙,同", "D,丁,增"))
    before = files_in(catalog._folder)
    done = cli("load", path, "--dry-run", "-c", catalog._folder)
    assert (done.returncode, done.stderr, files_in(catalog._folder)) == (0, "Nothing was stored.\n", before)
    assert done.stdout.splitlines()[-8:] == [
        "added  丁  resource/D",
        "changed  甲  resource/A",
        "    摘要: “旧” → “新”",
        "removed  丙  resource/C",
        "kept on a guess  甲  resource/A: it has the same identifier or time codes, and little else differs",
        "IRIs kept on a guess: 1. Before a load, --dry-run lists each with its reason.",
        "To need no guesses, put each record's IRI in your sheet: bianmu iris FILE -o FILE",
        "Added: 1. Changed: 1. Removed: 1. Left alone: 1.",
    ]
    assert counts(catalog.load(path, dry_run=True)) == counts(catalog.load(path)) == (1, 1, 1, 1)


def test_a_dry_run_makes_no_catalogue(catalog, write):
    summary = catalog.load(write("a.txt", item("甲")), dry_run=True)
    assert (counts(summary), summary.stored, catalog._folder.exists()) == ((1, 0, 0, 0), False, False)


@pytest.mark.slow
def test_every_write_ends_with_its_counts(catalog, write):
    path = write("a.csv", sheet(HEADER, "A,甲,一", "B,乙,二"))
    for command, (added, changed, removed, alone) in [
        (["load", path], (2, 0, 0, 0)),
        (["withhold", A], (0, 1, 0, 1)),
        (["withhold", A, "--lift"], (0, 1, 0, 1)),
        (["remove", A], (0, 0, 1, 1)),
        (["undo"], (1, 0, 0, 1)),
        (["rebuild"], (0, 0, 0, 2)),
        (["rebuild", "--base", "https://example.org/"], (0, 2, 0, 0)),
    ]:
        last = cli(*command, "-c", catalog._folder).stdout.splitlines()[-1]
        assert last == f"Added: {added}. Changed: {changed}. Removed: {removed}. Left alone: {alone}.", command


@pytest.mark.slow
def test_undo_goes_back_write_by_write(catalog, write):
    edited = programme("乙") + shot("二") + programme("甲", "标识代码：A", "关键词：雨", system="NTSC") + shot("一")
    steps = [
        lambda: catalog.load(write("a.txt", edited), holder="某台"),
        lambda: catalog.load(write("b.txt", programme("丙", "参考：甲", "首播日期：明年"))),
        lambda: catalog.withhold(A),
        lambda: catalog.rebuild(base="https://example.org/"),
        lambda: catalog.remove("https://example.org/resource/A"),
    ]

    def state():
        return stored_triples(catalog), [(f.rule, f.record) for f in catalog.validate().findings]

    catalog.load(write("a.txt", programme("甲", "标识代码：A") + shot("一") + programme("丁", "分集次：多")))
    states = []
    for step in steps:
        states.append(state())
        step()
    catalog.rebuild()  # which leaves nothing to take back
    for earlier in reversed(states):
        catalog.undo()
        assert state() == earlier
    assert counts(catalog.undo()) == (0, 0, 3, 0)
    with pytest.raises(bianmu.CatalogError, match="no write to take back"):
        catalog.undo()


def test_a_load_that_was_undone_can_be_made_again_with_the_same_iris(catalog, write):
    catalog.load(write("a.txt", item("甲")))
    catalog.load(path := write("a.txt", item("甲", "摘要：改") + item("乙")))
    after = iris(catalog)
    catalog.undo()
    assert (counts(catalog.load(path)), iris(catalog)) == ((1, 1, 0, 0), after)


def test_the_history_of_a_record(catalog, write):
    catalog.load(write("a.csv", sheet(HEADER, "A,甲,旧", "B,乙,一")))
    catalog.load(write("a.csv", sheet(HEADER, "A,甲,旧", "B,乙,二")))
    catalog.load(write("a.csv", sheet(HEADER, "A,甲,新", "B,乙,二")), holder="某馆")
    catalog.remove(A)
    catalog.undo()
    events = [(one["write"], one["action"], one["event"], one["undone"]) for one in catalog.history(A)]
    assert events == [
        (1, "load", "added", False),
        (3, "load", "changed", False),
        (4, "remove", "removed", True),
        (5, "undo", "added", False),
    ]
    assert catalog.history(A)[1]["differences"] == [
        {"element": "摘要", "before": "旧", "after": "新"},
        {"element": "收藏机构", "before": "", "after": "某馆"},
    ]
    assert "    摘要: “旧” → “新”" in cli("history", A, "-c", catalog._folder).stdout.splitlines()
    assert [(one["added"], one["changed"], one["removed"]) for one in catalog.history()] == [
        (2, 0, 0),
        (0, 1, 0),
        (0, 2, 0),
        (0, 0, 1),
        (1, 0, 0),
    ]
    with pytest.raises(bianmu.CatalogError, match="has ever had the IRI"):
        catalog.history(A + "B")


def test_history_costs_only_what_changed(catalog, write):
    lines = [f"{n},片{n},一" for n in range(100)]
    catalog.load(old := write("a.csv", sheet(HEADER, *lines)))
    old.unlink()
    catalog.load(write("b.csv", sheet(HEADER, "new,新,一", "99,片99,改", *reversed(lines[:-1]))))
    with closing(sqlite3.connect(catalog._folder / "catalog.sqlite")) as db:
        kept = [db.execute(f"SELECT count(*) FROM {table}").fetchone()[0] for table in ("earlier_entry", "change")]
    assert kept == [1, 1]
