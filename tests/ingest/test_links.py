import pytest
from support import brief, item, programme, rows, shot

EDGES = """SELECT ?a ?p ?b ?kind { ?x a bm:Resource ; dcterms:title ?a ; ?p ?y . ?y dcterms:title|rdfs:label ?b ;
    a ?kind .
    VALUES ?p { dcterms:references dcterms:isReferencedBy dcterms:isPartOf dcterms:hasPart }
    VALUES ?kind { bm:Resource bm:Mention bm:Series bm:Column } }"""


def edges(catalog):
    return sorted((a, p.rpartition("/")[2], b, kind.partition("#")[2]) for a, p, b, kind in rows(catalog, EDGES))


@pytest.mark.parametrize(
    "written",
    [
        "辽沈战役",
        "《辽沈战役》",
        "电影《遼瀋戰役》",
        "辽沈战役 / 李俊总导演. 北京 : 中国三环音像社, 2002",
        "大决战. 第一部, 辽沈战役",
        "ISBN 7885725235",
    ],
)
def test_a_target_is_matched_and_its_inverse_entailed(catalog, write, written):
    catalog.load(write("a.txt", item("辽沈战役", "标识符：7-88572-523-5") + item("甲", f"参照：{written}")))
    assert edges(catalog) == [
        ("甲", "references", "辽沈战役", "Resource"),
        ("辽沈战役", "isReferencedBy", "甲", "Resource"),
    ]


def test_an_identifier_outranks_a_title(catalog, write):
    catalog.load(write("a.txt", item("A1") + item("乙", "标识符：A1") + item("甲", "参照：A1")))
    assert ("甲", "references", "乙", "Resource") in edges(catalog)


def test_an_edge_moves_as_its_target_comes_gains_a_namesake_and_goes(catalog, write):
    catalog.load(write("a.txt", item("甲", "参照：乙")))
    mention = [("甲", "references", "乙", "Mention")]
    assert (edges(catalog), catalog.status().links_open) == (mention, 1)
    catalog.load(first := write("b.txt", item("乙", "摘要：一")))
    assert (edges(catalog)[1], rows(catalog, "SELECT * { ?m a bm:Mention }")) == (
        ("甲", "references", "乙", "Resource"),
        [],
    )
    catalog.load(second := write("c.txt", item("乙", "摘要：二")))
    assert edges(catalog) == mention and ("warning", "ambiguous-link", "4.13.7") in brief(catalog.validate().findings)
    catalog.remove(first)
    assert catalog.status().links_made == 1
    catalog.remove(second)
    assert (edges(catalog), catalog.validate().findings) == (mention, [])


def test_a_record_is_never_linked_to_itself(catalog, write):
    catalog.load(write("a.txt", item("雷雨", "参照：曹禺话剧《雷雨》") + item("丛", "系列题名：丛", level="集合")))
    assert edges(catalog) == [("雷雨", "references", "曹禺话剧《雷雨》", "Mention")]


def test_a_cited_year_or_being_its_own_segment_singles_out_a_namesake(catalog, write):
    films = item("战", "创建日期：1952") + item("战", "创建日期：1974") + item("甲", "参照：战.1952版")
    catalog.load(
        write("a.txt", films + programme("乙", "部分为：片头") + shot("片头") + programme("丙") + shot("片头"))
    )
    assert rows(catalog, "SELECT ?y { ?r bm:references/bm:year ?y }") == [("1952",)]
    assert rows(catalog, "SELECT ?t { ?r bm:hasPart/bm:segmentOf/dcterms:title ?t }") == [("乙",)]


def test_a_series_is_a_name_until_a_collection_describes_it(catalog, write):
    catalog.load(write("a.txt", programme("甲", "系列题名：丛", "栏目名称：栏") + programme("丛")))
    assert edges(catalog) == [("甲", "isPartOf", "丛", "Series"), ("甲", "isPartOf", "栏", "Column")]
    catalog.load(write("b.txt", item("丛", level="集合")))
    assert edges(catalog) == [
        ("丛", "hasPart", "甲", "Resource"),
        ("甲", "isPartOf", "丛", "Resource"),
        ("甲", "isPartOf", "栏", "Column"),
    ]
    assert rows(catalog, "SELECT * { ?s a bm:Series }") == []


def test_an_edge_said_from_both_ends_outlives_either(catalog, write):
    catalog.load([write("a.txt", item("甲", "参照：乙")), write("b.txt", item("乙", "被参照：甲"))])
    both = edges(catalog)
    catalog.load(write("b.txt", item("乙")))
    assert edges(catalog) == both and len(both) == 2


FILM = ("类型：电影", "创建日期：1984", "出版日期：2002", "创建者：孙道临（Sun Daolin）", "责任方式：导演")


@pytest.mark.parametrize(
    ("written", "is_linked"),
    [
        ("雷雨.1984版", True),
        ("雷雨(1985)", True),
        ("孙道临导演的電影《雷雨》", True),
        ("《雷雨》导演剪辑版", True),
        ("雷雨 / 孙道临导演. 上海 : 上海话剧团, 2002", True),
        ("曹禺编剧《雷雨》", True),
        ("84版《雷雨》", True),
        ("某某主演的《雷雨》", True),
        ("《雷雨》（2005年修复）", True),
        ("根据曹禺话剧改编的《雷雨》", True),
        ("著名导演的故事片《雷雨》", True),
        ("雷雨 / Sun Daolin导演", True),
        ("57版《雷雨》", False),
        ("一九五七年电影《雷雨》", False),
        ("曹禺著《雷雨》", False),
        ("雷雨 / 曹禺著. 北京 : 人民文学出版社, 2002", False),
        ("《雷雨》（导演朱石麟）", False),
        ("根据同名电影改编的芭蕾舞《雷雨》", False),
        ("雷雨.1957版", False),
        ("1957年的《雷雨》", False),
        ("曹禺话剧《雷雨》", False),
        ("电视剧《雷雨》", False),
        ("李少红执导的《雷雨》", False),
        ("雷雨 / 李少红导演. 北京 : 某音像社, 2002", False),
        ("雷雨 / 孙道临导演. 北京 : 某音像社, 1996", False),
    ],
)
def test_a_relation_is_not_linked_to_what_its_words_contradict(catalog, write, written, is_linked):
    summary = catalog.load(write("a.txt", item("雷雨", *FILM) + item("甲", f"原版本：{written}")))
    assert (summary.links_made, summary.links_open) == ((1, 0) if is_linked else (0, 1))


@pytest.mark.parametrize(("form", "links"), [("越剧", 1), ("戏曲", 1), ("京剧", 0), ("小提琴协奏曲", 0)])
def test_a_wider_form_in_another_element_does_not_widen_a_record(catalog, write, form, links):
    records = item("梁祝", "类型：越剧", "其他题名信息：戏曲") + item("甲", f"参照：{form}《梁祝》")
    assert catalog.load(write("a.txt", records)).links_made == links


def test_a_link_follows_what_its_candidates_say(catalog, write):
    query = "SELECT ?type { ?r bm:versionOf/bm:type/skos:prefLabel ?type }"
    catalog.load(write("a.txt", item("甲", "原版本：话剧《雷雨》") + item("雷雨", *FILM)))
    catalog.load(write("b.txt", item("雷雨", "标识符：B", "类型：话剧")))
    assert rows(catalog, query) == [("话剧",)]
    catalog.load(write("b.txt", item("雷雨", "标识符：B", "类型：沪剧")))
    assert rows(catalog, query) == []
