"""A withheld record stays private through edits that leave nothing to know it by."""

import shutil

import pytest
from support import cli, counts, iris, programme, sheet, shot

pytestmark = pytest.mark.slow
HEADER = "题名,创建日期,摘要"
PUBLIC = ["雷雨,1984,周家", "日出,1985,陈白露"]
SECRET = "密谈,2003,内情"
REWRITTEN = "另起的名,2010,重写过"


def public(catalog):
    return sorted(hit.title for hit in catalog.search(""))


@pytest.fixture
def loaded(catalog, write, tmp_path):
    write("in/a.csv", sheet(HEADER, *PUBLIC, SECRET))
    write("in/b.csv", sheet(HEADER, "原野,1981,仇虎", "别的密件,1999,另一件"))
    catalog.load(tmp_path / "in")
    assert cli("withhold", iris(catalog)["密谈"], iris(catalog)["别的密件"], "-c", catalog._folder).returncode == 0
    return catalog


@pytest.mark.parametrize("where", ["0.csv", "a.csv", "z.csv"])
def test_what_the_write_adds_is_held_back_until_one_command_lets_it_out(loaded, write, tmp_path, where):
    write("in/a.csv", sheet(HEADER, *PUBLIC))
    write(f"in/{where}", sheet(HEADER, *PUBLIC * (where == "a.csv"), REWRITTEN, "家,1956,新到"))
    removed, first, second, held = loaded.load(tmp_path / "in").notices
    assert first.startswith("held back: 另起的名") and second.endswith(iris(loaded)["家"].partition("8000/")[2])
    assert "no longer in their file: 1" in removed and held.endswith("bianmu withhold --lift write/3")
    assert public(loaded) == ["原野", "日出", "雷雨"]
    loaded.withhold(iris(loaded)["另起的名"])
    loaded.withhold("write/3", lift=True)
    assert public(loaded) == ["原野", "家", "日出", "雷雨"]
    assert "holds no record back" in cli("withhold", "--lift", "write/3", "-c", loaded._folder).stderr


@pytest.mark.parametrize("way", ["copied", "renamed", "backed up"])
def test_in_a_new_version_of_its_file(loaded, write, tmp_path, way):
    if way == "backed up":
        shutil.copy(tmp_path / "in/a.csv", tmp_path / "in/bak.csv")
    if way == "renamed":
        (tmp_path / "in/a.csv").unlink()
    write("in/a.csv" if way == "backed up" else "in/c.csv", sheet(HEADER, *PUBLIC, REWRITTEN))
    loaded.load(tmp_path / "in")
    assert public(loaded) == ["原野", "日出", "雷雨"]


@pytest.mark.parametrize("order", ["ac", "ca"])
def test_a_row_that_is_moved_and_edited_and_loaded_file_by_file(loaded, write, order):
    files = {"a": write("in/a.csv", sheet(HEADER, *PUBLIC)), "c": write("in/c.csv", sheet(HEADER, "密谈,2010,重写过"))}
    for name in order:
        loaded.load(files[name])
    assert public(loaded) == ["原野", "日出", "雷雨"]


def test_new_rows_are_public_while_no_withheld_record_goes(loaded, write):
    summary = loaded.load(write("in/a.csv", sheet(HEADER, *PUBLIC, "密谈,2003,改过", "家,1956,新到")))
    assert (public(loaded), summary.notices) == (["原野", "家", "日出", "雷雨"], [])


def test_a_reworded_shot_whose_start_has_moved(catalog, write):
    catalog.load(write("a.txt", programme("新闻") + shot("接头")))
    catalog.withhold(iris(catalog)["接头"])
    catalog.load(write("a.txt", programme("新闻") + shot("会面", "00:01:00:05")))
    assert public(catalog) == ["新闻"]


def test_renumbering_under_a_namespace(catalog, write):
    mapping = write("m.toml", 'profile = "nlc-video"\nid = "序号"\nnamespace = "馆:"')
    catalog.load(write("a.csv", "序号,题名\n1,雷雨\n2,密谈\n3,日出\n"), mapping=mapping)
    before = iris(catalog)
    catalog.withhold(before["密谈"])
    summary = catalog.load(write("a.csv", "序号,题名\n1,密谈\n2,日出\n"))
    assert (public(catalog), iris(catalog).items() < before.items(), counts(summary)[2]) == (["日出"], True, 1)
    assert "have passed from one record to another" in summary.notices[0]


