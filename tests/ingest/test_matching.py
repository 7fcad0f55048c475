"""The rules of docs/identity.md, with no catalogue. Each threshold and clause has a case on either side of it."""

import pytest
from support import programme, sheet, shot

from bianmu.formats.sources import Options, Source, read_source
from bianmu.formats.tabular.mapping import parse_mapping
from bianmu.ingest.derive.records import keys_of
from bianmu.ingest.identity.comparison import Wording, compare, compare_titles
from bianmu.ingest.identity.matching import match_versions
from bianmu.ingest.identity.version import Version
from bianmu.ingest.privacy.lookalikes import find_lookalikes
from bianmu.ingest.sources.matching import Overlap, Predecessor, overlap
from bianmu.store.entries import Outline
from bianmu.store.sources import StoredSource

PLOT = "段小楼与程蝶衣是一对打小一起长大的师兄弟"  # 20 characters
SHORT = PLOT[:-1]
OTHER_PLOT = "周朴园与鲁侍萍两家人之间纠缠多年的恩怨故事"
ISBN = "978-7-5327-4051-2"
NAMESPACE = 'profile = "nlc-video"\nid = "序号"\nnamespace = "馆:"'


def version(text, name="a.csv", mapping=""):
    options = Options(mapping=parse_mapping(mapping, None, None)) if mapping else Options()
    records = [record for root in read_source(Source(name, text.encode()), options) for record in root.walk()]
    parents = [records.index(record.parent) if record.parent else None for record in records]
    outlines = {place: Outline(parents[place], keys_of(record)) for place, record in enumerate(records)}
    return Version(outlines, records.__getitem__)


def table(header, rows, mapping=""):
    """Rows are separated by ` / `."""
    return version(sheet(header, *rows.split(" / ")), mapping=mapping)


def outcomes(before, after, stated=None):
    """For each incoming record: the earlier one's place and the reason, with `?` for a question, or `new`."""
    found = match_versions(before, after, stated)
    said = {member: f"{doubt.old}?{doubt.cause.name}" for member, doubt in found.doubts.items()}
    said |= {member: f"{match.old} {match.reason.name}" for member, match in found.matches.items()}
    return " / ".join(said.get(member, "new") for member in after)


