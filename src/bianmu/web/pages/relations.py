"""What a record is related to, for the picture on its page."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.model.namespaces import BM, DCTERMS
from bianmu.web.pages import wording
from bianmu.web.request import CatalogRequest
from bianmu.web.shown_graph import ShownGraph

_MOST_PER_RELATION = 12
_ANY_RELATION = "relation"  # every other relation implies this one


class Neighbour(NamedTuple):
    relation: str
    title: str
    href: str | None
    described: bool  # whether it is a record, and not only a name


def _related(graph: ShownGraph, iri: str, name: str) -> Iterator[str]:
    """What one Dublin Core relation leads to, apart from the record's own segments."""
    for quad in graph.quads(iri, DCTERMS + name):
        if isinstance(quad.object, ox.NamedNode) and not quad.object.value.startswith(iri + "/"):
            yield quad.object.value


def _neighbour(request: CatalogRequest, relation: str, iri: str) -> Neighbour:
    described = BM + "Resource" in request.graph.types(iri)
    return Neighbour(relation, request.label(iri), request.href(iri), described)


def _link_to_all(request: CatalogRequest, iri: str, name: str) -> str:
    query = (
        f"SELECT ?title ?resource {{ <{iri}> dcterms:{name} ?resource . "
        f"?resource dcterms:title|rdfs:label ?title }} ORDER BY ?title"
    )
    return request.link("query", query=query)


def neighbours(request: CatalogRequest, iri: str) -> list[Neighbour]:
    """Relation by relation. A long run ends in a note that there are more."""
    found: list[Neighbour] = []
    seen: set[str] = set()
    for name, relation in wording.labels("relations", request.lang).items():
        related = _related(request.graph, iri, name)
        if name == _ANY_RELATION:
            related = (other for other in related if other not in seen)
        fetched = list(islice(related, _MOST_PER_RELATION + 1))
        seen.update(fetched)
        found += sorted(_neighbour(request, relation, other) for other in fetched[:_MOST_PER_RELATION])
        if len(fetched) > _MOST_PER_RELATION:
            see_all = request.say("… see all", "…查看全部")
            found.append(Neighbour(relation, see_all, _link_to_all(request, iri, name), described=False))
    return found
