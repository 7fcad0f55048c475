"""Which records use a concept, a name or a place."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice

from bianmu.model.namespaces import SKOS
from bianmu.web.request import CatalogRequest
from bianmu.web.shown_graph import ShownGraph

_MOST_COUNTED = 10_000


def narrower(graph: ShownGraph, concept: str) -> list[str]:
    return sorted(graph.subjects(SKOS + "broader", concept))


def _with_descendants(graph: ShownGraph, concept: str) -> list[str]:
    found = [concept]
    seen = {concept}
    waiting = [concept]
    while waiting:
        children = [child for child in narrower(graph, waiting.pop()) if child not in seen]
        seen.update(children)
        found += children
        waiting += children
    return found


def records_using(request: CatalogRequest, nodes: Iterable[str]) -> Iterator[str]:
    """The IRIs of the records that point at any of the nodes, themselves or from one of their groups."""
    prefix = request.base + "resource/"
    seen: set[str] = set()
    for node in nodes:
        for subject in request.graph.subjects(None, node):
            record_iri, _, _ = subject.partition("#")
            if record_iri not in seen and record_iri.startswith(prefix):
                seen.add(record_iri)
                yield record_iri


def records_under(request: CatalogRequest, concept: str) -> Iterator[str]:
    """The records that use a concept or its descendants."""
    return records_using(request, _with_descendants(request.graph, concept))


def _count(request: CatalogRequest, concept: str) -> str:
    total = sum(1 for _ in islice(records_under(request, concept), _MOST_COUNTED + 1))
    return f"{_MOST_COUNTED}+" if total > _MOST_COUNTED else str(total)


def record_count(request: CatalogRequest, concept: str) -> str:
    """How many records are under a concept. Counting stops, and says so, at a bound."""
    return request.site.cache.kept((request.version, "count", concept), partial(_count, request, concept))