ASKED = "0?EDITED"
BY_IDENTIFIER = [
    ("题名,标识符,创建日期", "雷雨,T1,1948", "雷雨,T1,1984", "0 IDENTIFIER"),
    ("题名,标识符,分集次", "红楼梦,T1,1", "红楼梦,T1,2", "0 IDENTIFIER"),
    ("题名,标识符,创建日期,摘要", "新闻联播,T1,2001,元旦", "新闻联播,T1,2005,国庆", ASKED),
    ("题名,标识符,分集次,摘要", "红楼梦,T1,1,进府", "红楼梦,T1,2,葬花", ASKED),
    ("题名,标识符,创建日期,摘要", f"雷雨,{ISBN},2001,元旦", f"雷雨,{ISBN},2005,国庆", "0 IDENTIFIER"),
    ("题名,标识符,创建日期,摘要", f"雷雨,{ISBN},2001,元旦", f"日出,{ISBN},2005,国庆", ASKED),
    ("题名,标识符,摘要", "走进山东,1,泰山", "走进山西,1,平遥", "0 IDENTIFIER"),
    ("题名,标识符,创建日期,摘要", f"雷雨,1,1948,{PLOT}", f"日出,1,1984,{PLOT}", "0 IDENTIFIER"),
    ("题名,标识符", "雷雨,T1", "日出,T1", "0 IDENTIFIER_ALONE"),
    ("题名,标识符,创建日期", "雷雨,T1,1984", "日出,T1,1985", ASKED),
    ("题名,标识符,创建者,出版者", "雷雨,T1,甲,丙社", "日出,T1,乙,丁社", ASKED),
    ("题名,标识符,创建者", "雷雨,T1,甲", "日出,T1,乙", "0 IDENTIFIER_ALONE"),
    ("题名,id,创建日期,摘要", "雷雨,7,2001,暂无简介", "日出,7,2001,暂无简介", ASKED),
    ("题名,id,创建者", "雷雨,7,孙道临", "日出,7,孙道临", "0 IDENTIFIER_ALONE"),
    ("题名,id,实长", "雷雨,7,01:50:00", "日出,7,01:50:00", "0 IDENTIFIER_ALONE"),
    ("题名,id,标识符", "雷雨,7,T1", "日出,7,T1", "0 IDENTIFIER_ALONE"),
    # A tape with another record on it, in either version, is no record's own.
    ("题名,标识符", "雷雨,T1 / 家,T1", "日出,T1", "new"),
    ("题名,标识符", "雷雨,T1", "日出,T1 / 家,T1", "new / new"),
]
BY_DESCRIPTION = [
    ("题名,摘要", f"再见我的妾,{PLOT}", f"霸王别姬,{PLOT}", "0 DESCRIPTION"),
    ("题名,摘要", f"再见我的妾,{SHORT}", f"霸王别姬,{SHORT}", "new"),
    ("题名,摘要,主题", f"雷雨,{PLOT},话剧", f"日出,{PLOT},电影", ASKED),
    ("题名,摘要,主题,实长", f"雷雨,{PLOT},话剧,01:00:00", f"日出,{PLOT},话剧,02:00:00", "0 DESCRIPTION"),
    ("题名,主题,创建者", f"雷雨,{PLOT},甲", f"日出,{PLOT},乙", "new"),
    ("题名,交替题名,创建者", f"雷雨,{PLOT},甲", f"日出,{PLOT},乙", "new"),
    (
        "题名,创建日期,摘要",
        "雷雨,2001,暂无简介 / 家,1956,高家",
        "日出,2001,暂无简介 / 家,1956,高家",
        "new / 1 UNCHANGED",
    ),
    ("题名,摘要", f"雷雨,{PLOT} / 家,{PLOT}", f"日出,{PLOT} / 家,{PLOT}", "new / 1 UNCHANGED"),
    ("题名,摘要,目次", f"雷雨,{PLOT},捐赠", f"雷雨修复版,{PLOT},购买", ASKED),
    ("题名,摘要,创建者", f"雷雨,{PLOT},甲", f"日出,{PLOT},乙", ASKED),
    ("题名,摘要,创建者", f"霸王别机,{PLOT},甲", f"霸王别姬,{PLOT},乙", "0 DESCRIPTION"),
    ("题名,摘要,创建者,实长", f"雷雨,{PLOT},甲,01:00:00", f"日出,{PLOT},乙,01:00:00", "0 DESCRIPTION"),
    ("题名,分集次,摘要", f"红楼梦,1,{PLOT}", f"红楼梦,2,{PLOT}", ASKED),
    ("题名,摘要", f"红楼梦第一集,{PLOT}", f"红楼梦第二集,{PLOT}", ASKED),
    ("题名,创建日期,摘要", f"霸王别姬,1939,{PLOT}", f"霸王别姬,1993,{PLOT}", "0 DESCRIPTION"),
    ("题名,创建日期,摘要,实长", f"新闻,2001,{PLOT},00:30:00", f"新闻,2002,{PLOT},00:31:00", ASKED),
    ("题名,创建日期,摘要", f"雷雨,1939,{PLOT}", f"日出,1993,{PLOT}", ASKED),
    ("题名,标识符,摘要", f"雷雨,T1,{PLOT}", f"日出,T2,{PLOT}", ASKED),
    ("题名,标识符,摘要,创建者", f"雷雨,T1,{PLOT},甲", f"雷雨,T2,{PLOT},乙", "0 DESCRIPTION"),
]
BY_TITLE = [
    ("题名,创建日期", "霸王别姬,1993", "霸王别姬,1993-07-26", "0 TITLE"),
    ("题名,创建日期", "霸王别姬,1993-07-26", "霸王别姬,1993", "0 TITLE"),
    ("题名,创建日期", "霸王别姬,", "霸王别姬,1993", "0 TITLE"),
    ("题名,创建日期,创建者", "雷雨,1984,孙道林", "雷雨,1984,孙道临", "0 TITLE"),
    ("题名,分集次,摘要", "红楼梦,1,进府", "红楼梦,1,葬花", "0 TITLE"),
    ("题名,摘要", "雷雨,香港拍摄", "雷雨,上影出品", "0 TITLE_ALONE"),
    ("题名,摘要", "雷雨,香港拍摄", "雷雨,于香港拍摄并上映", "0 TITLE"),
    ("题名,创建者", "雷雨,朱石麟", "雷雨,孙道临", ASKED),
    ("题名,创建者", "雷雨,孙道林", "雷雨,孙道临", "0 TITLE_ALONE"),
    ("题名,创建者", "雷雨,甲；乙", "雷雨,甲；丙；丁", "0 TITLE"),
    ("题名,创建者", "雷雨,甲；乙；戊", "雷雨,甲；丙；丁", ASKED),
    ("题名,创建日期,创建者", "雷雨,1984,朱石麟", "雷雨,1984,孙道临", "0 TITLE"),
    ("题名,创建日期,创建者,摘要,实长", "雷雨,1984,甲,旧,01:00:00", "雷雨,1984,乙,新,02:00:00", ASKED),
    ("题名,创建者,摘要", "雷雨,朱石麟,香港拍摄", "雷雨,孙道临,上影出品", ASKED),
    ("题名,创建日期,创建者", "走进山东,2001,张三", "走进山西,2001,张三", ASKED),
    ("题名,创建日期,创建者", "新闻联播,2001-01-01,中央台", "新闻联播,2001-01-02,中央台", ASKED),
    ("题名,创建日期,发布日期", "雷雨,1984,", "雷雨,,1957", ASKED),
    ("题名,创建日期,发布日期", "雷雨,1984,", "雷雨,,1984", "0 TITLE"),
    ("题名,创建日期", "霸王别姬,1993", "霸王别姬,", "0 TITLE"),
    ("题名,创建日期,发布日期", "雷雨,1983,1984", "雷雨,1984,1983", ASKED),
    ("题名,创建者", ",甲", ",乙", ASKED),
    ("题名,分集次", "红楼梦,1", "红楼梦,2", ASKED),
    ("题名,标识符", "雷雨,T1", "雷雨,T2", "0 TITLE"),
    ("题名,标识符,创建日期,创建者", "雷雨,T1,1984,甲", "雷雨,T2,1984,乙", ASKED),
    # What the two share must fit no other record, in either version.
    ("题名,创建者", "雷雨,甲 / 雷雨,丙", "雷雨,乙", "0?RIVALS"),
    ("题名,创建者", "雷雨,甲", "雷雨,乙 / 雷雨,丙", "0?RIVALS / new"),
    ("题名,创建日期", "雷雨,1957 / 雷雨,1961 / 雷雨修复版,1938", "雷雨,1984", "0?RIVALS"),
    ("题名,创建日期,创建者", "雷雨,1984,甲 / 雷雨,1984,丙", "雷雨,1984,乙 / 雷雨,1984,丙", f"{ASKED} / 1 UNCHANGED"),
    ("题名,创建日期,创建者,实长", "雷雨,1984,甲, / 雷雨,1984,丙,01:00:00", "雷雨,1984,,", "0?RIVALS"),
    ("题名,创建日期,创建者,分集次", "雷雨,1984,甲,1 / 雷雨,1984,丙,2", "雷雨,1984,,", "0?RIVALS"),
    ("题名,创建日期,创建者,标识符", "雷雨,1984,, / 雷雨,1984,丙,", "雷雨,1984,甲,", ASKED),
    ("题名,创建日期,创建者,标识符", "雷雨,1984,丙,", "雷雨,1984,,T1 / 雷雨,1984,甲,", f"{ASKED} / new"),
    ("题名,创建日期", "雷雨,1957 / 雷雨,1984", "雷雨,1984-05 / 雷雨,1957-03", "1 TITLE / 0 TITLE"),
    ("题名,创建者,摘要", "新闻,甲,元旦 / 新闻,乙,大雪", "新闻,甲,国庆 / 新闻,乙,大雪", f"{ASKED} / 1 UNCHANGED"),
    ("题名,创建者,实长", "新闻,甲,00:01:00 / 新闻,乙,", "新闻,甲,00:02:00 / 新闻,乙,", "0 TITLE_ALONE / 1 UNCHANGED"),
    ("题名,创建日期,摘要", "新闻,2001,元旦 / 新闻,2002,雪", "新闻,2001,国庆 / 新闻,2002,雪", "0 TITLE / 1 UNCHANGED"),
]
QUESTIONS = [
    ("题名", "霸王别机", "霸王别姬", ASKED),
    ("题名", "把王别姬", "霸王别姬", ASKED),
    ("题名", "长江", "长城", "new"),
    ("题名", "长江水", "长江头", ASKED),
    ("题名", "英雄本色", "英雄本色2", ASKED),
    ("题名,创建者", "英雄本色,吴宇森", "英雄本色2,徐克", "new"),
    ("题名,创建者", "雷雨,孙道临", "日出,孙道临", ASKED),
    ("题名,创建者,实长", "雷雨,孙道临,01:00:00", "日出,孙道临,02:00:00", "new"),
    ("题名,创建者,创建日期", "雷雨,孙道临,1984", "日出,孙道临,1985", "new"),
    # The closest is the one with the fewest grave differences, then the fewest of any kind, then the most in common.
    ("题名,创建日期,创建者,实长", "雷雨,1957,甲,01:00:00 / 雷雨,1984,乙,02:00:00", "雷雨,1984,甲,01:00:00", "1 TITLE"),
    ("题名,分集次,创建者,实长", "雷雨,1,甲,01:00:00 / 雷雨,2,乙,02:00:00", "雷雨,2,甲,01:00:00", "1 TITLE"),
    ("题名,标识符,创建者,实长", "雷雨,T1,甲,01:00:00 / 雷雨,T2,乙,02:00:00", "雷雨,T2,甲,01:00:00", "1 IDENTIFIER"),
    ("题名,创建者,实长", "雷雨修复版,甲,01:00:00 / 雷雨,乙,02:00:00", "雷雨,甲,01:00:00", "1?EDITED"),
    ("题名,创建者,实长", "雷雨,甲,01:00:00 / 雷雨,乙,", "雷雨,丙,02:00:00", "1?EDITED"),
    ("题名,创建者,实长", "雷雨,, / 雷雨,甲,", "雷雨,甲,02:00:00", "1 TITLE"),
]
UNCHANGED = [
    ("题名,创建日期", "雷雨,2001-01-02 / 家,1956", "家,1956 / 雷雨,2001/1/2", "1 UNCHANGED / 0 UNCHANGED"),
    ("题名,记录号,创建日期,摘要", "雷雨,urn:x:1,2001,元旦", "日出,urn:x:1,2005,国庆", "0 GLOBAL_ID"),
    ("题名,记录号", "雷雨,urn:x:1 / 日出,urn:x:1", "家,urn:x:1", "new"),
    ("题名,记录号", "雷雨,urn:x:1 / 日出,urn:x:1", "日出,urn:x:1 / 雷雨,urn:x:1", "1 UNCHANGED / 0 UNCHANGED"),
    ("题名,记录号", "雷雨,urn:x:1 / 日出,urn:x:2", "日出,urn:x:1 / 雷雨,urn:x:2", "0 GLOBAL_ID / 1 GLOBAL_ID"),
    ("题名,id", "雷雨,1 / 雷雨,2", "雷雨,2", "1 UNCHANGED"),
    ("题名,id", "雷雨,1 / 雷雨,2", "雷雨,3 / 雷雨,4", "0 UNCHANGED / 1 UNCHANGED"),
    # An unchanged record under another id shows that the ids are row numbers.
    ("题名,id,创建日期", "新闻,1,2001 / 家,2,1956", "新闻,1,2002 / 家,2,1956", "0 IDENTIFIER_ALONE / 1 UNCHANGED"),
    ("题名,id,创建日期", "新闻,1,2001 / 家,2,1956", "新闻,1,2002 / 家,3,1956", f"{ASKED} / 1 UNCHANGED"),
]


