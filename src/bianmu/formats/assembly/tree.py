"""Values from nested named nodes, as XML and JSON give them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from bianmu.formats.assembly.controls import Control, control_named
from bianmu.formats.assembly.draft import Draft
from bianmu.formats.assembly.groups import Group
from bianmu.formats.assembly.labels import Label, at_level, resolve
from bianmu.model.kinds import Kind
from bianmu.model.profile import Element, Profile
from bianmu.model.record import Location, Value
from bianmu.model.rules import Rule


class Node:
    """An XML element, or a JSON key with its value."""

    __slots__ = ("children", "line", "name", "text")

    def __init__(self, name: str, line: int, text: str = "") -> None:
        self.name = name
        self.line = line
        self.text = text
        self.children: list[Node] = []

    @classmethod
    def around(cls, name: str, line: int, children: list["Node"]) -> "Node":
        node = cls(name, line)
        node.children = children
        return node


@dataclass(slots=True)
class _Scope:
    """Where in a record some nodes stand."""

    context: Element | None = None  # the innermost section or group around them
    group: Group | None = None
    wrappers: str = ""  # the way down from the context, through names that the profile doesn't know, as `Debut/`


def bind(draft: Draft, nodes: Sequence[Node]) -> None:
    """Add nodes to a record."""
    _bind(draft, nodes, _Scope())


def _bind(draft: Draft, nodes: Sequence[Node], scope: _Scope) -> None:
    sections: dict[Element, list[Value]] = {}  # what the first node of each section added
    for node in nodes:
        has_text = node.text and not node.text.isspace()
        if node.children:
            if has_text:
                draft.keep_unknown(scope.wrappers + node.name, node.text, Location(node.line))
            _bind_branch(draft, node, scope, sections)
        elif has_text:
            _bind_leaf(draft, node, scope)


def _bind_branch(draft: Draft, node: Node, scope: _Scope, sections: dict[Element, list[Value]]) -> None:
    element = _container(draft.profile, draft.level_id, scope.context, node.name)
    if element is None or (scope.group and element.kind is Kind.GROUP):  # groups don't nest
        _bind(draft, node.children, _Scope(scope.context, scope.group, f"{scope.wrappers}{node.name}/"))
        return
    if element.kind is Kind.GROUP:
        _bind(draft, node.children, _Scope(element, draft.open(element, Location(node.line))))
        return
    count_before = len(draft.record.values)
    _bind(draft, node.children, _Scope(element, scope.group))
    added = draft.record.values[count_before:]
    if element not in sections:
        sections[element] = added
    elif not element.repeatable and _hides_repeat(sections[element], added):
        draft.remark(Rule.REPEATED, element.key, "", Location(node.line))


def _hides_repeat(earlier: list[Value], later: list[Value]) -> bool:
    """Whether a section's two nodes would pass for one. Where both hold one qualifier, the shapes report that."""
    earlier_keys = {value.key for value in earlier if value.text or value.parts}
    later_keys = {value.key for value in later if value.text or value.parts}
    return bool(earlier_keys and later_keys) and earlier_keys.isdisjoint(later_keys)


def _bind_leaf(draft: Draft, node: Node, scope: _Scope) -> None:
    location = Location(node.line)
    label = _leaf_label(draft.profile, draft.level_id, scope.context, node.name, bool(scope.wrappers))
    if not label.elements:
        if control_named(node.name) is Control.SCHEME:
            draft.set_scheme(node.text, location)
        else:
            draft.keep_unknown(scope.wrappers + node.name, node.text, location)
        return

    element = label.elements[0]
    group = None
    if element.group:
        group = scope.group
        if group is None or group.element is not element.group:
            draft.put(label, node.text, location)  # it stands outside its group's node, so only order shows the group
            return
    text = node.text
    if label.unit or label.loose:  # seldom, and the call is saved
        text = draft.as_labelled(label, element, text, location)
    draft.add(element, text, location, group)


@lru_cache(maxsize=8192)
def _container(profile: Profile, level_id: str, context: Element | None, name: str) -> Element | None:
    """What the name of a node with children means: the outermost such element within the context."""
    if "." in name:
        outer, _, name = name.rpartition(".")
        context = _container(profile, level_id, context, outer)
    inside = []
    for element in profile.named(name, in_context=context is not None):
        if element.children and (context is None or context in element.ancestors()):
            inside.append(element)
    return min(at_level(inside, level_id), key=_outermost_first, default=None)


def _outermost_first(element: Element) -> tuple[bool, int]:
    return element.holds_values, len(list(element.ancestors()))


@lru_cache(maxsize=8192)
def _leaf_label(profile: Profile, level_id: str, context: Element | None, name: str, wrapped: bool) -> Label:
    """What a name means within its element. Inside a wrapper that we don't know, it must belong there."""
    label = resolve(profile, level_id, name)
    if context is None:
        return Label() if wrapped else label

    inside = []
    for element in dict.fromkeys([*profile.named(name, in_context=True), *label.elements]):
        if element.holds_values and (element is context or context in element.ancestors()):
            inside.append(element)
    if inside:
        return label._replace(elements=tuple(inside), loose=label.loose and inside[0] in label.elements)

    # It is in the wrong section, which does no harm where it can mean only one thing.
    is_plain = len(label.elements) == 1 and not label.loose and not label.elements[0].group
    return label if is_plain and not wrapped else Label()
