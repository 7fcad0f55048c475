import http.server
import threading

import pytest
from support import brief, column, rows

import bianmu

FORMAT = "<Format><Duration>{}</Duration><StartingPoint>{}</StartingPoint>{}</Format>"


def program(title="朱镕基访谈", inner=""):
    creator = (
        "<Creator><DescriptionofCreator><NameofCreator>甲台</NameofCreator>"
        "<Role>策划</Role></DescriptionofCreator></Creator>"
    )
    technical = FORMAT.format("00:30:00:00", "0", "<Color>彩色</Color><System>PAL</System>")
    return f"<Program>\n<Title><ProperTitle>{title}</ProperTitle></Title>\n{creator}\n{technical}\n{inner}</Program>"


def shot(title):
    return (
        f"<Shot><Title><ShotTitle>{title}</ShotTitle></Title>{FORMAT.format('00:00:05:00', '00:01:00:00', '')}</Shot>"
    )


def tree(path):
    return [(r.level, r.title, r.parent and r.parent.title) for r in bianmu.read(path)]


@pytest.mark.parametrize(
    ("declared", "encoding"),
    [
        ("GB2312", "gbk"),
        ("GBK", "gbk"),
        ("GB18030", "gb18030"),
        ("UTF-8", "utf-8-sig"),
        ("UTF-16", "utf-16"),
        ("UTF-16", "utf-16-be"),
        ("GB2312", "utf-8"),
        ("UTF-8", "gbk"),
    ],
)
def test_encodings(write, declared, encoding):
    assert tree(write("a.xml", f'<?xml version="1.0" encoding="{declared}"?>\n{program()}', encoding)) == [
        ("program", "朱镕基访谈", None)
    ]


def test_an_empty_node_is_a_skipped_level_and_no_error(write):
    empty = "<Title><{0}/></Title><Format><Duration/><StartingPoint/></Format>"
    inner = (
        f"<Sequence>{empty.format('ProperTitle')}<Scene>{empty.format('SceneTitle')}{shot('远山')}</Scene></Sequence>"
    )
    path = write("a.xml", program("甲", inner))
    assert tree(path) == [("program", "甲", None), ("shot", "远山", "甲")]
    assert bianmu.validate(path).findings == []


def test_siblings_many_programmes_and_an_envelope(write):
    body = program("甲") + shot("一") + program("乙", f"<Shots>{shot('二')}</Shots>")
    path = write("a.xml", f'<m:Export xmlns:m="urn:x"><m:Made>today</m:Made><m:Data>{body}</m:Data></m:Export>')
    assert tree(path) == [("program", "甲", None), ("shot", "一", "甲"), ("program", "乙", None), ("shot", "二", "乙")]
    assert [(f.rule, f.value) for f in bianmu.validate(path).findings] == [("skipped", "Made")]


def test_a_vendors_spellings_wrappers_and_extras(write):
    inner = """<DATE><Debut><DateOfDebut caption="x">2007-12-16</DateOfDebut><Remark>台北</Remark></Debut></DATE>
    <Copyright><AuthorizeDescription><AuthorizeDistrict>江苏</AuthorizeDistrict></AuthorizeDescription></Copyright>
    <_SYS_><Duration>1</Duration></_SYS_><Extra>1</Extra><Extra>2</Extra><Subject><Keyword>喜剧；台剧</Keyword></Subject>"""
    path = write("a.xml", program("甲", inner))
    values = bianmu.read(path)[0].values
    assert (values["首播日期"], values["授权使用描述"], values["关键词"]) == (
        "2007-12-16",
        [{"授权使用地域": "江苏"}],
        ["喜剧", "台剧"],
    )
    found = [(f.severity, f.element, f.count, f.line) for f in bianmu.validate(path).findings]
    assert found == [
        ("info", "XML", 1, 5),
        ("info", "Debut/Remark", 1, 5),
        ("info", "_SYS_/Duration", 1, 7),
        ("info", "Extra", 2, 7),
    ]