@pytest.mark.parametrize(
    ("header", "old", "new", "expected"), [*BY_IDENTIFIER, *BY_DESCRIPTION, *BY_TITLE, *QUESTIONS, *UNCHANGED]
)
def test_an_edit(header, old, new, expected):
    assert outcomes(table(header, old), table(header, new)) == expected


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("霸王别姬", "霸王别姬", Wording.SAME),
        ("霸王别机", "霸王别姬", Wording.RETOUCHED),
        ("霸王姬别", "霸王别姬", Wording.RETOUCHED),
        ("霸姬别王", "霸王别姬", Wording.UNLIKE),
        ("北京新闻", "南昌新闻", Wording.UNLIKE),
        ("北京电视台晚间新闻报", "南昌电视台晚间新闻报", Wording.RETOUCHED),  # two characters in ten
        ("北京电视台晚间新闻", "南昌电视台晚间新闻", Wording.UNLIKE),
        ("雷雨", "话剧雷雨修复版", Wording.RETOUCHED),
        ("家", "春", Wording.UNLIKE),
        ("", "春", Wording.UNLIKE),
        ("英雄本色", "英雄本色2", Wording.RENUMBERED),
        ("大决战上", "大决战下", Wording.RENUMBERED),
        ("一江春水", "三国演义", Wording.UNLIKE),
    ],
)
def test_titles(old, new, expected):
    assert compare_titles(old, new) is compare_titles(new, old) is expected


