import json
from collections import Counter

import pytest
from support import cli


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
    if isinstance(counts, int):  # NLC's elements each serve several levels
        assert len(entries) == counts
    else:
        assert Counter(entry["level"] for entry in entries) == counts
    assert {tuple(entry) for entry in entries} == {("level", "clause", "label", "obligation", "repeatable", "property")}
    listed = [
        (entry["clause"], entry["label"], entry["obligation"], entry["repeatable"], entry["property"])
        for entry in entries
    ]
    assert listed.count((*spot, "https://w3id.org/bianmu/ontology#properTitle")) == 1
