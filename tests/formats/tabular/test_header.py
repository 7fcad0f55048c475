import pytest
from formats.specimens import EXPECTED, TABLE, delimited, values, workbook


@pytest.mark.parametrize(
    "table",
    [
        [["某馆目录"], [], ["制表：某科", "", "2024"], TABLE[0], [], TABLE[1], ["合计", "1"]],
        [["", *row, ""] for row in TABLE],
        [[" TITLE* ", "Creator：", "ｒｏｌｅ", "出版 日期", "*实长", "identifier"], TABLE[1]],
        [
            ["基本信息", "创建者", "", "日期", "格式", "标识符"],
            ["题名", "创建者", "责任方式", "出版日期", "实长", ""],
            TABLE[1],
        ],
        [
            ["题名", "创建者1", "责任方式1", "创建者2", "责任方式2", *TABLE[0][3:]],
            [TABLE[1][0], "王明", "导演", "李华", "摄像", *TABLE[1][3:]],
        ],
        [
            ["题名", "创建者", "责任方式", "创建者", "责任方式", "出版日期", "实长(分钟)", "标识符"],
            [TABLE[1][0], "王明", "导演", "李华", "摄像", "2002.9.16", "65", '="007"'],
        ],
    ],
    ids=["title rows", "empty columns", "folded labels", "two rows", "numbered", "repeated"],
)
def test_layouts(write, table):
    assert values(write("a.csv", delimited(table))) == [EXPECTED]


def test_a_role_under_a_merged_heading_belongs_to_it(tmp_path):
    table = [
        ["题名", "其他责任者", "", "创建者", ""],
        ["正题名", "责任方式", "名称", "责任方式", "名称"],
        ["甲", "灯光", "乙", "导演", "丙"],
    ]
    (found,) = values(workbook(tmp_path / "a.xlsx", S=table), "gyt")
    assert found["创建者描述"] == [{"责任方式": "导演", "创建者名称": "丙"}]
    assert found["其他责任者描述"] == [{"责任方式": "灯光", "其他责任者名称": "乙"}]


@pytest.mark.parametrize(
    "text",
    [
        "序号,题名,实长\n1,甲,1:00:00\n2,乙,1:00:00\n序号,题名,实长\n3,丙,1:00:00\n",
        "题名,实长\n甲,1:00:00\n乙,1:00:00\n色彩,题名,实长\n彩色,丙,1:00:00\n",
        "题名,实长\ntitle,duration\n甲,1:00:00\n乙,1:00:00\n丙,1:00:00\n",
        "题名,主题,描述\n甲,版本,获奖\n乙,c,d\n丙,c,d\n",
    ],
    ids=["repeated", "stacked", "bilingual", "values like labels"],
)
def test_no_row_is_lost_to_another_header(write, text):
    assert [found["题名"] for found in values(write("a.csv", text))] == [["甲"], ["乙"], ["丙"]]


def test_a_first_record_of_small_numbers_is_no_second_header_row(write):
    text = "正题名,分集总数,分集次,副题名\n甲,30,2,\n乙,30,3,丙\n"
    found = values(write("a.csv", text), "gyt")
    assert [record["正题名"] for record in found] == ["甲", "乙"]


def test_columns_may_be_numbered_under_a_merged_heading(write):
    text = "题名,主题,,实长\n,1,2,\n甲,乙,丙,1:00:00\n"
    (found,) = values(write("a.csv", text))
    assert found["题名"] == ["甲"]
    assert found["主题"] == ["乙", "丙"]