@pytest.mark.parametrize(
    ("old", "new", "is_reworded"),
    [
        ("香港拍设", "香港拍摄", True),
        ("摘要1", "摘要1补第2段", True),
        ("摘要1", "摘要12", False),
        ("元旦", "国庆", False),
    ],
)
def test_descriptions(old, new, is_reworded):
    before, after = (table("题名,摘要", f"雷雨,{text}").features(0) for text in (old, new))
    assert bool(compare(before, after).reworded) == is_reworded


@pytest.mark.parametrize(("count", "is_asked"), [(8, True), (9, False)])
def test_a_value_that_many_edited_records_have_suggests_no_pairs(count, is_asked):
    before = table("题名,创建日期", " / ".join(f"新闻联播,{1950 + number}" for number in range(count)))
    assert outcomes(before, table("题名,创建日期", "新闻联播,2001")) == ("0?RIVALS" if is_asked else "new")


@pytest.mark.parametrize("column", ["创建日期", "分集次"])
def test_a_common_title_and_a_common_date_or_number_are_rare_together(column):
    grid = [f"{title}台新闻,{1950 + number}" for title in "东南西北中前后左右" for number in range(9)]
    before = table(f"题名,{column}", " / ".join(grid))
    after = table(f"题名,{column},创建者", " / ".join(f"{row},某台" for row in grid))
    assert outcomes(before, after) == " / ".join(f"{place} TITLE" for place in range(81))


