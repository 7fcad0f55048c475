from formats.specimens import tree, xml_programme, xml_shot

import bianmu


def test_an_empty_node_is_a_skipped_level_and_no_error(write):
    empty = "<Title><{0}/></Title><Format><Duration/><StartingPoint/></Format>"
    scene = f"<Scene>{empty.format('SceneTitle')}{xml_shot('远山')}</Scene>"
    inner = f"<Sequence>{empty.format('ProperTitle')}{scene}</Sequence>"
    path = write("a.xml", xml_programme("甲", inner))
    assert tree(path) == [("program", "甲", None), ("shot", "远山", "甲")]
    assert bianmu.validate(path).findings == []


def test_siblings_many_programmes_and_an_envelope(write):
    body = xml_programme("甲") + xml_shot("一") + xml_programme("乙", f"<Shots>{xml_shot('二')}</Shots>")
    path = write("a.xml", f'<m:Export xmlns:m="urn:x"><m:Made>today</m:Made><m:Data>{body}</m:Data></m:Export>')
    assert tree(path) == [("program", "甲", None), ("shot", "一", "甲"), ("program", "乙", None), ("shot", "二", "乙")]
    assert [(f.rule, f.value) for f in bianmu.validate(path).findings] == [("skipped", "Made")]


def test_a_vendors_spellings_wrappers_and_extras(write):
    inner = """<DATE><Debut><DateOfDebut caption="x">2007-12-16</DateOfDebut><Remark>台北</Remark></Debut></DATE>
    <Copyright><AuthorizeDescription><AuthorizeDistrict>江苏</AuthorizeDistrict></AuthorizeDescription></Copyright>
    <_SYS_><Duration>1</Duration></_SYS_><Extra>1</Extra><Extra>2</Extra><Subject><Keyword>喜剧；台剧</Keyword></Subject>"""
    path = write("a.xml", xml_programme("甲", inner))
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


def test_records_are_found_inside_any_wrapper(write):
    inner = f"<Children><Count>1</Count><Child>{xml_shot('一')}</Child></Children>"
    assert tree(write("a.xml", xml_programme("甲", inner))) == [("program", "甲", None), ("shot", "一", "甲")]
    marked = (
        "<{0}><Name>{1}</Name><TrimIn>0</TrimIn><Duration>25</Duration><Attributes>"
        "<TypeID>{2}</TypeID></Attributes>{3}</{0}>"
    )
    generic = marked.format(
        "TopUnit", "乙", "PROGRAM", f"<SubUnits>{marked.format('SubUnit', '二', 'SHOT', '')}</SubUnits>"
    )
    assert tree(write("b.xml", generic)) == [("program", "乙", None), ("shot", "二", "乙")]
