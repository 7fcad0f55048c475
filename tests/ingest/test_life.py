"""An archive's life, played by Hypothesis. No secret is ever public, and no IRI passes to another record."""

import copy
import csv
import os
import random
import re
import shutil
import tempfile
from pathlib import Path

import pytest
from footage import make
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule
from ingest.archive import BULLETINS, EDITS, MAPPING, NUMBERED, PHONE, SURE, Archive, File
from reviewing import asked, fill, review
from support import cli, column, programme, rows, stored_triples

import bianmu

SHOWN = """SELECT ?r ?title ?mark ?text ?hidden {
    ?r a bm:Resource ; bm:properTitle ?title ; dcterms:abstract ?text .
    { ?r bm:broadcastDate ?mark } UNION { ?r bm:segmentOf [] ; bm:startPoint ?mark }
    BIND(EXISTS { GRAPH ?internal { ?r a bm:Resource } } AS ?hidden)
}"""
BASE = "http://localhost:8000/"
CHANCE = st.randoms(use_true_random=True)


class Life(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.root = Path(tempfile.mkdtemp(prefix="life-")).resolve()
        self.archive = Archive(self.root / "files")
        self.catalog = bianmu.Catalog(self.root / "catalog")
        self.named = {}  # by IRI, who it has always named
        self.shown = {}  # by IRI, its title, date or start, and description
        self.hidden = set()
        self.withheld = set()  # who the user has withheld by IRI
        self.secret_video = None

    def teardown(self):
        try:
            if self.shown:
                self.check_equals_a_rebuilt_one()
        finally:
            shutil.rmtree(self.root)

    # What must hold after every write

    def who(self, iri):
        return self.archive.who_says[self.shown[iri]]

    def secrets(self):
        in_files = [file.withheld for file in self.archive.files if file.withheld]
        secrets = self.withheld.union(*in_files)
        records = [record for file in self.archive.files for record in file.records]
        return secrets | {shot.who for record in records if record.who in secrets for shot in record.shots}

    def write(self, action):
        summary = action()
        assert not getattr(summary, "failures", None)
        found = rows(self.catalog, SHOWN)
        self.shown = {iri: tuple(said) for iri, *said, _ in found}
        self.hidden = {iri for iri, *_, hidden in found if hidden == "true"}
        for iri in self.shown:
            assert self.named.setdefault(iri, self.who(iri)) == self.who(iri), f"{iri} has passed to another record"
        public = "\n".join(stored_triples(self.catalog, internal=False))
        assert PHONE not in public and (self.secret_video or PHONE) not in public
        assert [who for who in self.secrets() if f"暗号{who}号" in public] == []
        assert [iri for iri in self.hidden if f"<{iri}>" in public or f"<{iri}/" in public] == []
        found_by_search = {hit.iri for hit in self.catalog.search("", limit=1000)}
        assert found_by_search & self.shown.keys() == self.shown.keys() - self.hidden
        return summary

    def check_equals_a_rebuilt_one(self):
        rebuilt = bianmu.Catalog(self.root / "rebuilt")
        rebuilt._folder.mkdir()
        shutil.copy(self.catalog._folder / "catalog.sqlite", rebuilt._folder)
        rebuilt.rebuild()
        assert stored_triples(self.catalog) == stored_triples(rebuilt)
        assert self.catalog.status().records == rebuilt.status().records
        assert self.catalog.search("新闻") == rebuilt.search("新闻")

    def load(self, in_doubt=(), **options):
        """Load the folder. Only those `in_doubt` may lose their IRIs, and those that keep them stay public."""
        self.archive.save()
        before, was_hidden = dict(self.shown), self.hidden
        summary = self.write(lambda: self.catalog.load(self.archive.folder, prune=True, **options))
        assert {self.who(iri) for iri in self.shown} == self.archive.everyone()
        kept = before.keys() & self.shown.keys()
        assert (summary.added, summary.removed) == (len(self.shown.keys() - kept), len(before.keys() - kept))
        may_lose = {record.who for record in in_doubt if not record.iri}
        staying = {self.named[iri] for iri in before} & self.archive.everyone()
        assert staying - may_lose <= {self.named[iri] for iri in kept}
        assert {self.who(iri) for iri in (self.hidden - was_hidden) & kept} <= self.secrets()
        return summary

    def let_out(self, notices):
        """Do as the load says: withhold the secret ones among those held back, and let the rest out."""
        for command in re.findall(r"withhold --lift (write/\d+)", " ".join(notices)):
            secret = [iri for iri in self.shown if self.who(iri) in self.secrets()]
            if secret:
                assert cli("withhold", *secret, "-c", self.catalog._folder).returncode == 0
            if any(self.who(iri) not in self.secrets() for iri in self.hidden):
                self.write(lambda command=command: self.catalog.withhold(command, lift=True))
        only_alike = re.findall(r"To publish it: withhold --lift (resource/\S+)", " ".join(notices))
        for iri in (BASE + path for path in only_alike):
            if iri in self.hidden and self.who(iri) not in self.secrets():
                self.write(lambda iri=iri: self.catalog.withhold(iri, lift=True))
        assert {self.who(iri) for iri in self.hidden} <= self.secrets()

    def answer_truly(self):
        path = review(self.catalog, self.root / f"review-{len(self.catalog.history())}.xlsx", "--lang", "en")
        restored = set()
        for question in asked(path, "records"):
            old, new = BASE + question["Earlier IRI"], BASE + question["New IRI"]
            is_same = self.named[old] == self.named[new]
            fill(path, "records", question["New IRI"], {"Answer": "same" if is_same else "different"})
            restored |= {old} if is_same else set()
        if restored:
            self.write(lambda: self.catalog.load(path))
            assert restored <= self.shown.keys()

    # What people do

    @initialize(is_numbered=st.booleans())
    def first_load(self, is_numbered):
        for options, mapping in (({"is_numbered": is_numbered}, NUMBERED if is_numbered else MAPPING), ({}, MAPPING)):
            file = self.archive.add_file([None, BULLETINS[0], None, *BULLETINS], **options)
            self.archive.save()
            (self.root / "mapping.toml").write_text(mapping, "utf-8")
            self.write(
                lambda file=file: self.catalog.load(file.path, mapping=self.root / "mapping.toml", holder="甲台")
            )
        first, second = self.archive.files
        for record in (first.records[2], second.records[1], second.records[0].shots[0]):
            self.withhold(record.who)

    def change(self, edit, chance, file=None):
        """Edit a file, and a withheld record in it as often as not."""
        file = file or chance.choice(self.archive.files)
        secret = [record for record in file.records if record.who in self.secrets()]
        record = chance.choice(secret if secret and chance.random() < 0.5 else file.records)
        return record, getattr(self.archive, edit)(file, record, chance)

    @rule(edit=st.sampled_from(EDITS), chance=CHANCE, answers=st.booleans())
    def edit(self, edit, chance, answers, file=None):
        record, in_doubt = self.change(edit, chance, file)
        self.let_out(self.load(in_doubt).notices)
        if edit == "rewrite_summary":  # whatever a backup says
            assert (record.title, record.mark, record.text) in self.shown.values()
        if answers and in_doubt:
            self.answer_truly()

    @rule(edit=st.sampled_from(EDITS), chance=CHANCE)
    def edit_and_undo(self, edit, chance):
        graph, files = stored_triples(self.catalog), copy.deepcopy(self.archive.files)
        _, in_doubt = self.change(edit, chance)
        summary = self.load(in_doubt)
        if summary.added or summary.changed or summary.removed:
            self.archive.files = files
            self.write(self.catalog.undo)
            assert stored_triples(self.catalog) == graph
            self.load()

    @rule(edit=st.sampled_from(SURE), chance=CHANCE)
    def rename(self, edit, chance):
        file = chance.choice(self.archive.files)
        file.path.unlink()
        file.path = self.archive.new_path()
        self.edit(edit, chance, answers=False, file=file)

    @rule(edit=st.sampled_from(SURE), chance=CHANCE)
    def move_folder(self, edit, chance):
        self.archive.folder = self.archive.folder.rename(self.root / f"files-{self.archive.new_text()}")
        for file in self.archive.files:
            file.path = self.archive.folder / file.path.name
        self.edit(edit, chance, answers=False)

    @precondition(lambda self: len(self.archive.files) < 4)
    @rule(chance=CHANCE)
    def back_up_and_edit(self, chance):
        file = chance.choice(self.archive.files)
        self.archive.add_copy(file)
        self.edit("rewrite_summary", chance, answers=False, file=file)

    @rule(edit=st.sampled_from(SURE), chance=CHANCE)
    def load_a_new_version_and_remove_the_old(self, edit, chance):
        old = chance.choice(self.archive.files)
        before = set(self.shown)
        new = self.archive.add_copy(old)
        self.change(edit, chance, new)
        notices = self.load().notices
        self.archive.files.remove(old)
        self.write(lambda: self.catalog.remove(old.path))
        staying = {self.named[iri] for iri in before} & self.archive.everyone()
        assert staying <= {self.named[iri] for iri in before & self.shown.keys()}
        old.path.unlink()
        self.let_out(notices)

    @precondition(lambda self: len(self.archive.files) < 4)
    @rule(lacks=st.sampled_from(["参考", "系列题名"]), header=st.sampled_from(["关键词", "主题人物"]))
    def begin_next_years_sheet(self, lacks, header):
        self.archive.add_file([None, None, *BULLETINS], lacks=lacks, phone_header=header)
        self.let_out(self.load(holder="甲台").notices)

    @rule(chance=CHANCE)
    def put_iris_in_a_sheet(self, chance):
        file = chance.choice(self.archive.files)
        assert cli("iris", file.path, "-o", file.path, "-c", self.catalog._folder).returncode == 0
        with file.path.open(encoding="utf-8", newline="") as stream:
            written = [row["记录号"] for row in csv.DictReader(stream)]
        for member, iri in zip((member for record in file.records for member in record.family), written, strict=True):
            assert self.named[iri] == member.who
            member.iri = iri
        assert self.load().changed == 0

    def withhold(self, who):
        for iri in [iri for iri in self.shown if self.who(iri) == who]:
            self.write(lambda iri=iri: self.catalog.withhold(iri))
        self.withheld.add(who)

    @rule(chance=CHANCE)
    def withhold_record(self, chance):
        self.withhold(chance.choice(sorted(self.archive.everyone())))

    @precondition(lambda self: len(self.archive.files) == 2)
    @rule(edit=st.sampled_from(SURE), chance=CHANCE)
    def withhold_a_file_for_a_while(self, edit, chance):
        file = chance.choice(self.archive.files)
        self.write(lambda: self.catalog.withhold(file.path))
        file.withheld = set()
        self.archive.save()
        self.change(edit, chance, file)
        notices = self.load().notices
        file.withheld = None
        self.write(lambda: self.catalog.withhold(file.path, lift=True))
        self.let_out(notices)

    @rule()
    def unplug_a_disk_and_load_anothers_list(self):
        records = [self.archive.new_record() for _ in range(6)]
        for number, record in enumerate(records):
            record.number = number
        self.archive.note(records)
        ours, theirs = (
            File(self.root / "disk" / "目录.csv", records[:5]),
            File(self.root / "usb" / "目录.csv", records[4:]),
        )
        (self.root / "mapping.toml").write_text(MAPPING, "utf-8")
        ours.save()
        self.write(lambda: self.catalog.load(ours.path, mapping=self.root / "mapping.toml"))
        shutil.rmtree(ours.path.parent)
        theirs.save()
        self.write(lambda: self.catalog.load(theirs.path, mapping=self.root / "mapping.toml"))
        assert {record.who for record in records} <= {self.who(iri) for iri in self.shown}
        assert cli("remove", ours.path, theirs.path, "-c", self.catalog._folder).returncode == 0
        self.write(self.catalog.status)

    @precondition(lambda self: self.secret_video is None)
    @rule()
    def withhold_a_video_and_attach_its_folder_again(self):
        (tapes := self.root / "tapes.txt").write_text(programme("磁带", "标识代码：T"), "utf-8")
        self.write(lambda: self.catalog.load(tapes))
        (folder := self.root / "videos").mkdir()
        where = ("-c", self.catalog._folder)
        assert cli("attach", make(folder / "T.mp4").parent, "--public", "--jobs", "1", *where).returncode == 0
        (video,) = column(self.catalog, "SELECT ?m { <resource/T> bm:media ?m }")
        assert any(video in triple for triple in stored_triples(self.catalog, internal=False))
        self.secret_video = video
        self.write(lambda: self.catalog.withhold(folder / "T.mp4"))
        assert cli("attach", folder, "--public", "--jobs", "1", *where).returncode == 0
        self.write(self.catalog.status)


@pytest.mark.long
def test_a_scripted_life():
    """Every kind of step once, whatever Hypothesis happens to draw."""
    life, chance = Life(), random.Random(1)
    try:
        life.first_load(is_numbered=True)
        numbered, plain = life.archive.files
        life.edit("renumber", chance, answers=False, file=numbered)
        for edit in EDITS:
            life.edit(edit, chance, answers=edit == "correct_years", file=plain)
        life.withhold_a_file_for_a_while("insert", chance)
        life.back_up_and_edit(chance)
        life.load_a_new_version_and_remove_the_old("rewrite_summary", chance)
        life.begin_next_years_sheet("参考", "主题人物")
        life.put_iris_in_a_sheet(chance)
        life.edit_and_undo("add_subtitles", chance)
        life.rename("delete", chance)
        life.move_folder("delete", chance)
        life.unplug_a_disk_and_load_anothers_list()
        life.withhold_a_video_and_attach_its_folder_again()
    finally:
        life.teardown()


TestLife = pytest.mark.long(Life.TestCase)
TestLife.settings = settings(
    max_examples=int(os.environ.get("BIANMU_LIVES", "3")),
    stateful_step_count=12,
    suppress_health_check=list(HealthCheck),
    phases=[Phase.generate],
)
