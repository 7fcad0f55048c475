"""A whole record's values, typed."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM, local_name
from bianmu.model.phrases import Phrase
from bianmu.model.profile import Element, Profile
from bianmu.model.record import Value, WrittenRecord
from bianmu.model.rules import Rule
from bianmu.values import agent, classnumber, coverage, date, identifier, licence, number, term, timecode
from bianmu.values.typed import Context, Typed, plain

PARSERS: dict[Kind, Callable[[str, Context], Typed]] = {
    Kind.TITLE: identifier.coded,
    Kind.PROSE: identifier.coded,
    Kind.TEXT: identifier.coded,
    Kind.CODE: identifier.coded,
    Kind.RELATION: identifier.relation,
    Kind.IDENTIFIER: identifier.identifier,
    Kind.INTEGER: number.integer,
    Kind.YEAR: number.year,
    Kind.BOOLEAN: number.boolean,
    Kind.BIT_RATE: number.bit_rate,
    Kind.DATE: date.date,
    Kind.TIMECODE: timecode.timecode,
    Kind.CLOCK: timecode.timecode,
    Kind.TERM: term.term,
    Kind.LANGUAGE: term.language,
    Kind.HEADING: classnumber.heading,
    Kind.CLASS: classnumber.class_number,
    Kind.AGENT: agent.agent,
    Kind.PLACE: coverage.place,
    Kind.PERIOD: coverage.period,
    Kind.LICENCE_TERM: licence.licence_term,
}
# The property of the value beside it that a kind's meaning depends on.
_DEPENDS_ON = {Kind.CLASS: BM + "classScheme", Kind.LICENCE_TERM: BM + "licenceStart"}
_NO_VALUE = Typed("", None)


class Reading(NamedTuple):
    """A value with its meaning. A group has parts instead."""

    element: Element
    value: Value
    typed: Typed
    parts: Sequence["Reading"] = ()


@lru_cache(maxsize=100_000)
def parse(
    profile: Profile, element: Element, text: str, scheme: str = "", rate: float | None = None, beside: str = ""
) -> Typed:
    """One value, with its encoding scheme as written. The result is shared between callers, so none may change it."""
    parser = PARSERS[element.kind]
    if not scheme:
        return parser(text, Context(profile, element, "", rate, beside))
    known = profile.vocabulary(identifier.SCHEMES).find(scheme)
    if known and local_name(known.concept) in element.rules.schemes:
        return parser(text, Context(profile, element, known.concept, rate, beside))
    typed = parser(text, Context(profile, element, "", rate, beside))
    if typed.datum and known:
        typed.remark(Rule.SCHEME, Phrase.WRONG_SCHEME.fill(scheme=scheme))
    elif typed.datum:
        typed.scheme = scheme  # the rules let an institution name schemes of its own
    return typed


def scheme_name(profile: Profile, typed: Typed) -> str:
    """A value's scheme as a cataloguer writes it."""
    label = profile.ontology.label(typed.scheme)
    return label.en if label else typed.scheme


@cache
def _system_keys(profile: Profile) -> frozenset[str]:
    return profile.keys_for(BM + "tvSystem")


@lru_cache(maxsize=256)
def _rate(profile: Profile, key: str, text: str) -> float | None:
    system = parse(profile, profile.elements[key], text).datum
    if system is None:
        return None
    rate = profile.ontology.value(system.text, BM + "frameRate")
    return float(Fraction(rate)) if rate else None


def frame_rate(record: WrittenRecord) -> float | None:
    """Frames a second, from the record's own television system or its nearest ancestor's."""
    keys = _system_keys(record.profile)
    for value in record.values:
        if value.key in keys:
            return _rate(record.profile, value.key, value.text)
    return frame_rate(record.parent) if record.parent else None


@cache
def _defaults(profile: Profile, level: str) -> list[Value]:
    elements = [element for element in profile.at(level) if element.rules.default and not element.group]
    return [Value(element.key, element.rules.default) for element in elements]


def _first_text(profile: Profile, values: Sequence[Value], iri: str) -> str:
    for value in values:
        if profile.elements[value.key].property == iri:
            return value.text
    return ""


def _typed(profile: Profile, element: Element, value: Value, siblings: Sequence[Value], rate: float | None) -> Typed:
    traits = element.kind.traits
    # Titles, prose and times are too varied to be worth caching.
    if traits.free_text and not value.scheme:
        return plain(value.text)
    if traits.timed and not value.scheme:
        return timecode.timecode(value.text, Context(profile, element, "", rate))
    if traits.timed:
        return parse(profile, element, value.text, value.scheme, rate)
    if element.kind in _DEPENDS_ON:
        beside = _first_text(profile, siblings, _DEPENDS_ON[element.kind])
        return parse(profile, element, value.text, value.scheme, None, beside)
    return parse(profile, element, value.text, value.scheme)


def _read(profile: Profile, values: Sequence[Value], rate: float | None) -> list[Reading]:
    readings = []
    elements = profile.elements
    for value in values:
        element = elements[value.key]
        if element.kind.traits.holds_values:
            readings.append(Reading(element, value, _typed(profile, element, value, values, rate)))
        else:
            readings.append(Reading(element, value, _NO_VALUE, _read(profile, value.parts, rate)))
    return readings


def read_values(record: WrittenRecord, *, with_defaults: bool = False) -> list[Reading]:
    values = record.values
    if with_defaults and (defaults := _defaults(record.profile, record.level.id)):
        given = {value.key for value in values}
        values = values + [value for value in defaults if value.key not in given]
    return _read(record.profile, values, frame_rate(record))


def leaves(readings: Sequence[Reading]) -> Iterator[Reading]:
    """The readings that hold a value: a group's parts come in its place."""
    for reading in readings:
        if reading.parts:
            yield from reading.parts
        else:
            yield reading


def clean_values(profile: Profile, readings: Sequence[Reading]) -> list[Value]:
    """Values in their clean spelling, without those that mean "unknown"."""
    values = []
    for _, value, typed, parts in readings:
        if inner := clean_values(profile, parts):
            values.append(value._replace(parts=inner))
        elif typed.datum:
            scheme = scheme_name(profile, typed) if value.scheme else ""
            values.append(value._replace(text=typed.text, scheme=scheme))
    return values
