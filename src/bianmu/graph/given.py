"""Which of its level's elements a record gives."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from bianmu.model.namespaces import BM, RDFS
from bianmu.model.profile import Element, Profile
from bianmu.model.record import WrittenRecord
from bianmu.values.reading import Reading, leaves


class Given(NamedTuple):
    """Elements by their clauses."""

    public: set[str]
    only_internal: set[str]


def _with_above(profile: Profile, iri: str) -> list[str]:
    return [iri, *profile.ontology.above(iri, RDFS + "subPropertyOf")]


@cache
def _clauses_by_path(profile: Profile, level_id: str) -> dict[tuple[str, str], list[str]]:
    """By the property of an element's group, and its own."""
    clauses: dict[tuple[str, str], list[str]] = {}
    for element in profile.numbered():
        if element.property and level_id in element.levels:
            path = (element.group.property if element.group else "", element.property)
            clauses.setdefault(path, []).append(element.clause)
    return clauses


@cache
def _satisfied_by(profile: Profile, level_id: str, group: Element | None, iri: str) -> frozenset[str]:
    """A value also gives its group, and the elements that its own refines."""
    by_path = _clauses_by_path(profile, level_id)
    clauses: set[str] = set()
    for through in _with_above(profile, group.property if group else ""):
        clauses.update(by_path.get(("", through), ()))
        for own in _with_above(profile, iri):
            clauses.update(by_path.get((through, own), ()))
    return frozenset(clauses)


def given(record: WrittenRecord, readings: Sequence[Reading], *, is_nested: bool) -> Given:
    public: set[str] = set()
    internal: set[str] = set()
    for element, _, typed, _ in leaves(readings):
        if typed.datum is None:
            continue
        clauses = internal if element.internal else public
        clauses |= _satisfied_by(record.profile, record.level.id, element.group, element.property)
        for implied in typed.extras if element.group else ():  # as a period's name gives its years
            clauses |= _satisfied_by(record.profile, record.level.id, element.group, implied.property)
    if is_nested:  # which says what it is part of
        public.update(_clauses_by_path(record.profile, record.level.id).get(("", BM + "partOf"), ()))
    return Given(public, internal - public)
