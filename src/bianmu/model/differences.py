"""The values in which two versions of a record differ."""

from collections import defaultdict
from typing import NamedTuple

from bianmu.model.record import Value, WrittenRecord


class Difference(NamedTuple):
    element: str  # its label
    before: str  # empty if it had no value
    after: str


def _text(record: WrittenRecord, value: Value) -> str:
    if not value.parts:
        return f"{value.text} ({value.scheme})" if value.scheme else value.text
    order = list(record.profile.elements)
    parts = sorted(value.parts, key=lambda part: order.index(part.key))
    return " ".join(_text(record, part) for part in parts)


def texts_by_label(record: WrittenRecord) -> dict[str, list[str]]:
    texts = defaultdict(list)
    for value in record.values:
        texts[record.profile.elements[value.key].label].append(_text(record, value))
    for unknown in record.unknown:
        texts[unknown.name].append(unknown.text)
    return texts


def differences(before: dict[str, list[str]], after: dict[str, list[str]]) -> list[Difference]:
    """Of two results of `texts_by_label`."""
    found = []
    for label in before | after:
        old, new = before.get(label, []), after.get(label, [])
        if old != new:
            found.append(Difference(label, "；".join(old), "；".join(new)))
    return found
