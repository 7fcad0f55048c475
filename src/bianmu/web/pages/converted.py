"""A stored record in another profile. It is converted for the one request, and is not in the graph."""

from dataclasses import replace

import pyoxigraph as ox

from bianmu.crosswalk.convert import convert_lineage
from bianmu.crosswalk.internal import public_values
from bianmu.graph.edges import edge_template
from bianmu.graph.entailment import entailments
from bianmu.graph.iris import prologue
from bianmu.graph.triples import SELF, Describer
from bianmu.graph.views import view_names
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM
from bianmu.model.profile import Profile
from bianmu.model.record import Value, WrittenRecord
from bianmu.values.reading import read_values
from bianmu.web.errors import HttpError
from bianmu.web.pages.card import LinkedRecord, LinkTargets
from bianmu.web.request import CatalogRequest


def _lineage(record: WrittenRecord, *, internal: bool) -> WrittenRecord:
    """A copy with its ancestors, which its time codes depend on, and only what this server shows."""
    values = record.values if internal else public_values(record.profile, record.values)
    copy = replace(record, values=values, unknown=[], segments=[], parent=None)
    if record.parent:
        _lineage(record.parent, internal=internal).adopt(copy)
    return copy


def _names_a_record(profile: Profile, value: Value) -> bool:
    element = profile.elements[value.key]
    return element.kind is Kind.RELATION or bool(profile.ontology.value(element.property, BM + "namesTargetOf"))


def _carried_targets(stored_targets: LinkTargets, converted: WrittenRecord) -> LinkTargets:
    """Where the converted record's relations end. The elements have changed, so they are matched by their text."""
    by_text = {text: path for (_, text), path in stored_targets.items()}
    targets = {}
    for value in converted.leaves():
        if value.text in by_text and _names_a_record(converted.profile, value):
            targets[value.key, value.text] = by_text[value.text]
    return targets


def in_profile(request: CatalogRequest, stored: LinkedRecord, profile_id: str) -> LinkedRecord:
    profiles = request.profiles()
    if profile_id not in profiles:
        known = ", ".join([*profiles, *view_names()])
        raise HttpError(400, f"_profile must be one of: {known}.", f"_profile 应为以下之一：{known}。")
    converted = convert_lineage(_lineage(stored.record, internal=request.site.internal), profiles[profile_id])
    if converted is None:
        raise HttpError(404, f"{profile_id} has no level for this record.", f"{profile_id} 没有与本记录对应的层次。")
    return LinkedRecord(converted, _carried_targets(stored.targets, converted))


def triples(request: CatalogRequest, iri: str, converted: LinkedRecord) -> list[ox.Triple]:
    """What the graph would say of the record, had it been loaded in this profile."""
    record = converted.record
    table = entailments(record.profile.ontology)
    made = Describer(record.profile, table).describe(record, read_values(record, with_defaults=True))

    def edge_to(edge: str, other: str) -> str:
        return edge_template(table, edge).format(f"<{iri}>", f"<{other}>")

    own = (made.asserted + made.entailed + made.internal).replace(SELF, iri)
    turtle = [prologue(request.base), own, *made.nodes]
    for edge, key, text in made.links:
        if (key, text) in converted.targets:
            turtle.append(edge_to(edge, request.base + converted.targets[key, text]))
    for parent in request.graph.values(iri, BM + "segmentOf"):
        turtle.append(edge_to(BM + "segmentOf", parent))
    return [quad.triple for quad in ox.parse("".join(turtle), ox.RdfFormat.TURTLE)]
