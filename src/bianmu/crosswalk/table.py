"""A crosswalk as a table: for people, and as SSSOM."""

import csv
import io
from typing import NamedTuple

from bianmu.crosswalk.routes import Crosswalk, Route
from bianmu.crosswalk.ways import Relation
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM, ROOT, SKOS, short
from bianmu.model.profile import Element

_SSSOM_PREFIXES = {"skos": SKOS, "semapv": "https://w3id.org/semapv/vocab/", "sssom": "https://w3id.org/sssom/"}
_SSSOM_COLUMNS = "subject_id subject_label predicate_id object_id object_label mapping_justification comment".split()
_SSSOM_PREDICATES = {
    Relation.EXACT: "skos:exactMatch",
    Relation.BROADER: "skos:broadMatch",
    Relation.NARROWER: "skos:narrowMatch",
    Relation.RELATED: "skos:relatedMatch",
    Relation.NONE: "skos:exactMatch",  # with sssom:NoTermFound
}


class Correspondence(NamedTuple):
    """An element of the source, with its counterpart in the target if it has one."""

    source: Element
    relation: Relation = Relation.NONE
    target: Element | None = None
    converts: bool = False
    axioms: tuple[str, ...] = ()
    levels: tuple[str, ...] = ()  # the source's, at which it holds


def _shown(routes: list[Route]) -> list[Route]:
    """The best route to each counterpart. Beside an exact one, only others that are exact count."""
    exact = [route for route in routes if route.relation is Relation.EXACT]
    best: dict[Element, Route] = {}
    for route in exact or routes:
        best.setdefault(route.target, route)
    return list(best.values())


def _term_axioms(walk: Crosswalk, source: Element, target: Element) -> tuple[str, ...]:
    """The listed terms that move to a broader one."""
    if not source.term_list or not target.closed or source.vocabulary != target.vocabulary:
        return ()
    ours = walk.source.vocabulary(source.vocabulary, source.term_list)
    theirs = walk.target.vocabulary(target.vocabulary, target.term_list)
    axioms = []
    for concept in ours.listed:
        if concept not in theirs.allowed and (broader := theirs.broader_listed(concept)):
            axioms.append(f"{ours.label(concept)} skos:broader {theirs.label(broader)}")
    return tuple(axioms)


def _of_group(walk: Crosswalk, group: Element, level_id: str) -> list[Correspondence]:
    """A group corresponds to the groups that its members go to.

    One that the target's standard doesn't number has only its members to show, and none of them is the same as a group.
    """
    found: dict[Element, Correspondence] = {}
    for member in group.children:
        for route in _shown(walk.routes(member, level_id)):
            theirs, outer = route.target.group, route.outer
            if theirs and not theirs.implied:
                found[theirs] = Correspondence(group, outer.way.relation, theirs, route.usable, outer.axioms)
            elif route.target not in found:
                axioms = outer.axioms or route.axioms
                found[route.target] = Correspondence(group, Relation.RELATED, route.target, route.usable, axioms)
    return list(found.values())


def _noted(walk: Crosswalk, element: Element, level_id: str) -> tuple[str, ...]:
    """Where the values go that no counterpart takes."""
    notes = [note for note in walk.notes(element, level_id) if note.group is None or element.group is None]
    return tuple(f"{short(element.property)} bm:notedIn {note.clause} {note.label}" for note in notes[:1])


def _of_values(walk: Crosswalk, element: Element, level_id: str) -> list[Correspondence]:
    """The nearest element is shown as narrower if it is that too."""
    routes = walk.routes(element, level_id)
    narrower = {route.target for route in routes if route.relation is Relation.NARROWER}
    found = []
    for route in _shown(routes):
        relation = Relation.NARROWER if route.target in narrower else route.relation
        axioms = route.axioms + _term_axioms(walk, element, route.target)
        found.append(Correspondence(element, relation, route.target, route.usable, axioms))
    return found


