"""XML: the exchange form of a profile that has XML names, and the forms that broadcasters' systems export.

Units are found wherever they are, so an envelope, or siblings in place of nesting, needs no code of its own.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import BinaryIO, TextIO

from bianmu.formats.assembly.draft import Draft, Placed, trim
from bianmu.formats.assembly.labels import Label
from bianmu.formats.assembly.nesting import nest, part_of_keys
from bianmu.formats.assembly.tree import Node, bind
from bianmu.formats.format import Document
from bianmu.formats.opened import OpenedFile
from bianmu.formats.xml.parser import subtrees
from bianmu.model.errors import UsageError
from bianmu.model.namespaces import BM
from bianmu.model.phrases import Phrase
from bianmu.model.profile import Element, Level, Profile
from bianmu.model.profiles import builtin, builtin_ids
from bianmu.model.record import Location, Remark, Value, WrittenRecord
from bianmu.model.rules import Rule

COLLECTION_TAG = "Catalogue"
_GENERIC_UNITS = ("topunit", "subunit")
_MARKED_ONLY = {"name": BM + "properTitle", "trimin": BM + "startPoint", "duration": BM + "duration"}


def _child(node: Node, name: str) -> str:
    return next((trim(child.text) for child in node.children if child.name.lower() == name), "")


def _item(profile: Profile, item: Node) -> list[Node]:
    """An `AttributeItem` as nodes. Codes are misspelt and reused, so the label decides where it can."""
    label, code = _child(item, "itemname"), _child(item, "itemcode")
    inner = [n for child in item.children if child.name.lower() == "attributeitem" for n in _item(profile, child)]
    if not label or (inner and not profile.named(label) and profile.named(code)):
        label = code
    nodes = [Node(label, child.line, child.text) for child in item.children if child.name.lower() == "value"]
    if inner:
        nodes.append(Node(label, item.line))
        nodes[-1].children = inner
    return nodes


def _generic_fields(node: Node) -> tuple[str, list[Node]]:
    """The level and the items of a unit whose fields are name-and-value pairs."""
    level, items = _child(node, "typeid") or _child(node, "typename"), []
    for child in node.children:
        if child.name.lower() == "attributeitem":
            items.append(child)
        elif child.name.lower() == "attributes":
            inner_level, inner = _generic_fields(child)
            level, items = inner_level or level, items + inner
    return level, items


class _Reader:
    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        self.envelope: dict[str, int] = {}
        self._may_wrap = lru_cache(maxsize=4096)(lambda tag: not profile.named(tag) and tag.lower() != "attributes")
        self.level = lru_cache(maxsize=4096)(profile.level_named)
        self.is_unit = lru_cache(maxsize=4096)(lambda tag: bool(self.level(tag)) or tag.lower() in _GENERIC_UNITS)

    def _inner_units(self, node: Node) -> list[Node]:
        """Take the units out of a node, and out of any wrappers in it that the profile doesn't know."""
        found, rest = [], []
        for child in node.children:
            if self.is_unit(child.name):
                found.append(child)
            else:
                found += self._inner_units(child) if child.children and self._may_wrap(child.name) else []
                rest.append(child)
        node.children = rest
        return found

    def _generic(self, node: Node) -> Draft:
        written, items = _generic_fields(node)
        draft = Draft(self.profile, written, node.line)
        if _child(node, "unitid") not in ("0", "-1"):
            draft.unit.source_id = _child(node, "unitid")
        bind(draft, [n for item in items for n in _item(self.profile, item)])
        uncatalogued = _child(node, "name") and not any(value.text or value.parts for value in draft.unit.values)
        for field in (field for field in node.children if trim(field.text) and field.name.lower() != "unitid"):
            own = [e for e in self.profile.at(draft.level) if e.property == _MARKED_ONLY.get(field.name.lower())]
            if uncatalogued and own:
                draft.put(Label((own[0],)), field.text, field.line)
                how = Phrase.FROM_OWN_MARK.fill()
                draft.remark(Rule.INTERPRETED, own[0].key, field.text, field.line, detail=how)
            else:
                self.envelope.setdefault(field.name, field.line)
        return draft

    def units(self, node: Node) -> list[WrittenRecord]:
        """The unit of a node, with its segments. A skipped level is an empty node, whose children move up (C.2)."""
        below = self._inner_units(node)
        if level := self.level(node.name):
            draft = Draft(self.profile, level.id, node.line)
            bind(draft, node.children)
        else:
            draft = self._generic(node)
        unit = draft.finish().unit
        found = [inner for child in below for inner in self.units(child)]
        if not unit.values and not unit.unknown:
            return found
        for segment in found:
            if segment.level.rank > unit.level.rank or (segment.level.nests and segment.level.id == unit.level.id):
                nest(unit, segment)
        return [unit, *(other for other in found if other.parent is None)]


def read(file: OpenedFile) -> Iterator[Placed]:
    with file.open_text() as stream:
        yield from _read(stream, file.options.profile)


