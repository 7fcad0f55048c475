import pytest
from formats.specimens import values
from support import rows

import bianmu


def test_a_mapping(write):
    mapping = write(
        "m.toml",
        """profile = "nlc-video"\nheader = false\nempty = ["-"]\nseparators = [" / "]
        [columns]\nA = "题名"\nB = { element = "创建者", role = "导演" }
        C = { element = "创建者", role = "主演" }\nD = ""
        E = { element = "实长", unit = "分钟" }\n[constants]\n"色彩" = "彩色" """,
    )
    found = values(write("a.csv", "甲 / 乙,王,李 / 张,9.6,65\n丙,-,-,-,-\n"), None, mapping=mapping)
    credits = [{"创建者": name, "责任方式": [role]} for name, role in (("王", "导演"), ("李", "主演"), ("张", "主演"))]
    assert found == [
        {"题名": ["甲 / 乙"], "创建者": credits, "实长": "01:05:00", "色彩": "彩色"},
        {"题名": ["丙"], "色彩": "彩色"},
    ]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("colums = 1", "unknown key 'colums'"),
        ('[columns]\nA = "题目名"', "the nearest is 题名"),
        ("[columns]\n片名 = 1", "quotation marks"),
    ],
)
def test_a_faulty_mapping(write, line, cause):
    with pytest.raises(bianmu.UsageError, match=cause):
        bianmu.read(write("a.csv", "甲"), mapping=write("m.toml", f'profile = "nlc-video"\n{line}'))


def test_unrecognised_headers_give_a_mapping_that_works(write):
    path = write("a.csv", "片名,导演,片长,评分\n甲,王,65分钟,9\n")
    message = str(bianmu.validate(path, profile="nlc-video").failures[0])
    assert "片名, 导演, 片长, 评分" in message
    found = values(path, None, mapping=write("m.toml", message.split("\n\n", 1)[1]))
    assert found == [{"题名": ["甲"], "创建者": [{"创建者": "王", "责任方式": ["导演"]}], "实长": "01:05:00"}]


@pytest.mark.slow
def test_the_real_spreadsheets(shared, write, tmp_path):
    films = write(
        "films.toml",
        """profile = "nlc-video"\nid = "movie_id"\nseparators = [", ", " / "]
        [columns]\ntitle = "题名"\nrelease_date = "发布日期"
        directors = { element = "创建者", role = "导演" }
        actors = { element = "创建者", role = "主演" }\nruntime = "实长" """,
    )
    catalog = bianmu.Catalog(tmp_path / "films")
    assert catalog.load(shared / "samples" / "spreadsheets" / "films.csv", mapping=films).records == {
        ("nlc-video", "item"): 500
    }
    query = """SELECT ?date ?seconds ?director { ?r dcterms:title "霸王别姬" ; dcterms:issued ?date ;
        bm:durationSeconds ?seconds ;
        bm:credit [ bm:role/skos:prefLabel "导演"@zh ; bm:agent/rdfs:label ?director ] FILTER(DATATYPE(?date)
        = xsd:date) }"""
    assert rows(catalog, query) == [("1993-07-26", "10260", "陈凯歌")]
    series = write("tv.toml", 'profile = "nlc-video"\nheader = false\nempty = ["-"]\n[columns]\nA = "题名"')
    # 44 rows repeat another.
    assert len(bianmu.read(shared / "samples" / "spreadsheets" / "tv-series.xlsx", mapping=series)) == 7087 - 44


def test_a_mapped_column_that_the_sheet_lacks_is_reported(write):
    mapping = write("m.toml", 'profile = "nlc-video"\n[columns]\nname = "题名"\ndirector = "创建者"')
    findings = bianmu.validate(write("a.csv", "name,dir\n甲,乙\n"), mapping=mapping).findings
    assert [(f.rule, f.element) for f in findings] == [("unmapped", "director"), ("unknown-element", "dir")]
