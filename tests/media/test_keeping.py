"""Media through years of edits."""

import random
import shutil
import sqlite3
from contextlib import closing

import pytest
from attaching import FOUR_SECONDS, attach, key_frames, plays, run
from footage import BLUE, make
from support import iris, programme, rows, shot, stored_triples
from web.clients import client_of

import bianmu

pytestmark = pytest.mark.slow
SRT = "1\n00:00:01,000 --> 00:00:02,000\n{}\n"


def text(title="甲", *starts, code="A"):
    shots = (shot(f"镜{start}", f"00:00:0{start}:00", "00:00:01:00") for start in starts)
    return programme(title, f"标识代码：{code}", duration=FOUR_SECONDS) + "".join(shots)


@pytest.fixture
def attached(catalog, write, tmp_path):
    catalog.load(write("a.txt", text("甲", 0, 2)))
    attach(catalog, make(tmp_path / "media/A.mpg"), "--public")
    return catalog


def made(catalog):
    return sorted(path.name for path in (catalog._folder / "media").rglob("*.*"))


def test_an_unchanged_file_is_passed_over_and_never_touched(attached, tmp_path):
    original = tmp_path / "media/A.mpg"
    before = (original.read_bytes(), original.stat().st_mtime_ns, attached.history())
    done = attach(attached, tmp_path / "media")
    assert "Left alone: 1." in done.stdout and "Public: 1." in done.stdout
    assert "Key frames made: 0. Viewing copies made: 0." in done.stdout
    assert (original.read_bytes(), original.stat().st_mtime_ns, attached.history()) == before
    assert list(original.parent.iterdir()) == [original]
    assert made(attached) == ["12.jpg", "62.jpg", "copy.mp4", "facts.json"]


def test_what_was_made_is_made_again(attached):
    triples = stored_triples(attached)
    shutil.rmtree(attached._folder / "media")
    assert "still to be made" in run(attached, "status").stdout
    assert run(attached, "rebuild").returncode == 0
    assert {"12.jpg", "62.jpg", "copy.mp4"} <= set(made(attached))
    assert stored_triples(attached) == triples


def test_what_cannot_be_made_again_is_named(attached, tmp_path):
    (tmp_path / "media/A.mpg").unlink()
    attach(attached)
    shutil.rmtree(attached._folder / "media")
    assert "A.mpg: it is gone" in attach(attached, status=1).stderr


def test_an_edited_shot_loses_its_old_frame_at_once_and_gets_its_new_one_at_the_next_attach(attached, write):
    assert "Run: bianmu attach" in attached.load(write("a.txt", text("甲", 0, 3))).notices[-1]
    assert plays(attached)["镜3"] == ["A.mpg#t=3,4"]
    assert key_frames(attached) == {"甲": [12], "镜0": [12]}
    attach(attached)
    assert key_frames(attached) == {"甲": [12, 87], "镜0": [12], "镜3": [87]}


def test_a_changed_file_is_read_again_and_is_not_public_unasked(attached, tmp_path):
    make(tmp_path / "media/A.mpg", [(50, BLUE)])
    done = attach(attached)
    assert "so it is internal" in done.stdout and "Public: 0." in done.stdout
    assert made(attached) == ["12.jpg", "copy.mp4", "facts.json"]
    assert not any("/media/" in triple for triple in stored_triples(attached, internal=False))


def test_a_moved_file_keeps_its_iri_and_its_record(attached, tmp_path):
    triples = stored_triples(attached)
    (tmp_path / "media/A.mpg").rename(tmp_path / "other name.mpg")
    assert "Vanished (1)" in run(attached, "status").stdout
    done = attach(attached, tmp_path / "other name.mpg")
    assert "has moved from" in done.stdout and "Key frames made: 0." in done.stdout
    assert stored_triples(attached) == triples


def test_a_copy_on_another_disk_is_the_same_file_but_an_edit_that_keeps_the_size_is_not(catalog, write, tmp_path):
    catalog.load(write("a.txt", text()))
    original = make(tmp_path / "old/A.wav", audio="pcm_s16le", layout="5.1")
    attach(catalog, original, "--public")
    copied = write("new/A.wav", original.read_bytes())
    original.unlink()
    done = attach(catalog, copied)
    assert "Public: 1." in done.stdout and "Viewing copies made: 0." in done.stdout
    assert made(catalog) == ["copy.mp4", "facts.json"]
    with copied.open("r+b") as file:
        file.seek(100_000)
        file.write(bytes(1000))
    done = attach(catalog, copied)
    assert "Public: 0." in done.stdout and "Viewing copies made: 1." in done.stdout


