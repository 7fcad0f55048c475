import json

from support import cli, programme, shot


def test_validate_as_json(write):
    path = write("a.txt", programme("甲", duration="00:30:00:25"))
    done = cli("validate", path, "--format", "json")
    report = json.loads(done.stdout)
    (finding,) = report["findings"]
    assert (done.returncode, report["records"]) == (1, 1)
    assert "frames run from 00 to 24" in finding.pop("message")
    assert finding == {
        "severity": "error",
        "rule": "frames",
        "element": "实长",
        "clause": "6.11.1",
        "record": "甲",
        "file": str(path),
        "line": 5,
        "sheet": None,
        "row": None,
        "column": None,
        "value": "00:30:00:25",
    }


def test_a_misspelt_parent_is_reported(write):
    path = write("a.txt", programme("江南水乡") + shot("桥", "00:01:00:00", "00:00:10:00", "上级：江南水香"))
    findings = json.loads(cli("validate", path, "--format", "json").stdout)["findings"]
    assert [(f["rule"], f["value"]) for f in findings if f["severity"] != "info"] == [("no-parent", "江南水香")]
