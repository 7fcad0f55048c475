"""Where each level and each element of one profile can go in another."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from bianmu.crosswalk.splits import Splits
from bianmu.crosswalk.ways import Reasoner, Relation, Step, Way, cited
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM
from bianmu.model.profile import Element, Level, Profile
from bianmu.model.statements import Statements

_NO_GROUPS = Step(Way.SAME)


class Route(NamedTuple):
    target: Element
    step: Step
    outer: Step = _NO_GROUPS  # how the source's group leads to the target's
    side: str = ""  # the property that this side of a split is; its annotations hold the test

    @property
    def relation(self) -> Relation:
        """The less faithful of its two steps."""
        relations = (self.step.way.relation, self.outer.way.relation)
        if Relation.NARROWER in relations:
            return Relation.NARROWER
        if Relation.BROADER in relations:
            return Relation.BROADER
        return Relation.EXACT

    @property
    def usable(self) -> bool:
        return Way.BELOW not in (self.step.way, self.outer.way)

    @property
    def axioms(self) -> tuple[str, ...]:
        return (*self.outer.axioms, *self.step.axioms)


@cache
def _merged(first: Statements, second: Statements) -> Statements:
    if first is second:
        return first
    return Statements(dict.fromkeys(first.quads + second.quads))


def _side(step: Step, target: Element) -> str:
    return target.property if step.way is Way.SPLIT else ""


class Crosswalk:
    """From one profile to another. Routes are worked out from the ontology when they are first asked for."""

    def __init__(self, source: Profile, target: Profile) -> None:
        self.source = source
        self.target = target
        self.is_identity = source is target
        self.ontology = _merged(source.ontology, target.ontology)
        self.splits = Splits(self.ontology)
        self._reasoner = Reasoner(self.ontology)
        self._routes: dict[tuple[Element, str], list[Route]] = {}

    def level(self, level: Level) -> Level | None:
        """The target's level of the same class, else the nearest broader, else the one that the class narrows to."""
        if self.is_identity:
            return level
        own = level.classes[0]
        broader = sorted(self._reasoner.above(own), key=self._reasoner.depth, reverse=True)
        narrower = self.ontology.values(own, BM + "narrowsTo")
        for wanted in (own, *broader, *narrower):
            for candidate in self.target.levels.values():
                if candidate.classes[0] == wanted:
                    return candidate
        return None

    def routes(self, element: Element, level_id: str) -> list[Route]:
        """Every way for an element's values into a level of the target, best first."""
        if (element, level_id) not in self._routes:
            self._routes[element, level_id] = sorted(self._candidates(element, level_id), key=self._rank)
        return self._routes[element, level_id]

    def _rank(self, route: Route) -> tuple[int, ...]:
        takes_the_rest = not self.splits.choosing_concepts(route.side)
        depth = self._reasoner.depth(route.target.property)
        return not route.usable, route.outer.way.rank, route.step.way.rank, takes_the_rest, -depth

    def _candidates(self, element: Element, level_id: str) -> Iterator[Route]:
        if self.is_identity:
            yield Route(element, cited(Way.SAME, element.property, "=", element.property))
            return
        for target in self.target.at(level_id):
            would_publish = element.internal and not target.internal
            if would_publish or not target.holds_values:
                continue
            if target.group is None:
                yield from self._onto_record(element, target)
            elif element.group is None:
                yield from self._into_group(element, target, target.group)
            elif level_id in target.group.levels:
                yield from self._between_groups(element, element.group, target, target.group)

    def _step(self, element: Element, target: Element) -> Step | None:
        step = self._reasoner.step(element.property, target.property)
        if step and step.way is Way.PARSE and element.kind is not Kind.PERIOD:
            return step._replace(way=Way.BELOW)  # only a period's text has a form that can be taken apart
        return step

    def _onto_record(self, element: Element, target: Element) -> Iterator[Route]:
        """To an element that is in no group. A value leaves its own group only if it still means the same."""
        step = self._step(element, target)
        if step is None:
            if computation := self._reasoner.computation(element.property, target.property):
                yield Route(target, computation)
        elif element.group and (flattening := self._reasoner.flattening(element.group.property)):
            yield Route(target, step, flattening, _side(step, target))
        elif element.group is None or step.way is Way.STAND_IN:
            yield Route(target, step, side=_side(step, target))

    def _into_group(self, element: Element, target: Element, group: Element) -> Iterator[Route]:
        """A plain value that the target keeps on a group: a time on a span, or a subject that is a class number."""
        step = self._step(element, target)
        flattening = self._reasoner.flattening(group.property)
        if step and step.way is Way.SAME and flattening:
            yield Route(target, step, flattening)
            return
        for side, split in self._reasoner.splits_into_group(element.property, group.property, target.property).items():
            yield Route(target, split, side=side)

    def _between_groups(self, element: Element, ours: Element, target: Element, theirs: Element) -> Iterator[Route]:
        step = self._step(element, target)
        if step and (outer := self._reasoner.step(ours.property, theirs.property)):
            yield Route(target, step, outer, _side(outer, theirs))


@cache
def crosswalk(source: Profile, target: Profile) -> Crosswalk:
    return Crosswalk(source, target)
