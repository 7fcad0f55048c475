import pytest
from support import programme

import bianmu


def test_a_finding_says_where_what_and_the_nearest_term(write):
    path = write(
        "a.txt",
        programme("甲", "其他责任者名称：乙", "责任方式：灯光", "其他责任者名称：丙", "责任方式：摄象", "受众：儿童"),
    )
    role, audience = bianmu.validate(path).findings
    assert (role.file, role.line, role.record) == (str(path), 12, "甲")
    assert (role.element, role.clause, role.value) == ("责任方式", "6.5.1.3", "摄象")
    assert "nearest: 摄" in role.message
    assert audience.message.endswith("nearest: 未成年")


@pytest.mark.parametrize(
    ("lines", "line", "value"),
    [
        (["正题名：乙"], 9, "乙"),  # the second of two, where one is allowed
        (["版本说明：母版", '版本说明：无"此"词'], 10, '无"此"词'),  # the faulty one of several
        (["副题名：丙", "声道语种：英语"], 10, None),  # the group that lacks something
    ],
)
def test_a_finding_is_at_the_line_to_correct(write, lines, line, value):
    """The sound part of the programme takes eight lines."""
    findings = bianmu.validate(write("a.txt", programme("甲", *lines))).findings
    assert [(finding.line, finding.value) for finding in findings if finding.severity != "info"] == [(line, value)]
