"""Records and findings as the JSON that SQLite holds. This is part of the stored format."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from bianmu.model.finding import Finding, Violation
from bianmu.model.profile import Profile
from bianmu.model.record import Remark, Unit, Unknown, Value
from bianmu.model.text import Text

_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False).encode


class Packed(NamedTuple):
    """A stored record, in a list where each comes after its parent."""

    profile: Profile
    parent: int | None  # its place in the list
    body: str


def encode_unit(unit: Unit) -> str:
    return _encode(
        [
            unit.level,
            unit.sheet,
            unit.line,
            unit.row,
            unit.source_id,
            unit.namespaced,
            unit.values,
            unit.unknown,
            unit.remarks,
        ]
    )


def _values(unit: Unit, rows: list[list[Any]]) -> list[Value]:
    values = []
    elements = unit.profile.elements
    for key, text, at, column, scheme, parts in rows:
        inner = _values(unit, parts) if parts else ()
        if key in elements and bool(text) == elements[key].holds_values:
            values.append(Value(key, text, at, column, scheme, inner))
        else:  # a user's profile has since lost the element
            unit.unknown += [Unknown(v.key, v.text, v.at, v.column) for v in inner or [Value(key, text, at, column)]]
    return values


def decode_unit(profile: Profile, body: str, file: str) -> Unit:
    level, sheet, line, row, source_id, namespaced, values, unknown, remarks = json.loads(body)
    unit = Unit(
        profile,
        level if level in profile.levels else profile.default_level.id,
        [],
        file,
        sheet,
        line,
        row,
        source_id,
        namespaced,
    )
    unit.unknown = [Unknown(*fields) for fields in unknown]
    unit.remarks = [Remark(*fields)._replace(detail=detail and Text(*detail)) for *fields, detail in remarks]
    unit.values = _values(unit, values)
    return unit


def pack(roots: Sequence[Unit]) -> list[Packed]:
    places = {unit: place for place, unit in enumerate(unit for root in roots for unit in root.walk())}
    return [Packed(unit.profile, places[unit.parent] if unit.parent else None, encode_unit(unit)) for unit in places]


def unpack(packed: Sequence[Packed], file: str) -> list[Unit]:
    units: list[Unit] = []
    for profile, parent, body in packed:
        units.append(decode_unit(profile, body, file))
        if parent is not None:
            units[parent].adopt(units[-1])
    return units


def encode_finding(f: Finding) -> str:
    return _encode(
        [
            f.severity,
            f.rule,
            f.element,
            f.clause,
            f.record,
            f.line,
            f.sheet,
            f.row,
            f.column,
            f.value,
            f.count,
            f._detail,
            f._violation,
        ]
    )


def decode_finding(text: str, file: str, slug: str) -> Finding:
    *head, line, sheet, row, column, value, count, detail, violation = json.loads(text)
    severity, rule, element, clause, record = head
    violation = violation and Violation(*violation)._replace(resource=slug)
    return Finding(
        severity,
        rule,
        element,
        clause,
        record,
        file,
        line,
        sheet,
        row,
        column,
        value,
        count,
        detail and Text(*detail),
        violation,
    )
