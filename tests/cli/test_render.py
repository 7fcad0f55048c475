from bianmu.cli import render


def test_a_chinese_character_takes_two_cells():
    assert render.table(["title", "n"], [["建国大业", "1"], ["雨", "22"], ["a\nb", ""]]).splitlines() == [
        "title     n",
        "--------  --",
        "建国大业  1",
        "雨        22",
        "a b",
    ]


def test_a_list_shows_that_it_is_cut_short():
    assert render.first_few(["a", "b"], 2) == "a, b"
    assert render.first_few(["a", "b", "c"], 2) == "a, b…"
