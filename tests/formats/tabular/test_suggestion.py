"""A suggested mapping works as it is."""

import re
import tomllib

import pytest
from formats.known import films
from formats.specimens import delimited, failure, values, workbook
from hypothesis import given, settings
from hypothesis import strategies as st
from support import cli

import bianmu
from bianmu.values.lists import looks_like_list


def suggested(path, *options):
    done = cli("mapping", path, "-o", path.with_suffix(".toml"), *options)
    assert done.returncode == 0, done.stderr
    return path.with_suffix(".toml")


def table_of(path, *options):
    return tomllib.loads(suggested(path, *options).read_text("utf-8"))


HEADERS = [
    ["电影名", "导演", "上映时间", "片长（分钟）", "评分"],
    ["Title", "Directors", "release_date", "Runtime", "IMDb Rating"],
    ["影片名称", "总导演", "首播", "时长", "票房"],
]


@settings(max_examples=20)
@given(
    films(min_size=3, min_names=2),
    st.sampled_from([*HEADERS, None]),
    st.permutations(range(1, 5)),
    st.sampled_from([" / ".join, repr]),
)
def test_known_films_come_back_under_any_headers_or_none(tmp_path_factory, known, header, order, join):
    minutes = "95" if header else "95分钟"
    rows = [[film.title, join(film.names), f"{film.day:%Y/%m/%d}", minutes, "8.5"] for film in known]
    path = tmp_path_factory.mktemp("suggested") / "a.csv"
    path.write_text(
        delimited([[row[index] for index in (0, *order)] for row in filter(None, [header, *rows])]), "utf-8"
    )
    credit, date = ("创建者", "发布日期") if header else ("其他责任者", "日期")
    for film, record in zip(known, values(path, None, mapping=suggested(path)), strict=True):
        assert [one[credit] for one in record.pop(credit)] == film.names
        assert record == {"题名": [film.title], date: [film.day.isoformat()], "实长": "01:35:00"}


def test_each_line_shows_samples_and_says_what_is_left_out(write):
    path = write("a.csv", "序号,电影名,年份,导演,票价,借阅人\n1,江河,1963,张三,40,李四\n2,山川,1964,王五,50,赵六\n")
    lines = cli("mapping", path).stdout.splitlines()
    assert lines[3:] == [
        '"序号" = ""  # left out: no element fits. 1 | 2',
        '"电影名" = "题名"  # 江河 | 山川',
        '"年份" = "创建日期"  # 1963 | 1964',
        '"导演" = { element = "创建者", role = "导演" }  # 张三 | 王五',
        '"票价" = ""  # left out: it may be private. 40 | 50',
        '"借阅人" = ""  # left out: it may be private. 李四 | 赵六',
    ]
    assert failure(path).endswith("\n".join(lines) + "\n")
    assert "已略去" in cli("mapping", path, "--lang", "zh").stdout


@pytest.mark.parametrize(
    ("header", "profile"),
    [
        ("片名,导演", "nlc-video"),
        ("歌名,歌手", "nlc-audio"),
        ("正题名,景别说明,首播日期,节目形态", "gyt"),
        ("正题名,摄制日期,库房编号", "gxgc"),
    ],
)
def test_the_profile_is_the_one_that_fits_best(write, header, profile):
    row = ",".join("2001-01-01" if "日期" in cell else "江河" for cell in header.split(","))
    assert table_of(write("a.csv", f"{header}\n{row}\n"))["profile"] == profile


def test_a_profile_can_be_given(write):
    path = write("a.csv", "片名,语言,国家,编号\n江河,汉语 / 英语,中国,A1\n山川,汉语,法国,A2\n")
    mapping = suggested(path, "--profile", "gyt")
    first, _ = values(path, None, mapping=mapping)
    assert (str(first).count("声道语种"), first["标识代码"]) == (2, "A1")
    assert tomllib.loads(mapping.read_text("utf-8"))["id"] == "编号"


