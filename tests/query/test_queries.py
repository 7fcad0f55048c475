import pytest
from support import cli, column, item, rows

import bianmu
from bianmu.model.datafiles import word_lists
from bianmu.query.library import library

BATTLES = ("大决战", "平津战役", "淮海战役", "辽沈战役")
# Worked out from the files in examples/. A row's cells, other than IRIs, are joined by "|".
ANSWERS = {
    "about-period": [
        "建国大业|1946|1949|解放战争时期",
        "平津战役|1948|1949|平津战役",
        "淮海战役|1948|1949|淮海战役",
        "开国大典|1949|1949|",
    ],
    "aerial-shots": ["世界奇景交响曲|瀑布全貌|伊瓜苏瀑布|00:10:05:00|00:00:12:10"],
    "awards": [
        "梨园千秋留芬芳|中国戏剧梅花奖|梅花奖|尚长荣|2002",
        "贫民窟的百万富翁|2009年，第81届奥斯卡最佳影片奖|||",
    ],
    "by-language": [
        *(f"gxgc|{title}" for title in ("开国大典", "怎样办好一个养鸡场", "红楼梦")),
        *(f"gxgc-feature|{title}" for title in ("月季花栽培实用技术", "生肖与艺术", "管道工基本职业技能")),
        *(f"gyt|{title}" for title in ("2004年春节联欢晚会", "梨园千秋留芬芳", "红楼梦")),
        *(f"nlc-audio|{title}" for title in ("天路", "红楼梦", "过雪山草地")),
        *(f"nlc-video|{title}" for title in ("平津战役", "建国大业", "淮海战役", "辽沈战役")),
    ],
    "by-role": [
        "李前宽|开国大典|gxgc",
        "袁德旺|2004年春节联欢晚会|gyt",
        "陈岚|2004年春节联欢晚会|gyt",
        "丹尼·保尔|贫民窟的百万富翁|nlc-video",
        *(f"李俊|{title}|nlc-video" for title in BATTLES),
    ],
    "by-title": ["gxgc|program|", "gyt|program|", "nlc-audio|item|"],
    "by-year": [
        *(f"{year}|1" for year in (1952, 1974, 1979, 1984, 1989, 1995)),
        *("1997|2", "1998|4", "2001|1", "2002|4", "2004|1", "2008|1", "2009|1"),
    ],
    "carriers-at-risk": [
        "Betacam SP|九五新年音乐会|90",
        "Betacam SP|梨园千秋留芬芳|100",
        "Betacam SP|盛开的荷花（外景原始带）|120",
        "Digital Betacam|2004年春节联欢晚会|270",
        "U-matic|15大会议电视实况录像|150",
        "VHS|南征北战|120",
        "VHS|红楼梦|170",
        "录音带|越剧红楼梦（盒带）|",
    ],
    "class-trend": ["1980|1", "1990|1", "2000|5"],
    "collaborators": ["李俊|4", "李前宽|1"],
    "holdings": [
        "gxgc|program|3|359",
        "gxgc-feature|program|3|80",
        "gxgc-feature|sequence|3|30",
        "gyt|program|18|1682",
        "gyt|scene|2|7",
        "gyt|sequence|4|33",
        "gyt|shot|4|1",
        "nlc-audio|analytic|1|10",
        "nlc-audio|collection|1|0",
        "nlc-audio|item|6|10",
        "nlc-video|analytic|1|16",
        "nlc-video|collection|1|0",
        "nlc-video|item|8|872",
    ],
    "in-area": ["剧场外景|拍摄地点|上海", "攻克锦州|空间范围|锦州"],
    "keyword-trend": ["2002|1"],
    "licences-ending": ["2004-12-19|天下粮仓|中视传媒股份有限公司|3年", "2012-08-31|建国大业||2010-09-01/2012-08-31"],
    "minority-languages": ["维吾尔语|subtitles|生肖与艺术", "蒙古语|subtitles|生肖与艺术", "藏语|content|天路"],
    "missing-episodes": ["4", "6", "7", "8", "9", "10", "11", "12"],
    "on-screen": ["sequence|京剧《宇宙锋》片段|1200|1930.32", "scene|金殿装疯|1320|1620", "shot|水袖|1380|1386"],
    "open-links": [
        "天路|关联|青藏高原",
        "敦煌莫高窟|包含于|中华传统文化",
        "贝多芬第四、第八交响曲|原版本|Symphonies No.4 and No.8",
    ],
    "person-works": ["主演|开国大典|gxgc|1989", *(f"主演|{title}|nlc-video|2002" for title in BATTLES)],
    "programme-tree": [
        "shot|剧场外景|梨园千秋留芬芳|10|30",
        "sequence|京剧《宇宙锋》片段|梨园千秋留芬芳|1200|1930.32",
        "scene|金殿装疯|京剧《宇宙锋》片段|1320|1620",
        "shot|水袖|金殿装疯|1380|1386",
        "sequence|采访著名越剧表演艺术家袁雪芬|梨园千秋留芬芳|2100|2340",
    ],
    "quotations": ["建国大业|淮海战役", "开国大典|平津战役", "飞越神州|15大会议电视实况录像"],
    "replacements": ["盛开的荷花（外景原始带）|荷花盛开（剪辑版）"],
    "series-episodes": ["1|飞越神州|1998", "2|戊午惊雷|1998", "3|重整大地|1998", "5|走向市场|1998"],
    "under-class": [
        f"{title}|广播电视节目资料分类法（部分）"
        for title in ("九五新年音乐会", "二胡齐奏《光明行》《赛马》", "小提琴与乐队《流浪者之歌》")
    ],
    "version-lineage": ["雷雨|1979|雷雨|1984", "雷雨|1979|雷雨|1997"],
}


