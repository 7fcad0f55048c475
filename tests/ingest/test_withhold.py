"""What is withheld stays so. tests/web/test_withheld.py has what a visitor sees of it."""

import shutil

import pytest
from support import cli, column, iris, item, programme, sheet, shot, stored_triples

import bianmu

pytestmark = pytest.mark.slow
S = "http://localhost:8000/resource/S"
OPEN = programme("公开", "标识代码：P", "参考：绝密", "系列题名：丛", "关键词：共用")
SECRET = programme(
    "绝密",
    "标识代码：S",
    "参考：公开",
    "被参考：别处",
    "系列题名：丛",
    "栏目名称：内参",
    "关键词：共用 暗号",
    "主题人物：线人",
    "分类法：广播电视节目资料分类法",
    "分类号：K123456",
) + shot("接头")


def public(catalog):
    return stored_triples(catalog, internal=False)


def public_titles(catalog):
    return sorted(hit.title for hit in catalog.search(""))


def test_the_public_graph_is_as_if_the_record_had_never_been_loaded(catalog, write, tmp_path):
    without = bianmu.Catalog(tmp_path / "without")
    without.load(write("a.txt", OPEN), holder="某台")
    catalog.load(tmp_path / "a.txt", holder="某台")
    catalog.load(write("b.txt", SECRET), holder="密库")
    whole = stored_triples(catalog)
    assert catalog.withhold(S).withheld == 2
    for _ in range(2):
        assert public(catalog) == public(without)
        assert len(set(stored_triples(catalog))) == len(stored_triples(catalog))  # none is in both graphs
        assert column(catalog, "SELECT ?n { ?r dcterms:title '绝密' ; bm:heldBy/rdfs:label ?n }") == ["密库"]
        catalog.rebuild()
    catalog.withhold(S, lift=True)
    assert public(catalog) == whole


def test_a_name_comes_out_when_a_public_record_uses_it_and_goes_back(catalog, write):
    catalog.load(write("a.txt", SECRET))
    catalog.withhold(S)
    before = public(catalog), stored_triples(catalog)
    catalog.load(path := write("b.txt", programme("乙", "主题人物：线人", "栏目名称：内参")))
    assert sum('"线人"' in triple for triple in stored_triples(catalog)) == 1
    assert any('"线人"' in triple for triple in public(catalog))
    catalog.remove(path)
    assert (public(catalog), stored_triples(catalog)) == before


ROWS = ["甲地见闻,2001,张三", "乙城旧事,2002,李四", "秘密会谈,2003,王五"]


@pytest.mark.long
@pytest.mark.parametrize(
    "edited", ["秘密会谈,2003,赵六", "秘密会淡,2003,王五", "秘密会谈,2030,王五", "全新的题名,2003,王五"]
)
@pytest.mark.parametrize("way", ["in place", "renamed", "copied"])
def test_a_withheld_record_stays_so_whatever_becomes_of_its_iri(catalog, write, way, edited):
    catalog.load(old := write("a.csv", sheet("题名,创建日期,创建者", *ROWS)))
    catalog.withhold(iris(catalog)["秘密会谈"])
    if way == "renamed":
        old.unlink()
    catalog.load(write("a.csv" if way == "in place" else "b.csv", sheet("题名,创建日期,创建者", *ROWS[:2], edited)))
    assert public_titles(catalog) == ["乙城旧事", "甲地见闻"]


def test_a_withheld_record_that_was_removed_comes_back_withheld(catalog, write):
    catalog.load(path := write("a.csv", sheet("题名,创建日期,创建者", *ROWS)))
    catalog.withhold(iris(catalog)["秘密会谈"])
    catalog.remove(path)
    summary = catalog.load(write("b.csv", sheet("题名,创建日期,创建者", "秘密会谈,2003,赵六", "秘密会谈,2009,钱七")))
    assert [hit.year for hit in catalog.search("")] == [2009]
    assert len(summary.notices) == 1 and "b.csv:2) is withheld" in summary.notices[0]
    catalog.withhold(summary.notices[0].partition("--lift ")[2], lift=True)
    assert sorted(hit.year for hit in catalog.search("")) == [2003, 2009]


def test_a_segment_that_slips_into_a_public_programme_stays_withheld(catalog, write):
    catalog.load(write("a.txt", OPEN + SECRET))
    catalog.withhold(S)
    catalog.load(write("a.txt", SECRET.removesuffix(shot("接头")) + OPEN + shot("接头")))
    assert public_titles(catalog) == ["公开"]


def test_a_segment_in_another_file_follows_its_programme(catalog, write):
    catalog.load([write("a.txt", item("全片", "标识符：S")), write("b.txt", item("一段", "上级：全片", level="分析"))])
    catalog.withhold(S)
    assert public_titles(catalog) == []
    catalog.withhold(S, lift=True)
    assert public_titles(catalog) == ["一段", "全片"]


