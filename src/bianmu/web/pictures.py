"""The shapes of a record page's two pictures: its timeline and its relations."""

from collections.abc import Mapping
from itertools import islice
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.model.namespaces import BM, DCTERMS, RDF
from bianmu.model.record import WrittenRecord
from bianmu.model.text import Text
from bianmu.values.reading import read_values
from bianmu.values.timecode import clock_text
from bianmu.values.timespan import spans
from bianmu.web.visit import Visit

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


class Bar(NamedTuple):
    lane: int
    left: float  # per cent
    width: float
    title: str
    times: str
    slug: str


class Timeline(NamedTuple):
    lanes: list[str]
    bars: list[Bar]
    ticks: list[tuple[float, str]]


class Neighbour(NamedTuple):
    relation: str
    title: str
    href: str | None
    described: bool


def _times(start: float, end: float) -> str:
    return f"{clock_text(int(start))}–{clock_text(int(end))}"


def timeline(family: Mapping[str, WrittenRecord], lang: str) -> Timeline | None:
    """A lane for each level of a programme. A programme without segments has none."""
    placed = [
        (slug, unit, span.start or 0, span.end if span.end is not None else (span.start or 0) + (span.duration or 0))
        for slug, unit in family.items()
        for span in spans(read_values(unit))
        if not span.where.element.internal and (span.start is not None or unit.parent is None)
    ]
    if not any(unit.parent for _, unit, _, _ in placed):
        return None
    first = min(start for _, _, start, _ in placed)
    length = max(max(end for *_, end in placed) - first, 1)
    lanes = sorted({(unit.level.rank, unit.level.name.say(lang)) for _, unit, _, _ in placed})
    bars = []
    for slug, unit, start, end in placed:
        width = max(100 * (end - start) / length, 0.8)  # wide enough to click
        left = min(100 * (start - first) / length, 100 - width)
        lane = lanes.index((unit.level.rank, unit.level.name.say(lang)))
        bars.append(Bar(lane, round(left, 3), round(width, 3), unit.title, _times(start, end), slug))
    return Timeline(
        [name for _, name in lanes], bars, [(25 * n, clock_text(int(first + length * n / 4))) for n in range(5)]
    )


def parts(family: Mapping[str, WrittenRecord], unit: WrittenRecord) -> list[tuple[int, str, WrittenRecord, str]]:
    """The segments within a unit in time order: depth, slug, segment and its times."""
    slugs = {member: slug for slug, member in family.items()}

    def within(parent: WrittenRecord, depth: int) -> list[tuple[int, str, WrittenRecord, str]]:
        timed = [
            ([s for s in spans(read_values(segment)) if s.start is not None and not s.where.element.internal], segment)
            for segment in parent.segments
        ]
        rows = []
        for found, segment in sorted(timed, key=lambda pair: [span.start for span in pair[0]]):
            times = ", ".join(_times(span.start or 0, span.end or span.start or 0) for span in found)
            rows += [(depth, slugs[segment], segment, times), *within(segment, depth + 1)]
        return rows

    return within(unit, 0)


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
