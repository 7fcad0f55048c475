"""The XML of a response: its envelope, headers and Dublin Core records."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import pyoxigraph as ox
from lxml import etree

from bianmu.model.namespaces import local_name
from bianmu.store.datestamps import Datestamp
from bianmu.web.descriptions import describe, in_view
from bianmu.web.request import CatalogRequest

Node = etree._Element

_OAI = "http://www.openarchives.org/OAI/2.0/"
OAI_DC = _OAI + "oai_dc/"
OAI_DC_SCHEMA = _OAI + "oai_dc.xsd"
_DC = "http://purl.org/dc/elements/1.1/"
_XSI = "http://www.w3.org/2001/XMLSchema-instance"
_SCHEMA_LOCATION = f"{{{_XSI}}}schemaLocation"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")


class DcValue(NamedTuple):
    name: str  # one of the fifteen elements
    text: str


def envelope() -> Node:
    root = etree.Element(f"{{{_OAI}}}OAI-PMH", nsmap={None: _OAI, "xsi": _XSI})  # type: ignore[dict-item]
    root.set(_SCHEMA_LOCATION, f"{_OAI} {_OAI}OAI-PMH.xsd")
    return root


def add(parent: Node, tag: str, text: str | None = None) -> Node:
    """Add an element of the protocol's own namespace."""
    node = etree.SubElement(parent, f"{{{_OAI}}}{tag}")
    if text is not None:
        node.text = _NOT_IN_XML.sub("", text)
    return node


def add_dublin_core(parent: Node, values: Iterable[DcValue]) -> None:
    container = etree.SubElement(parent, f"{{{OAI_DC}}}dc", nsmap={"oai_dc": OAI_DC, "dc": _DC})
    container.set(_SCHEMA_LOCATION, f"{OAI_DC} {OAI_DC_SCHEMA}")
    for value in dict.fromkeys(values):
        etree.SubElement(container, f"{{{_DC}}}{value.name}").text = _NOT_IN_XML.sub("", value.text)


def add_header(request: CatalogRequest, parent: Node, datestamp: Datestamp) -> None:
    header = add(parent, "header")
    if datestamp.removed:
        header.set("status", "deleted")
    add(header, "identifier", request.record_iri(datestamp.slug))
    add(header, "datestamp", datestamp.time)
    add(header, "setSpec", datestamp.profile)


def _dublin_core(request: CatalogRequest, iri: str) -> list[DcValue]:
    """A record's values, with its main title and its IRI first."""
    values = []
    for triple in in_view(describe(request.graph, iri), "dc"):
        if str(triple.subject) == f"<{iri}>" and not isinstance(triple.object, ox.Triple):
            values.append(DcValue(local_name(triple.predicate.value), triple.object.value))
    leading = []
    if any(value.name == "title" for value in values):
        leading.append(DcValue("title", request.label(iri)))
    leading.append(DcValue("identifier", iri))
    return leading + sorted(values)


def add_record(request: CatalogRequest, parent: Node, datestamp: Datestamp) -> None:
    record = add(parent, "record")
    add_header(request, record, datestamp)
    if not datestamp.removed:
        add_dublin_core(add(record, "metadata"), _dublin_core(request, request.record_iri(datestamp.slug)))
