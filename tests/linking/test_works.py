from itertools import combinations

import pytest
from support import item, programme, rows, stored_triples

from bianmu.linking.works import groups

ISRC = "CN-A60-02-307-00"


def film(title="霸王别姬", date="1993", *lines, director="陈凯歌", **options):
    credit = [f"创建者：{director}", "责任方式：导演"] if director else []
    return item(title, *([f"发布日期：{date}"] if date else []), *credit, *lines, **options)


def starring(*names):
    return [line for name in names for line in (f"其他责任者：{name}", "责任方式：主演")]


def bulletin(day, title="今日说法"):
    return programme(title, f"首播日期：{day}")


def load(catalog, write, records):
    """Each from a library of its own, under a number of its own."""
    for number, text in enumerate(records):
        label = "标识代码" if "规范：gyt" in text else "标识符"
        catalog.load(write(f"{number}.txt", f"{text.rstrip()}\n{label}：N{number}\n"), holder=f"馆{number}")


def linked(catalog):
    edges = {(one[-1], other[-1]) for one, other in rows(catalog, "SELECT ?a ?b { ?a bm:sameWork ?b }")}
    assert edges == {(other, one) for one, other in edges}
    return sorted(one + other for one, other in edges if one < other)


ONE_WORK = {
    "scripts and two years": (film(), film("《霸王別姬》", "1995", director="陳凱歌")),
    "punctuation": (film("指环王：王者归来"), film("指环王·王者归来")),
    "one names no director": (film(), film(director="")),
    "a release in each country": (film(date="1993-01-01"), film(date="1993-07-26")),
    "releases days apart": (
        film("活着", "1994-05-17", "实长：02:12:00", *starring("葛优")),
        film("活着", "1994-05-18"),
    ),
    "a foreign name in two spellings": (film(director="弗兰克·德拉邦特"), film(director="弗兰克·达拉邦特")),
    "a foreign name in two scripts": (film(director="弗兰克·德拉邦特"), film(director="Frank Darabont")),
    "across standards": (film(), programme("霸王别姬", "制作完成日期：1992")),
    "one ISRC": (
        film("天路", "1993", f"标识符：ISRC {ISRC}"),
        film("Sky Road", "2005", f"标识符：{ISRC.replace('-', '')}"),
    ),
    "another title and one director": (film("春光乍泄", "1997", "交替题名：一起快乐"), film("一起快乐", "1997")),
    "one day of a bulletin": (bulletin("2003-01-11"), bulletin("2003年1月11日")),
    "a subtitle in the title": (film("叶问2：宗师传奇"), film("叶问Ⅱ [录像资料]", "1993", "其他题名信息：宗师传奇")),
    "one character for two": (film("活着"), film("活著")),
    "words for a director": (film(director="不详"), film(director="(港)陈凯歌导演")),
    "an animated feature": (film("麦兜", "2001", "类型：动画"), film("麦兜", "2001", "类型：故事片")),
    "one episode": (film("红楼梦", "1987", "分集次：3"), film("红楼梦", "1988", "分集次：3")),
}
TWO_WORKS = {
    "three years": (film(), film(date="1996")),
    "no year": (film(), film(date="")),
    "a sequel": (film("英雄本色", "1986"), film("英雄本色2", "1987", "交替题名：英雄本色")),
    "a sequel by its other title information": (film("大决战", "1991"), film("大决战", "1991", "其他题名信息：第二部")),
    "two parts": (film("赤壁", "2008", "其他题名信息：上"), film("赤壁", "2009", "其他题名信息：下")),
    "a remake": (film(), film(director="李翰祥")),
    "directors with like names": (film(director="张艺谋"), film(director="张艺兴")),
    "other casts": (
        film("白蛇", "2010", *starring("甲一", "乙一", "丙一"), director=""),
        film("白蛇", "2011", *starring("丁二", "戊二", "己二")),
    ),
    "days of a bulletin": (bulletin("2003-01-11"), bulletin("2003-01-12")),
    "months of any programme": (bulletin("2003-01-11", "大风车"), bulletin("2003-06-12", "大风车")),
    "days in a library": (film("大风车", "2003-01-11"), film("大风车", "2003-01-12")),
    "a bulletin with no day": (bulletin("2008-05-12", "北京新闻"), bulletin("2008-06", "北京新闻")),
    "years of a gala": (bulletin("2008", "元宵晚会"), bulletin("2009", "元宵晚会")),
    "unnumbered episodes": tuple(
        programme("我爱我家", f"首播日期：{day}", "其他责任者名称：英达\n责任方式：导演", "节目形态：电视剧")
        for day in ("1993-10-01", "1994-03-02")
    ),
    "a subtitle on one side": (film("英雄"), film("英雄", "1993", "其他题名信息：预告片")),
    "directors in pinyin": (film(director="Wang Bing"), film(director="Wang Jing")),
    "days in titles": (film("新闻2003-1-11", "2003"), film("新闻2003-11-1", "2003")),
    "episodes": (film("红楼梦", "1987", "分集次：3"), film("红楼梦", "1987", "分集次：4")),
    "an episode and the whole": (film("红楼梦", "1987", "分集次：3"), film("红楼梦", "1987")),
    "a series and its film": (
        film("使徒行者", "2014", "分集总数：31", director=""),
        film("使徒行者", "2016", "实长：01:49:00"),
    ),
    "sound and picture": (film(), film(profile="nlc-audio")),
    "a film and an opera": (film("霸王别姬", "1993", "类型：故事片"), film("霸王别姬", "1993", "类型：京剧")),
    "a collection and an item": (film(), film(level="集合")),
    "a trailer": (film("英雄", "2002", "实长：01:39:00"), film("英雄", "2002", "实长：00:02:00")),
    "a title that tells nothing": (film("第一集"), film("第一集")),
    "discs under one ISRC": (
        film("京剧大观1", "2002", f"标识符：{ISRC}"),
        film("京剧大观2", "2002", f"标识符：{ISRC}"),
    ),
}