@pytest.mark.parametrize("way", ["remove", "delete the row", "another sheet"])
def test_a_file_is_not_let_out_when_the_withheld_record_in_it_goes(catalog, write, tmp_path, way):
    def is_public():
        return any("/media/" in triple for triple in stored_triples(catalog, internal=False))

    catalog.load(write("a.txt", text() + text("乙", code="B")))
    tape = make(tmp_path / "tape.mp4")
    attach(catalog, write("pairs.csv", "file,record\ntape.mp4,A\ntape.mp4,B"), "--public")
    catalog.withhold("resource/B")
    command = {
        "remove": lambda: ["remove", "resource/B"],
        "delete the row": lambda: ["load", write("a.txt", text())],
        "another sheet": lambda: ["attach", write("pairs.csv", "file,record\ntape.mp4,A")],
    }
    said = run(catalog, *command[way]()).stdout
    assert "had a withheld record in it" in said and "resource/B" in said
    assert not is_public()
    attach(catalog, tape, "--public")
    assert is_public()


@pytest.mark.parametrize(
    "withheld",
    [
        shot("乙", "10:00:01:00", "00:00:01:00"),
        programme("乙", "组成部分：A"),
    ],
    ids=["times that miss the file", "a programme within it"],
)
def test_a_withheld_part_that_has_no_place_in_the_file_keeps_it_back(catalog, write, tmp_path, withheld):
    catalog.load(write("a.txt", text() + withheld))
    attach(catalog, make(tmp_path / "A.mp4"), "--public")
    part = iris(catalog)["乙"]
    assert "is kept internal" in catalog.withhold(part).notices[0]
    assert not any("/media/" in triple for triple in stored_triples(catalog, internal=False))
    catalog.withhold(part, lift=True)
    assert any("/media/" in triple for triple in stored_triples(catalog, internal=False))


def test_a_whole_installation_can_move(write, tmp_path):
    catalog = bianmu.Catalog(tmp_path / "old/catalog")
    catalog.load(write("old/a.txt", text()))
    attach(catalog, make(tmp_path / "old/A.mp4"), "--public")
    (tmp_path / "old").rename(tmp_path / "new")
    moved = bianmu.Catalog(tmp_path / "new/catalog")
    (iri,) = (str(row[0]) for row in moved.query("SELECT ?m { ?r bm:media ?m }"))
    with client_of(moved) as client:
        assert client.get(iri).content == (tmp_path / "new/A.mp4").read_bytes()
    assert "Left alone: 1." in attach(moved).stdout


def test_removing_detaches_and_undo_brings_back(attached, tmp_path):
    triples = stored_triples(attached)
    assert "Media files detached: 1." in run(attached, "remove", tmp_path / "media").stdout
    assert plays(attached) == {} and made(attached) == [] and (tmp_path / "media/A.mpg").exists()
    assert "Run: bianmu attach" in " ".join(attached.undo().notices)
    attach(attached)
    assert stored_triples(attached) == triples
    attached.undo()
    assert plays(attached) == {} and "Media files" not in run(attached, "status").stdout


def test_media_wait_for_a_record_that_is_gone(attached, write, tmp_path):
    triples = stored_triples(attached)
    assert "A.mpg is attached to resource/A, which is gone" in run(attached, "remove", tmp_path / "a.txt").stdout
    assert not any("/media/" in triple for triple in stored_triples(attached))
    assert "Their records are gone (1)" in run(attached, "status").stdout
    attached.load(tmp_path / "a.txt")
    assert stored_triples(attached) == triples


def test_a_segments_own_file_follows_it_to_a_new_iri(catalog, write, tmp_path):
    catalog.load(write("a.txt", text("甲", 1) + text("乙", code="B")))
    attach(catalog, make(tmp_path / "镜1.mp4", [(25, BLUE)]))
    catalog.load(write("a.txt", text("甲") + text("乙", 1, code="B")))
    assert plays(catalog) == {"镜1": ["镜1.mp4"]}