def test_a_standards_internal_labels_are_never_given_public_elements(write):
    path = write("a.csv", "片名,导演,库房编号,验收人,捐贈者\n江河,张三,K-1,李四,王五\n山川,赵六,K-2,李四,王五\n")
    assert list(table_of(path, "--profile", "nlc-video")["columns"].values())[2:] == ["", "", ""]
    under_gxgc = table_of(path, "--profile", "gxgc")["columns"]
    assert (under_gxgc["库房编号"], under_gxgc["导演"]) == ("库房编号", {"element": "责任者名称", "role": "导演"})


@pytest.mark.parametrize("first", ["地道战,任旭东,不详,战争", "地道战,任旭东,,剧情"])
def test_a_first_record_of_words_alone_is_no_header(write, first):
    path = write("a.csv", f"{first}\n地雷战,唐英奇,1962,战争\n小兵张嘎,崔嵬,1963,儿童\n")
    assert len(values(path, None, mapping=suggested(path))) == 3


def test_a_word_for_no_value_may_be_a_title(write):
    path = write("a.csv", "片名,主演\n未知,无\n江河,未知\n山川,张三\n")
    found = values(path, None, mapping=suggested(path))
    assert [(record["题名"], "创建者" in record) for record in found] == [
        (["未知"], False),
        (["江河"], False),
        (["山川"], True),
    ]


def test_there_is_always_a_title(write):
    path = write("a.csv", "甲栏,乙栏\n2001-01-01,江河之歌\n2002-01-01,山川日月\n")
    assert table_of(path)["columns"] == {"甲栏": "日期", "乙栏": "题名"}
    assert table_of(write("b.csv", "1984\n2046\n"))["columns"] == {"A": "题名"}


def test_users_text_stays_text(write):
    path = write("a.csv", delimited([["片名", 'x" = "题名\n[y]\\', "片名"], ["江河", '\x7f\n"\\', "山川"]]))
    assert table_of(path)["columns"] == {"A": "题名", 'x" = "题名\n[y]\\': "", "C": "交替题名"}


def test_a_sheet_with_other_columns_is_named_and_left_out(tmp_path):
    path = workbook(
        tmp_path / "a.xlsx",
        甲=[["目录"], ["片名", "导演"], ["江河", "张三"], ["山川", "李四"]],
        统计=[["年份", "数量"], [2001, 2]],
    )
    assert table_of(path)["sheets"] == ["甲"] and "other columns: 统计" in suggested(path).read_text("utf-8")
    assert [record["题名"] for record in values(path, None, mapping=suggested(path))] == [["江河"], ["山川"]]


def test_only_a_table_has_a_mapping_and_it_never_replaces_the_table(write):
    path = write("a.txt", "题名：甲")
    assert (cli("mapping", path).returncode, cli("mapping", path, "-o", path).returncode) == (1, 2)


@pytest.mark.long
@pytest.mark.parametrize(
    ("name", "left_out", "first_names"),
    [("films.csv", ["rating", "total_ratings", "poster"], 7), ("tv-series.xlsx", ["G", "I"], 5)],
)
def test_the_real_spreadsheets(shared, tmp_path, name, left_out, first_names):
    path = tmp_path / name
    path.symlink_to(shared / "samples" / "spreadsheets" / name)
    assert [key for key, target in table_of(path)["columns"].items() if not target] == left_out
    found = [record.values for record in bianmu.read(path, mapping=path.with_suffix(".toml"))]
    credits = [record.get("创建者", []) + record.get("其他责任者", []) for record in found]
    words = {credit.get("创建者") or credit["其他责任者"] for own in credits for credit in own}
    words.update(word for record in found for label in ("语种", "类型") for word in record.get(label, []))
    assert len(credits[0]) == first_names
    assert [word for word in words if looks_like_list(word) or re.search("[/、；]", word)] == []
