"""The form that broadcasters' systems export, in which a record's fields are name-and-value pairs.

<TopUnit>
  <UnitID>7</UnitID>
  <Attributes>
    <TypeID>PROGRAM</TypeID>
    <AttributeItem><ItemCode>Title</ItemCode><ItemName>正题名</ItemName><Value>新闻</Value></AttributeItem>
  </Attributes>
  <SubUnit>…</SubUnit>
</TopUnit>
"""

from dataclasses import dataclass
from functools import cache

from bianmu.formats.assembly.draft import Draft
from bianmu.formats.assembly.labels import Label
from bianmu.formats.assembly.splitting import trim
from bianmu.formats.assembly.tree import Node, bind
from bianmu.model.datafiles import word_lists
from bianmu.model.namespaces import BM
from bianmu.model.phrases import Phrase
from bianmu.model.profile import Element, Profile
from bianmu.model.record import Location, Origin
from bianmu.model.rules import Rule


@dataclass(frozen=True, slots=True)
class VendorTags:
    """The `vendors` table of `words/xml.toml`, which says what each is. All are in lower case."""

    records: list[str]
    record_id: str
    absent_ids: list[str]
    content_id: str
    level: list[str]
    attributes: str
    item: str
    item_label: str
    item_code: str
    item_value: str
    record_name: str
    marks: dict[str, str]


@cache
def vendor_tags() -> VendorTags:
    return VendorTags(**word_lists("xml")["vendors"])


def vendor_draft(profile: Profile, node: Node, unread: dict[str, int]) -> Draft:
    """The record of a `TopUnit` or `SubUnit`. The tags that it passes over go into `unread`, with their lines."""
    tags = vendor_tags()
    draft = Draft(profile, _written_level(node), Origin(line=node.line))
    record_id = _child_text(node, tags.record_id)
    if record_id not in tags.absent_ids:
        draft.record.source_id = record_id

    fields = []
    for item in _items(node):
        fields += _item_nodes(profile, item)
    bind(draft, fields)
    _read_marks(draft, node, unread)
    return draft


def _child_text(node: Node, tag: str) -> str:
    for child in node.children:
        if child.name.lower() == tag:
            return trim(child.text)
    return ""


def _children(node: Node, tag: str) -> list[Node]:
    return [child for child in node.children if child.name.lower() == tag]


def _written_level(node: Node) -> str:
    """The level that a node's `Attributes` give, or else the node itself."""
    tags = vendor_tags()
    for attributes in reversed(_children(node, tags.attributes)):
        if level := _written_level(attributes):
            return level
    for tag in tags.level:
        if level := _child_text(node, tag):
            return level
    return ""


def _items(node: Node) -> list[Node]:
    """The outermost items, through any number of `Attributes`."""
    tags = vendor_tags()
    items = []
    for child in node.children:
        if child.name.lower() == tags.item:
            items.append(child)
        elif child.name.lower() == tags.attributes:
            items += _items(child)
    return items


def _item_nodes(profile: Profile, item: Node) -> list[Node]:
    """An item as the nodes that the exchange form would have: one for each value, and one around its inner items."""
    tags = vendor_tags()
    inner = []
    for child in _children(item, tags.item):
        inner += _item_nodes(profile, child)

    # Codes are misspelt and reused, so the label decides where it can.
    name = _child_text(item, tags.item_label)
    code = _child_text(item, tags.item_code)
    if not name or (inner and not profile.named(name) and profile.named(code)):
        name = code

    nodes = [Node(name, value.line, value.text) for value in _children(item, tags.item_value)]
    if inner:
        nodes.append(Node.around(name, item.line, inner))
    return nodes


def _read_marks(draft: Draft, node: Node, unread: dict[str, int]) -> None:
    """A record that was marked on the time line and never catalogued has only its own name and times."""
    tags = vendor_tags()
    is_catalogued = any(value.text or value.parts for value in draft.record.values)
    is_only_marked = not is_catalogued and _child_text(node, tags.record_name)
    for child in node.children:
        if not trim(child.text) or child.name.lower() == tags.record_id:
            continue
        element = _marked_element(draft, child.name) if is_only_marked else None
        if element is None:
            unread.setdefault(child.name, child.line)
            continue
        location = Location(child.line)
        draft.put(Label((element,)), child.text, location)
        draft.remark(Rule.INTERPRETED, element.key, child.text, location, Phrase.FROM_OWN_MARK.fill())


def _marked_element(draft: Draft, tag: str) -> Element | None:
    property_name = vendor_tags().marks.get(tag.lower())
    if property_name is None:
        return None
    for element in draft.profile.at(draft.level_id):
        if element.property == BM + property_name:
            return element
    return None
