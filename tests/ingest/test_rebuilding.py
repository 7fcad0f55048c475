"""Whatever has happened to a catalogue, it equals a rebuilt one."""

import sqlite3
from contextlib import closing

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyroaring import BitMap
from support import item, programme, rows, shot, stored_triples

import bianmu

TITLES = "甲乙丙丁"


def _record(chance):
    title, other = chance.choice(TITLES), chance.choice(TITLES)
    if chance.random() < 0.25:
        return item(
            title, *chance.sample([f"包含：{other}", "标识符：A", "主题：J951.1\n编码体系修饰词：CLC"], 1), level="集合"
        )
    if chance.random() < 0.15:
        return (
            f"规范：gxgc\n正题名：{title}\n库房编号：{other}\n标识代码：A\n责任者名称：{other}\n验收方式：{other}\n\n"
        )
    lines = [
        f"参考：{other}",
        f"被参考：{other}",
        f"部分为：{other}",
        f"系列题名：{other}",
        f"标识代码：{chance.choice('AB')}",
        f"关键词：{other}",
    ]
    lines += [f"记录号：urn:x:{other}", f"分类法：广播电视节目资料分类法\n分类号：K12{chance.randint(10, 12)}"]
    shots = (shot(chance.choice(TITLES), f"00:0{chance.randint(1, 2)}:00:00") for _ in range(chance.randrange(3)))
    return programme(title, *chance.sample(lines, chance.randrange(4))) + "".join(shots)


FACETS = "SELECT name, value, members FROM facet"


def _state(catalog):
    with closing(sqlite3.connect(catalog._folder / "catalog.sqlite")) as db:
        index = db.execute("SELECT rowid, * FROM search ORDER BY rowid").fetchall()
        facets = {(name, value): list(BitMap.deserialize(members)) for name, value, members in db.execute(FACETS)}
    status = catalog.status()
    findings = [finding for finding in catalog.validate().findings if finding.severity != "info"]
    return (
        stored_triples(catalog),
        index,
        facets,
        [catalog.search(title) for title in TITLES],
        status.records,
        status.links_made,
        findings,
    )


@pytest.mark.long
@settings(max_examples=6)
@given(chance=st.randoms(use_true_random=True))
def test_any_series_of_loads_edits_and_removals_equals_a_rebuild(tmp_path_factory, chance):
    folder = tmp_path_factory.mktemp("history")
    catalog, files, held = bianmu.Catalog(folder / "catalog"), {}, set()

    def write(name, text):
        (folder / name).write_text(text, "utf-8")
        return folder / name

    for step in range(18):
        action = chance.random() if held else 0
        if action < 0.7:
            names = chance.sample("abc", chance.randint(1, 2))
            for name in names:
                kept = [record for record in files.get(name, ()) if chance.random() < 0.7]
                files[name] = kept + [_record(chance) for _ in range(chance.randint(0 if kept else 1, 2))]
                chance.shuffle(files[name])
            catalog.load(
                [write(f"{name}.txt", "".join(files[name])) for name in names], holder=chance.choice([None, "某馆"])
            )
        elif action < 0.85:
            catalog.remove(chance.choice(sorted(held)))
        else:
            catalog.remove(chance.choice(sorted(rows(catalog, "SELECT ?r { ?r a bm:Resource }")))[0])
        with closing(sqlite3.connect(catalog._folder / "catalog.sqlite")) as db:
            held = {path for (path,) in db.execute("SELECT path FROM source WHERE turn IS NOT NULL")}
        if step % 3 == 2:
            before = _state(catalog)
            catalog.rebuild()
            assert _state(catalog) == before, step