def _at_level(walk: Crosswalk, element: Element, source_level_id: str) -> list[Correspondence]:
    level = walk.level(walk.source.levels[source_level_id])
    if level is None:
        return [Correspondence(element, axioms=(f"{walk.target.id} has no level for {source_level_id}",))]
    find = _of_group if element.kind is Kind.GROUP else _of_values
    return find(walk, element, level.id) or [Correspondence(element, axioms=_noted(walk, element, level.id))]


def correspondences(walk: Crosswalk) -> list[Correspondence]:
    """One or more for each element that holds values or groups them."""
    holds_at: dict[Correspondence, list[str]] = {}
    for element in walk.source.numbered():
        if element.kind is Kind.SECTION:
            continue
        for level_id in element.levels:
            for correspondence in _at_level(walk, element, level_id):
                holds_at.setdefault(correspondence, []).append(level_id)
    return [correspondence._replace(levels=tuple(levels)) for correspondence, levels in holds_at.items()]


def _reached(walk: Crosswalk, source_level_id: str, target_level_id: str) -> set[Element]:
    """The target's elements and groups that a record of the source's level can fill."""
    reached = set()
    for element in walk.source.at(source_level_id):
        if not element.holds_values:
            continue
        for route in walk.routes(element, target_level_id):
            if route.usable:
                reached.add(route.target)
    return reached | {element.group for element in reached if element.group}


def _must_be_given(walk: Crosswalk, element: Element) -> bool:
    """Whether it is mandatory, and nothing but a value from the source can satisfy it."""
    if element.obligation != "M" or element.kind is Kind.SECTION:
        return False
    is_computed = walk.ontology.values(element.property, BM + "sumOf")
    return not (element.rules.default or element.rules.or_nested or is_computed)


def unfilled(walk: Crosswalk) -> list[Element]:
    """What the target requires and no element of the source can give."""
    reached_at: dict[str, set[Element]] = {}
    for source_level in walk.source.levels.values():
        if level := walk.level(source_level):
            reached_at.setdefault(level.id, set()).update(_reached(walk, source_level.id, level.id))
    missing = []
    for level_id, reached in reached_at.items():
        for element in walk.target.at(level_id):
            applies = element.group is None or element.group in reached
            if applies and element not in reached and _must_be_given(walk, element):
                missing.append(element)
    return list(dict.fromkeys(missing))


def _sssom_metadata(walk: Crosswalk) -> str:
    source, target = walk.source, walk.target
    prefixes = {source.id: source.iri + "#", target.id: target.iri + "#"} | _SSSOM_PREFIXES
    lines = ["curie_map:"]
    lines += [f"  {name}: {iri}" for name, iri in prefixes.items()]
    lines += [
        f"mapping_set_id: {ROOT}crosswalk/{source.id}/{target.id}",
        "license: https://opensource.org/license/mit",
        "mapping_tool: bianmu",
        "comment: Reasoned from a model-labelled ontology.",
    ]
    return "".join(f"#{line}\n" for line in lines)


def _sssom_row(walk: Crosswalk, correspondence: Correspondence) -> dict[str, str]:
    source, target = correspondence.source, correspondence.target
    levels = ", ".join(correspondence.levels)
    return {
        "subject_id": f"{walk.source.id}:{source.clause}",
        "subject_label": source.label,
        "predicate_id": _SSSOM_PREDICATES[correspondence.relation],
        "object_id": f"{walk.target.id}:{target.clause}" if target else "sssom:NoTermFound",
        "object_label": target.label if target else "",
        "mapping_justification": "semapv:LogicalReasoning",
        "comment": "; ".join([f"at {levels}", *correspondence.axioms]),
    }


def sssom(walk: Crosswalk) -> str:
    out = io.StringIO()
    out.write(_sssom_metadata(walk))
    table = csv.DictWriter(out, _SSSOM_COLUMNS, delimiter="\t", lineterminator="\n")
    table.writeheader()
    found = correspondences(walk)
    matched = {correspondence.source for correspondence in found if correspondence.target}
    for correspondence in found:
        # "No term found" speaks of the whole target, so it is untrue of an element that has a counterpart at any level.
        if correspondence.target or correspondence.source not in matched:
            table.writerow(_sssom_row(walk, correspondence))
    return out.getvalue()