def test_a_deleted_rows_number_that_is_used_again(catalog, write):
    mapping = write("m.toml", 'profile = "nlc-video"\nid = "序号"\nnamespace = "馆:"')
    catalog.load(write("a.csv", "序号,题名\n1,雷雨\n2,日出\n"), mapping=mapping)
    before = iris(catalog)
    catalog.load(write("a.csv", "序号,题名\n1,雷雨\n"))
    (notice,) = catalog.load(write("a.csv", "序号,题名\n1,雷雨\n2,原野\n")).notices
    assert iris(catalog)["原野"] not in before.values() and "used again" in notice


def test_a_rewritten_row_that_takes_a_public_records_number(catalog, write):
    mapping = write("m.toml", 'profile = "nlc-video"\nid = "序号"\nnamespace = "馆:"')
    catalog.load(write("a.csv", "序号,题名\n1,雷雨\n2,茶馆\n3,密谈\n"), mapping=mapping)
    catalog.withhold(iris(catalog)["密谈"])
    catalog.load(write("a.csv", "序号,题名\n1,雷雨修复版\n2,另起的名\n"))
    assert public(catalog) == ["雷雨修复版"]


@pytest.fixture
def with_iris(catalog, write):
    """The IRIs of a public row and a withheld one."""
    catalog.load(write("a.csv", sheet(HEADER, PUBLIC[0], SECRET)))
    catalog.withhold(iris(catalog)["密谈"])
    return iris(catalog)["雷雨"], iris(catalog)["密谈"]


def test_edited_rows_that_a_sort_has_parted_from_their_iris(catalog, write, with_iris):
    rows = [f"{row}。,{iri}" for row, iri in zip([SECRET, PUBLIC[0]], with_iris, strict=True)]
    catalog.load(write("a.csv", sheet(HEADER + ",记录号", *rows)))
    assert public(catalog) == []


def test_with_their_iris_public_rows_stay_public_through_any_edit(catalog, write, with_iris):
    catalog.load(write("a.csv", sheet(HEADER + ",记录号", f"原野,1981,仇虎,{with_iris[0]}")))
    assert public(catalog) == ["原野"]


def test_a_refused_claim_to_a_withheld_record(catalog, write, with_iris):
    catalog.load(write("b.csv", sheet(HEADER + ",记录号", f"{REWRITTEN},{with_iris[1]}")), holder="乙馆")
    assert public(catalog) == ["雷雨"]


def test_in_a_new_version_that_has_no_row_unchanged(loaded, write, tmp_path):
    write("in/c.csv", sheet(HEADER, *(row + "。" for row in PUBLIC), REWRITTEN))
    loaded.load(tmp_path / "in")
    assert "另起的名" not in public(loaded)


def test_a_file_that_vanishes_holds_back_only_the_next_load(loaded, write, tmp_path):
    (tmp_path / "in/a.csv").unlink()
    loaded.load(write("in/c.csv", sheet(HEADER, REWRITTEN)))
    loaded.load(write("in/d.csv", sheet(HEADER, "家,1956,新到")))
    assert public(loaded) == ["原野", "家", "日出", "雷雨"]
    assert "--lift write/3" in cli("status", "-c", loaded._folder).stdout


def test_lifting_keeps_an_unchanged_shot_withheld(catalog, write):
    catalog.load(write("a.txt", programme("新闻", "首播日期：2001") + shot("接头")))
    catalog.withhold(iris(catalog)["接头"])
    catalog.load(write("a.txt", programme("改版", "首播日期：2002") + shot("接头")))
    catalog.withhold("write/3", lift=True)
    assert public(catalog) == ["改版"]


def test_lifting_names_what_may_be_the_withheld_record(loaded, write):
    loaded.load(write("in/a.csv", sheet(HEADER, *PUBLIC, "密谈,2010,重写过")))
    (notice,) = loaded.withhold("write/3", lift=True).notices
    assert notice.startswith("密谈 (") and "may be the withheld" in notice
