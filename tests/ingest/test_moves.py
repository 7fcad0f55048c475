"""Files that are renamed, moved, copied, deleted or left as they are, and what a source remembers."""

import shutil

import pytest
from support import cli, column, counts, iris, item, programme, sheet, stored_triples

import bianmu
from bianmu.ingest.derive import records

pytestmark = pytest.mark.slow
HEADER = "id,题名,摘要"
ROWS = ["007,甲,一", "008,乙,二", "009,丙,三"]
MAPPING = 'profile = "nlc-video"\n[columns]\n"片名" = "题名"\n"摘要" = ""\n'


def slugs(catalog):
    return {title: iri.partition("resource/")[2] for title, iri in iris(catalog).items()}


def holders(catalog):
    return sorted(set(column(catalog, "SELECT ?h { ?r bm:heldBy/rdfs:label ?h }")))


@pytest.mark.parametrize("new_name", ["in/b.csv", "elsewhere/a.csv"])
def test_a_file_that_is_moved_and_edited_is_the_same_source(catalog, write, new_name):
    catalog.load(old := write("in/a.csv", sheet(HEADER, *ROWS)), holder="某馆")
    old.unlink()
    summary = catalog.load(write(new_name, sheet(HEADER, "007,甲,改", ROWS[1])))
    assert (slugs(catalog), counts(summary), holders(catalog)) == ({"甲": "007", "乙": "008"}, (0, 1, 1, 1), ["某馆"])
    assert catalog.status().sources == 1 and "has moved to" in summary.notices[0]


def test_a_file_of_one_record_that_is_renamed_and_mended(catalog, write):
    catalog.load(old := write("a.txt", programme("焦点访谈")))
    before = list(iris(catalog).values())
    old.unlink()
    catalog.load(write("b.txt", programme("焦点访谈", "关键词：补")))
    assert list(iris(catalog).values()) == before


def test_the_whole_installation_moves_and_a_file_is_rewritten(tmp_path, write):
    bianmu.Catalog(tmp_path / "old" / "catalog").load(write("old/in/a.csv", sheet(HEADER, *ROWS)))
    (tmp_path / "old").rename(tmp_path / "new")
    catalog = bianmu.Catalog(tmp_path / "new" / "catalog")
    assert "vanished" not in cli("status", "-c", catalog._folder).stdout
    catalog.load(write("new/in/a.csv", sheet(HEADER, "010,丁,四")))
    assert (slugs(catalog), catalog.status().sources) == ({"丁": "010"}, 1)


@pytest.mark.parametrize(
    ("new", "options"),
    [
        pytest.param(sheet(HEADER, "100,片100,改"), {}, id="an extract"),
        pytest.param(
            sheet(HEADER, *(f"{n},片{n},一" for n in range(100, 110))), {"holder": "乙馆"}, id="another holder"
        ),
    ],
)
def test_a_deleted_file_is_not_replaced_by(catalog, write, new, options):
    catalog.load(old := write("in/a.csv", sheet(HEADER, *(f"{n},片{n},一" for n in range(100, 110)))), holder="甲馆")
    old.unlink()
    assert catalog.load(write("in/b.csv", new), **options).removed == 0
    assert (catalog.status().sources, "甲馆" in holders(catalog)) == (2, True)


def test_bulletins_that_are_deleted_once_loaded_are_no_moves_of_each_other(catalog, write):
    for day, summary in (("1", "元旦"), ("2", "大雪")):
        catalog.load(path := write(f"{day}.txt", item("新闻联播", f"摘要：{summary}")))
        path.unlink()
    assert column(catalog, "SELECT ?a { ?r dcterms:abstract ?a }") == ["元旦", "大雪"]


