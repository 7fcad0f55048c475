"""Whatever a parser is given, it gives a sound result or one of our own errors. conftest.py lets any fault through."""

import csv
import io
import json
from contextlib import contextmanager, suppress
from itertools import cycle, islice

import pyoxigraph as ox
import pytest
from fuzzing import mutants
from support import EXAMPLES, PROFILES, cli, stored_triples

import bianmu
from bianmu.media import captions
from bianmu.model.errors import InputError, UsageError
from bianmu.model.namespaces import XSD
from bianmu.model.profiles import builtin
from bianmu.query import sparql
from bianmu.query.library import library
from bianmu.query.parameters import bind
from bianmu.values.dates.edtf import read_edtf
from bianmu.values.reading import parse
from bianmu.values.typed import Form

BASE = "http://a.example/"
DATES = """2002-09-16 2002年9月 二〇〇二年九月十六日 03/04/2002 16-Sep-2002 20020916 1985-04-12T23:20:30+04
    约1956年 [195-] 20世纪50-60年代 民国二十六年七月七日 1937年(民国26年)7月 光绪乙巳年 公元前221-210年
    1985年腊月初八 1985.1-3 1964年至今 1964或1965 1985年春 北宋末年 唐至宋 {..1984} [1667,1970..1972]
    1985-21/1985-23 1984-1X Y-17E7 1950S2 ?2004-06-~11 1985-04/ 0001-01-01 9999-12-31""".split()
TIMES = "00:12:10:08 1:05:00 45分30秒 171分钟 00:01:00;02 1小时5分 12:30.5 250 90min（彩色） 片长：45'30".split()
NUMBERS = "4 第4部 32集全 8.0 1,200 十六 公元前221年 1.5Mbps 128k 有 false 3年 18个月 截至2012-08-31 16:9".split()
WORDS = """张三San（导演） 导演：李四 [美]约翰·福特等 王五（饰赵六） 汉语 zh-Hant-TW chi 彩色 PAL J1613
    J951.1+K2(2)=7<5> 文化艺术：戏曲/京剧 四川汶川映秀镇 英国伦敦 CN-22 CN-M53-03-0052-0/V·S 7-7991-0161-X
    10.1000/182 video/mp4 http://example.org/a?b=1 《雷雨》（1984年版）第2集 name=吉林；east=126.47；north=43.87
    name=淮海战役;start=1948;end=1949""".split()
VALUES = [*DATES, *TIMES, *NUMBERS, *WORDS]
PIECES = [*VALUES, *"年月日号时分秒至到约前X年代世纪YSE", "农历", "民国", "公元", "start=", "ISBN", "ISRC"]
ORIGINALS = {"date": DATES, "period": DATES + WORDS, "timecode": TIMES, "clock": TIMES, "integer": NUMBERS}
PARAMETERS = [
    "1998",
    "-1.5e3",
    "true",
    "bm:Item",
    "<resource/A1>",
    '"导演"@zh',
    '"1998"^^xsd:gYear',
    "2012-08-31",
    "古月",
]
CAPTIONS = [
    "1\n00:00:01,000 --> 00:00:02,500\n<i>黄河</i>之水\n\n2\n00:00:03,000 --> 00:00:04,000\n{\\an8}天上来\\N奔流\n",
    "WEBVTT\n\nNOTE 注\n\na\n00:01.000 --> 00:02.000 line:0\n<v 甲>&lt;<ruby>河<rt>hé</rt></ruby>&#20013;\n",
]


@contextmanager
def naming(*inputs):
    try:
        yield
    except Exception as error:
        error.add_note(f"given {inputs!r}"[:3000])
        raise


def elements_that_differ():
    """One element for each way of typing a value."""
    found = {}
    for profile in map(builtin, PROFILES):
        for element in profile.elements.values():
            if element.kind.traits.holds_values:
                rules = element.rules
                found.setdefault((element.kind, tuple(rules.schemes), rules.unit, element.closed), (profile, element))
    return list(found.values())


def is_well_formed(datum):
    if datum.form is Form.EDTF:
        return read_edtf(datum.text).edtf == datum.text
    if datum.form not in (Form.INTEGER, Form.DECIMAL, Form.DATE, Form.YEAR, Form.YEAR_MONTH, Form.BOOLEAN):
        return True
    return bool(ox.Store().query(f"ASK {{ FILTER(isLiteral(<{XSD}{datum.form}>({ox.Literal(datum.text)}))) }}"))


@pytest.mark.parametrize(
    ("profile", "element"), [pytest.param(*pair, id=f"{pair[0].id}-{pair[1].key}") for pair in elements_that_differ()]
)
def test_any_text_as_a_value(profile, element):
    schemes = cycle(["", "", *element.rules.schemes])
    rates = cycle([None, 25.0, 30000 / 1001])
    besides = cycle(["", "2010-01-31", "9999-12-31", "CLC", "0001-01-01"])
    for text in mutants(ORIGINALS.get(element.kind, VALUES), PIECES, 150, salt=element.key):
        arguments = (text.strip() or "-", next(schemes), next(rates), next(besides))
        with naming(*arguments):
            typed = parse(profile, element, *arguments)
            data = [datum for datum in (typed.datum, *(extra.datum for extra in typed.extras)) if datum]
            assert all(map(is_well_formed, data))
            assert typed.valid or typed.why or typed.remarks


