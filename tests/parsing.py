"""Typing one value, for the tests of `values/`."""

from bianmu.model.namespaces import local_name
from bianmu.model.profiles import builtin
from bianmu.values.reading import parse

# Each chapter that the tests cite is taken from one profile.
PROFILES_BY_CHAPTER = {"4": "nlc-video", "5": "gxgc", "6": "gyt"}


def typed(clause, text, scheme="", rate=None, beside=""):
    chapter, _, _ = clause.partition(".")
    profile = builtin(PROFILES_BY_CHAPTER[chapter])
    return parse(profile, profile.elements[clause], text, scheme, rate, beside)


def rules(value):
    return [remark.rule for remark in value.remarks]


def extras(value):
    return [(local_name(iri), datum.text.rpartition("vocab/")[2]) for iri, datum in value.extras]
