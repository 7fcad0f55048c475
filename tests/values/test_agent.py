import hashlib

import pytest
from formats.known import NAMES, records
from hypothesis import given
from hypothesis import strategies as st
from parsing import extras, rules, typed
from support import column, item, programme, rows
from web.clients import client_of

import bianmu
from bianmu.formats.sources import Options
from bianmu.model.profiles import builtin

MANNERS = [
    "{name}（{role}）",
    "{name}({role})",
    "{name} [{role}]",
    "{role}：{name}",
    "{role}: {name}",
    "【{role}】{name}",
]


@given(
    NAMES,
    st.sampled_from(["导演", "摄像", "剪辑"]),
    st.sampled_from(MANNERS),
    st.booleans(),
    st.sampled_from(["", " Ming Wang", "（Ming Wang）"]),
)
def test_a_name_comes_back_from_among_its_padding_role_and_latin_form(name, role, manner, is_padded, latin):
    written = manner.format(name=("\u3000".join(name) if is_padded else name) + latin, role=role)
    (record,) = records([["正题名", "创建者名称"], ["甲", written]], options=Options(builtin("gyt")))
    parallel = {"创建者并列名": ["Ming Wang"]} if latin else {}
    assert record["创建者描述"] == [{"创建者名称": name, "责任方式": role} | parallel]


@pytest.mark.parametrize(
    "text",
    [
        "张三（北京）",
        "某台（新闻部）",
        "山田 洋次",
        "小S",
        "马克·L·史密斯",
        "东方卫视 HD",
        "张三 (III)",
        "专题：张三",
        "CCTV 新闻频道",
        "AC/DC",
    ],
)
def test_anything_else_stays_in_the_name(text):
    value = typed("4.2", text)
    assert (value.datum.text, value.implied, "list-like" in rules(value)) == (text, (), False)


def test_a_profile_with_no_parallel_name_keeps_it_in_the_text_and_the_graph():
    value = typed("4.2", "张三 San Zhang")
    assert (value.datum.text, value.text, extras(value)) == ("张三", "张三 San Zhang", [("parallelName", "San Zhang")])


def test_two_roles_make_two_credits_where_a_credit_has_one(write, catalog, tmp_path):
    path = write("a.txt", programme("甲", "其他责任者名称：张三（编剧、导演）"))
    credits = bianmu.read(path)[0].values["其他责任者描述"]
    assert credits == [{"其他责任者名称": "张三", "责任方式": role} for role in ("编剧", "导演")]
    assert bianmu.validate(path).ok
    catalog.load(path)
    catalog.export(tmp_path / "a.ttl")
    assert bianmu.read(tmp_path / "a.ttl")[0].values["其他责任者描述"] == credits
    converted = bianmu.convert(path, "nlc-video").records[0].values["其他责任者"]
    assert converted == [{"其他责任者": "张三", "责任方式": [role]} for role in ("编剧", "导演")]


@pytest.mark.parametrize(
    "text",
    [
        "张三 / 李四",
        "张三、李四",
        "张三,李四",
        "张三 李四 王五",
        "Tom Hanks, Meg Ryan",
        "['张三'",
        "'李四']",
        "某台（新闻",
        "专题部）",
        "更多...",
        '{"id": 28',
        "张三&李四",
        "周杰伦 Jay Chou 方文山 Vincent Fang",
        "同上",
        "/",
        "张三,",
    ],
)
@pytest.mark.parametrize("clause", ["4.2", "4.8", "4.14.1"])
def test_the_last_net(clause, text):
    assert "list-like" in rules(typed(clause, text))


@pytest.mark.parametrize(
    "text",
    ["Smith, John", "梅兰芳, 1894-1961", "Robert Downey, Jr.", "某台（新闻、专题部）", "Conan O'Brien", "[佚名]"],
)
def test_what_the_net_lets_through(text):
    assert rules(typed("4.2", text)) == []


def test_one_agent_with_its_wordings_and_its_old_iris(catalog, write):
    catalog.load(write("a.txt", item("甲", "创建者：张三（摄影）") + item("乙", "创建者：张　三")))
    (agent,) = column(catalog, "SELECT ?a { ?a a bm:Agent }")
    assert rows(catalog, "SELECT ?w { ?n bm:wording ?w } ORDER BY ?w") == [("张　三",), ("张三（摄影）",)]
    old = "agent/" + hashlib.blake2b("张三（摄影）".encode(), digest_size=10).hexdigest()
    with client_of(catalog) as client:
        response = client.get(old + ".ttl", follow_redirects=False)
        assert (response.status_code, response.headers["location"].partition("agent/")[2]) == (
            301,
            agent[-20:] + ".ttl",
        )
        catalog.withhold(column(catalog, "SELECT ?r { ?r dcterms:title '甲' }")[0])
        assert client.get(old, follow_redirects=False).status_code == 404
