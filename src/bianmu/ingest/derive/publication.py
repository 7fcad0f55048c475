"""What is published of one record: its values as the decisions leave them, with the areas that its places lie in."""

from collections.abc import Sequence
from typing import NamedTuple

from bianmu.graph.entailment import Entailments
from bianmu.graph.iris import data, node_path
from bianmu.graph.triples import SELF, Describer, Description
from bianmu.linking.areas import named_areas
from bianmu.linking.bearers import Bearer, bearer_node
from bianmu.linking.decided import Decided
from bianmu.model.record import WrittenRecord
from bianmu.store.graph import RecordTriples
from bianmu.values.areas.area import area_iri
from bianmu.values.reading import Reading


class Publication(NamedTuple):
    readings: Sequence[Reading]
    triples: RecordTriples
    words: list[str]  # that it is found by, besides its own
    areas: list[str]  # by code


def _with_bearers(nodes: list[str], bearers: list[Bearer], table: Entailments) -> list[str]:
    """In place of the nodes that have only a name."""
    described = {data(node_path(bearer.datum)): bearer_node(table, bearer) for bearer in bearers}
    return [described.get(node.partition(" ")[0], node) for node in nodes]


def publication(
    record: WrittenRecord,
    readings: Sequence[Reading],
    as_written: Description,
    describer: Describer,
    decided: Decided,
    slug: str,
) -> Publication:
    applied = decided.applied(readings, slug)
    description = describer.describe(record, applied.readings) if applied.changes_anything else as_written
    nodes = _with_bearers(description.nodes, applied.bearers, describer.table) if applied.bearers else description.nodes
    areas = named_areas(readings, description.classes, decided)
    public = description.asserted + description.entailed
    for code in areas.classed:
        public += f"<{SELF}> bm:classArea <{area_iri(code)}>.\n"
    triples = RecordTriples(public, description.internal, nodes + areas.nodes, description.classes)
    return Publication(applied.readings, triples, applied.words, areas.codes)