def test_a_withheld_source_takes_its_new_rows_its_new_name_and_its_copies(catalog, write, tmp_path):
    catalog.load([old := write("in/a.txt", item("甲") + item("乙")), write("in/z.txt", item("公开"))])
    catalog.withhold(old)
    old.unlink()
    moved = write("in/b.txt", item("甲") + item("乙") + item("丙"))
    catalog.load(tmp_path / "in")
    copy = write("in/c.txt", item("甲") + item("乙") + item("丁"))
    catalog.load(tmp_path / "in")
    assert public_titles(catalog) == ["公开"]
    catalog.withhold(moved, lift=True)
    assert public_titles(catalog) == ["丙", "公开"]
    catalog.withhold(copy, lift=True)
    assert len(public_titles(catalog)) == 5


def test_a_withheld_folder_takes_the_files_that_come_into_it(catalog, write, tmp_path):
    catalog.load([write("in/a.txt", item("甲")), write("in-2/b.txt", item("公开"))])
    catalog.withhold(tmp_path / "in")
    catalog.load(write("in/c.txt", item("乙")))
    assert public_titles(catalog) == ["公开"]
    catalog.withhold(tmp_path / "in", lift=True)
    catalog.load(write("in/d.txt", item("丙")))
    assert len(public_titles(catalog)) == 4


@pytest.mark.parametrize("edit", ["", "摘要：补"], ids=["as it was", "edited"])
@pytest.mark.parametrize("new_name", ["保密", "deeper/secret"])
def test_a_withheld_folder_is_followed_to_its_new_name(catalog, write, tmp_path, new_name, edit):
    catalog.load([write("in/secret/2003/z.txt", item("甲") + item("丁")), write("in/b.txt", item("公开"))])
    catalog.withhold(tmp_path / "in/secret")
    shutil.rmtree(tmp_path / "in/secret")
    write(f"in/{new_name}/2003/z.txt", item("甲") + item("丁", edit))
    write(f"in/{new_name}/0.txt", item("乙"))  # it is read before the file that shows the move
    summary = catalog.load(tmp_path / "in")
    assert sum("the withheld folder" in notice and new_name in notice for notice in summary.notices) == 1
    catalog.load([write(f"in/{new_name}/later.txt", item("丙")), write("in/c.txt", item("也公开"))])
    assert public_titles(catalog) == ["也公开", "公开"]
    assert not any('"乙"' in triple for triple in public(catalog))


def test_a_withheld_folder_moves_with_the_installation(tmp_path, write):
    catalog = bianmu.Catalog(tmp_path / "old/catalog")
    catalog.load(write("old/secret/a.txt", item("甲")))
    catalog.withhold(tmp_path / "old/secret")
    (tmp_path / "old/secret/a.txt").unlink()
    (tmp_path / "old").rename(tmp_path / "new")
    catalog = bianmu.Catalog(tmp_path / "new/catalog")
    catalog.load(write("new/secret/b.txt", item("乙")))
    assert public_titles(catalog) == []


@pytest.mark.parametrize("edit", ["", "摘要：补"], ids=["as it was", "edited"])
def test_a_public_file_that_is_moved_into_a_withheld_folder_is_withheld(catalog, write, tmp_path, edit):
    catalog.load([write("in/secret/a.txt", item("甲")), old := write("in/b.txt", item("乙") + item("丙"))])
    catalog.withhold(tmp_path / "in/secret")
    old.unlink()
    write("in/secret/b.txt", item("乙") + item("丙", edit))
    assert (catalog.load(tmp_path / "in").changed, public_titles(catalog)) == (2, [])
    catalog.undo()
    assert public_titles(catalog) == ["丙", "乙"]


def test_a_file_that_was_lifted_stays_public_when_its_withheld_folder_is_renamed(catalog, write, tmp_path):
    catalog.load([write("secret/a.txt", item("甲")), lifted := write("secret/b.txt", item("乙"))])
    catalog.withhold(tmp_path / "secret")
    catalog.withhold(lifted, lift=True)
    catalog.load((tmp_path / "secret").rename(tmp_path / "renamed"))
    assert public_titles(catalog) == ["乙"]


def test_a_public_folder_is_not_withheld_by_what_is_put_into_it(catalog, write, tmp_path):
    catalog.load([write("secret/a.txt", item("甲")), write("open/b.txt", item("乙"))])
    catalog.withhold(tmp_path / "secret")
    (tmp_path / "secret/a.txt").rename(tmp_path / "open/a.txt")
    (tmp_path / "secret").rmdir()
    write("open/c.txt", item("丙"))
    summary = catalog.load(tmp_path / "open")
    assert public_titles(catalog) == ["丙", "乙"]
    assert "secret is gone. If it has a new name, withhold that too" in summary.notices[-1]
    catalog.withhold(tmp_path / "secret", lift=True)
    assert catalog.load(write("open/d.txt", item("丁"))).notices == []


def test_a_new_file_is_loaded_alone_from_a_withheld_folder_that_was_renamed(catalog, write, tmp_path):
    catalog.load(write("secret/2003/a.txt", item("甲")))
    catalog.withhold(tmp_path / "secret")
    (tmp_path / "secret").rename(tmp_path / "renamed")
    catalog.load(write("renamed/2004/b.txt", item("乙")))
    assert public_titles(catalog) == []


