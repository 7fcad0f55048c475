"""The page of a node that records share: a name, a place, a local term, or a stand-in for a missing record."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

import pyoxigraph as ox
from fastapi import Response

from bianmu.graph.iris import node_path
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM, DCTERMS, SKOS
from bianmu.values.areas.area import area_iri, code_of, lineage
from bianmu.values.typed import Datum, Form
from bianmu.web.pages import career, listing, usage
from bianmu.web.pages.listing import ListedRecord
from bianmu.web.request import CatalogRequest
from bianmu.web.shown_graph import ShownGraph

_AGENT = BM + "Agent"
_KINDS = (BM + "Person", BM + "Body")
_MENTION = BM + "Mention"
_SERIAL_TYPES = (BM + "Series", BM + "Column")


class _Use(NamedTuple):
    """A record that names the node."""

    record_iri: str
    capacity: str = ""  # for an agent: the role, or else the property that it is named by


class Fact(NamedTuple):
    label: str
    texts: list[str]
    nodes: list[str]
    are_links: bool = False  # its texts are


class Group(NamedTuple):
    capacity: str
    records: list[ListedRecord]


def _own_type(graph: ShownGraph, iri: str) -> str:
    """The node's class in our ontology. A local term has none."""
    for type_iri in graph.types(iri):
        if type_iri.startswith(BM):
            return type_iri
    return ""


def _agent_properties(request: CatalogRequest) -> set[str]:
    """The properties that records assert of an agent, as against those that are entailed."""
    properties = {BM + "heldBy"}
    for profile in request.profiles().values():
        properties.update(element.property for element in profile.elements.values() if element.kind is Kind.AGENT)
    return properties


def _credit_uses(graph: ShownGraph, credit: str) -> list[_Use]:
    """A use for each role of a credit. One without a role goes by its property, which is in its IRI."""
    record_iri, _, fragment = credit.partition("#")
    property_name, _, _ = fragment.rpartition("-")
    capacities = graph.values(credit, BM + "role") or [BM + property_name]
    return [_Use(record_iri, capacity) for capacity in capacities]


def _agent_uses(request: CatalogRequest, agent: str) -> Iterator[_Use]:
    asserted = _agent_properties(request)
    for quad in request.graph.quads(None, None, agent):
        if not isinstance(quad.subject, ox.NamedNode):
            continue
        if quad.predicate.value == BM + "agent":
            yield from _credit_uses(request.graph, quad.subject.value)
        elif quad.predicate.value in asserted:
            record_iri, _, _ = quad.subject.value.partition("#")
            yield _Use(record_iri, quad.predicate.value)


def _episodes(graph: ShownGraph, series: str) -> list[str]:
    """In episode order, so all are fetched before one page is cut from them."""
    members = graph.values(series, DCTERMS + "hasPart")
    return sorted(members, key=lambda member: graph.value(member, BM + "episodeNumber").zfill(20))


def _uses(request: CatalogRequest, iri: str, type_iri: str) -> Iterable[_Use]:
    if type_iri == _AGENT:
        return _agent_uses(request, iri)
    if type_iri in _SERIAL_TYPES:
        return map(_Use, _episodes(request.graph, iri))
    return map(_Use, usage.records_using(request, [iri]))


def _groups(request: CatalogRequest, uses: list[_Use], *, keep_order: bool) -> list[Group]:
    """The records by capacity, the largest group first."""
    by_capacity: dict[str, list[str]] = {}
    for use in dict.fromkeys(uses):
        by_capacity.setdefault(use.capacity, []).append(use.record_iri)
    groups = []
    for capacity, iris in by_capacity.items():
        records = listing.listed(request, iris)
        groups.append(Group(capacity, records if keep_order else listing.by_year(records)))
    return sorted(groups, key=lambda group: (-len(group.records), group.capacity))


def _facts(request: CatalogRequest, iri: str) -> list[Fact]:
    """What is known of it beside its name."""
    graph = request.graph
    kinds = [type_iri for type_iri in graph.types(iri) if type_iri in _KINDS]
    areas = [area_iri(area.code) for own in graph.values(iri, BM + "within") for area in lineage(code_of(own))]
    facts = [
        Fact(request.say("Kind", "类别"), [], kinds),
        Fact(request.say("Also written", "其他形式"), graph.values(iri, SKOS + "altLabel"), []),
        Fact(request.say("Born or founded", "出生或成立"), graph.values(iri, BM + "began"), []),
        Fact(request.say("Died or ended", "去世或终止"), graph.values(iri, BM + "ended"), []),
        Fact(request.say("Same as", "等同于"), graph.values(iri, SKOS + "exactMatch"), [], are_links=True),
        Fact(request.say("Others of this name", "同名者"), [], _namesakes(request, iri)),
        Fact(request.say("Lies in", "位于"), [], areas),
    ]
    return [fact for fact in facts if fact.texts or fact.nodes]


def _namesakes(request: CatalogRequest, iri: str) -> list[str]:
    decided = request.decided
    found: set[str] = set()
    for name in (request.label(iri), *request.graph.values(iri, SKOS + "altLabel")):
        if name in decided.splits:
            data = [decided.datum_of(Datum(Form.AGENT, name)), *(one.datum for one in decided.splits[name].values())]
            found.update(request.base + node_path(datum) for datum in data)
    return sorted(filter(request.graph.describes, found - {iri})) if iri in found else []


def page(request: CatalogRequest, iri: str) -> Response:
    type_iri = _own_type(request.graph, iri)
    uses = listing.cut_page(request, _uses(request, iri, type_iri))
    at_work = None
    if type_iri == _AGENT and request.page_number == 1:
        key = (request.version, "career", request.path, request.lang)
        at_work = request.site.cache.kept(key, partial(career.career, request, iri))
    return request.render(
        "agent.html",
        iri=iri,
        type_iri=type_iri,
        is_agent=type_iri == _AGENT,
        facts=_facts(request, iri),
        is_mention=type_iri == _MENTION,
        groups=_groups(request, uses.items, keep_order=type_iri in _SERIAL_TYPES),
        more=uses.more,
        career=at_work,
        most_records=career.MOST_RECORDS,
    )