def test_the_attribute_form_goes_by_its_chinese_labels(write, catalog):
    def item(code, name, content):
        body = f"<Value>{content}</Value>" if isinstance(content, str) else "".join(content)
        return f"<AttributeItem><ItemCode>{code}</ItemCode><ItemName>{name}</ItemName>{body}</AttributeItem>"

    def unit(tag, level, *items, inner=""):
        return (
            f"<{tag}><Attributes><TypeID>{level}</TypeID><Attributes>{''.join(items)}</Attributes>"
            f"</Attributes>{inner}</{tag}>"
        )

    times = [item("Duration", "实长", "34651"), item("Starting Point", "入点", "0")]
    credit = item("Description", "责任者描述", [item("Role", "责任方式", "记者"), item("Name", "责任者名称", "甲")])
    top = unit(
        "TopUnit",
        "PROGRAM",
        item("Title", "题名", [item("Proper Tilte", "正题名", "新闻")]),
        item("Creator", "责任者", [credit]),
        item(
            "Format",
            "格式",
            [
                *times,
                item("System", "制式", "PAL"),
                item("Rate", "视频数据码率(Kbps)", "8000"),
                item("Ratio", "画面高宽比", "4:3"),
            ],
        ),
        item("Relation", "关联", [item("Is Replaced by", "许可证号", "X1")]),
        inner=unit(
            "SubUnit",
            "SHOT",
            item("Title", "题名", [item("Shot Title", "镜头名", "街景")]),
            item("Format", "格式", times),
        ),
    )
    guid = "69ac2088-36b1-4119-9720-d726b621184d"
    path = write("a.xml", f"<Result><List><Meta>{top}</Meta><ContentID>{guid}</ContentID></List></Result>")
    assert brief(bianmu.validate(path).findings) == [("warning", "required", "6.11.3")]
    catalog.load(path)
    query = (
        "SELECT ?r ?n ?s ?b { ?r dcterms:creator/rdfs:label ?n ; bm:durationSeconds ?s ; "
        "bm:videoBitRate ?b ; bm:aspectRatio ?a ; dcterms:hasPart ?shot }"
    )
    assert rows(catalog, query) == [(f"http://localhost:8000/resource/{guid.replace('-', '')}", "甲", "1386.04", "8")]
    assert rows(catalog, "SELECT * { ?r dcterms:isReplacedBy ?other }") == []


def test_lines_are_exact_far_into_a_file(write):
    path = write("a.xml", "<All>" + "\n" * 70_000 + program().replace("PAL", "PAL-X") + "</All>")
    assert [(f.rule, f.line) for f in bianmu.validate(path).findings] == [("unlisted", 70_004)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "the file is empty"),
        (b"<Program>\n<Title></Program>", "line 2: the XML is broken"),
        (b"<Program>\n<Title>", "line 2: the XML ends too early"),
        (b"<html><body>hello</body></html>", "no catalogue records"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (b'<?xml version="1.0" encoding="KLINGON"?><a>\xb1\xb1</a>', "encoding 'KLINGON' is unknown"),
        (program("很长的题名" * 9).encode() + b"\n\xff\xff", "line 6: the encoding is wrong"),
        (b'<!DOCTYPE a [<!ENTITY x "y">]><Program>&x;</Program>', "entities are never expanded"),
        (b"<a>" * 100, "nested more than 64 deep"),
        (program("长" * 100_001).encode(), "longer than 100000 characters"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_gets_one_line_and_the_rest_still_loads(write, catalog, content, cause):
    bad = write("in/bad.xml", program("旧"))
    catalog.load(bad)
    write("in/bad.xml", content), write("in/good.xml", program("新"))
    (failure,) = catalog.load(bad.parent).failures
    assert str(failure).startswith(f"{bad}: ") and cause in str(failure) and "\n" not in str(failure)
    assert column(catalog, "SELECT ?t { ?r bm:properTitle ?t }") == ["新", "旧"]


def test_no_dtd_context_or_import_is_fetched(write):
    asked = []

    class Listener(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    with http.server.HTTPServer(("127.0.0.1", 0), Listener) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/x"
        files = [
            write("a.xml", f'<!DOCTYPE Program SYSTEM "{url}">{program()}'),
            write("b.xml", f'<!DOCTYPE Program [<!ENTITY x SYSTEM "{url}">]>{program("&x;")}'),
            write("c.jsonld", f'{{"@context": "{url}", "@id": "urn:a"}}'),
            write("d.ttl", f"<urn:a> <http://www.w3.org/2002/07/owl#imports> <{url}> ."),
        ]
        report = bianmu.validate(files)
        server.shutdown()
    assert (asked, report.records, len(report.failures)) == ([], 1, 3)
    assert "contexts are never fetched" in str(report.failures[1])


def test_units_are_found_inside_any_wrapper(write):
    inner = f"<Children><Count>1</Count><Child>{shot('一')}</Child></Children>"
    assert tree(write("a.xml", program("甲", inner))) == [("program", "甲", None), ("shot", "一", "甲")]
    marked = (
        "<{0}><Name>{1}</Name><TrimIn>0</TrimIn><Duration>25</Duration><Attributes>"
        "<TypeID>{2}</TypeID></Attributes>{3}</{0}>"
    )
    generic = marked.format(
        "TopUnit", "乙", "PROGRAM", f"<SubUnits>{marked.format('SubUnit', '二', 'SHOT', '')}</SubUnits>"
    )
    assert tree(write("b.xml", generic)) == [("program", "乙", None), ("shot", "二", "乙")]


def test_inline_formatting_leaves_the_text(write):
    path = write(
        "a.xml",
        program("前<b>中</b>后", "<Description><DescriptionofContent>一<br/>二</DescriptionofContent></Description>"),
    )
    assert (bianmu.read(path)[0].title, bianmu.read(path)[0].values["内容描述"]) == ("前中后", "一\n二")
