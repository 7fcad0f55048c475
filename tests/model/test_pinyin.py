import pytest

from bianmu.model import pinyin


@pytest.mark.parametrize(
    ("name", "reading"),
    [("曾志", "zeng"), ("单田芳", "shan"), ("解晓东", "xie"), ("仇英", "qiu"), ("朴树", "piao"), ("区楚良", "ou")],
)
def test_a_surname_has_its_own_reading(name, reading):
    assert reading in [spelling[0] for spelling in pinyin.spellings(name, is_name=True)]


def test_titles_sort_syllable_by_syllable_as_their_words_are_read():
    in_order = ["2004年", "阿Q正传", "长城", "重慶", "第2集", "第10集", "《雷雨》", "西安", "先锋", "Zulu"]
    assert sorted(set(in_order), key=pinyin.sort_key) == in_order


def test_a_typed_word_is_divided_in_every_way():
    assert pinyin.divisions("xian")[0] == ("xian",)
    assert ("xi", "an") in pinyin.divisions("xian")
    assert pinyin.divisions("nǚpái")[0] == pinyin.divisions("nvpai")[0] == ("nu", "pai")
    assert pinyin.divisions("a" * 199 + "q") == []
