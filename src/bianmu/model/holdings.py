"""One record that several institutions hold: one description, with each holder's own 馆藏信息."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from bianmu.model.namespaces import BM
from bianmu.model.profile import Element
from bianmu.model.record import Value, WrittenRecord

_HOLDING = BM + "holding"
_AGENCY = BM + "holdingAgency"


class Held(NamedTuple):
    holder: str  # empty if none was named
    record: WrittenRecord


def holding_element(record: WrittenRecord) -> Element | None:
    for element in record.profile.at(record.level.id):
        if element.property == _HOLDING:
            return element
    return None


def _is_holding(record: WrittenRecord, value: Value) -> bool:
    return record.profile.elements[value.key].property == _HOLDING


def without_holdings(record: WrittenRecord) -> WrittenRecord:
    return replace(record, values=[value for value in record.values if not _is_holding(record, value)])


def _carried(held: Held, holding: Value, into: Element) -> Value:
    """A holding in the shown record's profile. One that doesn't say whose it is gets its holder's name."""
    members = {member.property: member for member in into.children}
    parts = []
    for part in holding.parts:
        element = held.record.profile.elements[part.key]
        member = members.get(element.property)
        if member and (member.internal or not element.internal):
            parts.append(part._replace(key=member.key))
    agency = members.get(_AGENCY)
    if parts and held.holder and agency and all(part.key != agency.key for part in parts):
        parts.append(Value(agency.key, held.holder))
    return Value(into.key, "", holding.location, parts=parts)


def _as_written(record: WrittenRecord) -> set[frozenset[str]]:
    return {frozenset(part.text for part in value.parts) for value in record.values if _is_holding(record, value)}


def _each_holders(versions: Sequence[Held]) -> dict[str, Held]:
    """A version that names no holder, and has the same holdings as one that does, is only a copy of it."""
    by_holder: dict[str, Held] = {}
    for held in versions:
        by_holder.setdefault(held.holder, held)
    named = [_as_written(held.record) for held in by_holder.values() if held.holder]
    if "" in by_holder and _as_written(by_holder[""].record) in named:
        del by_holder[""]
    return by_holder


def combined(versions: Sequence[Held]) -> WrittenRecord:
    """The first version, with the holdings of each holder's first."""
    shown = versions[0].record
    by_holder = _each_holders(versions)
    element = holding_element(shown)
    if len(by_holder) == 1 or element is None:
        return shown
    holdings: dict[frozenset[tuple[str, str]], Value] = {}
    for _, held in sorted(by_holder.items()):
        for value in held.record.values:
            if _is_holding(held.record, value):
                holding = _carried(held, value, element)
                holdings.setdefault(frozenset((part.key, part.text) for part in holding.parts), holding)
    record = without_holdings(shown)
    record.values += [holding for holding in holdings.values() if holding.parts]
    return record