def _read(stream: TextIO, profile: Profile | None) -> Iterator[Placed]:
    reader = _Reader(profile or next(p for p in map(builtin, builtin_ids()) if p.default_level.xml_name))
    # A generic unit's id is beside one of its ancestors, so it waits until that ancestor closes.
    waiting: list[WrittenRecord] = []
    content_ids: dict[Node, str] = {}
    owner: Node | None = None
    home: Node | None = None  # the parent node of the last top-level unit
    last: Placed | None = None
    for node, ancestors, is_unit in subtrees(stream, reader.is_unit, reader.envelope):
        if is_unit:
            for unit in reader.units(node):
                waiting.append(unit)
                if not unit.level.is_segment:
                    home = ancestors[-1] if ancestors else None
                elif home and home not in ancestors:
                    how = Phrase.OUTSIDE_ENVELOPE.fill()
                    unit.remarks.append(Remark(Rule.INTERPRETED, "上级", unit.title, detail=how))
            if ancestors and not reader.level(node.name):
                owner = owner or next((a for a in reversed(ancestors) if a in content_ids), ancestors[-2:][0])
        elif node.name.lower() == "contentid" and ancestors:
            content_ids[ancestors[-1]] = trim(node.text)
        elif trim(node.text):
            reader.envelope.setdefault(ancestors[-1].name if len(ancestors) > 1 else node.name, node.line)
        content_id = content_ids.pop(node, "")
        if owner is None or node is owner:
            tops = [unit for unit in waiting if not unit.level.is_segment]
            if content_id and len(tops) == 1:
                tops[0].source_id = content_id
            # Segments that came out of an empty programme node have no parent, whatever precedes them.
            level = reader.level(node.name)
            for unit in waiting:
                if last:
                    yield last
                last = Placed(unit, apart=bool(level and not level.is_segment))
            waiting, owner = [], None
    if last:
        if reader.envelope:
            names = ", ".join(sorted(reader.envelope, key=lambda name: name[0] == "@")[:12])
            last.unit.remarks.append(Remark(Rule.SKIPPED, "XML", names, Location(min(reader.envelope.values()))))
        yield last


def exchange_levels(profile: Profile) -> list[Level]:
    levels = list(profile.levels.values())
    if not all(level.xml_name for level in levels) or not all(e.xml_name for e in profile.elements.values()):
        raise UsageError(
            f"{profile.id} has no XML form, since not all its rows have an xmlName. Choose another format",
            f"{profile.id} 没有 XML 形式（并非每一行都有 xmlName），请选择其他格式",
        )
    return levels


def top_elements(profile: Profile, level: Level) -> list[Element]:
    return [element for element in profile.at(level.id) if element.parent is None]


def _escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _lines(elements: Iterable[Element], values: Sequence[Value], indent: str, pad: bool) -> Iterator[str]:
    """Elements in the schema's order. With `pad`, a mandatory one that has no value is written empty (C.2)."""
    for element in elements:
        tag, own = element.xml_name, [value for value in values if value.key == element.key]
        required = pad and element.obligation == "M" and not element.rules.soft_required
        if element.holds_values:
            yield from (f"{indent}<{tag}>{_escaped(value.text)}</{tag}>" for value in own)
            if required and not own:
                yield f"{indent}<{tag}/>"
            continue
        if element.kind == "group":
            occurrences = [value.parts for value in own]
        else:
            keys = {inner.key for inner in element.descendants()}
            occurrences = [values] if any(value.key in keys for value in values) else []
        for parts in occurrences or ([()] if required else []):
            yield f"{indent}<{tag}>"
            yield from _lines(element.children, parts, indent + "  ", pad)
            yield f"{indent}</{tag}>"


def _unit_lines(
    profile: Profile, levels: list[Level], rank: int, units: list[WrittenRecord], indent: str
) -> Iterator[str]:
    """Units as nodes of one level, inside empty nodes where they belong to a lower one."""
    level = levels[rank]
    for unit in units:
        own = unit.level.rank <= rank
        values = list(unit.values) if own else []
        keys = [key for key in part_of_keys(profile) if level.id in profile.elements[key].levels]
        if own and keys and unit.parent and unit.parent.title and not unit.texts(frozenset(keys)):
            values.append(Value(keys[0], unit.parent.title))
        foreign = {profile.elements[v.key] for v in values if level.id not in profile.elements[v.key].levels}
        strays = sorted({[element, *element.ancestors()][-1] for element in foreign}, key=lambda e: e.key)
        yield f"{indent}<{level.xml_name}>"
        yield from _lines(top_elements(profile, level), values, indent + "  ", True)
        yield from _lines(strays, values, indent + "  ", False)
        if below := (unit.segments if own else [unit]):
            yield from _unit_lines(profile, levels, min(rank + 1, len(levels) - 1), below, indent + "  ")
        yield f"{indent}</{level.xml_name}>"


def write(document: Document, out: BinaryIO) -> None:
    """One programme as the standard's document, or several inside one wrapper."""
    profile, roots, encoding = document
    levels = exchange_levels(profile)
    lines = [f'<?xml version="1.0" encoding="{encoding.upper()}"?>']
    if len(roots) == 1:
        lines += _unit_lines(profile, levels, 0, list(roots), "")
    else:
        lines += [f"<{COLLECTION_TAG}>", *_unit_lines(profile, levels, 0, list(roots), "  "), f"</{COLLECTION_TAG}>"]
    text = "\n".join(lines) + "\n"
    if encoding.lower() == "gb2312":
        # These two have other code points when GB2312 is read as GB18030, as most readers do.
        text = text.replace("\u30fb", "&#12539;").replace("\u2015", "&#8213;")
    out.write(text.encode(encoding, "xmlcharrefreplace"))
