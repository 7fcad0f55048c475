"""The schema.org markup in a record's page."""

from collections.abc import Mapping
from typing import Any

import pyoxigraph as ox

from bianmu.graph.views import view
from bianmu.model.namespaces import XSD
from bianmu.web.descriptions import in_view
from bianmu.web.documents import compact_json_ld

_SAID_OF_OTHERS = ("@id", "@type", "name", "url", "startOffset", "endOffset")


def _without_type(value: Any) -> Any:
    """Turn a typed JSON-LD literal into a JSON number or string, and leave any other value as it is."""
    if not isinstance(value, dict) or "@value" not in value:
        return value
    if value.get("@type") != XSD + "decimal":
        return value["@value"]
    number = float(value["@value"])
    return int(number) if number.is_integer() else number


def _embedded(value: Any, nodes: Mapping[str | None, Any]) -> Any:
    """Turn a JSON-LD value into plain JSON, in which a reference to a node becomes a short description of it."""
    if isinstance(value, list):
        return [_embedded(item, nodes) for item in value]
    if not isinstance(value, dict) or "@value" in value:
        return _without_type(value)
    node = nodes.get(value.get("@id"), value)
    return {key: _without_type(node[key]) for key in _SAID_OF_OTHERS if key in node}


def schema_org(triples: list[ox.Triple], iri: str) -> dict[str, Any]:
    """A record as one nested object, which is how search engines want it."""
    context = {"@vocab": view("schema").prefixes["schema"]}
    document = compact_json_ld(in_view(triples, "schema"), context)
    nodes = {node.get("@id"): node for node in document.get("@graph", [document])}
    markup: dict[str, Any] = {"@context": context}
    for key, value in nodes.get(iri, {}).items():
        if key != "@context":
            markup[key] = _embedded(value, nodes)
    return markup