@pytest.mark.parametrize("clearing", ["load", "prune", "remove"])
def test_clearing_up_a_ghost_gives_the_first_iri_back(catalog, write, tmp_path, clearing):
    catalog.load(old := write("in/a.csv", sheet(HEADER, *ROWS)))
    catalog.load(write("in/b.csv", sheet(HEADER, "007,甲,改", ROWS[1])))
    twinned = stored_triples(catalog)
    assert any("resource/007-2>" in triple for triple in twinned)
    old.unlink()
    if clearing == "remove":
        catalog.remove(old)
    else:
        catalog.load(tmp_path / "in", prune=clearing == "prune")
    assert slugs(catalog) == {"甲": "007", "乙": "008"}
    assert column(catalog, "SELECT ?a { ?r dcterms:abstract ?a }") == ["二", "改"]
    catalog.undo()
    assert stored_triples(catalog) == twinned


def test_a_vanished_file_is_named_and_kept_until_it_is_pruned(catalog, write, tmp_path):
    gone, _ = write("in/a.txt", item("甲")), write("in/b.txt", item("乙"))
    outside = write("in-2/c.txt", item("丙"))
    catalog.load([tmp_path / "in", outside])
    gone.unlink()
    outside.unlink()
    summary = catalog.load(tmp_path / "in")
    assert (counts(summary), len(summary.notices), f"{gone} is gone" in summary.notices[0]) == ((0, 0, 0, 3), 1, True)
    status = cli("status", "-c", catalog._folder).stdout.splitlines()
    assert sorted(line.split()[0] for line in status if line.endswith("vanished")) == sorted(map(str, [gone, outside]))
    assert counts(catalog.load(tmp_path / "in", prune=True)) == (0, 0, 1, 2)
    assert sorted(iris(catalog)) == ["丙", "乙"]


def test_an_unchanged_file_is_not_read_and_leaves_no_trace(catalog, write, monkeypatch):
    first = catalog.load(path := write("a.txt", programme("甲", "首播日期：明年")))
    graphs = sorted(catalog._folder.glob("graph-*"))
    monkeypatch.setattr(records, "read_source", lambda *_: pytest.fail("it was read"))
    again = catalog.load(path)
    assert (again.records, again.findings, again.stored) == (first.records, first.findings, True)
    assert (counts(again), len(catalog.history()), sorted(catalog._folder.glob("graph-*"))) == ((0, 0, 0, 1), 1, graphs)


def test_an_edit_that_keeps_the_size_and_the_time_is_seen(catalog, write):
    catalog.load(path := write("a.txt", item("甲", "摘要：一")))
    shutil.copystat(path, edited := write("edited", item("甲", "摘要：二")))
    edited.replace(path)
    assert catalog.load(path).changed == 1


def test_a_file_is_read_again_after_one_of_its_records_was_removed(catalog, write):
    catalog.load(path := write("a.csv", sheet(HEADER, *ROWS)))
    catalog.remove("http://localhost:8000/resource/007")
    assert counts(catalog.load(path)) == (1, 0, 0, 2)


@pytest.mark.parametrize("how", ["edited", "renamed", "renamed and edited", "copied and edited"])
def test_a_source_remembers_its_mapping_and_holder(catalog, write, tmp_path, how):
    text = "片名,摘要,创建日期\n甲,秘密,2001\n乙,秘密,2002\n"
    catalog.load(first := write("in/a.csv", text), mapping=write("m.toml", MAPPING), holder="某馆")
    if "renamed" in how:
        first.unlink()
    write("in/a.csv" if how == "edited" else "in/b.csv", text + "丙,秘密,2003\n" * ("edited" in how))
    assert catalog.load(tmp_path / "in").failures == []
    assert not any("秘密" in triple for triple in stored_triples(catalog))
    held = column(catalog, "SELECT ?t { ?r dcterms:title ?t ; bm:heldBy/rdfs:label '某馆' }")
    assert held == (["丙", "乙", "甲"] if "edited" in how else ["乙", "甲"])


def test_what_is_given_replaces_what_is_remembered(catalog, write):
    path = write("a.csv", "片名,摘要\n甲,公开\n")
    catalog.load(path, mapping=write("m.toml", MAPPING), holder="甲馆")
    catalog.load(path, mapping=write("n.toml", MAPPING.replace('"摘要" = ""', "")), holder="乙馆")
    assert (column(catalog, "SELECT ?a { ?r dcterms:abstract ?a }"), holders(catalog)) == (["公开"], ["乙馆"])
    catalog.load(path, holder="")
    assert holders(catalog) == []


