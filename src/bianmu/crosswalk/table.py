"""A crosswalk as rows: for people, and as SSSOM."""

import csv
import io
from typing import NamedTuple

from bianmu.crosswalk.routes import Crosswalk, Route
from bianmu.model.namespaces import BM, ROOT, SKOS
from bianmu.model.profile import Element
from bianmu.model.text import Text

RELATIONS = {
    "exact": Text("exact", "等同"),
    "broader": Text("broader", "更宽"),
    "narrower": Text("narrower", "更窄"),
    "none": Text("no counterpart", "无对应"),
}
_PREDICATES = {"exact": "exactMatch", "broader": "broadMatch", "narrower": "narrowMatch", "none": "exactMatch"}


class Row(NamedTuple):
    source: Element
    levels: tuple[str, ...]
    relation: str  # what the target is, beside the source
    target: Element | None
    converts: bool
    axioms: tuple[str, ...]


def _shown(routes: list[Route]) -> list[Route]:
    """The best route, with the other sides if it is a split, or all the parts if it is taken apart."""
    best = routes[:1]
    return best + [r for r in routes[1:] if (r.side and best[0].side) or r.step.way == best[0].step.way == "parse"]


def _term_axioms(walk: Crosswalk, source: Element, target: Element) -> tuple[str, ...]:
    """The listed terms that move to a broader one."""
    if not (source.term_list and target.term_list and source.vocabulary == target.vocabulary):
        return ()
    ours, theirs = (p.vocabulary(e.vocabulary, e.term_list) for p, e in ((walk.source, source), (walk.target, target)))
    moves = ((c, theirs.broader_listed(c)) for c in ours.listed if c not in theirs.allowed)
    return tuple(f"{ours.label(concept)} skos:broader {theirs.label(broader)}" for concept, broader in moves if broader)


def _rows_at(walk: Crosswalk, element: Element, level: str) -> list[Row]:
    if element.kind == "group":
        routes = [route for member in element.children for route in _shown(walk.routes(member, level))]
        outers = {r.target.group: r._replace(step=r.outer) for r in routes if r.target.group}
        return [Row(element, (), r.relation, group, r.usable, r.outer.axioms) for group, r in outers.items()]
    return [
        Row(element, (), r.relation, r.target, r.usable, r.axioms + _term_axioms(walk, element, r.target))
        for r in _shown(walk.routes(element, level))
    ]


def rows(walk: Crosswalk) -> list[Row]:
    """One or more rows for each element that holds values or groups them."""
    merged: dict[Row, list[str]] = {}
    for element in walk.source.numbered():
        for name in element.levels if element.kind != "section" else ():
            level = walk.level(walk.source.levels[name])
            why = () if level else (f"{walk.target.id} has no level for {name}",)
            found = _rows_at(walk, element, level.id) if level else []
            for row in found or [Row(element, (), "none", None, False, why)]:
                merged.setdefault(row, []).append(name)
    return [row._replace(levels=tuple(levels)) for row, levels in merged.items()]


def unfilled(walk: Crosswalk) -> list[Element]:
    """What the target requires and no element of the source can give."""
    reached: dict[str, set[Element]] = {}
    for source_level in walk.source.levels.values():
        if level := walk.level(source_level):
            leaves = [element for element in walk.source.at(source_level.id) if element.holds_values]
            targets = {route.target for e in leaves for route in walk.routes(e, level.id) if route.usable}
            reached.setdefault(level.id, set()).update(targets, (t.group for t in targets if t.group))
    missing = [
        element
        for level_id, given in reached.items()
        for element in walk.target.at(level_id)
        if element.obligation == "M" and element.kind != "section" and element not in given
        if not (element.rules.default or element.rules.or_nested)
        and not walk.ontology.values(element.property, BM + "sumOf")
        if element.group is None or element.group in given
    ]
    return list(dict.fromkeys(missing))


def sssom(walk: Crosswalk) -> str:
    source, target = walk.source, walk.target
    prefixes = {source.id: source.iri + "#", target.id: target.iri + "#", "skos": SKOS}
    prefixes |= {"semapv": "https://w3id.org/semapv/vocab/", "sssom": "https://w3id.org/sssom/"}
    out = io.StringIO()
    out.write("#curie_map:\n" + "".join(f"#  {name}: {iri}\n" for name, iri in prefixes.items()))
    out.write(
        f"#mapping_set_id: {ROOT}crosswalk/{source.id}/{target.id}\n#license: https://opensource.org/license/mit\n"
    )
    out.write("#mapping_tool: bianmu\n#comment: Reasoned from a model-labelled ontology.\n")
    table = csv.writer(out, delimiter="\t", lineterminator="\n")
    table.writerow(
        ["subject_id", "subject_label", "predicate_id", "object_id", "object_label", "mapping_justification", "comment"]
    )
    for row in rows(walk):
        table.writerow(
            [
                f"{source.id}:{row.source.clause}",
                row.source.label,
                f"skos:{_PREDICATES[row.relation]}",
                f"{target.id}:{row.target.clause}" if row.target else "sssom:NoTermFound",
                row.target.label if row.target else "",
                "semapv:LogicalReasoning",
                "; ".join((f"at {', '.join(row.levels)}", *row.axioms)),
            ]
        )
    return out.getvalue()
