import pytest
from formats.specimens import tree, xml_programme

import bianmu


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
    assert tree(write("a.xml", f'<?xml version="1.0" encoding="{declared}"?>\n{xml_programme()}', encoding)) == [
        ("program", "朱镕基访谈", None)
    ]


def test_lines_are_exact_far_into_a_file(write):
    path = write("a.xml", "<All>" + "\n" * 70_000 + xml_programme().replace("PAL", "PAL-X") + "</All>")
    assert [(f.rule, f.line) for f in bianmu.validate(path).findings] == [("unlisted", 70_004)]


def test_inline_formatting_leaves_the_text(write):
    description = "<Description><DescriptionofContent>一<br/>二</DescriptionofContent></Description>"
    (record,) = bianmu.read(write("a.xml", xml_programme("前<b>中</b>后", description)))
    assert record.title == "前中后"
    assert record.values["内容描述"] == "一\n二"
