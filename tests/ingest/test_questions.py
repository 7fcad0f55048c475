"""A doubtful pair gets a new IRI and a question, whose yes brings the old IRI back."""

import pytest
from reviewing import asked, fill, review
from support import cli, counts, iris, programme, sheet, shot, stored_triples
from web.clients import client_of

pytestmark = pytest.mark.slow
HEADER = "题名,创建日期"
TITLES = ["雷雨", "日出", "原野", "蜕变"]


def questions(catalog, tmp_path, name="review.xlsx"):
    path = review(catalog, tmp_path / name, "--lang", "en")
    return path, asked(path, "records")


def test_a_yes_gives_the_old_iris_back_and_the_new_ones_redirect(catalog, write, tmp_path):
    catalog.load(write("a.txt", programme("走进山东") + shot("泰山")))
    first = iris(catalog)
    done = cli(
        "load", write("a.txt", programme("走进山西") + shot("泰山") + shot("补", "00:02:00:00")), "-c", catalog._folder
    )
    assert "may be earlier ones: 1" in done.stdout and "bianmu iris" in done.stdout
    second, graph = iris(catalog), stored_triples(catalog)
    path, (question,) = questions(catalog, tmp_path)
    assert (question["Earlier record"], "正题名: 走进山东 → 走进山西" in question["Evidence"]) == ("走进山东", True)
    catalog.load(fill(path, "records", "走进山东", {"Answer": "是"}))
    assert (iris(catalog)["走进山西"], iris(catalog)["泰山"]) == (first["走进山东"], first["泰山"])
    with client_of(catalog) as client:
        for title in second:
            moved = client.get(second[title].partition("8000/")[2], follow_redirects=False)
            assert moved.headers["location"].endswith(iris(catalog)[title].partition("8000")[2])
    assert questions(catalog, tmp_path, "later.xlsx")[1] == []
    catalog.undo()
    assert stored_triples(catalog) == graph


@pytest.mark.parametrize("is_renamed", [False, True])
def test_one_answer_brings_back_all_that_are_alike(catalog, write, tmp_path, is_renamed):
    catalog.load(old := write("in/a.csv", sheet(HEADER, *(f"{title},1980" for title in TITLES), "走进山东,2001")))
    first = iris(catalog)
    old.unlink()
    rows = [*(f"{title},1981" for title in TITLES), "走进山西,2001"]
    write("in/b.csv" if is_renamed else "in/a.csv", sheet(HEADER, *rows))
    assert counts(catalog.load(tmp_path / "in", prune=True)) == (5, 0, 5, 0)
    path, _ = questions(catalog, tmp_path)
    fill(path, "records", "蜕变", {"Answer": "different"})
    catalog.load(fill(path, "records", "雷雨", {"Answer": "same, and so are all like it"}))
    assert [title for title in TITLES if iris(catalog)[title] == first[title]] == TITLES[:3]
    assert [row["Earlier record"] for row in questions(catalog, tmp_path, "later.xlsx")[1]] == ["走进山东"]


def test_an_answer_never_makes_two_rows_of_a_file_one(catalog, write, tmp_path):
    catalog.load(write("a.csv", sheet("题名,标识符", "雷雨,A", "日出,B")))
    path, _ = questions(catalog, tmp_path)
    summary = catalog.load(
        fill(path, "records", None, {"Answer": "same", "Earlier IRI": "resource/A", "New IRI": "resource/B"})
    )
    assert (counts(summary), "resource/B can't become resource/A" in summary.notices[-1]) == ((0, 0, 0, 2), True)


def test_a_yes_lets_a_public_record_out_and_keeps_a_withheld_one_in(catalog, write, tmp_path):
    catalog.load(write("a.csv", sheet(HEADER, "雷雨,1980", "密谈,1980")))
    catalog.withhold(iris(catalog)["密谈"])
    catalog.load(write("a.csv", sheet(HEADER, "雷雨,1981", "密谈,1981")))
    path, found = questions(catalog, tmp_path)
    assert (catalog.search(""), len(found), "密谈" in str(found)) == ([], 2, False)
    catalog.load(fill(path, "records", "雷雨", {"Answer": "all"}))
    assert [(hit.title, hit.year) for hit in catalog.search("")] == [("雷雨", 1981)]