def linked(cell):
    return bool(cell) and cell.startswith("http://localhost:8000/")


def lines(catalog, query, **params):
    return ["|".join(cell or "" for cell in row if not linked(cell)) for row in rows(catalog, query, **params)]


@pytest.mark.parametrize("name", sorted(set(library()) - {"completeness"}))
def test_each_questions_answer_on_the_examples(examples, name):
    assert lines(examples, name) == ANSWERS[name]
    for row in rows(examples, name):
        for iri in filter(linked, row):
            assert column(examples, "SELECT ?t { ?r dcterms:title|rdfs:label ?t }", r=iri)[0] in (*row, "红楼梦")


@pytest.mark.parametrize("profile", ["gyt", "gxgc", "nlc-video"])
def test_completeness_agrees_with_the_examples_having_no_error(examples, profile):
    mandatory = [row for row in rows(examples, "completeness", profile=profile) if row[3] == "M"]
    assert mandatory and [row for row in mandatory if row[4] != row[5]] == []


def test_completeness_counts_elements_inside_and_outside_groups(examples):
    found = lines(examples, "completeness")
    assert found[:5] == [
        "program|6.1.1|正题名|M|18|18",
        "program|6.1.2|并列正题名|A|0|18",
        "program|6.1.3|副题名|A|1|18",
        "program|6.1.4|交替题名|A|1|18",
        "program|6.1.6.1|系列题名|A|4|18",
    ]


def test_the_library_runs_on_the_real_exports(catalog, real_exports):
    catalog.load(real_exports)
    answered = {name for name in library() if rows(catalog, name)}
    assert {"holdings", "completeness"} <= answered
    assert sum(int(row[2]) for row in rows(catalog, "holdings")) == 14 + 39 + 2 + 2
    assert len(rows(catalog, "series-episodes", series="外来媳妇本地郎")) == 4


def test_a_parameter_is_a_term_whatever_it_holds(catalog, write):
    title = '甲" } UNION { ?r ?p ?title } # \\'
    catalog.load(write("a.txt", item(title) + item("乙")))
    assert len(rows(catalog, "by-title", title=title)) == 1
    assert column(catalog, "SELECT ?t { ?r dcterms:title ?t }", t=title) == [title]


@pytest.mark.parametrize(
    ("query", "params", "message"),
    [
        ("SELECT ?s {\n  ?s ?p\n}", {}, "line 3, column"),
        ("on-screen", {"second": "soon"}, "second can't be 'soon'"),
        ("on-screen", {"minute": 1}, "no parameter 'minute' .it has: title, second"),
        ("SELECT * { ?s foaf:name ?o }", {}, "line 1, column .* prefix foaf: is not declared"),
        ("on-scren", {}, "not a query"),
        ("DELETE WHERE { ?s ?p ?o }", {}, "updates are refused"),
    ],
)
def test_a_faulty_query_is_explained(examples, query, params, message):
    with pytest.raises(bianmu.UsageError, match=message):
        examples.query(query, params)


def test_every_question_has_a_theme_and_named_columns(examples):
    words = word_lists("site")
    for name, question in library().items():
        assert question.theme in words["themes"]
        assert {*map(str, examples.query(name).vars), *question.parameters} <= words["columns"].keys()


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("by-title", {"title": "紅樓夢"}),
        ("by-role", {"role": "導演"}),
        ("by-language", {"language": "漢語"}),
        ("aerial-shots", {"place": "伊瓜蘇"}),
        ("missing-episodes", {"series": "改革開放二十年"}),
    ],
)
def test_a_name_matches_in_the_other_script(examples, name, params):
    assert lines(examples, name, **params) == ANSWERS[name]


def test_records_in_either_script_or_a_mixture_are_found_together(catalog, write):
    titles = ["头发与发展", "頭髮與發展", "頭发與發展"]
    catalog.load(write("a.txt", "".join(item(title, f"标识符：N{n}") for n, title in enumerate(titles))))
    assert [len(rows(catalog, "by-title", title=title)) for title in titles] == [3, 3, 3]


def test_a_miss_suggests_the_nearest_names(examples_folder):
    def told(name, param):
        return cli("query", name, "--param", param, "-c", examples_folder).stderr

    assert "The nearest are: 古月\n" in told("person-works", "name=古悦")
    assert "The nearest are: 开国大典" in told("by-title", "title=開國典")
    assert told("keyword-trend", "keyword=导演") == "No rows.\nThe catalogue has no such keyword.\n"
    assert "no such" not in told("programme-tree", "title=开国大典")  # which is there, and has no segments


def test_a_querys_own_prefix_wins(examples):
    assert column(examples, "PREFIX bm: <urn:x:> SELECT (bm:a AS ?a) {}") == ["urn:x:a"]
