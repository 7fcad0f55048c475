import pytest
from parsing import extras, rules, typed


@pytest.mark.parametrize(
    ("text", "classes", "subdivisions"),
    [
        ("J1613 音乐会", ["J1613"], []),
        ("N1651+06", ["N1651"], ["general-06"]),
        ("F -10-;经济 谈话", ["F"], ["general-10"]),
        ("J1689 211511<546>", ["J1689", "J16211511"], ["world-546"]),
        ("J161923 11 艺术歌曲 独唱", ["J16192311"], []),
        ("A1665 A1611 (65)", ["A1665", "A1611"], ["china-65"]),
        ("J58 <[511.2]> <53>;工艺美术、雕塑 俄罗斯 北欧", ["J58"], ["world-511.2", "world-53"]),
        ("J3825 | 都市生活情感题材", ["J3825"], []),
    ],
)
def test_compound_class_numbers(text, classes, subdivisions):
    expected = [("class", number) for number in classes] + [("subdivision", name) for name in subdivisions]
    assert extras(typed("6.2.1.2", text, beside="《广播电视节目资料分类法》")) == expected


@pytest.mark.parametrize(
    ("text", "path"),
    [
        ("农业专题片/城镇务工技能", "agricultural-features/urban-job-skills"),
        ("电影/故事片/爱情/情感片", "films/fiction-films/romance"),
        ("爱情/情感片", "films/fiction-films/romance"),
        ("文化专题片：艺术鉴赏", "cultural-features/art-appreciation"),
    ],
)
def test_a_class_is_its_whole_path(text, path):
    value = typed("5.2.3", text)
    assert (extras(value), rules(value)) == ([("class", f"gxgc/{path}")], [])


@pytest.mark.parametrize("text", ["艺术鉴赏", "电影：京剧"])
def test_a_path_that_fits_no_single_class_is_reported(text):
    value = typed("5.2.3", text)
    assert (extras(value), rules(value)) == ([], ["unclassed"])
