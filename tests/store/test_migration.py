"""Catalogues that the first release made, in format 1."""

import os
import re
import shutil
import signal
import sqlite3
import subprocess
from collections import Counter
from contextlib import closing

import pytest
from releases import released_command
from support import COMMAND, EXAMPLES, ROOT, cli, column, iris, item, rows, stored_triples
from web.clients import client_of

import bianmu
from benchmarks.generate import write_folder
from bianmu.model.phrases import Phrase
from bianmu.model.text import Text
from bianmu.store import schema
from bianmu.store.sentences import recognise

RELEASE = "b86d705"
PROFILE = "shapeID,clause,propertyLabel,propertyID,valueKind,rules,visibility\n,,本台,,profile,extends=gyt,\n"
MAPPING = (
    'profile = "nlc-video"\n[columns]\ntitle = "题名"\nrelease_date = "出版日期"\nruntime = "实长"\nsummary = ""\n'
)
# Kills the process when it has run this many statements, or for 0 counts them.
KILLED = """import os, signal, sqlite3, sys, bianmu
last, seen, connect = int(sys.argv[2]), [], sqlite3.connect
def trace(statement):
    seen.append(statement)
    if len(seen) == last:
        os.kill(os.getpid(), signal.SIGKILL)
def traced(*arguments, **options):
    db = connect(*arguments, **options)
    db.set_trace_callback(trace)
    return db
sqlite3.connect = traced
bianmu.Catalog(sys.argv[1]).load(sys.argv[3])
print(seen.index("BEGIN IMMEDIATE"), seen.index("COMMIT"))
"""


def stored_format(folder):
    with closing(sqlite3.connect(folder / "catalog.sqlite")) as db:
        return db.execute("PRAGMA user_version").fetchone()[0]


@pytest.fixture
def pinned(tmp_path):
    with closing(sqlite3.connect(tmp_path / "catalog.sqlite")) as db:
        db.executescript((ROOT / "tests" / "store" / "format-1.sql").read_text("utf-8"))
    return bianmu.Catalog(tmp_path)


def test_a_catalogue_of_format_1_opens_whole(pinned, write):
    """Every later release must pass this with the fixture unchanged."""
    pinned.rebuild()
    assert rows(pinned, "SELECT ?r ?t { ?r bm:properTitle ?t } ORDER BY ?r") == [
        (f"https://example.org/av/resource/{slug}", title)
        for slug, title in (("N1", "丙"), ("T", "甲"), ("T-2", "乙"), ("T/shot-60000", "镜"))
    ]
    query = (
        "SELECT ?secret ?holder ?quoted ?new { ?r <https://example.org/mine#secrecy> ?secret ; "
        "bm:heldBy/rdfs:label ?holder ; bm:references ?o . ?o dcterms:title ?quoted ; dcterms:abstract ?new }"
    )
    assert rows(pinned, query) == [("内部", "某台", "丙", "新")]
    assert {(f.rule, f.record) for f in pinned.validate().findings} == {
        ("iri-clash", "乙"),
        ("superseded", "丙"),
        ("unknown-element", "甲"),
        ("interpreted", "镜"),
    }
    assert [hit.title for hit in pinned.search("甲")] == ["甲"]
    pinned.load(write("back.txt", item("丁", "标识符：N2")))
    assert column(pinned, "SELECT ?r { ?r dcterms:title '丁' }") == ["https://example.org/av/resource/N2"]


def test_a_migrated_catalogue_has_the_tables_of_a_new_one(pinned):
    pinned.rebuild()
    definitions = "SELECT name, sql FROM sqlite_master WHERE sql IS NOT NULL ORDER BY name"
    with closing(sqlite3.connect(":memory:")) as new, closing(sqlite3.connect(pinned._folder / "catalog.sqlite")) as db:
        schema.create(new)
        assert db.execute(definitions).fetchall() == new.execute(definitions).fetchall()


@pytest.mark.parametrize(
    ("en", "zh", "detail"),
    [
        ("read day first", "按“日/月/年”解读", Phrase.DAY_FIRST.fill()),
        ("3 here against 2 beside it", "本列有 3 个，同组的列有 2 个", Phrase.LISTS_DIFFER.fill(own=3, others=2)),
        ("the unit is Kbps", "单位应为 Kbps", Phrase.UNIT_IS.fill(unit="Kbps")),
        ("never said", "从未说过", Phrase.VERBATIM.fill(text=Text("never said", "从未说过"))),
    ],
)
def test_a_stored_sentence_becomes_its_phrase(en, zh, detail):
    assert recognise(Text(en, zh)) == detail


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    """Runs a command of the release itself, taken from this repository's history."""
    return released_command(RELEASE, tmp_path_factory.mktemp("release"))


