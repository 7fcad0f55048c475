"""What a record is related to."""

from itertools import islice
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.model.namespaces import BM, DCTERMS, RDF
from bianmu.model.text import Text
from bianmu.web.request import Visit

_RELATIONS = {
    "isPartOf": Text("is part of", "属于"),
    "hasPart": Text("has part", "包含"),
    "isVersionOf": Text("is a version of", "原版本"),
    "hasVersion": Text("has version", "其他版本"),
    "references": Text("quotes", "参考"),
    "isReferencedBy": Text("is quoted by", "被参考"),
    "replaces": Text("replaces", "替代"),
    "isReplacedBy": Text("is replaced by", "被替代"),
    "requires": Text("requires", "需求"),
    "isRequiredBy": Text("is required by", "被需求"),
    "isFormatOf": Text("is a format of", "原格式"),
    "hasFormat": Text("has format", "其他格式"),
    "source": Text("derives from", "来源"),
    "relation": Text("is related to", "相关"),
}
_EACH = 12


class Neighbour(NamedTuple):
    relation: str
    title: str
    href: str | None
    described: bool


def neighbours(visit: Visit, iri: str) -> list[Neighbour]:
    """What a record is related to, apart from its own segments. A long run ends in a note that there are more."""
    found: list[Neighbour] = []
    seen: set[str] = set()
    for name, relation in _RELATIONS.items():
        objects = (
            quad.object.value for quad in visit.quads(iri, DCTERMS + name) if isinstance(quad.object, ox.NamedNode)
        )
        others = (o for o in objects if not o.startswith(iri + "/") and (name != "relation" or o not in seen))
        some = list(islice(others, _EACH + 1))
        seen.update(some)
        found += sorted(
            Neighbour(
                relation.say(visit.lang),
                visit.label(other),
                visit.href(other),
                BM + "Resource" in visit.values(other, RDF + "type"),
            )
            for other in some[:_EACH]
        )
        if len(some) > _EACH:
            query = (
                f"SELECT ?title ?resource {{ <{iri}> dcterms:{name} ?resource . "
                f"?resource dcterms:title|rdfs:label ?title }} ORDER BY ?title"
            )
            found.append(
                Neighbour(
                    relation.say(visit.lang), visit.t("… see all", "…查看全部"), visit.link("query", query=query), False
                )
            )
    return found