def text(*records):
    return version("".join(records), "a.txt")


def shots(*titles):
    return "".join(shot(title, f"00:0{number}:00:00") for number, title in enumerate(titles))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (shots("甲", "乙", "丙"), shots("甲", "乙"), "0 DESCRIPTION"),
        (shots("甲", "乙", "丙", "丁"), shots("甲", "乙"), ASKED),
        (shots("甲", "乙"), shots("甲", "乙", "丙", "丁"), ASKED),
    ],
)
def test_most_of_its_segments_describe_a_programme(old, new, expected):
    before, after = text(programme("焦点访谈"), old), text(programme("东方时空", duration="00:31:00:00"), new)
    assert outcomes(before, after).partition(" / ")[0] == expected


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (shot("片头"), shot("开场"), "1 IDENTIFIER_ALONE"),
        (shot("片头"), shot("片头", "00:01:00:05"), "1 TITLE"),
        (
            shot("片头", "00:01:00:00", "00:00:10:00", "内容描述：甲"),
            shot("片头", "00:02:00:00", "00:00:10:00", "内容描述：乙"),
            "1 TITLE_ALONE",
        ),
        (shot("片头"), shot("开场", "00:01:00:05"), "new"),
        (shot("片头"), shot("片头", "00:02:00:00").replace("镜头", "场景"), "new"),
    ],
)
def test_an_edited_segment(old, new, expected):
    assert outcomes(text(programme("新闻"), old), text(programme("新闻"), new)).partition(" / ")[2] == expected


