"""What a record is related to, for the picture on its page."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.model import pinyin
from bianmu.model.namespaces import BM, DCTERMS
from bianmu.web.pages import listing, wording
from bianmu.web.pages.listing import ListedRecord
from bianmu.web.request import CatalogRequest
from bianmu.web.shown_graph import ShownGraph

_MOST_PER_RELATION = 12
_ANY_RELATION = "relation"  # every other relation implies this one


class Neighbour(NamedTuple):
    relation: str
    title: str
    href: str | None
    described: bool  # whether it is a record, and not only a name
    detail: str = ""  # what tells it from its namesakes


class Copy(NamedTuple):
    """Another record of the same work."""

    record: ListedRecord
    holders: list[str]  # by IRI


def _related(graph: ShownGraph, iri: str, name: str) -> Iterator[str]:
    """What one Dublin Core relation leads to, apart from the record's own segments."""
    for quad in graph.quads(iri, DCTERMS + name):
        if isinstance(quad.object, ox.NamedNode) and not quad.object.value.startswith(iri + "/"):
            yield quad.object.value


def _details(request: CatalogRequest, iri: str) -> list[str]:
    """What may tell one record from another of the same title, the most telling first."""
    graph = request.graph
    episode = graph.value(iri, BM + "episodeNumber")
    return [
        graph.value(iri, BM + "year"),
        request.say(f"episode {episode}", f"第 {episode} 集") if episode else "",
        graph.value(iri, BM + "edition"),
        "、".join(map(request.label, graph.values(iri, BM + "heldBy"))),
        listing.level_name(request, iri),
        graph.value(iri, DCTERMS + "identifier"),
        iri.removeprefix(request.base + "resource/"),
    ]


def _telling_apart(request: CatalogRequest, namesakes: list[str]) -> dict[str, str]:
    """Their years, and as many other details as it takes."""
    shown: list[tuple[str, ...]] = [() for _ in namesakes]
    for place, column in enumerate(zip(*(_details(request, iri) for iri in namesakes), strict=True)):
        longer = [(*details, detail) for details, detail in zip(shown, column, strict=True)]
        if place == 0 or len(set(longer)) > len(set(shown)):
            shown = longer
    return {iri: " · ".join(filter(None, details)) for iri, details in zip(namesakes, shown, strict=True)}


def _in_order(request: CatalogRequest, relation: str, iris: list[str]) -> list[Neighbour]:
    by_title: dict[str, list[str]] = {}
    for iri in iris:
        by_title.setdefault(request.label(iri), []).append(iri)
    found = []
    for title in sorted(by_title, key=lambda title: (pinyin.sort_key(title), title)):
        details = _telling_apart(request, by_title[title])
        for iri in sorted(details, key=lambda iri: details[iri]):
            described = BM + "Resource" in request.graph.types(iri)
            found.append(Neighbour(relation, title, request.href(iri), described, details[iri]))
    return found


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
        found += _in_order(request, relation, fetched[:_MOST_PER_RELATION])
        if len(fetched) > _MOST_PER_RELATION:
            see_all = request.say("… see all", "…查看全部")
            found.append(Neighbour(relation, see_all, _link_to_all(request, iri, name), described=False))
    return found


def _holders(graph: ShownGraph, iri: str) -> list[str]:
    agencies = [
        agent for held in graph.values(iri, BM + "holding") for agent in graph.values(held, BM + "holdingAgency")
    ]
    return list(dict.fromkeys(graph.values(iri, BM + "heldBy") + agencies))


def same_work(request: CatalogRequest, iri: str) -> list[Copy]:
    others = request.graph.values(iri, BM + "sameWork")
    return list(map(Copy, listing.listed(request, others), (_holders(request.graph, other) for other in others)))
