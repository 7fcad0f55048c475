"""What a header may mean, by the tables of `words/columns.toml`."""

import re
from functools import cache
from typing import NamedTuple

from bianmu.formats.assembly.controls import control_named
from bianmu.formats.assembly.labels import fit, resolve
from bianmu.model.datafiles import word_lists
from bianmu.model.folding import label_key, narrow
from bianmu.model.namespaces import VOCAB
from bianmu.model.profiles import builtin, builtin_profiles
from bianmu.values.agent import is_role

_LONGEST_HEADER = 40


class Meaning(NamedTuple):
    name: str
    properties: list[str]
    headers: list[str]
    needs: tuple[str, ...] = ()
    found_by: str = ""


@cache
def meanings() -> dict[str, Meaning]:
    return {name: Meaning(name, **fields) for name, fields in word_lists("columns")["meanings"].items()}


@cache
def _keys(name: str) -> list[str]:
    return list(map(label_key, word_lists("columns")[name]))


def _forms(header: str) -> list[str]:
    """The header's key, and then that without a note in brackets, a number, and stock words around it."""
    whole = label_key(header[:_LONGEST_HEADER])
    bare = re.sub(r"\(.*\)$|\d+$", "", whole)
    stems = [bare, *(bare.removeprefix(prefix) for prefix in _keys("prefixes"))]
    shorter = [stem.removesuffix(suffix) for stem in stems for suffix in _keys("suffixes")]
    return list(dict.fromkeys(filter(None, (whole, *stems, *shorter))))


def header_meanings(header: str) -> list[Meaning]:
    for form in _forms(header):
        if found := [meaning for meaning in meanings().values() if form in map(label_key, meaning.headers)]:
            return found
        if _role_of(form):
            break
    return []


def _role_of(key: str) -> str:
    profile = builtin("nlc-video")
    for role, headers in word_lists("columns")["roles"].items():
        if key in map(label_key, headers):
            return str(role)
    if not key.isascii():
        return key if len(key) > 1 and is_role(profile, key) else ""
    vocabulary = profile.vocabulary(VOCAB + "role")
    found = vocabulary.find(key)
    return vocabulary.label(found.concept) if found else ""


def header_role(header: str) -> str:
    """A header that is a role, as 导演 or directors, stands over names."""
    return next(filter(None, map(_role_of, _forms(header))), "")


def header_unit(header: str) -> str:
    """As in 片长（分钟）, or in 分钟 alone."""
    words = re.split(r"[()\s_/]+", narrow(header).lower())
    return next((word for word in words if word in word_lists("labels")["units"]["time"]), "")


def is_private(header: str) -> bool:
    return any(word in label_key(header) for word in _keys("private"))


def is_internal_label(header: str) -> bool:
    """Whether it is what some standard calls an element that is never published."""
    labels = (resolve(profile, profile.default_level.id, header) for profile in builtin_profiles())
    return any(label.elements and all(element.internal for element in label.elements) for label in labels)


def is_unwanted(header: str) -> bool:
    return not set(_forms(header)).isdisjoint(_keys("unwanted"))


def is_about_audio(header: str) -> bool:
    return label_key(header) in _keys("audio_headers")


def is_known(header: str) -> bool:
    """Whether a cell reads as a header."""
    if not header or len(header) > _LONGEST_HEADER:
        return False
    if control_named(header) or header_meanings(header) or header_role(header) or is_unwanted(header):
        return True
    return any(fit(profile, header) for profile in builtin_profiles())
