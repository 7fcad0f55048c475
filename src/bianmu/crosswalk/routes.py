"""Where each element of one profile can go in another, worked out from the ontology's closure and annotations."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from bianmu.graph.entailment import entailments
from bianmu.model.namespaces import BM, RDFS, SKOS, short
from bianmu.model.profile import Element, Level, Profile
from bianmu.model.statements import Statements

# How one property leads to another, best first, with what the target then is beside the source.
WAYS = {
    "same": "exact",
    "split": "narrower",
    "above": "broader",
    "merge": "broader",
    "stand-in": "broader",
    "join": "broader",
    "parse": "narrower",
    "compute": "narrower",
    "below": "narrower",  # shown, but never taken: it would claim more than the record says
}
_ORDER = list(WAYS)


class Step(NamedTuple):
    way: str
    axioms: tuple[str, ...] = ()


class Route(NamedTuple):
    target: Element
    step: Step
    outer: Step  # how the source's group leads to the target's
    side: str = ""  # the property that this side of a split is; its annotations hold the test

    @property
    def relation(self) -> str:
        relations = {WAYS[self.step.way], WAYS[self.outer.way]}
        return next(name for name in ("narrower", "broader", "exact") if name in relations)

    @property
    def usable(self) -> bool:
        return "below" not in (self.step.way, self.outer.way)

    @property
    def axioms(self) -> tuple[str, ...]:
        return (*self.outer.axioms, *self.step.axioms)


_SAME = Step("same")


@cache
def _merged(first: Statements, second: Statements) -> Statements:
    return first if first is second else Statements(dict.fromkeys(first.quads + second.quads))


class Crosswalk:
    def __init__(self, source: Profile, target: Profile) -> None:
        self.source, self.target = source, target
        self.ontology = _merged(source.ontology, target.ontology)
        self._above = entailments(self.ontology).above
        self._routes: dict[tuple[Element, str], list[Route]] = {}

    def level(self, level: Level) -> Level | None:
        """The target's level of the same class, else the nearest broader, else the one that the class narrows to."""
        if self.source is self.target:
            return level
        own = level.classes[0]
        broader = sorted(self._above.get(own, ()), key=lambda name: -len(self._above.get(name, ())))
        for name in (own, *broader, *self.ontology.values(own, BM + "narrowsTo")):
            for candidate in self.target.levels.values():
                if candidate.classes[0] == name:
                    return candidate
        return None

    def _says(self, subject: str, annotation: str, value: str) -> tuple[str, ...]:
        holds = value in self.ontology.values(subject, BM + annotation)
        return (f"{short(subject)} bm:{annotation} {short(value)}",) if holds else ()

    def _step(self, ours: str, theirs: str) -> Step | None:
        above, below = theirs in self._above.get(ours, ()), ours in self._above.get(theirs, ())
        if ours == theirs or (above and below):
            return Step("same", (f"{short(ours)} = {short(theirs)}",))
        subsumed = f"{{}} {short(RDFS + 'subPropertyOf')} {{}}".format
        joined = (
            (f"{short(theirs)} bm:joins {short(ours)}",) if ours in self.ontology.items(theirs, BM + "joins") else ()
        )
        parsed = (
            (f"{short(ours)} bm:joins {short(theirs)}",) if theirs in self.ontology.items(ours, BM + "joins") else ()
        )
        options = {
            "split": self._says(ours, "splitsInto", theirs),
            "above": (subsumed(short(ours), short(theirs)),) if above else (),
            "merge": self._says(theirs, "splitsInto", ours),
            "stand-in": self._says(ours, "standsInFor", theirs),
            "join": joined,
            "parse": parsed,
            "below": (subsumed(short(theirs), short(ours)),) if below else (),
        }
        return next((Step(way, axioms) for way, axioms in options.items() if axioms), None)

    def group_steps(self, group: Element, level: str) -> list[tuple[Element, Step]]:
        steps = ((g, self._step(group.property, g.property)) for g in self.target.at(level) if g.kind == "group")
        return [(other, step) for other, step in steps if step]

    def _candidates(self, element: Element, level: str) -> Iterator[Route]:
        leaves = [e for e in self.target.at(level) if e.holds_values and (e.internal or not element.internal)]
        group = element.group
        outers = dict(self.group_steps(group, level)) if group else {}
        flattens = group and self.ontology.value(group.property, BM + "describesResource") == "true"
        for leaf in leaves:
            step = self._step(element.property, leaf.property)
            if step and step.way == "parse" and element.kind != "period":
                step = step._replace(way="below")  # only a period's text has a form that can be taken apart
            if group and leaf.group in outers and step:
                outer = outers[leaf.group]
                yield Route(leaf, step, outer, leaf.group.property if outer.way == "split" else "")
            elif leaf.group is None and step and (group is None or flattens or step.way == "stand-in"):
                outer = (
                    Step("same", (f"{short(group.property)} bm:describesResource true",))
                    if group and flattens
                    else _SAME
                )
                yield Route(leaf, step, outer, leaf.property if step.way == "split" else "")
            elif group is None and leaf.group:
                yield from self._into_group(element, leaf, leaf.group, step)
            if (
                leaf.group is None
                and not step
                and element.property in self.ontology.items(leaf.property, BM + "differenceOf")[:1]
            ):
                yield Route(
                    leaf, Step("compute", (f"{short(leaf.property)} bm:differenceOf {short(element.property)}",)), _SAME
                )

    def _into_group(self, element: Element, leaf: Element, group: Element, step: Step | None) -> Iterator[Route]:
        """A plain value that the target keeps on a group: a time on a span, or a subject that is a class number."""
        if step and step.way == "same" and self.ontology.value(group.property, BM + "describesResource") == "true":
            yield Route(leaf, step, Step("same", (f"{short(group.property)} bm:describesResource true",)))
        elif stands_in := self._says(leaf.property, "standsInFor", element.property):
            for side in self.ontology.values(element.property, BM + "splitsInto"):
                if group.property in (side, *self._above.get(side, ())):
                    yield Route(
                        leaf, Step("split", self._says(element.property, "splitsInto", side) + stands_in), _SAME, side
                    )

    def routes(self, element: Element, level: str) -> list[Route]:
        """Every way for an element's values into a level of the target, best first."""
        if self.source is self.target:
            return [Route(element, Step("same", (f"{short(element.property)} = {short(element.property)}",)), _SAME)]
        if (element, level) not in self._routes:
            self._routes[element, level] = sorted(
                self._candidates(element, level),
                key=lambda route: (
                    not route.usable,
                    _ORDER.index(route.outer.way),
                    _ORDER.index(route.step.way),
                    not self.split_values(route.side),  # the side that takes the rest comes last
                    -len(self._above.get(route.target.property, ())),
                ),
            )
        return self._routes[element, level]

    def split_values(self, side: str) -> list[str]:
        values = self.ontology.values(side, BM + "splitValue")
        return [member for value in values for member in self.ontology.values(value, SKOS + "member") or [value]]


@cache
def crosswalk(source: Profile, target: Profile) -> Crosswalk:
    return Crosswalk(source, target)