def test_a_remembered_mapping_that_does_not_fit_a_new_profile_is_not_dropped(catalog, write):
    path = write("a.csv", "片名,摘要,架位\n甲,秘密,A1\n")
    catalog.load(path, mapping=write("m.toml", MAPPING + '"架位" = "索取号"\n'))
    (failure,) = catalog.load(path, profile="gyt").failures
    assert "a.csv: the mapping that it was loaded with no longer fits" in str(failure)


def test_a_source_remembers_its_profile(catalog, write):
    catalog.load(write("a.csv", "题名\n甲\n"), profile="nlc-audio")
    assert catalog.load(write("a.csv", "题名\n甲\n乙\n")).records == {("nlc-audio", "item"): 2}


def test_a_file_cut_short_is_warned_of(catalog, write):
    lines = [f"{n},片{n},一" for n in range(200)]
    catalog.load(write("a.csv", sheet(HEADER, *lines)))
    assert catalog.load(write("a.csv", sheet(HEADER, *lines[:-1]))).notices == []
    (notice,) = catalog.load(write("a.csv", sheet(HEADER, *lines[:10]))).notices
    assert "lost 189 of its 199 records" in notice


@pytest.mark.parametrize("archived", ["a.csv", "z.csv"], ids=["read first", "read last"])
def test_a_years_list_is_put_aside_and_a_new_one_is_begun_in_its_place(catalog, write, tmp_path, archived):
    catalog.load(current := write("in/current.csv", sheet(HEADER, *ROWS)), holder="某馆")
    current.rename(tmp_path / "in" / archived)
    write("in/current.csv", sheet(HEADER, "010,丁,四"))
    summary = catalog.load(tmp_path / "in")
    assert (slugs(catalog), counts(summary)) == ({"甲": "007", "乙": "008", "丙": "009", "丁": "010"}, (1, 0, 0, 3))
    assert [notice for notice in summary.notices if "has lost" in notice] == []


@pytest.mark.parametrize(("cut_from", "pasted_into"), [("a", "b"), ("b", "a")])
def test_a_row_is_cut_from_one_file_and_pasted_into_another(catalog, write, tmp_path, cut_from, pasted_into):
    write(f"in/{cut_from}.csv", sheet(HEADER, *ROWS[:2]))
    write(f"in/{pasted_into}.csv", sheet(HEADER, ROWS[2]))
    catalog.load(tmp_path / "in")
    write(f"in/{cut_from}.csv", sheet(HEADER, ROWS[0]))
    write(f"in/{pasted_into}.csv", sheet(HEADER, *ROWS[1:]))
    assert (counts(catalog.load(tmp_path / "in")), slugs(catalog)["乙"]) == ((0, 0, 0, 3), "008")


def test_an_extract_does_not_replace_a_file_on_a_disk_that_is_unplugged(catalog, write, tmp_path):
    lines = [f"{number},片{number},一" for number in range(10)]
    catalog.load(write("disk/all.csv", sheet(HEADER, *lines)))
    shutil.rmtree(tmp_path / "disk")
    assert counts(catalog.load(write("some.csv", sheet(HEADER, *lines[:3])))) == (0, 0, 0, 10)


def test_removing_a_record_says_that_its_file_will_bring_it_back(catalog, write):
    catalog.load(path := write("a.csv", sheet(HEADER, *ROWS)))
    assert "is still in" in cli("remove", "resource/007", "-c", catalog._folder).stdout
    assert "is still in" not in cli("remove", path, "-c", catalog._folder).stdout


