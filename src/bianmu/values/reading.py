"""A whole record's values, typed."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple, TypeVar, TypeVarTuple

from bianmu.model.datafiles import word_lists
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM, local_name
from bianmu.model.phrases import Phrase
from bianmu.model.profile import Element, Profile
from bianmu.model.record import Value, WrittenRecord
from bianmu.model.rules import Rule
from bianmu.model.text import excerpt
from bianmu.values import agent, classnumber, coverage, identifier, licence, number, term, timecode
from bianmu.values.dates.parser import date
from bianmu.values.lists import looks_like_list
from bianmu.values.typed import NAMED_FORMS, Context, Typed, ValueRemark, invalid, plain

Parsed = TypeVar("Parsed")
Others = TypeVarTuple("Others")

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
    Kind.DATE: date,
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
_SAID_TO_BE_EMPTY = Typed("", None, remarks=(ValueRemark(Rule.INTERPRETED, Phrase.WORD_FOR_EMPTY.fill()),))
_PERIOD = BM + "period"
_CLASS_NAME = BM + "className"


class Reading(NamedTuple):
    """A value with its meaning. A group has parts instead."""

    element: Element
    value: Value
    typed: Typed
    parts: Sequence["Reading"] = ()


def _netted(typed: Typed, element: Element) -> Typed:
    """The last net under the readers: a name or a term of the catalogue's own that they should have split."""
    datum = typed.datum
    if datum is None or element.closed or typed.keeps_wording:  # a closed list has its own warning
        return typed
    if datum.form in NAMED_FORMS and looks_like_list(datum.text):
        typed.remark(Rule.LIST_LIKE, Phrase.PUT_SEMICOLONS.fill())
    return typed


def text_with_fault(text: str, error: Exception) -> Typed:
    """Keep a value as text, with a finding, when its parser has failed. One value must not end a load."""
    why = Phrase.PARSER_FAULT.fill(cause=f"{type(error).__name__}: {excerpt(str(error), 200)}")
    typed = invalid(text, why)
    typed.remark(Rule.TYPE, why)
    return typed


def _safely(parser: Callable[[str, *Others], Parsed], text: str, *others: *Others) -> Parsed | Typed:
    try:
        return parser(text, *others)
    except Exception as error:
        return text_with_fault(text, error)


@lru_cache(maxsize=100_000)
def parse(
    profile: Profile, element: Element, text: str, scheme: str = "", rate: float | None = None, beside: str = ""
) -> Typed:
    """One value, with its encoding scheme as written. The result is shared between callers, so none may change it."""
    parser = PARSERS[element.kind]
    if not scheme:
        return _netted(_safely(parser, text, Context(profile, element, "", rate, beside)), element)
    known = profile.vocabulary(identifier.SCHEMES).find(scheme)
    if known and local_name(known.concept) in element.rules.schemes:
        return _safely(parser, text, Context(profile, element, known.concept, rate, beside))
    typed = _safely(parser, text, Context(profile, element, "", rate, beside))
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
        return _safely(timecode.timecode, value.text, Context(profile, element, "", rate))
    if traits.timed:
        return parse(profile, element, value.text, value.scheme, rate)
    if element.kind in _DEPENDS_ON:
        beside = _first_text(profile, siblings, _DEPENDS_ON[element.kind])
        return parse(profile, element, value.text, value.scheme, None, beside)
    return parse(profile, element, value.text, value.scheme)


@cache
def _words_for_empty() -> frozenset[str]:
    return frozenset(word_lists("values")["empty"])


def _with_years(group: Reading) -> Reading:
    """A period that has only a name gets the years which that implies."""
    given = [part for part in group.parts if part.typed.datum]
    if [part.element.property for part in given] != [BM + "periodName"]:
        return group
    named = given[0]._replace(typed=_safely(coverage.period_name, given[0].value.text))
    return group._replace(parts=[named if part is given[0] else part for part in group.parts])


@lru_cache(maxsize=10_000)
def _class_name(profile: Profile, group: Element, text: str, number: Typed | None) -> Typed | None:
    """None unless the group is tied to a numbered classification."""
    for member in group.children:
        if member.kind is Kind.CLASS and profile.ontology.value(member.vocabulary, BM + "notationStyle"):
            return _safely(classnumber.class_name, text, number, member.vocabulary, profile.ontology)
    return None


def _with_checked_name(profile: Profile, group: Reading, name: Reading) -> Reading:
    numbers = [part.typed for part in group.parts if part.element.kind is Kind.CLASS and part.typed.datum]
    typed = _class_name(profile, group.element, name.typed.text, numbers[0] if numbers else None)
    checked = name._replace(typed=typed or name.typed)
    return group._replace(parts=[checked if part is name else part for part in group.parts])


def _implied_readings(profile: Profile, group: Reading) -> list[Reading]:
    """None for an element that has one of them written out already, since the cataloguer has then seen to it."""
    members = {member.property: member for member in group.element.children}
    implied = []
    for part in group.parts:
        for iri, text in part.typed.implied:
            element = members[iri]
            implied.append(
                Reading(element, Value(element.key, text, part.value.location), parse(profile, element, text))
            )
    written = {(part.element, part.typed.datum) for part in group.parts}
    repeated = [reading for reading in implied if (reading.element, reading.typed.datum) in written]
    seen_to = {reading.element for reading in repeated if not reading.element.repeatable}
    return [reading for reading in implied if reading not in repeated and reading.element not in seen_to]


def _with_implied(profile: Profile, group: Reading) -> list[Reading]:
    """A group with the values that were written inside its others. A second role, where one is allowed, makes two."""
    first = list(group.parts)
    occurrences = [first]
    for added in _implied_readings(profile, group):
        is_taken = any(part.element is added.element and part.typed.datum for part in first)
        if added.element.repeatable or not is_taken:
            first.append(added)
            continue
        copies = [part._replace() for part in first if part.element is not added.element]
        occurrences.append([*copies, added])
    return [group._replace(parts=parts) for parts in occurrences]


def _completed(profile: Profile, group: Reading) -> list[Reading]:
    for part in group.parts:
        if part.typed.implied:
            return _with_implied(profile, group)
        if part.element.property == _CLASS_NAME and part.typed.datum:
            return [_with_checked_name(profile, group, part)]
    return [_with_years(group) if group.element.property == _PERIOD else group]


def _read(profile: Profile, values: Sequence[Value], rate: float | None) -> list[Reading]:
    readings = []
    elements = profile.elements
    words_for_empty = _words_for_empty()
    for value in values:
        element = elements[value.key]
        if value.text in words_for_empty and value.key not in profile.title_keys:
            readings.append(Reading(element, value, _SAID_TO_BE_EMPTY))
        elif element.kind.traits.holds_values:
            readings.append(Reading(element, value, _typed(profile, element, value, values, rate)))
        else:
            group = Reading(element, value, _NO_VALUE, _read(profile, value.parts, rate))
            readings += _completed(profile, group)
    return readings


def read_values(record: WrittenRecord, *, with_defaults: bool = False, rate: float | None = None) -> list[Reading]:
    """`rate` is that of a parent which the record is not nested in."""
    values = record.values
    if with_defaults and (defaults := _defaults(record.profile, record.level.id)):
        given = {value.key for value in values}
        values = values + [value for value in defaults if value.key not in given]
    return _read(record.profile, values, frame_rate(record) or rate)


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
