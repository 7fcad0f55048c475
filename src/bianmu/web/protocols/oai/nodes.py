"""The XML of a response: its envelope, headers and Dublin Core records."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import pyoxigraph as ox
from lxml import etree

from bianmu.graph.views import viewed_records
from bianmu.model.namespaces import DCTERMS, local_name
from bianmu.store.datestamps import Datestamp
from bianmu.web.request import CatalogRequest
from bianmu.web.shown_graph import ShownGraph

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


def _add_header(parent: Node, datestamp: Datestamp) -> None:
    header = add(parent, "header")
    if datestamp.removed:
        header.set("status", "deleted")
    add(header, "identifier", datestamp.iri)
    add(header, "datestamp", datestamp.time)
    add(header, "setSpec", datestamp.profile)


def add_headers(_request: CatalogRequest, parent: Node, stamped: Sequence[Datestamp]) -> None:
    for datestamp in stamped:
        _add_header(parent, datestamp)


def _dublin_core(store: ox.Store, iris: list[str]) -> dict[str, list[DcValue]]:
    """Each record's public values, with its main title and its IRI first."""
    values = defaultdict(list)
    for triple in viewed_records(store, "dc", iris):
        if isinstance(triple.subject, ox.NamedNode) and not isinstance(triple.object, ox.Triple):
            values[triple.subject.value].append(DcValue(local_name(triple.predicate.value), triple.object.value))
    public = ShownGraph(store, internal=False)
    ordered = {}
    for iri in iris:
        main_title = [DcValue("title", title) for title in public.values(iri, DCTERMS + "title")[:1]]
        ordered[iri] = [*main_title, DcValue("identifier", iri), *sorted(values[iri])]
    return ordered


def add_records(request: CatalogRequest, parent: Node, stamped: Sequence[Datestamp]) -> None:
    values = _dublin_core(request.store, [datestamp.iri for datestamp in stamped if not datestamp.removed])
    for datestamp in stamped:
        record = add(parent, "record")
        _add_header(record, datestamp)
        if not datestamp.removed:
            add_dublin_core(add(record, "metadata"), values[datestamp.iri])
