"""The schema.org markup in a record's page."""

from collections.abc import Mapping
from typing import Any

import pyoxigraph as ox

from bianmu.graph.views import view
from bianmu.web.descriptions import in_view
from bianmu.web.documents import compact_json_ld

_SAID_OF_OTHERS = ("@id", "@type", "name")


def _embedded(value: Any, nodes: Mapping[str | None, Any]) -> Any:
    """A JSON-LD value with each typed literal as its text, and each reference as the node's type and name."""
    if isinstance(value, list):
        return [_embedded(item, nodes) for item in value]
    if not isinstance(value, dict):
        return value
    if literal := value.get("@value"):
        return literal
    node = nodes.get(value.get("@id"), value)
    return {key: node[key] for key in _SAID_OF_OTHERS if key in node}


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