@pytest.mark.parametrize("shared", [1, 9])
def test_anothers_list_of_the_same_name_removes_nothing_from_an_unplugged_disk(catalog, write, tmp_path, shared):
    lines = [f"{number},片{number},一" for number in range(10)]
    catalog.load(write("disk/目录.csv", sheet(HEADER, *lines)))
    shutil.rmtree(tmp_path / "disk")
    summary = catalog.load(write("usb/目录.csv", sheet(HEADER, *lines[:shared], "99,别家的,二")))
    assert (counts(summary), any("The rest are kept" in notice for notice in summary.notices)) == (
        (1, 0, 0, 10),
        shared > 1,
    )


def test_removing_a_file_that_is_still_there_hands_its_iris_to_its_new_version(catalog, write):
    catalog.load(old := write("a.csv", sheet(HEADER, *ROWS)))
    catalog.load(write("b.csv", sheet(HEADER, *(row + "改" for row in ROWS))))
    catalog.remove(old)
    assert slugs(catalog) == {"甲": "007", "乙": "008", "丙": "009"}


@pytest.mark.parametrize("header", ["题名,标识符,摘要", "题名,创建日期,摘要"])
@pytest.mark.parametrize("backup", ["bak.csv", "cat_bak.csv", "later"])
def test_a_backup_never_beats_a_fresh_edit(catalog, write, tmp_path, header, backup):
    catalog.load(write("in/cat.csv", sheet(header, "雷雨,1984,住址")))
    for old, new in (("住址", "电话"), ("电话", "删去")):
        graph = stored_triples(catalog)
        write("in/cat.csv", sheet(header, f"雷雨,1984,{new}"))
        if backup == "later":
            catalog.load(tmp_path / "in")
        write(f"in/{backup}".replace("later", "z.csv"), sheet(header, f"雷雨,1984,{old}"))
        catalog.load(tmp_path / "in")
        assert column(catalog, "SELECT ?a { ?r dcterms:abstract ?a }") == [new]
    if backup != "later":
        catalog.undo()
        assert stored_triples(catalog) == graph


def test_a_corrected_identifier_keeps_its_iri_beside_a_backup(catalog, write, tmp_path):
    for name in ("cat", "cat_bak"):
        write(f"in/{name}.csv", sheet("题名,标识符", "雷雨,T1"))
    catalog.load(tmp_path / "in")
    catalog.load(write("in/cat.csv", sheet("题名,标识符", "雷雨,T2")))
    assert (slugs(catalog), column(catalog, "SELECT ?i { ?r dcterms:identifier ?i }")) == ({"雷雨": "T1"}, ["T2"])


def test_a_load_says_when_a_backups_older_version_is_shown_again(catalog, write, tmp_path):
    for name in ("cat", "cat_bak"):
        write(f"in/{name}.csv", sheet(HEADER, *ROWS))
    catalog.load(tmp_path / "in")
    catalog.load(write("in/cat.csv", sheet(HEADER, "007,甲,改", *ROWS[1:])))
    (notice,) = catalog.load(write("in/cat.csv", sheet(HEADER, *ROWS[1:]))).notices
    assert "resource/007 is no longer in" in notice and "cat_bak.csv:2" in notice


def test_a_new_version_whose_titles_have_all_changed_gets_the_first_iris(catalog, write):
    described = "这是一段只属于这一条记录的、足够长的内容描述文字"
    catalog.load(old := write("v1.csv", sheet("题名,摘要", f"雷雨,{described}")))
    before = iris(catalog)["雷雨"]
    catalog.load(write("v2.csv", sheet("题名,摘要", f"雷雨：修复版,{described}")))
    catalog.remove(old)
    assert iris(catalog) == {"雷雨：修复版": before}


@pytest.mark.parametrize(
    ("old", "new"), [("1,新闻联播,2001-01-01", "1,新闻联播,2001-01-02"), ("A1,雷雨,1984", "A1,日出,1984")]
)
def test_removing_a_list_gives_no_iri_to_another_that_is_numbered_alike(catalog, write, old, new):
    first, second = (write(name, sheet("id,题名,创建日期", row)) for name, row in (("a.csv", old), ("b.csv", new)))
    catalog.load(first)
    catalog.load(second)
    catalog.remove(first)
    assert [slug[-2:] for slug in slugs(catalog).values()] == ["-2"]
