"""The values given with --default, for elements that a conversion leaves empty."""

from collections.abc import Mapping, Sequence

from bianmu.crosswalk.fates import Account, Addition, Reason
from bianmu.formats.assembly.labels import resolve
from bianmu.formats.assembly.splitting import pieces, trim
from bianmu.model.errors import UsageError
from bianmu.model.phrases import Detail
from bianmu.model.profile import Element, Profile
from bianmu.model.record import Value, WrittenRecord
from bianmu.model.text import Text
from bianmu.values.reading import parse


def _is_unlisted(profile: Profile, element: Element, text: str) -> bool:
    if not element.closed:
        return False
    allowed = profile.vocabulary(element.vocabulary, element.term_list).allowed
    for piece in pieces(profile, element, text):
        datum = parse(profile, element, piece).datum
        if datum and datum.text not in allowed:
            return True
    return False


def _fault(profile: Profile, label: str, text: str) -> Text | Detail | None:
    elements = resolve(profile, profile.default_level.id, label).elements
    if not elements or not text or not text.isprintable():
        return Text(f"expected an element of {profile.id}, and a value for it", f"应为 {profile.id} 的著录项及其取值")
    if _is_unlisted(profile, elements[0], text):
        return Text("it is not in the element's list", "不在规范词表中")
    return parse(profile, elements[0], text).why


def checked_defaults(profile: Profile, defaults: Mapping[str, str]) -> dict[str, str]:
    """The defaults by label, trimmed. One that its element can't hold is refused."""
    for label, text in defaults.items():
        if why := _fault(profile, label, trim(text)):
            raise UsageError(f"--default {label}={text}: {why.say('en')}", f"--default {label}={text}：{why.say('zh')}")
    return {label: trim(text) for label, text in defaults.items()}


def _lacks(values: Sequence[Value], element: Element) -> bool:
    return all(value.key != element.key for value in values)


def _default_values(record: WrittenRecord, element: Element, text: str, account: Account) -> list[Value]:
    account.added.append(Addition(record, Reason.DEFAULT, element, text))
    return [Value(element.key, piece) for piece in pieces(record.profile, element, text)]


def _fill_groups(record: WrittenRecord, group: Element, member: Element, text: str, account: Account) -> None:
    for index, value in enumerate(record.values):
        if value.key == group.key and _lacks(value.parts, member):
            added = _default_values(record, member, text, account)
            record.values[index] = value._replace(parts=[*value.parts, *added])


def fill_default(record: WrittenRecord, label: str, text: str, account: Account) -> None:
    """Put a default where the element is empty. A label that several groups share fills only the mandatory ones."""
    level_id = record.level.id
    named = [element for element in resolve(record.profile, level_id, label).elements if level_id in element.levels]
    mandatory = [element for element in named if element.obligation == "M"]
    for element in mandatory or named[:1]:
        group = element.group
        if group is None:
            if _lacks(record.values, element):
                record.values += _default_values(record, element, text, account)
            continue
        may_start_group = group.obligation == "M" or len(named) == 1
        if may_start_group and _lacks(record.values, group):
            record.values.append(Value(group.key, ""))
        _fill_groups(record, group, element, text, account)
