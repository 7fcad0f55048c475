"""`bianmu profiles`: the built-in profiles, or the elements of one."""

import json
from enum import StrEnum
from typing import Annotated

import typer

from bianmu.cli import render
from bianmu.cli.invocation import Invocation
from bianmu.formats.tabular.template import OBLIGATIONS
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import short
from bianmu.model.profile import Element, Profile
from bianmu.model.profiles import builtin_profiles, find_profile


class ListFormat(StrEnum):
    TABLE = "table"
    JSON = "json"


def _profile_fields(profile: Profile, lang: str) -> dict[str, object]:
    return {
        "id": profile.id,
        "name": profile.name.say(lang),
        "levels": list(profile.levels),
        "elements": len(profile.numbered()),
    }


def _profile_row(profile: Profile, lang: str) -> list[str]:
    return [profile.id, profile.name.say(lang), " ".join(profile.levels), str(len(profile.numbered()))]


def _list_profiles(invocation: Invocation, form: ListFormat) -> str:
    if form is ListFormat.JSON:
        return _as_json([_profile_fields(profile, invocation.lang) for profile in builtin_profiles()])
    header = invocation.say("profile,standard,levels,elements", "规范,名称,层次,著录项数").split(",")
    return render.table(header, [_profile_row(profile, invocation.lang) for profile in builtin_profiles()])


def _known_property(element: Element) -> str:
    """An element that heads an implied group, such as NLC's 创建者, is known by the group's property."""
    group = element.group
    if group and group.implied and group.children[0] is element and element.kind is Kind.AGENT:
        return group.property
    return element.property


def _element_fields(element: Element) -> dict[str, object]:
    return {
        "level": " ".join(element.levels),
        "clause": element.clause,
        "label": element.label,
        "obligation": element.obligation,
        "repeatable": element.may_repeat,
        "property": _known_property(element) or None,
    }


def _element_row(invocation: Invocation, element: Element) -> list[str]:
    indent = "  " * element.key.count(".")
    return [
        element.clause,
        indent + element.label,
        " ".join(element.levels),
        OBLIGATIONS[element.obligation].say(invocation.lang),
        invocation.say("yes", "是") if element.may_repeat else "",
        short(element.property) if element.property else "",
    ]


def _list_elements(invocation: Invocation, profile: Profile, form: ListFormat) -> str:
    if form is ListFormat.JSON:
        return _as_json([_element_fields(element) for element in profile.numbered()])
    header = invocation.say("clause,label,level,obligation,repeats,property", "条款,著录项,层次,必备性,可重复,属性")
    return render.table(header.split(","), [_element_row(invocation, element) for element in profile.numbered()])


def _as_json(listed: list[dict[str, object]]) -> str:
    return json.dumps(listed, ensure_ascii=False, indent=2)


def profiles(
    context: typer.Context,
    name: Annotated[str | None, typer.Argument(metavar="P")] = None,
    form: Annotated[ListFormat, typer.Option("--format")] = ListFormat.TABLE,
) -> None:
    invocation = Invocation.of(context)
    if name is None:
        print(_list_profiles(invocation, form))
    else:
        print(_list_elements(invocation, find_profile(name), form))
