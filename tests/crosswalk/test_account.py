"""The report tells the whole truth: a record and its conversion differ only where it says so."""

import io
import itertools
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from making import complete, meanings, random_records
from support import EXAMPLES, PROFILES, programme

import bianmu
from bianmu.crosswalk.convert import convert
from bianmu.crosswalk.fates import Reason, Status
from bianmu.formats.sources import Options, Source, read_source, write
from bianmu.model.profiles import builtin
from bianmu.values.reading import leaves, read_values

PAIRS = list(itertools.permutations(PROFILES, 2))


def _records(roots):
    for root in roots:
        yield from root.walk()


def _written(roots):
    """Every value, as its key and its text."""
    written = []
    for record in _records(roots):
        written += [(value.key, value.text) for value in record.leaves()]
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


def _claimed(account):
    """The values that the report says went into the result, or were added to it."""
    claimed = set()
    for outcome in (*account.values, *account.added):
        if outcome.target is None:
            continue
        pieces = outcome.text.split("；")
        claimed.update(itertools.product([outcome.target.key], [outcome.text, *pieces]))
        if outcome.reason is Reason.PARSE:
            claimed.update(itertools.product([member.key for member in outcome.target.children], pieces))
    return claimed


def _check_account(roots, result, account):
    assert sorted((fate.value.key, fate.value.text) for fate in account.values) == sorted(_written(roots))
    assert sum(account.counts().values()) == len(_written(roots))
    made = set(_written(result))
    assert made <= _claimed(account)
    for fate in account.values:
        if fate.status is Status.KEPT:
            assert (fate.target.key, fate.text) in made
        else:
            assert fate.reason is not Reason.NONE
        if fate.target and fate.element.internal:
            assert fate.target.internal


def _kept_both_ways(outward, homeward):
    """The properties all of whose values were reported as kept, there and back."""
    kept_home = {(fate.value.key, fate.value.text) for fate in homeward.values}
    kept_home -= {(fate.value.key, fate.value.text) for fate in homeward.values if fate.status is not Status.KEPT}
    changed = set()
    for fate in outward.values:
        if fate.status is not Status.KEPT or (fate.target.key, fate.text) not in kept_home:
            changed.add(fate.element.property)
    return {fate.element.property for fate in outward.values} - changed


def _check_there_and_back(roots, source, target):
    """Gives the account of the way there."""
    there, outward = convert(roots, target, {})
    assert meanings(_through_a_file(target, there)) == meanings(there)
    back, homeward = convert(there, source, {})
    _check_account(roots, there, outward)
    _check_account(there, back, homeward)

    gone = _meant(roots) - _meant(back)
    reported = [fate for fate in outward.values + homeward.values if fate.status is not Status.KEPT]
    assert gone.total() <= len(reported)
    assert not {iri for iri, _ in gone} & _kept_both_ways(outward, homeward)
    return outward


@pytest.mark.parametrize(("source", "target"), PAIRS)
@pytest.mark.slow
def test_records_with_every_element(source, target):
    _check_there_and_back(complete(builtin(source)), builtin(source), builtin(target))


@pytest.mark.slow
@pytest.mark.parametrize(("source", "target"), PAIRS)
@settings(max_examples=10)
@given(random=st.randoms(use_true_random=True))  # a record takes more draws than Hypothesis will follow one by one
def test_random_records(source, target, random):
    roots = random_records(random, builtin(source), awkward=False)
    _check_there_and_back(roots, builtin(source), builtin(target))


@pytest.mark.parametrize(("source", "target"), [("gxgc", "gyt"), ("gyt", "nlc-video"), ("nlc-video", "nlc-audio")])
def test_the_examples(source, target):
    roots = list(read_source(Source(str(EXAMPLES / f"{source}.txt")), Options()))
    account = _check_there_and_back(roots, builtin(source), builtin(target))
    assert account.counts()[Status.KEPT] > 50


def test_the_public_report_holds_plain_strings(tmp_path):
    path = tmp_path / "a.txt"
    path.write_text(programme("甲"), "utf-8")
    report = bianmu.convert(path, "nlc-video").report
    assert repr(list(report["counts"])) == "['kept', 'broadened', 'joined', 'derived', 'lost']"
    assert {type(row["status"]) for row in report["values"] + report["added"]} == {str}
