"""Several names on one line of labelled text, as in `创建者：张三、李四`."""

from collections.abc import Container
from functools import cache

from bianmu.formats.assembly.separators import splitter
from bianmu.model.kinds import Kind
from bianmu.model.phrases import Phrase
from bianmu.model.profile import Element, Profile
from bianmu.model.record import Remark, Value, WrittenRecord
from bianmu.model.rules import Rule


@cache
def _agent_keys(profile: Profile) -> frozenset[str]:
    return frozenset(key for key, element in profile.elements.items() if element.kind is Kind.AGENT)


def _may_be_several(element: Element) -> bool:
    if element.repeatable or element.rules.soft_single:
        return True
    return bool(element.group and element.group.repeatable and element is element.group.children[0])


def names_in(profile: Profile, value: Value) -> list[str]:
    """The line is all that there is to learn from."""
    element = profile.elements[value.key]
    if element.kind is not Kind.AGENT or value.text.isalnum() or not _may_be_several(element):
        return [value.text]
    cutter = splitter(profile, element)
    listed = cutter.split(value.text, lambda: cutter.habits([value.text]))
    return [name for name in listed.pieces if name] or [value.text]


def _each_name(record: WrittenRecord, value: Value, verbatim: Container[int]) -> list[Value]:
    names = [value.text] if value.location.line in verbatim else names_in(record.profile, value)
    if len(names) > 1:
        record.remarks.append(
            Remark(Rule.INTERPRETED, value.key, value.text, value.location, Phrase.NAMES_SPLIT.fill())
        )
    return [value._replace(text=name) for name in names]


def _each_group(record: WrittenRecord, group: Value, verbatim: Container[int]) -> list[Value]:
    """A credit for each name, all with the one role. A member that may repeat stays within its group."""
    heads = [group.parts[0]]
    others: list[Value] = []
    for part in group.parts:
        element = record.profile.elements[part.key]
        if element.repeatable or element.kind is not Kind.AGENT:
            others += _each_name(record, part, verbatim)
        elif len(names := _each_name(record, part, verbatim)) > 1:
            heads = names
        else:
            others.append(part)
    if len(heads) == 1:
        return [group._replace(parts=others)]
    return [group._replace(parts=[head, *others]) for head in heads]


def split_names(record: WrittenRecord, verbatim: Container[int]) -> None:
    """`verbatim` are the lines whose values are to stay as they are."""
    agent_keys = _agent_keys(record.profile)
    if all(value.text.isalnum() for value in record.leaves() if value.key in agent_keys):
        return  # as for most records
    values = []
    for value in record.values:
        values += _each_group(record, value, verbatim) if value.parts else _each_name(record, value, verbatim)
    record.values = values
