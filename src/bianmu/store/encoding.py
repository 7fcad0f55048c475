"""Records and findings as the JSON that SQLite holds. This is part of the stored format."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from bianmu.model.finding import Finding, Violation
from bianmu.model.phrases import Detail, Phrase
from bianmu.model.profile import Profile
from bianmu.model.record import Location, Origin, Remark, Unknown, Value, WrittenRecord
from bianmu.model.rules import RULES
from bianmu.model.text import Text
from bianmu.store.sentences import recognise

_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False).encode
Json = list[Any]
SOURCE_ID_PATH = "$[4]"  # where these stand in a record, for SQLite's JSON functions
UNKNOWN_PATH = "$[7]"


class Packed(NamedTuple):
    """A stored record, in a list where each comes after its parent."""

    profile: Profile
    parent: int | None  # its place in the list
    body: str


def _detail_to_json(detail: Detail | None) -> dict[str, object] | None:
    """Its phrase's name under the empty key, and its arguments."""
    return {"": detail.phrase.name, **dict(detail.arguments)} if detail else None


def _detail_from_json(stored: dict[str, Any] | Json) -> Detail:
    if isinstance(stored, list):
        return recognise(Text(*stored))
    arguments = {name: Text(*value) if isinstance(value, list) else value for name, value in stored.items() if name}
    return Phrase[stored[""]].fill(**arguments)


def encode_detail(detail: Detail) -> str:
    return _encode(_detail_to_json(detail))


def decode_detail(text: str) -> Detail:
    return _detail_from_json(json.loads(text))


def _values_to_json(values: Sequence[Value]) -> Json:
    return [
        (key, text, line, column, scheme, parts and _values_to_json(parts))
        for key, text, (line, column), scheme, parts in values
    ]


def _values_from_json(record: WrittenRecord, stored: Json) -> list[Value]:
    values = []
    elements = record.profile.elements
    for key, text, line, column, scheme, stored_parts in stored:
        parts = _values_from_json(record, stored_parts) if stored_parts else ()
        value = Value(key, text, Location(line, column), scheme, parts)
        if key in elements and bool(text) == elements[key].holds_values:
            values.append(value)
        else:  # a user's profile has since lost the element
            record.unknown += [Unknown(lost.key, lost.text, lost.location) for lost in parts or [value]]
    return values


def encode_record(record: WrittenRecord) -> str:
    """A record without its segments, and without its file, which its source names."""
    origin = record.origin
    unknown = [(name, text, *location) for name, text, location in record.unknown]
    remarks = [
        (rule, key, value, *location, _detail_to_json(detail)) for rule, key, value, location, detail in record.remarks
    ]
    head = [record.level.id, origin.sheet, origin.line, origin.row, record.source_id, record.namespaced]
    claim = [record.claim] if record.claim else []
    return _encode([*head, _values_to_json(record.values), unknown, remarks, *claim])


def decode_record(profile: Profile, body: str, file: str) -> WrittenRecord:
    level, sheet, line, row, source_id, namespaced, values, unknown, remarks, *claim = json.loads(body)
    record = WrittenRecord(
        profile,
        profile.levels.get(level, profile.default_level),
        origin=Origin(file, sheet, line, row),
        source_id=source_id,
        namespaced=namespaced,
        claim="".join(claim),
    )
    for name, text, line, column in unknown:
        record.unknown.append(Unknown(name, text, Location(line, column)))
    for rule, key, value, line, column, detail in remarks:
        record.remarks.append(
            Remark(RULES[rule], key, value, Location(line, column), detail and _detail_from_json(detail))
        )
    record.values = _values_from_json(record, values)
    return record


def with_phrases(body: str) -> str:
    """A record of format 1, with its remarks' sentences as phrases."""
    *rest, remarks = json.loads(body)
    phrased = [[*remark, _detail_to_json(detail and _detail_from_json(detail))] for *remark, detail in remarks]
    return _encode([*rest, phrased])


def _unlocated(values: Json) -> Json:
    return [(key, text, scheme, _unlocated(parts)) for key, text, _line, _column, scheme, parts in values]


def wording(body: str) -> Json:
    """What a stored record says, to the letter, without where it stands in its file."""
    level, _sheet, _line, _row, source_id, namespaced, values, unknown, _remarks, *claim = json.loads(body)
    unknown_texts = [(name, text) for name, text, *_location in unknown]
    return [level, source_id, namespaced, claim, _unlocated(values), unknown_texts]


def clauses_used(body: str) -> set[str]:
    """The keys of a stored record's values, and its level's id."""
    level, _sheet, _line, _row, _source_id, _namespaced, values, *_ = json.loads(body)
    used = {level}
    for key, *_, parts in values:
        used.add(key)
        used.update(part_key for part_key, *_ in parts)
    return used


def pack(records: Sequence[WrittenRecord]) -> list[Packed]:
    """Whole families, parents first."""
    places: dict[WrittenRecord | None, int] = {record: place for place, record in enumerate(records)}
    return [Packed(record.profile, places.get(record.parent), encode_record(record)) for record in records]


def unpack(packed: Sequence[Packed], file: str) -> list[WrittenRecord]:
    records: list[WrittenRecord] = []
    for profile, parent, body in packed:
        record = decode_record(profile, body, file)
        if parent is not None:
            records[parent].adopt(record)
        records.append(record)
    return records


_FINDING_FIELDS = (
    "severity",
    "rule",
    "element",
    "clause",
    "record",
    "line",
    "sheet",
    "row",
    "column",
    "value",
    "count",
)


def encode_finding(finding: Finding) -> str:
    """A finding without its file, which its source names."""
    plain = [getattr(finding, name) for name in _FINDING_FIELDS]
    return _encode([*plain, _detail_to_json(finding._detail), finding._violation])


def decode_finding(body: str, file: str, slug: str) -> Finding:
    *plain, detail, stored_violation = json.loads(body)
    violation = Violation(*stored_violation)._replace(resource=slug) if stored_violation else None
    fields = dict(zip(_FINDING_FIELDS, plain, strict=True))
    return Finding(file=file, _detail=detail and _detail_from_json(detail), _violation=violation, **fields)
