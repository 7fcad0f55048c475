"""A whole record's values, typed."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from bianmu.model.namespaces import BM, local_name
from bianmu.model.profile import Element, Profile
from bianmu.model.record import Unit, Value
from bianmu.model.text import Text
from bianmu.values import classnumber, coverage, date, identifier, licence, number, term, timecode
from bianmu.values.typed import Context, Term, Typed, plain

_PARSERS: dict[str, Callable[[str, Context], Typed]] = {
    "title": identifier.coded,
    "prose": identifier.coded,
    "text": identifier.coded,
    "code": identifier.coded,
    "relation": identifier.relation,
    "identifier": identifier.identifier,
    "integer": number.integer,
    "year": number.year,
    "boolean": number.boolean,
    "bit-rate": number.bit_rate,
    "date": date.date,
    "timecode": timecode.timecode,
    "clock": timecode.timecode,
    "term": term.term,
    "language": term.language,
    "heading": classnumber.heading,
    "class": classnumber.class_number,
    "agent": lambda text, _: Typed(text, Term("agent", text)),
    "place": coverage.place,
    "period": coverage.period,
    "licence-term": licence.licence_term,
}
TIME_KINDS = ("timecode", "clock")
FREE_KINDS = ("title", "prose")
_DEPENDS_ON = {"class": BM + "classScheme", "licence-term": BM + "licenceStart"}
_NO_VALUE = Typed("", None)


class Reading(NamedTuple):
    """A value with its meaning. A group has parts instead."""

    element: Element
    value: Value
    typed: Typed
    parts: Sequence["Reading"] = ()


@lru_cache(maxsize=100_000)
def parse(profile: Profile, element: Element, text: str, scheme: str, rate: float | None, beside: str) -> Typed:
    if not scheme:
        return _PARSERS[element.kind](text, Context(profile, element, "", rate, beside))
    found = profile.vocabulary(identifier.SCHEMES).find(scheme)
    allowed = element.rules.get("schemes", "").split(",")
    concept = found[0] if found and local_name(found[0]) in allowed else ""
    typed = _PARSERS[element.kind](text, Context(profile, element, concept, rate, beside))
    if not concept and typed.term:
        if found:
            why = Text(f"{scheme} is not a scheme for this element", f"{scheme} 不是本项的编码体系")
            typed.remarks += (("scheme", why),)
        else:
            typed.scheme = scheme  # the rules let an institution name schemes of its own
    return typed


def scheme_name(profile: Profile, typed: Typed) -> str:
    """A value's scheme as a cataloguer writes it."""
    label = profile.terms.label(typed.scheme)
    return label.en if label else typed.scheme


@cache
def _system_keys(profile: Profile) -> frozenset[str]:
    return profile.keys_for(BM + "tvSystem")


@lru_cache(maxsize=256)
def _rate(profile: Profile, key: str, text: str) -> float | None:
    system = parse(profile, profile.elements[key], text, "", None, "").term
    rate = system and profile.terms.value(system.data, BM + "frameRate")
    return float(Fraction(rate)) if rate else None


def frame_rate(unit: Unit) -> float | None:
    """Frames a second, from the unit's own television system or its nearest ancestor's."""
    keys = _system_keys(unit.profile)
    for value in unit.values:
        if value.key in keys:
            return _rate(unit.profile, value.key, value.text)
    return frame_rate(unit.parent) if unit.parent else None


@cache
def defaults(profile: Profile, level: str) -> list[Value]:
    return [Value(e.key, e.rules["default"]) for e in profile.at(level) if "default" in e.rules and not e.group]


def _read(profile: Profile, values: Sequence[Value], rate: float | None) -> list[Reading]:
    readings = []
    elements = profile.elements
    for value in values:
        element = elements[value.key]
        kind = element.kind
        if kind == "group":
            readings.append(Reading(element, value, _NO_VALUE, _read(profile, value.parts, rate)))
            continue
        if kind in FREE_KINDS and not value.scheme:
            typed = plain(value.text)
        elif kind in TIME_KINDS and not value.scheme:
            typed = timecode.timecode(value.text, Context(profile, element, "", rate, ""))  # too varied to cache
        else:
            needed = _DEPENDS_ON.get(kind)
            beside = next((v.text for v in values if elements[v.key].property == needed), "") if needed else ""
            typed = parse(profile, element, value.text, value.scheme, rate if kind in TIME_KINDS else None, beside)
        readings.append(Reading(element, value, typed))
    return readings


def read_values(unit: Unit, *, with_defaults: bool = False) -> list[Reading]:
    values = unit.values
    if with_defaults and (missing := defaults(unit.profile, unit.level)):
        given = {value.key for value in values}
        values = values + [value for value in missing if value.key not in given]
    return _read(unit.profile, values, frame_rate(unit))


def leaves(readings: Sequence[Reading]) -> Iterator[Reading]:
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
        elif typed.term:
            values.append(value._replace(text=typed.text, scheme=value.scheme and scheme_name(profile, typed)))
    return values
