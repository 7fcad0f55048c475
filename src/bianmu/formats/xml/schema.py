"""The XML Schema of a profile's exchange form. Like annex C, it fixes names and order, and leaves values free."""

from lxml import etree

from bianmu.formats.xml.writer import collection_tag, exchange_levels, is_required, top_elements
from bianmu.model.profile import Element, Profile

_XS = "http://www.w3.org/2001/XMLSchema"
_ANY_NUMBER = {"minOccurs": "0", "maxOccurs": "unbounded"}


def _add(parent: etree._Element, tag: str, **attributes: str) -> etree._Element:
    return etree.SubElement(parent, f"{{{_XS}}}{tag}", attributes)


def _sequence(declaration: etree._Element) -> etree._Element:
    complex_type = _add(declaration, "complexType")
    return _add(complex_type, "sequence")


def _declare(sequence: etree._Element, element: Element) -> None:
    declaration = _add(sequence, "element", name=element.xml_name)
    if not is_required(element):
        declaration.set("minOccurs", "0")
    if element.repeatable or element.rules.soft_single:
        declaration.set("maxOccurs", "unbounded")
    annotation = _add(declaration, "annotation")
    _add(annotation, "documentation").text = f"{element.clause} {element.label}"
    if element.holds_values:
        declaration.set("type", "xs:string")
        return
    inner = _sequence(declaration)
    for child in element.children:
        _declare(inner, child)


def schema(profile: Profile) -> str:
    levels = exchange_levels(profile)
    root = etree.Element(f"{{{_XS}}}schema", nsmap={"xs": _XS})
    collection = _add(root, "element", name=collection_tag())
    _add(_sequence(collection), "element", ref=levels[0].xml_name, **_ANY_NUMBER)

    parent = root
    for level in levels:  # each is declared inside the one above
        occurrences = _ANY_NUMBER if level.rank else {}
        declaration = _add(parent, "element", name=level.xml_name, **occurrences)
        parent = _sequence(declaration)
        for element in top_elements(profile, level):
            _declare(parent, element)

    head = f'<?xml version="1.0" encoding="UTF-8"?>\n<!-- Generated from profiles/{profile.id}.csv. Do not edit. -->\n'
    return head + etree.tostring(root, encoding="unicode", pretty_print=True)
