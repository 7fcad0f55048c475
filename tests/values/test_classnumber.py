import pytest
from parsing import extras, rules, typed


@pytest.mark.parametrize(
    ("text", "classes", "subdivisions"),
    [
        ("J1613 音乐会", ["J1613"], []),
        ("N1651+06", ["N1651"], ["general-06"]),
        ("F -10-;经济 谈话", ["F"], ["general-10"]),
        ("J1689 211511<546>", ["J1689", "J16211511"], ["world-546"]),
        ("J161923 11 艺术歌曲 独唱", ["J16192311"], ["song-11"]),
        (
            "J1689 2135 15<512> 外国音乐 器乐合奏曲 特性曲",
            ["J1689", "J16213515"],
            ["instrumental-15", "world-512"],
        ),
        ("J1689 1923 11<546>", ["J1689", "J16192311"], ["song-11", "world-546"]),
        ("J16351512 二胡乐曲", ["J16351512"], []),
        ("J161923 171", ["J161923"], ["song-171"]),
        ("A39 13 <712>", ["A39"], ["foreign-politics-13", "world-712"]),
        ("A3913", ["A3913"], ["foreign-politics-13"]),
        ("H2411 22", ["H2411"], ["ball-games-22"]),
        ("H2422", ["H2422"], []),
        ("K12 (714) {04} -06-", ["K12"], ["china-71", "china-further-4", "ethnic-04", "general-06"]),
        ("K12（719）｛33｝", ["K12"], ["china-719", "ethnic-33"]),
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
