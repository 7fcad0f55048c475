"""Values from nested named nodes, as XML and JSON give them."""

from collections.abc import Sequence
from functools import lru_cache

from bianmu.formats.assembly.draft import Draft
from bianmu.formats.assembly.labels import Label, at_level, control, resolve
from bianmu.model.profile import Element, Profile
from bianmu.model.record import Value
from bianmu.model.rules import Rule


class Node:
    __slots__ = ("children", "line", "name", "text")

    def __init__(self, name: str, line: int, text: str = "") -> None:
        self.name = name
        self.line = line
        self.text = text
        self.children: list[Node] = []


@lru_cache(maxsize=8192)
def _container(profile: Profile, level: str, context: Element | None, name: str) -> Element | None:
    if "." in name:
        outer, _, name = name.rpartition(".")
        context = _container(profile, level, context, outer)
    named = profile.named(name, in_context=context is not None)
    inside = [e for e in named if e.children and (context is None or context in e.ancestors())]
    nearest = sorted(at_level(inside, level), key=lambda e: (e.holds_values, len(list(e.ancestors()))))
    return nearest[0] if nearest else None


@lru_cache(maxsize=8192)
def _leaf(profile: Profile, level: str, context: Element | None, name: str, wrapped: bool) -> Label:
    """What a name means within its element. Inside a wrapper that we don't know, it must belong there."""
    found = resolve(profile, level, name)
    if context is None:
        return Label() if wrapped else found
    candidates = [*profile.named(name, in_context=True), *found.elements]
    inside = [e for e in dict.fromkeys(candidates) if e.holds_values and (e is context or context in e.ancestors())]
    if inside:
        return found._replace(elements=tuple(inside), loose=found.loose and inside[0] in found.elements)
    misplaced = len(found.elements) == 1 and not (wrapped or found.loose or found.elements[0].group)
    return found if misplaced else Label()


def bind(
    draft: Draft, nodes: Sequence[Node], context: Element | None = None, group: Value | None = None, path: str = ""
) -> None:
    """Add nodes to a record. `path` is the way down through wrappers that the profile doesn't know."""
    profile, level = draft.profile, draft.level
    sections: dict[Element, list[Value]] = {}
    for node in nodes:
        if node.children:
            element = _container(profile, level, context, node.name)
            if node.text and not node.text.isspace():
                draft.keep_unknown(path + node.name, node.text, node.line)
            if element is None or (group and element.kind == "group"):
                bind(draft, node.children, context, group, f"{path}{node.name}/")
            elif element.kind == "group":
                bind(draft, node.children, element, draft.open(element, node.line))
            else:
                before = len(draft.unit.values)
                bind(draft, node.children, element, group)
                added = draft.unit.values[before:]
                if (earlier := sections.setdefault(element, added)) is not added and not element.repeatable:
                    old, new = ({value.key for value in run if value.text or value.parts} for run in (earlier, added))
                    if old and new and old.isdisjoint(new):  # where both hold one qualifier, the shapes report that
                        draft.remark(Rule.REPEATED, element.key, "", node.line)
        elif node.text and not node.text.isspace():
            label = _leaf(profile, level, context, node.name, bool(path))
            if not label.elements:
                if control(node.name) == "scheme":
                    draft.set_scheme(node.text, node.line)
                else:
                    draft.keep_unknown(path + node.name, node.text, node.line)
                continue
            element = label.elements[0]
            if element.group and not (group and group.key == element.group.key):
                draft.put(label, node.text, node.line)
            else:
                text = (
                    draft.as_labelled(label, element, node.text, node.line) if label.unit or label.loose else node.text
                )
                draft.add(element, text, node.line, 0, group if element.group else None)