@pytest.mark.parametrize("case", ONE_WORK)
def test_records_of_one_work_are_linked_and_never_merged(catalog, write, case):
    load(catalog, write, ONE_WORK[case])
    assert linked(catalog) == ["01"]
    assert sum(catalog.status().records.values()) == 2


@pytest.mark.parametrize("case", TWO_WORKS)
def test_records_of_two_works_stay_apart(catalog, write, case):
    load(catalog, write, TWO_WORKS[case])
    assert linked(catalog) == []
    assert sum(catalog.status().records.values()) == 2


def test_a_record_that_fits_two_works_is_linked_to_neither_and_a_later_load_updates_the_links(catalog, write, tmp_path):
    load(catalog, write, [film(), film(director=""), film(date="1994")])
    assert linked(catalog) == ["01", "02", "12"]
    catalog.load(remake := write("remake.txt", film(director="李翰祥")))
    assert linked(catalog) == ["02"]
    catalog.remove(remake)
    assert linked(catalog) == ["01", "02", "12"]
    catalog.load(write("2.txt", film("风月", "1994", "标识符：N2")))
    assert linked(catalog) == ["01"]
    before = stored_triples(catalog)
    catalog.rebuild()
    assert stored_triples(catalog) == before


def test_a_withheld_record_leaves_no_trace_in_public_links(catalog, write, tmp_path):
    load(catalog, write, [film(), film(director=""), film(director="李翰祥")])
    assert linked(catalog) == []
    catalog.withhold(tmp_path / "2.txt")
    assert [triple.count("sameWork") for triple in stored_triples(catalog, internal=False) if "/N1>" in triple].count(
        1
    ) == 2
    catalog.withhold(tmp_path / "0.txt")
    assert not any("sameWork> <http://localhost" in triple for triple in stored_triples(catalog, internal=False))


def test_a_link_that_goes_leaves_a_written_relation_between_the_two(catalog, write):
    load(catalog, write, [film("霸王别姬", "1993", "原版本：N1"), film(director="")])
    catalog.load(write("remake.txt", film(director="李翰祥")))
    assert linked(catalog) == []
    assert len(rows(catalog, "SELECT * { ?a bm:versionOf ?b . ?b dcterms:hasVersion ?a ; a bm:Item }")) == 1


def test_the_comparisons_grow_with_the_records_and_not_with_their_square(catalog, write, monkeypatch):
    compared = []
    compare = groups.compare
    monkeypatch.setattr(groups, "compare", lambda *pair: compared.append(pair) or compare(*pair))
    days = [f"2003-{month:02}-{day:02}" for month in range(1, 13) for day in range(1, 26)]
    for name in "AB":
        text = "".join(programme("新闻联播", f"首播日期：{day}", f"标识代码：{name}{day}") for day in days)
        catalog.load(write(f"{name}.txt", text))
    assert len(compared) == len(days) < len(list(combinations(days, 2)))
    pairs = rows(catalog, "SELECT ?a ?b { ?a bm:sameWork ?b }")
    assert len(pairs) == 2 * len(days) and all(one[-10:] == other[-10:] for one, other in pairs)
