"""Whatever is done to two catalogues, their harvester's copies and their graphs in two real stores stay right."""

import os
import re
import subprocess
import tempfile
from contextlib import ExitStack, suppress
from itertools import count
from pathlib import Path

import pytest
import stores
from harvesting import age, changes, harvest
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test
from stores import OWNER, exported
from support import COMMAND, cli, item, programme, shot
from web.clients import client_of

import bianmu

pytestmark = pytest.mark.long
FOREIGN = "<urn:a> <urn:b> <urn:c>"
FILES = ("series", "film", "copy", "shots")
# A push that is killed just after its nth change to a graph.
KILLED = """import os, signal, sys
from bianmu.cli import main
from bianmu.query.stores.connection import Connection
left = int(os.environ["REQUESTS"])
def counted(send):
    def sending(self, url, *arguments, **options):
        global left
        send(self, url, *arguments, **options)
        left -= "/resource/" in str(arguments)
        if not left:
            os.kill(os.getpid(), signal.SIGKILL)
    return sending
Connection.update, Connection.add_to_graph = counted(Connection.update), counted(Connection.add_to_graph)
main()
"""


def text_of(name, edition):
    """Files that name each other, with every datatype, and an awkward text."""
    if name == "series":
        said = [
            "标识代码：P",
            f"首播日期：{2000 + edition}-01",
            "系列题名：大系",
            f"空间范围：{['绵阳', '法国', '汶川'][edition]}",
        ]
        said += [f"分类法：广播电视节目资料分类法\n分类号：Z999{edition}", f"视频数据码率：{edition + 1}.5"]
        shots = "".join(shot(f"镜头{n}", f"00:0{n}:00:01", "00:00:10:00", "现场同期声：有") for n in range(edition))
        return programme("晚间新闻", *said) + shots
    if name == "shots":
        return "规范：gyt\n" + shot("散镜头", f"00:1{edition}:00:00", "00:00:01:00", "组成部分：晚间新闻")
    lines = [
        f"标识符：{name}",
        f"发布日期：{['1984', '1985-02-03', '约1990'][edition]}",
        f'摘要：第{edition}稿 "\\u0041" 𠮷',
    ]
    return item("雷雨", *lines, f"创建者：作者{edition}", f"参照：{['晚间新闻', 'film', '没有'][edition]}")


@pytest.fixture(scope="module")
def real_stores(tmp_path_factory):
    with (
        stores.oxigraph(tmp_path_factory.mktemp("oxigraph")) as oxigraph,
        stores.virtuoso(tmp_path_factory.mktemp("virtuoso")) as virtuoso,
    ):
        yield oxigraph, virtuoso


class Archive:
    """A catalogue, with its harvester's copy and the graph that it has in each store."""

    def __init__(self, folder, base, stack):
        self.folder = folder
        self.catalog = bianmu.Catalog(folder / "catalog")
        folder.mkdir()
        self.catalog.load([self.save(name, 1) for name in FILES], base=base)
        self.client = stack.enter_context(client_of(self.catalog))
        self.copy = {}
        self.graphs = {}

    def save(self, name, edition):
        (self.folder / f"{name}.txt").write_text(text_of(name, edition), "utf-8")
        return self.folder / f"{name}.txt"

    def push(self, store):
        done = cli("push", "-c", self.catalog._folder, store.update_url, env=OWNER)
        assert done.returncode == 0, done.stderr
        named = re.search("triples in <(.*)>", done.stdout)
        assert self.graphs.setdefault(store, named and named[1]) == (named and named[1])
        return done.stdout


