import re

import pytest
from support import cli, cli_process, item, programme

from bianmu.cli.app import build_app

ASCII_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        ("load good.txt", 0, "Errors: 0."),
        ("load faulty.txt", 0, "Errors: 1."),
        ("load faulty.txt --strict", 1, "Nothing was stored"),
        ("load good.txt broken.xml", 1, "broken.xml"),
        ("validate good.txt", 0, "Records checked: 1. Errors: 0."),
        ("validate faulty.txt", 1, "Records checked: 1. Errors: 1."),
        ("validate good.txt --profile nine", 2, "nlc-video"),
        ("validate good.txt --format xlsx", 2, "add -o"),
        ("load good.txt --base nowhere", 2, "nowhere"),
        ("query holdings", 1, "bianmu load"),
        ("query holdings --param x", 2, "NAME=VALUE"),
        ("push ftp://127.0.0.1/ --frobnicate", 2, "frobnicate"),
    ],
)
def test_exit_status(write, tmp_path, arguments, status, said):
    write("good.txt", programme("甲"))
    write("faulty.txt", programme("乙", duration="很长"))
    write("broken.xml", "<Program><Title>")
    done = cli(*arguments.split(), cwd=tmp_path)
    is_a_result = "Errors: " in said
    assert done.returncode == status
    assert said in (done.stdout if is_a_result else done.stderr)


@pytest.mark.slow
def test_the_language_is_the_locales_unless_given(write):
    path = write("a.txt", programme("甲"))
    assert "错误" in cli_process("validate", path, env={"LC_ALL": "zh_CN.UTF-8"}).stdout
    assert "Errors" in cli_process("validate", path, "--lang", "en", env={"LC_ALL": "zh_CN.UTF-8"}).stdout
    assert "检查文件" in cli_process("--lang", "zh", "validate", "--help").stdout


@pytest.mark.long
def test_nothing_needs_a_utf8_locale(write, tmp_path):
    path = write("节目单.txt", item("雷雨"))
    options = {"cwd": tmp_path, "env": ASCII_LOCALE | {"BIANMU_CATALOG": "目录库"}}
    assert cli_process("load", path, "--holder", "某馆", **options).returncode == 0
    assert "nlc-video" in cli_process("query", "by-title", "--param", "title=雷雨", **options).stdout
    assert "雷雨" in cli_process("search", "雨", **options).stdout
    assert "某馆" in cli_process("status", **options).stdout
    assert cli_process("convert", "--to", "gyt", "-o", "转换.xml", **options).returncode == 0
    assert cli_process("remove", path, **options).stdout.splitlines() == [
        "Records removed: 1.",
        "Added: 0. Changed: 0. Removed: 1. Left alone: 0.",
    ]


def test_a_run_leaves_neither_its_language_nor_its_catalogue_behind(examples_folder, tmp_path):
    assert "文件或文件夹。" in cli("load", "--help", "--lang", "zh").stdout
    assert "Files and folders." in cli("load", "--help").stdout
    assert cli("status", "--lang=zh", "-c", examples_folder).stdout.startswith(f"目录库：{examples_folder}\n")
    after = cli("status", cwd=tmp_path)
    assert after.returncode == 1 and "bianmu load" in after.stderr and after.stderr.isascii()


def help_texts(lang):
    app = build_app(lang)
    for name, command in {"bianmu": app, **app.commands}.items():
        yield name, command.help
        for parameter in command.params:
            if parameter.help:
                yield f"{name} {parameter.name}", parameter.help


def test_all_help_is_in_the_language_of_its_app():
    english = dict(help_texts("en"))
    chinese = dict(help_texts("zh"))
    assert english.keys() == chinese.keys()
    assert english["load strict"] == "Store nothing if there is an error."
    assert [name for name, text in english.items() if re.search("[一-鿿]", text)] == []
    assert [name for name, text in chinese.items() if text.isascii()] == ["template name"]  # a list of ids