@pytest.fixture(scope="module")
def made(release, shared, tmp_path_factory):
    """A catalogue of the examples, the samples and an own profile, with the release's export and findings."""
    root = tmp_path_factory.mktemp("made")
    for name, text in {
        "my.csv": PROFILE + "program,6.3.90,密级,my:secrecy,text,,internal\n",
        "my.ttl": "@prefix my: <https://example.org/#> . my:secrecy a my:P .",
        "mine.txt": "正题名：本台节目\n密级：机密\n",
        "films.toml": MAPPING,
    }.items():
        (root / name).write_text(text, "utf-8")
    films = shared / "samples" / "spreadsheets" / "films.csv"
    where = ("-c", root / "catalog")
    release("load", EXAMPLES, *sorted((shared / "samples").glob("*-xml")), "--holder", "某馆", *where)
    release("load", films, "--mapping", root / "films.toml", *where)
    release("load", root / "mine.txt", "--profile", root / "my.csv", *where)
    assert stored_format(root / "catalog") == 1
    triples = sorted(line.removesuffix(" .") for line in release("export", "--internal", *where).splitlines())
    return root, films, triples, release("validate", "--format", "json", *where)


# What the release got wrong, as it shows in the triples that it made.
CORRECTED = [
    " 分钟",  # a running time after a label stayed text
    r'terms/(description|format|provenance)> (<|"[^"]*"\^\^)',  # a node, a number or a boolean
    'terms/description> "节目名称"',  # in place of a boolean
    r'#licenceUses> "0"',  # a vendor's word for not given
    r"#creatorCredit-\d.*(role/director|note-)",  # GY/T's filing of 总导演 was applied to an NLC record
    r"^<https://w3id.org/bianmu/(ontology|vocab/gyz199-subdivision)",  # not the user's data
]


def lost_but_not_corrected(before, after):
    """The release also kept a Latin form as part of a name."""
    with_latin = re.compile(r'(<\S+/agent/\w+>) \S+label> "[\u4e00-\u9fff·]+[ （][A-Z]')
    agents = [re.escape(match[1]) for match in map(with_latin.match, before) if match]
    corrected = re.compile("|".join(CORRECTED + agents))
    return [triple for triple in set(before) - set(after) if not corrected.search(triple)]


@pytest.mark.long
def test_the_releases_catalogue_is_read_as_it_is_and_migrates_whole(made, shared, tmp_path):
    root, films, triples, findings = made
    folder = shutil.copytree(root / "catalog", tmp_path / "c")
    catalog = bianmu.Catalog(folder)
    untouched = (folder / "catalog.sqlite").read_bytes()

    def state():
        report = cli("validate", "--format", "json", "-c", folder).stdout
        return stored_triples(catalog), report, catalog.search("的"), catalog.convert("gyt").records, catalog.status()

    as_it_is = state()
    assert as_it_is[:2] == (triples, findings) and sum(catalog.status().records.values()) == 55 + 57 + 500 + 1
    assert [write["action"] for write in catalog.history()] == ["", "", ""]
    assert catalog.load(films, dry_run=True).unchanged == 613
    assert (folder / "catalog.sqlite").read_bytes() == untouched

    # No mapping, profile or holder is given: each source remembers its own.
    summary = catalog.load([EXAMPLES, *sorted((shared / "samples").glob("*-xml")), films, root / "mine.txt"])
    assert (stored_format(folder), summary.failures, summary.notices) == (3, [], [])
    # Twelve exports list files or key frames, which that release dropped.
    assert (summary.added, summary.changed, summary.removed, summary.unchanged) == (0, 12, 0, 601)
    migrated = state()
    assert lost_but_not_corrected(triples, migrated[0]) == []
    assert sorted(record.title for record in migrated[3]) == sorted(record.title for record in as_it_is[3])
    assert migrated[4].records == as_it_is[4].records

    fresh = bianmu.Catalog(tmp_path / "fresh")
    fresh.load([EXAMPLES, *sorted((shared / "samples").glob("*-xml"))], holder="某馆")
    fresh.load(films, mapping=root / "films.toml")
    fresh.load(root / "mine.txt", profile=root / "my.csv")
    assert (migrated[0], migrated[2]) == (stored_triples(fresh), fresh.search("的"))
    assert migrated[1] == cli("validate", "--format", "json", "-c", fresh._folder).stdout


