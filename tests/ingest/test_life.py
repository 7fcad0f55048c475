"""An archive's life, played by Hypothesis. Its records have no identifier, and share a few titles.

The test knows which record is which because no two are ever given one date, nor two shots one start.
"""

import copy
import datetime
import itertools
import os
import shutil
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from support import rows, stored_triples

import bianmu

TITLES = ("新闻联播", "焦点访谈", "天气预报")
MISSPELT = {"新闻联播": "新闻连播", "焦点访谈": "焦点访淡", "天气预报": "天汽预报"}
RESPELT = MISSPELT | {wrong: right for right, wrong in MISSPELT.items()}
EDITS = ("summary", "typo", "date", "sort", "insert", "delete", "cut", "describe", "uncut")
SHOWN = """SELECT ?r ?title ?mark ?text (GROUP_CONCAT(?holder) AS ?holders) ?hidden {
    ?r a bm:Resource ; bm:properTitle ?title .
    { ?r bm:broadcastDate ?mark } UNION { ?r bm:segmentOf [] ; bm:startPoint ?mark }
    OPTIONAL { ?r dcterms:abstract ?text } OPTIONAL { ?r bm:heldBy/rdfs:label ?holder }
    BIND(EXISTS { GRAPH ?internal { ?r a bm:Resource } } AS ?hidden)
} GROUP BY ?r ?title ?mark ?text ?hidden"""


@dataclass
class Record:
    who: int
    title: str
    mark: str  # a programme's date, or a shot's start
    text: str
    shots: list = field(default_factory=list)

    def lines(self):
        yield f"正题名：{self.title}\n首播日期：{self.mark}\n内容描述：{self.text}\n制式：PAL"
        yield f"创建者名称：记者{self.who}\n系列题名：系列{self.who % 2}\n参考：{TITLES[self.who % 3]}\n"
        for shot in self.shots:
            yield f"层次：镜头\n镜头名：{shot.title}\n入点：{shot.mark}\n实长：00:00:01:00\n内容描述：{shot.text}\n"


@dataclass
class File:
    path: Path
    records: list


@dataclass
class Secrets:
    """What the user has withheld, by the argument given."""

    records: dict = field(default_factory=dict)  # IRI to who
    files: dict = field(default_factory=dict)  # a file's number to all who have been in it since

    def who(self):
        return {*self.records.values(), *itertools.chain(*self.files.values())}


