"""The report tells the whole truth: a record and its conversion differ only where it says so."""

import io
import itertools
from collections import Counter, defaultdict

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from making import complete, meanings, random_records
from support import EXAMPLES, PROFILES, programme

import bianmu
from bianmu.crosswalk.convert import convert
from bianmu.crosswalk.fates import Reason
from bianmu.formats.sources import Options, Source, read_source, write
from bianmu.model.namespaces import BM
from bianmu.model.profiles import builtin
from bianmu.values.reading import leaves, read_values

PAIRS = list(itertools.permutations(PROFILES, 2))
MAY_BE_LOST = {reason.wording.en for reason in (Reason.NO_LEVEL, Reason.INTERNAL, Reason.NO_VALUE)}


def _records(roots):
    for root in roots:
        yield from root.walk()


def _written(roots):
    """Every value, as its element and its text."""
    written = []
    for record in _records(roots):
        written += [(record.profile.elements[value.key], value.text) for value in record.leaves()]
    return written


def _meant(roots):
    """How often each property has each meaning. A time means its seconds, however it is written."""
    meant = Counter()
    for record in _records(roots):
        for element, _, typed, _ in leaves(read_values(record)):
            meant[element.property, typed.datum if typed.seconds is None else typed.seconds] += 1
    return meant


def _through_a_file(profile, roots):
    if not roots:
        return []
    out = io.BytesIO()
    write(profile, roots, "json", out)
    return list(read_source(Source("a.json", out.getvalue()), Options()))


def _claimed(report):
    """The texts that the report says went into the result, or were added to it, by the clause of their element."""
    claimed = defaultdict(set)
    for row in report["values"] + report["added"]:
        if row["target_value"]:
            claimed[row["target_clause"]].update([row["target_value"], *row["target_value"].split("；")])
    return claimed


def _is_claimed(element, text, claimed):
    """A note may be several claimed texts, each starting a line, and a group may be claimed as a whole."""
    own = claimed[element.clause] | (claimed[element.group.clause] if element.group else set())
    for piece in sorted(own, key=len, reverse=True):
        text = f"\n{text}\n".replace(f"\n{piece}\n", "\n").strip("\n")
    return not text


def _check_account(roots, converted):
    report = converted.report.as_dict("en")
    written = _written(roots)
    assert sorted((row["clause"], row["value"]) for row in report["values"]) == sorted(
        (element.clause, text) for element, text in written
    )
    assert sum(report["counts"].values()) == len(written)

    made = _written(converted)
    claimed = _claimed(report)
    assert [(element, text) for element, text in made if not _is_claimed(element, text, claimed)] == []
    internal_sources = {element.clause for element, _ in written if element.internal}
    public_targets = {element.clause for element, _ in made if not element.internal}
    for row in report["values"]:
        if row["status"] in ("kept", "noted"):
            there = [text for element, text in made if element.clause == row["target_clause"]]
            assert any(f"\n{row['target_value']}\n" in f"\n{text}\n" for text in there), row
        assert (row["status"] == "kept") == (row["reason"] is None), row
        assert row["clause"] not in internal_sources or row["target_clause"] not in public_targets
    return report


def _kept_both_ways(source, outward, homeward):
    """The properties all of whose values were reported as kept, there and back."""
    kept_home = {(row["clause"], row["value"]) for row in homeward["values"]}
    kept_home -= {(row["clause"], row["value"]) for row in homeward["values"] if row["status"] != "kept"}
    properties = {element.clause: element.property for element in source.elements.values() if element.holds_values}
    changed = set()
    for row in outward["values"]:
        if row["status"] != "kept" or (row["target_clause"], row["target_value"]) not in kept_home:
            changed.add(properties[row["clause"]])
    return {properties[row["clause"]] for row in outward["values"]} - changed


def _check_there_and_back(roots, source, target):
    """Gives the report of the way there."""
    converted = convert(roots, target, {})
    there = list(converted)
    assert meanings(_through_a_file(target, there)) == meanings(there)
    back = convert(there, source, {})
    outward = _check_account(roots, converted)
    homeward = _check_account(there, back)

    gone = _meant(roots) - _meant(back)
    reported = [row for row in outward["values"] + homeward["values"] if row["status"] != "kept"]
    # A note that others were added to is there whole, but is no longer the same value.
    notes = {BM + name for name in ("abstract", "titleNote", "rightsStatement", "licenceNote", "creditNote")}
    gone = [iri for iri, _ in gone.elements() if iri not in notes]
    assert len(gone) <= len(reported)
    assert not set(gone) & _kept_both_ways(source, outward, homeward)
    assert {row["reason"] for row in outward["values"] if row["status"] == "lost"} <= MAY_BE_LOST
    assert {cause["rule"] for cause in outward["findings"] if cause["severity"] == "error"} <= {"required"}
    return outward


@pytest.mark.parametrize(("source", "target"), PAIRS)
@pytest.mark.slow
def test_records_with_every_element(source, target):
    _check_there_and_back(complete(builtin(source)), builtin(source), builtin(target))


@pytest.mark.long
@pytest.mark.parametrize(("source", "target"), PAIRS)
@settings(max_examples=10)
@given(random=st.randoms(use_true_random=True))  # a record takes more draws than Hypothesis will follow one by one
def test_random_records(source, target, random):
    roots = random_records(random, builtin(source), awkward=False)
    _check_there_and_back(roots, builtin(source), builtin(target))


@pytest.mark.parametrize(("source", "target"), [("gxgc", "gyt"), ("gyt", "nlc-video"), ("nlc-video", "nlc-audio")])
def test_the_examples(source, target):
    roots = list(read_source(Source(str(EXAMPLES / f"{source}.txt")), Options()))
    report = _check_there_and_back(roots, builtin(source), builtin(target))
    assert report["counts"]["kept"] > 50


def test_the_public_report_holds_plain_strings(tmp_path):
    path = tmp_path / "a.txt"
    path.write_text(programme("甲"), "utf-8")
    report = bianmu.convert(path, "nlc-video").report
    assert repr(list(report["counts"])) == "['kept', 'broadened', 'joined', 'derived', 'lost', 'noted', 'unlisted']"
    assert {type(row["status"]) for row in report["values"] + report["added"]} == {str}
