"""Replacing a profile of one's own."""

import pytest
from support import column, stored_triples

import bianmu

pytestmark = pytest.mark.slow
HEAD = "shapeID,clause,propertyLabel,propertyID,valueKind,rules,visibility\n,,本台,,profile,extends=gyt,\n"
SECRECY = "program,6.3.90,密级,my:secrecy,text,,internal\n"
TURTLE = "@prefix my: <https://example.org/#> . my:secrecy a my:P . my:sponsor a my:P ."


@pytest.fixture
def load(catalog, write):
    def load(lines, *paths):
        write("my.ttl", TURTLE)
        return catalog.load(paths, profile=write("my.csv", HEAD + lines))

    load(SECRECY, write("a.txt", "正题名：甲\n密级：机密\n"))
    return load


@pytest.mark.parametrize("lines", ["program,6.3.90,赞助方,my:sponsor,text,,\n", SECRECY.replace("internal", "")])
def test_a_profile_that_would_change_what_is_stored_is_refused(catalog, write, load, lines):
    before = stored_triples(catalog)
    with pytest.raises(bianmu.UsageError, match=r"密级 \(6\.3\.90\) stored from .*a\.txt"):
        load(lines, write("b.txt", "正题名：乙\n"))
    catalog.rebuild()
    assert stored_triples(catalog) == before


def test_a_clause_cannot_be_dropped_and_then_used_for_something_else(write, load):
    load("", write("b.txt", "正题名：乙\n"))
    with pytest.raises(bianmu.UsageError, match="密级"):
        load("program,6.3.90,赞助方,my:sponsor,text,,\n", write("b.txt", "正题名：乙\n"))


def test_a_profile_may_grow_and_may_change_when_its_files_come_with_it(catalog, write, load, tmp_path):
    load(SECRECY + "program,6.3.91,赞助方,my:sponsor,text,,\n", write("b.txt", "正题名：乙\n赞助方：某厂\n"))
    before = stored_triples(catalog, internal=False)
    assert [word for word in ("机密", "某厂") if word in str(before)] == ["某厂"]
    assert load(SECRECY.replace("internal", ""), tmp_path / "a.txt").changed == 2  # 乙 has lost its 赞助方
    assert "机密" in str(stored_triples(catalog, internal=False))
    catalog.undo()
    assert stored_triples(catalog, internal=False) == before


def test_a_source_remembers_an_own_profile_that_lies_beside_it(catalog, write, load, tmp_path):
    write("a.txt", "正题名：甲\n密级：绝密\n")
    assert catalog.load(tmp_path.glob("*.*")).failures == []
    assert column(catalog, "SELECT ?s { ?r <https://example.org/#secrecy> ?s }") == ["绝密"]
