"""The XML Schema of a profile's exchange form. Like annex C, it fixes names and order, and leaves values free."""

from lxml import etree

from bianmu.formats.xml.reader import COLLECTION_TAG, exchange_levels, top_elements
from bianmu.model.profile import Element, Profile

_XS = "http://www.w3.org/2001/XMLSchema"


def _add(parent: etree._Element, tag: str, **attributes: str) -> etree._Element:
    return etree.SubElement(parent, f"{{{_XS}}}{tag}", attributes)


def _sequence(declaration: etree._Element) -> etree._Element:
    return _add(_add(declaration, "complexType"), "sequence")


def _declare(sequence: etree._Element, element: Element) -> None:
    declaration = _add(sequence, "element", name=element.xml_name)
    if element.obligation != "M" or element.rules.soft_required:
        declaration.set("minOccurs", "0")
    if element.repeatable or element.rules.soft_single:
        declaration.set("maxOccurs", "unbounded")
    _add(_add(declaration, "annotation"), "documentation").text = f"{element.clause} {element.label}"
    if element.holds_values:
        declaration.set("type", "xs:string")
    else:
        inner = _sequence(declaration)
        for child in element.children:
            _declare(inner, child)


def schema(profile: Profile) -> str:
    root = etree.Element(f"{{{_XS}}}schema", nsmap={"xs": _XS})
    levels = exchange_levels(profile)
    many = {"minOccurs": "0", "maxOccurs": "unbounded"}
    _add(_sequence(_add(root, "element", name=COLLECTION_TAG)), "element", ref=levels[0].xml_name, **many)
    parent = root
    for level in levels:
        parent = _sequence(_add(parent, "element", name=level.xml_name, **(many if level.rank else {})))
        for element in top_elements(profile, level):
            _declare(parent, element)
    head = f'<?xml version="1.0" encoding="UTF-8"?>\n<!-- Generated from profiles/{profile.id}.csv. Do not edit. -->\n'
    return head + etree.tostring(root, encoding="unicode", pretty_print=True)
