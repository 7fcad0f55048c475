"""The areas that a record names, and their triples."""

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from bianmu.graph.iris import class_iri, data, node_path, quoted
from bianmu.linking.decided import Decided
from bianmu.model.datafiles import word_lists
from bianmu.model.namespaces import BM, SKOS
from bianmu.model.profiles import shipped_ontology
from bianmu.values.areas.area import AREAS, Area, area_iri, code_of, lineage, subdivisions_matching
from bianmu.values.reading import Reading, leaves
from bianmu.values.typed import Datum, Form

_OF_THE_COPY = BM + "holdingPlace"  # says nothing of the work


class Named(NamedTuple):
    codes: list[str]  # of the areas that it is about, or was shot, made or published in
    classed: list[str]  # those that its class numbers stand for
    nodes: list[str]


@cache
def concept_turtle(area: Area) -> str:
    iso_codes = [iso for iso, own in word_lists("areas")["also_in_iso"].items() if own == area.code]
    said = [f"a skos:Concept; skos:inScheme <{AREAS}>; skos:prefLabel {quoted(area.zh)}@zh"]
    said += [f"skos:notation {quoted(code)}" for code in (area.code, *iso_codes)]
    said += [f"skos:exactMatch <{iri}>" for iri in subdivisions_matching(area.code)]
    said.append(f"skos:broader <{area_iri(area.broader)}>" if area.broader else f"skos:topConceptOf <{AREAS}>")
    if area.en:
        said.append(f"skos:prefLabel {quoted(area.en)}@en")
    if area.until:
        said.append(f'skos:historyNote "Listed until {area.until}."@en, "{area.until} 年撤销。"@zh')
    return f"<{area_iri(area.code)}> {'; '.join(said)}.\n"


@lru_cache(maxsize=50_000)
def _place_nodes(place: Datum, code: str) -> list[str]:
    within = f"{data(node_path(place))} bm:within <{area_iri(code)}>.\n"
    return [within, *map(concept_turtle, lineage(code))]


@lru_cache(maxsize=10_000)
def _of_subdivision(number: Datum) -> str:
    return code_of(shipped_ontology().value(class_iri(number.vocabulary, number.text), SKOS + "exactMatch"))


def named_areas(readings: Sequence[Reading], classes: Iterable[Datum], decided: Decided) -> Named:
    classed = sorted(set(filter(None, map(_of_subdivision, classes))))
    named = Named(list(classed), classed, [concept_turtle(area) for code in classed for area in lineage(code)])
    for element, _, typed, _ in leaves(readings):
        if typed.datum is None or typed.datum.form is not Form.PLACE or element.internal:
            continue
        if code := decided.area_of(typed.datum.text):
            named.nodes.extend(_place_nodes(typed.datum, code))
            if element.property != _OF_THE_COPY:
                named.codes.append(code)
    return named
