"""Under --lang zh, no English of the command line library's own is left."""

import re

import pytest
from support import cli

from bianmu.cli.app import COMMANDS

ENGLISH = re.compile(
    r"(?i)\b(usage|options|arguments|commands|error|show|try|missing|invalid|required|default:|such|valid|should|not|is|mean|got)\b"
)


@pytest.mark.parametrize("command", ["", *(function.__name__ for function in COMMANDS)])
def test_help(command):
    done = cli(*command.split(), "--help", "--lang", "zh")
    assert (done.returncode, done.stdout[:3], ENGLISH.findall(done.stdout)) == (0, "用法：", [])


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("lod", "没有命令 'lod'"),
        ("load --stric", "没有选项 --stric"),
        ("template", "缺少参数"),
        ("template gyt", "缺少选项"),
        ("template gyt -o", "需要一个取值"),
        ("load --strict=1", "不带取值"),
        ("status x", "多余的参数：x"),
        ("load a --jobs x", "整数"),
        ("load a --jobs 0", "取值无效"),
        ("validate --format x", "之一"),
        ("", "缺少命令"),
    ],
)
def test_a_wrong_call(call, expected):
    done = cli(*call.split(), "--lang", "zh")
    assert (done.returncode, expected in done.stderr, ENGLISH.findall(done.stderr)) == (2, True, [])


def test_a_commands_own_status_comes_through(write):
    statuses = [
        cli("validate", write("a.txt", text), "--lang", "zh").returncode
        for text in ("题名：甲", "正题名：甲\n规范：gyt")
    ]
    assert statuses == [0, 1]