def test_a_common_title_and_a_common_span_are_rare_together():
    grid = [(f"{title}方远景", f"00:0{number}:00:00") for title in "东南西北中前后左右" for number in range(9)]
    before = text(programme("新闻"), *(shot(*cell) for cell in grid))
    after = text(programme("新闻"), *(shot(*cell, "00:00:10:00", "关键词：补") for cell in grid))
    assert outcomes(before, after).count(" TITLE") == 81


def test_a_segment_that_changes_its_parent():
    first, second = programme("甲", "标识代码：A"), programme("乙", "标识代码：B")
    before, after = text(first, shot("镜"), second), text(first, second, shot("镜"))
    assert outcomes(before, after) == "0 UNCHANGED / 2 UNCHANGED / 1 UNCHANGED"
    assert match_versions(before, after).reparented == {2: 1}


def test_other_segments_speak_against_a_description_and_a_title():
    described = programme("新闻", f"内容描述：{PLOT}")
    before, after = text(described, shots("甲")), text(described.replace("新闻", "新闻修复版"), shots("乙"))
    assert outcomes(before, after) == f"{ASKED} / new"
    before, after = (
        text(programme("新闻", "标识代码：A"), shots("甲")),
        text(programme("新闻", "标识代码：B"), shots("乙")),
    )
    assert outcomes(before, after) == f"{ASKED} / new"


FIRST, SECOND = programme("甲", "标识代码：A"), programme("乙", "标识代码：B", "首播日期：2002", duration="00:31:00:00")
WITH_ID = "00:01:00:00", "00:00:10:00", "记录号：urn:x:1"
SCENE = shot("场").replace("镜头名", "场景名").replace("镜头", "场景")


@pytest.mark.parametrize(
    ("old", "new", "expected", "reparented"),
    [
        ([FIRST, shot("镜")], [FIRST, SECOND, shot("镜")], "0 UNCHANGED / new / 1 UNCHANGED", {2: 1}),
        ([FIRST, shot("镜"), SECOND], [SECOND, shot("镜")], "2 UNCHANGED / 1 UNCHANGED", {1: 1}),
        (["规范：gyt\n", shot("镜")], [FIRST, shot("镜")], "new / 0 UNCHANGED", {1: 0}),
        ([FIRST, shot("镜")], ["规范：gyt\n", shot("镜")], "1 UNCHANGED", {0: 1}),
        (
            [FIRST, shot("镜", *WITH_ID), SECOND],
            [FIRST, SECOND, shot("改", *WITH_ID)],
            "0 UNCHANGED / 2 UNCHANGED / 1 UNCHANGED",
            {2: 1},
        ),
        (
            [FIRST, shot("镜"), SECOND],
            [FIRST, SECOND, shot("镜"), shot("镜")],
            "0 UNCHANGED / 2 UNCHANGED / new / new",
            {2: 1},
        ),
        (
            [FIRST, SCENE, shot("镜"), SECOND],
            [FIRST, SECOND, SCENE, shot("镜")],
            "0 UNCHANGED / 3 UNCHANGED / 1 UNCHANGED / 2 UNCHANGED",
            {2: 1},
        ),
    ],
)
def test_where_a_segment_has_gone(old, new, expected, reparented):
    before, after = text(*old), text(*new)
    assert (outcomes(before, after), match_versions(before, after).reparented) == (expected, reparented)


def test_a_new_programme_with_a_deleted_ones_trailer_has_not_taken_it():
    before = text(programme("甲", "标识代码：A"), shots("片头", "一", "二"))
    after = text(programme("乙", "标识代码：B", "首播日期：2002"), shots("片头", "三", "四"))
    assert match_versions(before, after).matches == {}


def test_a_statement_beats_every_guess():
    before, after = table("题名", "雷雨 / 日出"), table("题名,创建者", "雷雨,甲 / 日出,乙")
    assert outcomes(before, after, {0: 1, 1: 99}) == "1 STATED / new"