@pytest.mark.long
def test_questions_and_searches_work_on_the_releases_catalogue_as_it_is(made, tmp_path):
    catalog = bianmu.Catalog(shutil.copytree(made[0] / "catalog", tmp_path / "c"))

    def answers():
        with client_of(catalog) as client:
            found = client.get("api/search", params={"q": "京剧", "decade": "2000", "sort": "title"}).json()
            assert "By decade" in client.get("").text
        return [rows(catalog, name) for name in ("holdings", "completeness", "by-year", "keyword-trend")], found

    as_it_is = answers()
    assert all(as_it_is[0]) and as_it_is[1]["total"] >= 2
    assert "Pinyin finds nothing" in cli("search", "kgdd", "-c", catalog._folder).stderr
    catalog.rebuild()
    rebuilt = answers()
    assert (rebuilt[0][1:], rebuilt[1]) == (as_it_is[0][1:], as_it_is[1])
    # The release didn't read the films' running times.
    assert [row[:3] for row in rebuilt[0][0]] == [row[:3] for row in as_it_is[0][0]]


@pytest.mark.long
def test_each_released_question_keeps_its_columns_and_rows(release, catalog, real_exports, tmp_path):
    write_folder(tmp_path / "generated", 1500)
    catalog.load([EXAMPLES, *real_exports, tmp_path / "generated"])
    shown = subprocess.run(["git", "-C", ROOT, "ls-tree", "--name-only", f"{RELEASE}:queries"], capture_output=True)
    names = shown.stdout.decode().split()
    assert len(names) == 22
    for name in names:
        text = subprocess.check_output(["git", "-C", ROOT, "show", f"{RELEASE}:queries/{name}"], encoding="utf-8")
        text = text.replace("bm:role ?concept ;", "bm:role/skos:broader? ?concept ;")  # NLC's 总导演 is now under 导演
        then, now = catalog.query(text), catalog.query(name.removesuffix(".rq"))
        assert (now.vars, Counter(now)) == (then.vars, Counter(then)), name


@pytest.mark.long
@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_a_migration_that_is_killed_leaves_format_1_whole(made, release, tmp_path, write):
    root, _, triples, _ = made
    path = write("new.txt", item("新片"))

    def load(name, last_statement):
        folder = shutil.copytree(root / "catalog", tmp_path / name)
        done = subprocess.run([COMMAND[0], "-c", KILLED, folder, str(last_statement), path], capture_output=True)
        return bianmu.Catalog(folder), done

    whole, done = load("whole", 0)
    begin, commit = map(int, done.stdout.split())
    for last in (begin + 20, begin + 300, (begin + commit) // 2, commit + 1):  # the last is the commit, not yet run
        catalog, done = load(str(last), last)
        assert (done.returncode, stored_format(catalog._folder)) == (-signal.SIGKILL, 1)
        assert stored_triples(catalog) == triples
    assert "Records: 613" in release("status", "-c", catalog._folder)
    catalog.load(path)
    assert stored_triples(catalog) == stored_triples(whole)
    assert lost_but_not_corrected(triples, stored_triples(whole)) == []


@pytest.mark.long
def test_what_the_release_got_wrong_is_put_right_by_a_load(release, catalog, write, tmp_path):
    where = ("-c", catalog._folder, "--profile", "nlc-video")
    old = write("in/a.csv", "id,题名,摘要\n007,甲,旧\n008,乙,一\n009,丙,删\n")
    folded = [write(f"in/tv{n}.txt", item("新闻", f"标识符：TV2003110101/{n}")) for n in (1, 2)]
    release("load", old, *folded, *where)
    old.unlink()
    release("load", write("in/b.csv", "id,题名,摘要\n007,甲,新\n008,乙,一\n"), *where)
    assert (len(column(catalog, "SELECT ?r { ?r dcterms:title '甲' }")), len(iris(catalog))) == (2, 4)
    ((showed_2,),) = rows(catalog, "SELECT ?r { ?r dcterms:identifier 'TV2003110101/2' }")
    catalog.load(tmp_path / "in")
    assert rows(catalog, "SELECT ?r ?a { ?r dcterms:abstract ?a } ORDER BY ?r") == [
        ("http://localhost:8000/resource/007", "新"),
        ("http://localhost:8000/resource/008", "一"),
    ]
    numbered = dict(rows(catalog, "SELECT ?i ?r { ?r dcterms:identifier ?i }"))
    assert numbered["TV2003110101/2"] == showed_2 != numbered["TV2003110101/1"]