@pytest.mark.long
@pytest.mark.parametrize("name", PROFILES)
def test_records_of_any_values_are_all_loaded(catalog, write, name):
    profile = builtin(name)
    elements = [element for element in profile.at(profile.default_level.id) if element.kind.traits.holds_values]
    columns = {}
    for element in elements:
        label = f"{element.parent.label}.{element.label}" if element.parent else element.label
        columns[label] = mutants(ORIGINALS.get(element.kind, VALUES), PIECES, 20, salt=label)
    records = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    count = len(records)
    identified = [record | {"规范": name, "记录号": f"R{number}"} for number, record in enumerate(records)]
    summary = catalog.load(write("a.json", json.dumps(identified)))
    assert summary.added == count
    assert len(stored_triples(catalog)) > count * len(elements) / 2


def is_read_or_refused(path):
    """Whether the file was read. It may be refused instead, in a message that names it."""
    try:
        bianmu.read(path)
    except InputError as error:
        assert path.name in str(error)
        return False
    bianmu.validate(path)
    return True


def blocks_of_examples():
    blocks = []
    for path in sorted(EXAMPLES.glob("*.txt")):
        profile, *records = path.read_text("utf-8").split("\n\n")
        blocks.append("\n\n".join([profile, *records[:2]]))
    return blocks


@pytest.mark.long
def test_any_labelled_text(write):
    pieces = [
        *PIECES,
        "\n\n",
        "\n  | ",
        "\n层次：镜头\n",
        "\n上级：",
        "\n嵌套深度：",
        "\n编码体系修饰词：",
        "\n记录号：",
        "关联.",
    ]
    outcomes = []
    for text in mutants(blocks_of_examples(), pieces, 120, most_changes=12):
        with naming(text):
            outcomes.append(is_read_or_refused(write("a.txt", text)))
    assert sum(outcomes) > len(outcomes) / 2


def tables_of_examples(folder):
    """The examples as CSV, with a few rows each, and a sheet such as people keep."""
    tables = ['影片目录\n序号,片名,导演,年份,片长,简介\n1,雷雨,孙道临、曹禺,1984,120分钟,"两家,三十年"\n合计,1\n']
    for name in PROFILES:
        path = folder / f"{name}.csv"
        bianmu.convert(sorted(EXAMPLES.glob(f"{name}.txt")) or EXAMPLES / "gxgc.txt", name).write(path)
        out = io.StringIO()
        csv.writer(out).writerows(islice(csv.reader(io.StringIO(path.read_text("utf-8-sig"))), 4))
        tables.append(out.getvalue())
    return tables


@pytest.mark.long
def test_any_table(write, tmp_path):
    pieces = [
        *PIECES,
        ",,",
        "\r\n",
        "\t",
        '","',
        "上级,",
        "行标识,",
        "嵌套深度,",
        "层次,",
        "同上",
        "2.",
        "sep=;\n",
        "\0",
    ]
    outcomes = []
    for number, text in enumerate(mutants(tables_of_examples(tmp_path), pieces, 80, most_changes=12)):
        with naming(text):
            path = write("a.csv", text)
            outcomes.append(is_read_or_refused(path))
            if number % 8 == 0:
                assert cli("mapping", path).returncode in (0, 1, 2)
    assert sum(outcomes) > len(outcomes) / 2


def test_any_captions():
    pieces = ["-->", "\n\n", "00:00:05,000", "NOTE ", "<b>", "</rt>", "&amp;", "&#", "&#x110000;", "WEBVTT"]
    read = 0
    for text in mutants(CAPTIONS, pieces, 2000):
        with naming(text), suppress(InputError):
            cues = captions.parse(text)
            assert all(0 <= cue.start <= cue.end and cue.text.strip() for cue in cues)
            written = captions.as_vtt(cues).encode()
            assert written.count(b"-->") == len(cues)
            read += 1
    assert read > 1000


def test_any_value_for_a_parameter_is_refused_or_leaves_a_query_that_runs():
    queries = [(question.text, name) for question in library().values() for name in question.parameters]
    queries += [("SELECT * { ?r bm:year ?y FILTER(?y > 0) } ORDER BY ?y", "y")] * len(queries)
    store = ox.Store()
    bound = 0
    for (query, name), value in zip(cycle(queries), mutants(PARAMETERS, PARAMETERS, 600)):
        with naming(name, value):
            try:
                text = bind(query, {name: value})
            except UsageError:
                continue
            results = sparql.run(store, text, base=BASE, internal=False)
            assert sparql.header(results) == sparql.header(sparql.run(store, query, base=BASE, internal=False))
            bound += 1
    assert bound > 300