def test_only_an_unchanged_record_shows_that_ids_are_row_numbers():
    header = "题名,id,创建日期"
    before, after = table(header, "新闻,1,2001 / 家,2,1956"), table(header, "新闻,1,2002 / 春,3,1956")
    assert outcomes(before, after, {1: 1}) == "0 IDENTIFIER_ALONE / 1 STATED"


@pytest.mark.parametrize(
    ("new", "expected", "is_renumbered"),
    [
        ("1,雷雨,1984, / 2,原野,2001,", "0 UNCHANGED / 1 GLOBAL_ID", False),
        ("1,日出,1985,", "1 UNCHANGED", True),
        ("1,日出,1985,甲", "1 TITLE", True),
        ("1,日出修复版,1985,甲", "1?EDITED", True),
        ("9,雷雨,1984, / 1,原野,2001, / 2,日出,1985,", "0 UNCHANGED / new / 1 UNCHANGED", True),
        ("9,雷雨,1984, / 2,日出,1985,甲", "0 UNCHANGED / 1 GLOBAL_ID", False),
        ("1,雷雨,1984,甲 / 2,雷雨,1984,乙", "0 GLOBAL_ID / 1 GLOBAL_ID", False),
        ("2,雷雨,1984,乙 / 1,雷雨,1984,甲", "1 GLOBAL_ID / 0 GLOBAL_ID", False),
    ],
)
def test_ids_under_a_namespace(new, expected, is_renumbered):
    header = "序号,题名,创建日期,创建者"
    before, after = table(header, "1,雷雨,1984, / 2,日出,1985,", NAMESPACE), table(header, new, NAMESPACE)
    assert (outcomes(before, after), match_versions(before, after).is_renumbered) == (expected, is_renumbered)


@pytest.mark.parametrize(
    ("new", "has_namesakes", "is_like"),
    [
        ("秘密会谈,2003,改", True, True),
        ("秘密会淡,2003,改", False, True),
        ("秘密会谈,2009,改", False, True),
        ("秘密会谈,2009,改", True, False),
        ("秘密会淡,2009,改", False, False),
        (f"另起的名,2009,{PLOT}", False, True),
        (f"另起的名,2003,{OTHER_PLOT}", False, False),
    ],
)
def test_the_second_net(new, has_namesakes, is_like):
    withheld, added = (table("题名,创建日期,摘要", row).features(0) for row in (f"秘密会谈,2003,{PLOT}", new))
    assert bool(find_lookalikes({0: withheld}, {0: added}, lambda *_: has_namesakes)) == is_like


def test_a_long_title_is_no_description():
    withheld, added = (table("题名,主题", f"{title},{PLOT}").features(0) for title in ("密谈", "雷雨"))
    assert find_lookalikes({0: withheld}, {0: added}, lambda *_: False) == {}


def test_a_title_alone_makes_no_file_a_version_of_another():
    before = table("题名,摘要,创建日期", "新闻,元旦, / 家,旧,1956 / 春,同,")
    assert overlap(before, table("题名,摘要,创建日期", "新闻,大雪, / 家,新,1956 / 秋,另,")) == Overlap(1, 3, 3)


@pytest.mark.parametrize(
    ("counts", "folder", "prune", "is_version", "is_replaced"),
    [
        ((5, 10, 10), "", False, True, True),
        ((4, 9, 4), "", False, True, False),
        ((4, 5, 9), "", False, True, False),
        ((4, 9, 9), "", False, False, False),
        ((1, 1, 9), "", False, True, True),
        ((0, 0, 9), "", False, False, True),
        ((9, 10, 9), "unplugged", False, True, False),
        ((9, 10, 9), "unplugged", True, True, True),
        ((10, 10, 99), "unplugged", False, True, True),
    ],
)
def test_when_a_file_replaces_one_that_is_gone(tmp_path, counts, folder, prune, is_version, is_replaced):
    earlier = Predecessor(StoredSource(1, str(tmp_path.resolve() / folder / "a.csv"), "a.csv"), Overlap(*counts))
    assert (earlier.overlap.is_version, earlier.is_replaced(prune=prune)) == (is_version, is_replaced)