class Copies(RuleBasedStateMachine):
    numbers = count()

    def __init__(self, real_stores):
        super().__init__()
        self.stores = real_stores
        self.stack = ExitStack()
        self.root = Path(self.stack.enter_context(tempfile.TemporaryDirectory())).resolve()
        self.stores[0].update("CLEAR ALL")
        self.ours, self.theirs = (Archive(self.root / name, self.new_base(), self.stack) for name in "ab")
        for store in self.stores:
            self.ours.push(store)
            self.theirs.push(store)
            graph = self.ours.graphs[store]
            store.update(
                f"INSERT DATA {{ GRAPH <{graph}> {{ {FOREIGN} }} }}" if graph else f"INSERT DATA {{ {FOREIGN} }}"
            )
        self.may_send_everything = True

    def teardown(self):
        try:
            for store in self.stores:
                assert store.graph(self.theirs.graphs[store]) == exported(self.theirs.catalog)
        finally:
            self.stack.close()

    def new_base(self):
        return f"http://archive{next(self.numbers)}.example/"

    @rule(name=st.sampled_from(FILES), edition=st.integers(0, 2))
    def edit(self, name, edition):
        self.ours.catalog.load(self.ours.save(name, edition))

    @rule(name=st.sampled_from(FILES))
    def remove(self, name):
        with suppress(bianmu.CatalogError):  # it has been removed already
            self.ours.catalog.remove(self.ours.folder / f"{name}.txt")

    @rule(name=st.sampled_from(FILES), lift=st.booleans())
    def withhold(self, name, lift):
        self.ours.catalog.withhold(self.ours.folder / f"{name}.txt", lift=lift)

    @rule()
    def undo(self):
        writes = [write for write in self.ours.catalog.history() if write["action"] == "rebuild"]
        with suppress(bianmu.CatalogError):  # there is nothing to take back
            self.ours.catalog.undo()
        self.may_send_everything |= bool(writes)  # it may have brought the old base back

    @rule(how=st.sampled_from(["as it is", "with class names", "with a new base"]))
    def rebuild(self, how):
        folder = self.ours.catalog._folder
        if how == "with class names":
            (folder / "table.csv").write_text(f"Z9991,类{next(self.numbers)}\n", "utf-8")
            (folder / "bianmu.toml").write_text('gyz199_table = "table.csv"', "utf-8")
        self.ours.catalog.rebuild(base=self.new_base() if how == "with a new base" else None)
        self.may_send_everything |= how == "with a new base"

    @rule(requests=st.integers(1, 2))
    def kill_a_push_and_edit_again(self, requests):
        self.ours.catalog.load(self.ours.folder / "film.txt", holder=f"馆{next(self.numbers)}")
        self.ours.catalog.load(self.ours.save("series", 2))
        for store in self.stores:
            arguments = ["push", "-c", self.ours.catalog._folder, store.update_url]
            subprocess.run([COMMAND[0], "-c", KILLED, *arguments], env=os.environ | OWNER | {"REQUESTS": str(requests)})
        self.ours.catalog.load(self.ours.save("series", 0))
        self.may_send_everything = True

    @invariant()
    def the_copies_are_right(self):
        ours = self.ours
        ours.copy |= changes(ours.client)
        age(ours.catalog)
        assert ours.copy == harvest(ours.client)
        for store in self.stores:
            said = ours.push(store)
            assert self.may_send_everything or "Sent the changes" in said
            assert store.graph(ours.graphs[store]) == exported(ours.catalog) | {FOREIGN}
        self.may_send_everything = False


def test_a_scripted_life(real_stores):
    """Every kind of step once, whatever Hypothesis happens to draw."""
    life = Copies(real_stores)
    steps = [
        lambda: life.edit("series", 2),
        lambda: life.edit("film", 0),
        lambda: life.withhold("series", lift=False),
        life.undo,
        lambda: life.remove("film"),
        lambda: life.rebuild("with class names"),
        lambda: life.kill_a_push_and_edit_again(2),
        lambda: life.rebuild("with a new base"),
    ]
    try:
        life.the_copies_are_right()
        for step in steps:
            step()
            life.the_copies_are_right()
    finally:
        life.teardown()


def test_any_life(real_stores):
    chosen = settings(
        max_examples=2, stateful_step_count=4, phases=[Phase.generate], suppress_health_check=list(HealthCheck)
    )
    run_state_machine_as_test(lambda: Copies(real_stores), settings=chosen)


def test_a_first_push_that_is_killed_can_be_run_again(real_stores, catalog, write):
    catalog.load(write("film.txt", text_of("film", 1)))
    for store in real_stores:
        arguments = ["push", "-c", catalog._folder, store.update_url, "--graph", "urn:killed"]
        killed = subprocess.run([COMMAND[0], "-c", KILLED, *arguments], env=os.environ | OWNER | {"REQUESTS": "1"})
        assert killed.returncode == -9
        assert "never ended" in cli(*arguments, env=OWNER).stdout
        assert store.graph("urn:killed") == exported(catalog)
