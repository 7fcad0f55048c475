"""The page of a name, a place, a local term or a stand-in."""

from collections.abc import Iterator
from itertools import islice

from fastapi import Response

from bianmu.model.namespaces import BM, DCTERMS, RDF
from bianmu.web.pages.usage import PAGE, listed, page_number, users
from bianmu.web.request import Visit


def _work(visit: Visit, agent: str) -> Iterator[tuple[str, str]]:
    """Each resource that names an agent, with the role or else the property that it is named by."""
    asserted = {e.property for p in visit.profiles().values() for e in p.elements.values() if e.kind == "agent"} | {
        BM + "heldBy"
    }
    for quad in visit.quads(None, None, agent):
        holder, predicate = quad.subject.value, quad.predicate.value  # type: ignore[union-attr]
        record, _, group = holder.partition("#")
        if predicate == BM + "agent":
            ways = visit.values(holder, BM + "role") or [BM + group.rpartition("-")[0]]
            yield from ((way, record) for way in ways)
        elif predicate in asserted:
            yield predicate, record


def _node_page(visit: Visit, iri: str) -> Response:
    types, start = visit.values(iri, RDF + "type"), (page_number(visit) - 1) * PAGE
    kind = next((name for name in types if name.startswith(BM)), "")
    if kind == BM + "Agent":
        found = list(islice(_work(visit, iri), start, start + PAGE + 1))
    elif kind in (BM + "Series", BM + "Column"):
        # In episode order, so all are fetched before one page is cut from them.
        members = [
            ("".join(visit.values(m, BM + "episodeNumber")[:1]).zfill(20), m)
            for m in visit.values(iri, DCTERMS + "hasPart")
        ]
        found = [("", member) for _, member in sorted(members)[start : start + PAGE + 1]]
    else:
        found = [("", record) for record in islice(users(visit, [iri]), start, start + PAGE + 1)]
    groups: dict[str, list[str]] = {}
    for way, record in dict.fromkeys(found[:PAGE]):
        groups.setdefault(way, []).append(record)
    ordered = sorted(groups.items(), key=lambda group: (-len(group[1]), group[0]))
    rows = [
        (way, listed(visit, records, keep_order=kind in (BM + "Series", BM + "Column"))) for way, records in ordered
    ]
    return visit.render("node.html", iri=iri, kind=kind, groups=rows, number=page_number(visit), more=len(found) > PAGE)
