import pytest
from support import item, programme, rows

from bianmu.graph import classes
from bianmu.model.errors import UsageError
from bianmu.model.namespaces import VOCAB


@pytest.mark.parametrize(
    ("ancestor", "titles"),
    [
        ("gyz199/N", 5),
        ("gyz199/J16", 3),
        ("clc/S", 2),
        ("clc/J9", 3),
        ("gxgc/agricultural-features", 5),
        ("gxgc/films/fiction-films", 1),
    ],
)
def test_records_are_found_by_any_ancestor_class(examples, ancestor, titles):
    query = f"SELECT DISTINCT ?r {{ ?r dcterms:subject/skos:broader* <{VOCAB}{ancestor}> }}"
    assert len(rows(examples, query)) == titles


def _lineage(catalog, path):
    query = f"""SELECT ?number ?label {{
        <{VOCAB}{path}> skos:broader* ?class . ?class skos:notation ?number
        OPTIONAL {{ ?class skos:prefLabel ?label FILTER(LANG(?label) = 'zh') }} }} ORDER BY ?number"""
    return rows(catalog, query)


@pytest.mark.slow
def test_class_names_come_from_the_extra_or_a_table_and_are_never_invented(catalog, write, monkeypatch):
    path = write(
        "a.txt",
        item("甲", "主题：J951.1", "编码体系修饰词：CLC")
        + programme("乙", "分类法：广播电视节目资料分类法", "分类号：K1234"),
    )
    catalog.load(path)
    assert _lineage(catalog, "clc/J951.1")[-1] == ("J951.1", "故事片")
    assert _lineage(catalog, "gyz199/K1234") == [("K", None), ("K12", None), ("K1234", None)]
    write("catalog/bianmu.toml", 'gyz199_table = "ours.csv"')
    table = write("catalog/ours.csv", "分类号,类名\nK,甲类\nK1234,乙类\n", "gbk")
    monkeypatch.setattr(classes, "packaged_clc", dict)
    catalog.rebuild()
    table.unlink()
    catalog.rebuild()
    assert _lineage(catalog, "gyz199/K1234") == [("K", "甲类"), ("K12", None), ("K1234", "乙类")]
    assert _lineage(catalog, "clc/J951.1") == [
        ("J", "艺术"),
        ("J9", None),
        ("J95", None),
        ("J951", None),
        ("J951.1", None),
    ]


@pytest.mark.parametrize("text", ["Number,Name\nK,甲\nK12,乙,K\n", "K\t甲\n\n K12 \t乙\tK\t备注\n"])
def test_an_institutions_table(text):
    assert classes.read_table("ours", text) == {"K": ("甲", ""), "K12": ("乙", "K")}


def test_a_line_without_a_name_is_refused():
    with pytest.raises(UsageError, match="ours: line 2"):
        classes.read_table("ours", "K,甲\nK12\n")