def test_a_lifting_is_taken_back_after_the_installation_has_moved(tmp_path, write):
    catalog = bianmu.Catalog(tmp_path / "old/catalog")
    catalog.load(write("old/secret/a.txt", item("甲")))
    catalog.withhold(tmp_path / "old/secret")
    catalog.withhold(tmp_path / "old/secret", lift=True)
    (tmp_path / "old").rename(tmp_path / "new")
    catalog = bianmu.Catalog(tmp_path / "new/catalog")
    catalog.undo()
    catalog.load([write("new/secret/a.txt", item("乙")), write("new/secret/b.txt", item("丙"))])
    assert public_titles(catalog) == []


def test_a_folder_is_withheld_before_anything_in_it_is_loaded(catalog, write, tmp_path):
    catalog.load(write("a.txt", item("公开")))
    secret = write("secret/b.txt", item("甲"))
    assert "no file has been loaded from" in catalog.withhold(secret.parent).notices[0]
    catalog.load(secret)
    assert public_titles(catalog) == ["公开"]


def test_the_links_in_a_withheld_folder_count_as_its_files(catalog, write, tmp_path):
    (folder := tmp_path / "secret").mkdir()
    (folder / "a.txt").symlink_to(write("elsewhere/a.txt", item("甲")))
    catalog.load([folder, write("elsewhere/open.txt", item("公开"))])
    catalog.withhold(folder)
    assert public_titles(catalog) == ["公开"]
    (folder / "b.txt").symlink_to(write("elsewhere/b.txt", item("乙")))
    catalog.load(folder)
    assert public_titles(catalog) == ["公开"]
    catalog.withhold(folder, lift=True)
    assert len(public_titles(catalog)) == 3


def test_a_withheld_file_that_was_removed_comes_back_renamed_and_longer(catalog, write):
    catalog.load(old := write("a.txt", item("甲") + item("乙")))
    catalog.withhold(old)
    catalog.remove(old)
    old.unlink()
    catalog.load(write("b.txt", item("甲") + item("乙") + item("丙")))
    assert public_titles(catalog) == []


def test_withheld_rows_that_are_pasted_into_a_larger_public_file_leave_it_public(catalog, write, tmp_path):
    others = item("一") + item("二") + item("三")
    catalog.load([secret := write("in/a.txt", item("甲") + item("乙")), write("in/b.txt", others)])
    catalog.withhold(secret)
    secret.unlink()
    write("in/b.txt", others + item("甲") + item("乙"))
    catalog.load(tmp_path / "in")
    assert public_titles(catalog) == ["一", "三", "二"]


def test_a_load_says_when_it_withholds_what_was_public(catalog, write):
    catalog.load([secret := write("a.txt", item("甲")), write("b.txt", item("乙"))])
    catalog.withhold(secret)
    summary = catalog.load(write("a.txt", item("甲") + item("乙")))
    assert summary.notices == ["Records that were public, and that this load has withheld: 1"]


def test_a_record_cannot_be_lifted_out_of_what_withholds_it(catalog, write):
    catalog.load(path := write("a.txt", SECRET))
    catalog.withhold(S)
    catalog.withhold(path)
    with pytest.raises(bianmu.CatalogError, match=r"withheld along with .*a\.txt"):
        catalog.withhold(S, lift=True)
    catalog.withhold(path, lift=True)
    with pytest.raises(bianmu.CatalogError, match="withheld along with resource/S"):
        catalog.withhold(S + "/shot-60000", lift=True)
    assert public_titles(catalog) == []


@pytest.mark.parametrize(
    ("flags", "written", "said"),
    [
        ([], ["K-7"], ["Withheld records are left out: 1", "Internal values were written (1): 库房编号"]),
        (["--internal"], ["K-7", "绝密"], ["Withheld records are included: 1", "Internal values were written"]),
        (["--no-internal"], [], ["Withheld records are left out: 1", "was to be left out: 库房编号"]),
    ],
)
def test_convert_says_what_it_does_with_the_internal(catalog, write, tmp_path, flags, written, said):
    catalog.load(write("a.txt", "规范：gxgc\n正题名：甲\n库房编号：K-7\n\n正题名：绝密\n标识代码：S\n"))
    catalog.withhold(iris(catalog)["绝密"])
    done = cli(
        "convert",
        "--to",
        "gxgc",
        "-o",
        tmp_path / "out.txt",
        "-c",
        catalog._folder,
        "--report",
        tmp_path / "r.json",
        *flags,
    )
    assert [word for word in ("K-7", "绝密") if word in (tmp_path / "r.json").read_text("utf-8")] == written
    assert [word for word in ("K-7", "绝密") if word in (tmp_path / "out.txt").read_text("utf-8")] == written
    assert [line for line in said if line not in done.stderr] == []
    assert ("were written" in done.stderr) == bool(written)