def test_captions_follow_their_file_and_a_broken_one_loses_nothing(attached, write, tmp_path):
    def found(word):
        return [hit.snippet for hit in attached.search(word)]

    write("media/A.srt", SRT.format("黄河\n之水"), "gbk")
    attach(attached)
    assert found("黃河之水") == ["00:00:01 黄河之水"]
    write("media/A.srt", "1\n00:00:01 --> ?")
    write("media/A.en.srt", SRT.format("River"))
    assert "A.srt: line 2" in attach(attached, tmp_path / "media", status=1).stderr
    assert found("黄河")
    write("media/A.srt", SRT.format("长江"))
    attach(attached, tmp_path / "media")
    assert found("长江") and not found("黄河")
    (tmp_path / "media/A.srt").unlink()
    attach(attached)
    assert found("river") and not found("长江")


def test_a_harvester_hears_of_new_public_media_and_not_of_internal(catalog, write, tmp_path):
    def stamps():
        with closing(sqlite3.connect(catalog._folder / "catalog.sqlite")) as db:
            return dict(db.execute("SELECT slug, changed FROM resource"))

    catalog.load(write("a.txt", text() + text("乙", code="B")))
    attach(catalog, make(tmp_path / "A.mp4"))
    assert stamps() == {"A": 1, "B": 1}
    attach(catalog, tmp_path / "A.mp4", "--public")
    assert stamps() == {"A": 3, "B": 1}


def derived(catalog):
    with closing(sqlite3.connect(catalog._folder / "catalog.sqlite")) as db:
        tables = [sorted(db.execute(f"SELECT * FROM {table}")) for table in ("screening", "media_use")]
        spoken = sorted(db.execute("SELECT rowid, captions, staff_captions FROM search WHERE staff_captions != ''"))
    return stored_triples(catalog), stored_triples(catalog, internal=False), tables, spoken


@pytest.mark.long
@pytest.mark.parametrize("seed", range(2))
def test_after_any_writes_all_is_as_a_rebuild_makes_it(catalog, write, tmp_path, seed):
    chance = random.Random(seed)
    for name in "AB":
        make(tmp_path / f"media/{name}.mp4", audio=None, size=(128 + 32 * "AB".index(name), 96))
        write(f"media/{name}.srt", SRT.format("黄河"))
    shared_tape = write("pairs.csv", "file,record,offset\nmedia/A.mp4,A,0\nmedia/A.mp4,B,1")

    def load():
        starts = sorted(chance.sample(range(5), 2))
        catalog.load(write("a.txt", text(chance.choice("甲丙"), *starts) + text("乙", 1, code="B")))

    def target():
        return chance.choice(["resource/A", "resource/B", "resource/B/shot-1000"])

    steps = [
        load,
        lambda: run(catalog, "attach", tmp_path / "media", chance.choice(["--public", "--public", "--internal"])),
        lambda: run(catalog, "attach", shared_tape, "--public"),
        lambda: run(catalog, "withhold", target()),
        lambda: run(catalog, "withhold", "--lift", target()),
        lambda: run(catalog, "remove", chance.choice([target(), tmp_path / "media/A.mp4"])),
        lambda: run(catalog, "undo"),
    ]
    load()
    attach(catalog, tmp_path / "media", "--public")
    for turn in range(3):
        for step in chance.sample(steps, 5):
            step()
        copy = bianmu.Catalog(shutil.copytree(catalog._folder, tmp_path / f"copy-{turn}"))
        copy.rebuild()
        assert derived(catalog) == derived(copy)


@pytest.mark.parametrize("release", [["attach", "--public"], ["withhold", "--lift"]])
def test_a_withheld_file_and_its_copies_stay_internal_until_named_or_lifted(catalog, write, tmp_path, release):
    def public_titles():
        public = "\n".join(stored_triples(catalog, internal=False))
        return [
            title
            for title, iri in rows(catalog, "SELECT ?t ?m { ?r bm:properTitle ?t ; bm:media ?m }")
            if iri in public
        ]

    catalog.load(write("a.txt", "".join(programme(code, f"标识代码：{code}", duration=FOUR_SECONDS) for code in "AB")))
    (folder := tmp_path / "videos").mkdir()
    attach(catalog, make(folder / "A.mp4").parent, "--public")
    catalog.withhold(folder / "A.mp4")
    shutil.copy(folder / "A.mp4", folder / "B.mp4")
    assert "A.mp4 is withheld" in attach(catalog, folder, "--public").stdout
    assert public_titles() == []
    assert run(catalog, *release, folder / "A.mp4").returncode == 0
    assert public_titles() == ["A"]