class Archive(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.root = Path(tempfile.mkdtemp(prefix="life-")).resolve()
        self.folder = self.root / "files"
        self.folder.mkdir()
        self.catalog = bianmu.Catalog(self.root / "catalog")
        self.numbers = itertools.count(1)
        self.files = []
        self.who_has = {}  # by mark
        self.named = {}  # by IRI, who it has always named
        self.shown = {}
        self.secrets = Secrets()
        self.before = {}  # by write, the graph and the secrets before it
        self.copied = set()  # who is, or was, in two files
        self.in_step = True  # False from an undo until the next load

    def teardown(self):
        shutil.rmtree(self.root)

    # What people do to their files

    def new_mark(self, who, is_shot):
        number = next(self.numbers)
        day = datetime.date(2001, 1, 1) + datetime.timedelta(days=number)
        mark = f"00:{number // 60:02}:{number % 60:02}:00" if is_shot else day.isoformat()
        self.who_has[mark] = who
        return mark

    def new_record(self, title, is_shot=False):
        who = next(self.numbers)
        return Record(who, title, self.new_mark(who, is_shot), f"第{next(self.numbers)}稿")

    def change(self, file, edit, chance):
        """Gives who may have to get a new IRI for it."""
        record = chance.choice(file.records)
        if edit == "summary":
            record.text = f"第{next(self.numbers)}稿"
        elif edit == "typo":
            record.title = RESPELT[record.title]
        elif edit == "date":
            record.mark = self.new_mark(record.who, is_shot=False)
        elif edit == "sort":
            chance.shuffle(file.records)
        elif edit == "insert":
            file.records.insert(chance.randrange(len(file.records) + 1), self.new_record(chance.choice(TITLES)))
        elif edit == "delete" and len(file.records) > 1:
            file.records.remove(record)
        elif edit == "cut":
            record.shots.append(self.new_record(f"镜头{next(self.numbers)}", is_shot=True))
        elif edit == "describe" and record.shots:
            chance.choice(record.shots).text = f"第{next(self.numbers)}稿"
        elif edit == "uncut" and record.shots:
            record.shots.pop(0)
        return {record.who, *(shot.who for shot in record.shots)} if edit == "date" else set()

    def save(self, file):
        file.path.write_text("规范：gyt\n\n" + "\n".join(line for r in file.records for line in r.lines()), "utf-8")

    def new_path(self):
        return self.folder / f"{next(self.numbers) * 7919 % 1000}.txt"

    # Watching a write

    def look(self):
        return {iri: said for iri, *said in rows(self.catalog, SHOWN)}

    def write(self, action, secrets_before=None):
        graph = stored_triples(self.catalog) if self.shown else None
        writes = len(self.catalog.history()) if self.shown else 0
        summary = action()
        assert summary.failures == []
        was, now = self.shown, self.look()
        kept = was.keys() & now.keys()
        changed = sum(was[iri] != now[iri] for iri in kept)
        true_counts = (len(now.keys() - kept), changed, len(was.keys() - kept), len(kept) - changed)
        assert (summary.added, summary.changed, summary.removed, summary.unchanged) == true_counts
        self.shown = now
        if len(history := self.catalog.history()) > writes:
            self.before[history[-1]["write"]] = graph, secrets_before or copy.deepcopy(self.secrets)
        return summary

    def iris(self):
        """By who, for those with just one."""
        who = [self.who_has[mark] for _, mark, *_ in self.shown.values()]
        return {one: iri for one, iri in zip(who, self.shown, strict=True) if who.count(one) == 1}

    def load(self, may_lose_iri=(), **options):
        before = self.iris()
        secrets = copy.deepcopy(self.secrets)
        for number, who in self.secrets.files.items():
            who.update(record.who for record in self.files[number].records if record.who not in self.copied)
        self.write(lambda: self.catalog.load(self.folder, prune=True, **options), secrets)
        in_files = {one.who for file in self.files for record in file.records for one in (record, *record.shots)}
        assert {self.who_has[mark] for _, mark, *_ in self.shown.values()} == in_files or self.copied
        if self.in_step:
            staying = (before.keys() & in_files) - set(may_lose_iri) - self.copied
            assert {who: self.iris().get(who) for who in staying} == {who: before[who] for who in staying}
        self.in_step = True

    @initialize(titles=st.lists(st.lists(st.sampled_from(TITLES), min_size=3, max_size=5), min_size=1, max_size=2))
    def first_load(self, titles):
        for of_file in titles:
            self.files.append(File(self.new_path(), [self.new_record(title) for title in of_file]))
            self.save(self.files[-1])
        self.load(holder="甲台")

    @rule(edits=st.lists(st.sampled_from(EDITS), min_size=1, max_size=4), chance=st.randoms(use_true_random=True))
    def edit(self, edits, chance):
        file = chance.choice(self.files)
        doubtful = set().union(*(self.change(file, edit, chance) for edit in edits))
        if "typo" in edits and "summary" in edits:  # with both changed, too little may be left to go by
            doubtful = {one.who for record in file.records for one in (record, *record.shots)}
        self.save(file)
        self.load(doubtful)

    @precondition(lambda self: self.in_step)
    @rule(edit=st.sampled_from(["nothing", *EDITS]), chance=st.randoms(use_true_random=True))
    def rename(self, edit, chance):
        file = chance.choice(self.files)
        file.path.unlink()
        file.path = self.new_path()
        if len(file.records) < 2 and edit == "date":
            edit = "nothing"  # or nothing at all would show that it is the same file
        doubtful = self.change(file, edit, chance)
        self.save(file)
        self.load(doubtful)

    @precondition(lambda self: self.in_step)
    @rule(edit=st.sampled_from(["nothing", "summary", "typo", "delete"]), chance=st.randoms(use_true_random=True))
    def move_folder(self, edit, chance):
        self.folder = self.folder.rename(self.root / f"files-{next(self.numbers)}")
        for file in self.files:
            file.path = self.folder / file.path.name
        self.change(file := chance.choice(self.files), edit, chance)
        self.save(file)
        self.load()

    @precondition(lambda self: len(self.files) < 4)
    @rule(edit=st.sampled_from(["nothing", *EDITS[:2], *EDITS[3:]]), chance=st.randoms(use_true_random=True))
    def copy_file(self, edit, chance):
        twin = File(self.new_path(), copy.deepcopy(chance.choice(self.files).records))
        self.copied.update(one.who for record in twin.records for one in (record, *record.shots))
        self.change(twin, edit, chance)
        self.files.append(twin)
        self.save(twin)
        self.load()

    @rule(chance=st.randoms(use_true_random=True))
    def withhold_record(self, chance):
        if iris := self.iris():
            who = chance.choice(sorted(iris))
            self.write(lambda: self.catalog.withhold(iris[who]))
            if self.in_step:
                self.secrets.records[iris[who]] = who

    @precondition(lambda self: self.in_step)
    @rule(chance=st.randoms(use_true_random=True))
    def withhold_or_lift_file(self, chance):
        number = chance.randrange(len(self.files))
        file = self.files[number]
        self.write(lambda: self.catalog.withhold(file.path, lift=number in self.secrets.files))
        if self.secrets.files.pop(number, None) is None:
            self.secrets.files[number] = {record.who for record in file.records} & self.iris().keys()

    @precondition(lambda self: self.secrets.records and not self.secrets.files and not self.copied)
    @rule()
    def lift_record(self):
        iri = min(self.secrets.records, key=len)  # a programme before its shots
        if not any(iri.startswith(other + "/") for other in self.shown if self.shown[other][-1] == "true"):
            self.write(lambda: self.catalog.withhold(iri, lift=True))
            del self.secrets.records[iri]

    @precondition(lambda self: len(self.standing()) > 1)
    @rule()
    def undo(self):
        last = self.standing()[-1]
        already = {write["write"] for write in self.catalog.history() if write["undone"]}
        self.write(self.catalog.undo)
        (taken_back,) = {write["write"] for write in self.catalog.history() if write["undone"]} - already
        assert taken_back >= last  # a later one may have moved a file, and changed no record
        graph, self.secrets = copy.deepcopy(self.before[taken_back])
        assert stored_triples(self.catalog) == graph
        self.in_step = False

    def standing(self):
        """The writes that changed some record, and have not been taken back."""
        history = self.catalog.history() if self.shown else []
        standing = [write for write in history if not write["undone"] and write["action"] != "undo"]
        return [write["write"] for write in standing if write["added"] + write["changed"] + write["removed"]]

    @rule()
    def rebuild(self):
        self.write(self.catalog.rebuild)

    @invariant()
    def no_iri_names_another_record(self):
        for iri, (_, mark, *_) in self.shown.items():
            assert self.named.setdefault(iri, self.who_has[mark]) == self.who_has[mark], iri

    @invariant()
    def nothing_withheld_is_public(self):
        public = "\n".join(stored_triples(self.catalog, internal=False))
        secret = self.secrets.who()
        assert [mark for mark, who in self.who_has.items() if who in secret and f'"{mark}"' in public] == []
        assert [who for who in secret if f'"记者{who}"' in public] == []
        hidden = {iri for iri, said in self.shown.items() if said[-1] == "true"}
        assert [iri for iri in hidden if f"<{iri}>" in public or f"<{iri}/" in public] == []
        assert {hit.iri for hit in self.catalog.search("", limit=1000)} == self.shown.keys() - hidden

    @invariant()
    def the_graph_equals_a_rebuilt_one(self):
        rebuilt = bianmu.Catalog(self.root / f"rebuilt-{next(self.numbers)}")
        rebuilt._folder.mkdir()
        shutil.copy(self.catalog._folder / "catalog.sqlite", rebuilt._folder)
        rebuilt.rebuild()
        assert stored_triples(self.catalog) == stored_triples(rebuilt)
        assert self.catalog.status().records == rebuilt.status().records
        assert self.catalog.search("新闻") == rebuilt.search("新闻")
        shutil.rmtree(rebuilt._folder)


TestArchive = pytest.mark.long(Archive.TestCase)
TestArchive.settings = settings(
    max_examples=int(os.environ.get("BIANMU_LIVES", "8")),
    stateful_step_count=14,
    suppress_health_check=list(HealthCheck),
    phases=[Phase.generate],
)
