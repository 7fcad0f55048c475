import shutil
import time

import lxml.etree
import pytest
from harvesting import age, changes, harvest
from reviewing import fill, review
from support import cli, item, programme, serving, shot
from web.clients import HERE, client_of

from bianmu.ingest.indexes import datestamps
from bianmu.store import database, history

RECORD = HERE + "resource/"


@pytest.fixture
def site(catalog, write):
    classed = programme("新闻", "标识代码：N", "分类法：广播电视节目资料分类法", "分类号：Z9999")
    catalog.load(
        [write("a.txt", item("丛书", "标识符：A", "创建者：李俊") + item("无关", "标识符：X")), write("n.txt", classed)]
    )
    age(catalog)
    with client_of(catalog) as client:
        yield client


def slugs(found):
    return sorted(iri.removeprefix(RECORD) for iri in found)


def test_a_part_that_comes_or_goes_moves_the_datestamp_of_what_it_names(site, catalog, write):
    catalog.load(part := write("b.txt", item("第一册", "标识符：B", "包含于：丛书")))
    assert slugs(changes(site)) == ["A", "B"] and ("relation", RECORD + "B") in changes(site)[RECORD + "A"]
    age(catalog)
    catalog.withhold(part)
    assert slugs(changes(site)) == ["A", "B"] and "relation" not in dict(changes(site)[RECORD + "A"])


def test_a_new_shot_moves_its_programmes(site, catalog, write, tmp_path):
    catalog.load(write("n.txt", (tmp_path / "n.txt").read_text("utf-8") + shot("空镜")))
    assert slugs(changes(site)) == ["N", "N/shot-60000"]


def test_a_rebuild_moves_only_those_that_it_changes(site, catalog):
    catalog.rebuild()
    assert changes(site) == {}
    (catalog._folder / "table.csv").write_text("Z9999,试验类\n", "utf-8")
    (catalog._folder / "bianmu.toml").write_text('gyz199_table = "table.csv"', "utf-8")
    catalog.rebuild()
    assert slugs(changes(site)) == ["N"] and ("subject", "试验类") in changes(site)[RECORD + "N"]


def test_a_decision_moves_only_those_that_it_changes(site, catalog, tmp_path):
    catalog.load(fill(review(catalog, tmp_path / "r.xlsx"), "authorities", "李俊", {"Preferred form": "李峻"}))
    assert slugs(changes(site)) == ["A"] and ("creator", "李峻") in changes(site)[RECORD + "A"]


def test_all_move_when_a_release_serves_them_otherwise_or_the_old_graph_is_lost(site, catalog, tmp_path, monkeypatch):
    for graph in catalog._folder.glob("graph-*"):
        shutil.rmtree(graph)
    catalog.rebuild()
    assert slugs(changes(site)) == ["A", "N", "X"]
    age(catalog)
    monkeypatch.setattr(datestamps, "_view_digest", lambda: "another")
    catalog.load(tmp_path / "a.txt")
    assert slugs(changes(site)) == ["A", "N", "X"]


def test_after_a_new_base_the_old_identifiers_are_deleted_for_good(site, catalog, write):
    catalog.load(write("many.txt", "".join(item(f"第{n}部", f"标识符：V{n}") for n in range(120))))
    before = harvest(site)
    age(catalog)
    catalog.rebuild(base="http://new.example/")
    catalog.load(write("later.txt", item("后来", "标识符：L")))
    found = changes(site)
    assert {iri for iri, values in found.items() if values is None} == before.keys()
    assert len(found) == 2 * len(before) + 1
    assert harvest(site, "GetRecord", identifier=RECORD + "A") == {RECORD + "A": None}
    assert "idDoesNotExist" in site.get(f"oai?verb=GetRecord&metadataPrefix=oai_dc&identifier={RECORD}L").text
    assert set(harvest(site, "ListIdentifiers", set="gyt")) == {RECORD + "N", "http://new.example/resource/N"}
    age(catalog)
    catalog.rebuild(base=HERE)
    assert {iri for iri, values in changes(site).items() if values} == {*before, RECORD + "L"}


@pytest.mark.slow
@pytest.mark.parametrize("is_killed_after_commit", [False, True])
def test_a_harvester_that_polls_during_a_slow_commit_gets_that_load_next_time(
    site, catalog, write, monkeypatch, is_killed_after_commit
):
    commit = database.commit
    polled = []

    def slow_commit(db):
        time.sleep(1.1)
        assert changes(site) == {}
        polled.append(lxml.etree.fromstring(site.get("oai?verb=Identify").content).findtext("{*}responseDate"))
        commit(db)

    monkeypatch.setattr(database, "commit", slow_commit)
    if is_killed_after_commit:
        monkeypatch.setattr(history, "settle", lambda db: None)
    catalog.load(write("b.txt", item("乙", "标识符：B")))
    assert slugs(harvest(site, **{"from": polled[0]})) == ["B"]


@pytest.mark.long
@pytest.mark.parametrize(("settings", "is_warned"), [("", True), ('contact = "a@example.org"', False)])
def test_serve_warns_when_there_is_no_contact(site, catalog, tmp_path, settings, is_warned):
    (catalog._folder / "bianmu.toml").write_text(settings, "utf-8")
    with serving(catalog._folder) as address:
        assert cli("query", "ASK {}", "--endpoint", address + "sparql").stdout == "true\n"
    (log,) = tmp_path.glob("catalog-*.log")
    assert ("Set contact in" in log.read_text("utf-8")) == is_warned
