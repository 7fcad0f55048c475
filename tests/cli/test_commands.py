import csv
import io
import json
from collections import Counter

import pytest
from rich.cells import cell_len
from support import EXAMPLES, cli, cli_process, item, programme, shot

ASCII_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


@pytest.mark.parametrize(
    ("name", "counts", "spot"),
    [
        ("gyt", {"program": 125, "sequence": 78, "scene": 16, "shot": 20}, ("6.1.1", "正题名", "M", False)),
        ("gxgc", {"program": 141, "sequence": 49}, ("5.1.1", "正题名", "M", False)),
        ("gxgc-feature", {"program": 141, "sequence": 48}, ("5.1.1", "正题名", "M", False)),
        ("nlc-video", 72, ("4.1", "题名", "M", True)),
        ("nlc-audio", 66, ("7.1", "题名", "M", True)),
    ],
)
def test_profiles_as_json(name, counts, spot):
    entries = json.loads(cli("profiles", name, "--format", "json").stdout)
    assert (len(entries) if isinstance(counts, int) else Counter(entry["level"] for entry in entries)) == counts
    assert {tuple(entry) for entry in entries} == {("level", "clause", "label", "obligation", "repeatable", "property")}
    (entry,) = (entry for entry in entries if entry["clause"] == spot[0])
    assert tuple(entry.values())[1:] == (*spot, "https://w3id.org/bianmu/ontology#properTitle")


def test_validate_as_json(write):
    path = write("a.txt", programme("甲", duration="00:30:00:25"))
    done = cli("validate", path, "--format", "json")
    report = json.loads(done.stdout)
    (finding,) = report["findings"]
    assert (done.returncode, report["records"]) == (1, 1)
    assert "25" in finding.pop("message") and finding.pop("rule")
    assert finding == {
        **dict.fromkeys(("sheet", "row", "column")),
        **{"severity": "error", "element": "实长", "clause": "6.11.1", "record": "甲"},
        **{"file": str(path), "line": 5, "value": "00:30:00:25"},
    }


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        ("load good.txt", 0, ""),
        ("load faulty.txt", 0, ""),
        ("load faulty.txt --strict", 1, "Nothing was stored"),
        ("load good.txt broken.xml", 1, "broken.xml"),
        ("validate good.txt", 0, ""),
        ("validate faulty.txt", 1, ""),
        ("validate good.txt --profile nine", 2, "nlc-video"),
        ("validate good.txt --format xlsx", 2, "-o"),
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
    assert done.returncode == status and said in done.stderr


def test_the_language_is_the_locales_unless_given(write):
    path = write("a.txt", programme("甲"))
    assert "错误" in cli_process("validate", path, env={"LC_ALL": "zh_CN.UTF-8"}).stdout
    assert "Errors" in cli_process("validate", path, "--lang", "en", env={"LC_ALL": "zh_CN.UTF-8"}).stdout
    assert "检查文件" in cli_process("--lang", "zh", "validate", "--help").stdout


@pytest.mark.slow
def test_nothing_needs_a_utf8_locale(write, tmp_path):
    path = write("节目单.txt", item("雷雨"))
    options = {"cwd": tmp_path, "env": ASCII_LOCALE | {"BIANMU_CATALOG": "目录库"}}
    assert cli_process("load", path, "--holder", "某馆", **options).returncode == 0
    assert "nlc-video" in cli_process("query", "by-title", "--param", "title=雷雨", **options).stdout
    assert "雷雨" in cli_process("search", "雨", **options).stdout
    assert "某馆" in cli_process("status", **options).stdout
    assert cli_process("convert", "--to", "gyt", "-o", "转换.xml", **options).returncode == 0
    assert cli_process("remove", path, **options).stdout == "Records removed: 1.\n"


def test_a_table_lines_up_with_chinese_text(examples_folder):
    lines = cli("query", "-c", examples_folder, "by-role").stdout.splitlines()
    ends = {cell_len(line[: line.rindex(" ") + 1]) for line in map(str.rstrip, lines) if " " in line}
    assert len(lines) > 8 and len(ends) == 1


def test_query_formats_and_the_list_of_questions(examples_folder):
    query = ("query", "-c", examples_folder, "collaborators", "--format")
    assert [row[:2] for row in csv.reader(io.StringIO(cli(*query, "csv").stdout))] == [
        ["colleague", "works"],
        ["李俊", "4"],
        ["李前宽", "1"],
    ]
    assert json.loads(cli(*query, "json").stdout)["head"] == {"vars": ["colleague", "works", "person"]}
    assert "name=古月" in cli("query").stdout


def test_internal_elements_are_exported_only_when_asked_for(examples_folder):
    assert "KF-0001" not in cli("export", "-c", examples_folder).stdout
    exported = cli("export", "-c", examples_folder, "--internal").stdout
    assert "KF-0001" in exported and str(EXAMPLES) not in exported


def test_a_template_never_replaces_records(write, tmp_path):
    path = tmp_path / "a.xlsx"
    assert [cli("template", "nlc-video", "-o", path).returncode for _ in range(2)] == [0, 0]
    cli("convert", write("a.txt", item("甲")), "--to", "nlc-video", "-o", path)
    filled = path.read_bytes()
    assert cli("template", "nlc-video", "-o", path).returncode == 2 and path.read_bytes() == filled


def test_a_result_saved_as_csv_opens_in_excel(examples_folder, tmp_path):
    cli("query", "-c", examples_folder, "collaborators", "-o", tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_bytes().startswith("\ufeffcolleague,works,person\r\n李俊,4,".encode())


def test_a_misspelt_parent_is_reported(write):
    path = write("a.txt", programme("江南水乡") + shot("桥", "00:01:00:00", "00:00:10:00", "上级：江南水香"))
    findings = json.loads(cli("validate", path, "--format", "json").stdout)["findings"]
    assert [(f["rule"], f["value"]) for f in findings if f["severity"] != "info"] == [("no-parent", "江南水香")]
