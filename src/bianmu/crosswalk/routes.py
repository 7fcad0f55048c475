"""Where each level and each element of one profile can go in another."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from bianmu.crosswalk.ways import Reasoner, Relation, Step, Way, cited
from bianmu.graph.splits import Splits
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM, RDFS
from bianmu.model.profile import Element, Level, Profile
from bianmu.model.statements import Statements

GENERAL_NOTE = BM + "generalNote"
_NO_GROUPS = Step(Way.SAME)


class Route(NamedTuple):
    target: Element
    step: Step
    outer: Step = _NO_GROUPS  # how the source's group leads to the target's
    side: str = ""  # the property that this side of a split is; its annotations hold the test

    @property
    def relation(self) -> Relation:
        """Of its two steps together. One that widens and one that narrows leave the two merely related."""
        relations = {self.step.way.relation, self.outer.way.relation} - {Relation.EXACT}
        if len(relations) > 1:
            return Relation.RELATED
        return relations.pop() if relations else Relation.EXACT

    @property
    def usable(self) -> bool:
        return Way.BELOW not in (self.step.way, self.outer.way)

    @property
    def shares_a_group(self) -> bool:
        """Whether a plain value joins others in one group of the target, as a start does a duration."""
        return self.outer is not _NO_GROUPS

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
        self._notes: dict[tuple[Element, str], list[Element]] = {}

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

    def _steps(self, element: Element, target: Element) -> Iterator[Step]:
        """A value may fail to take the first, as a term that the target's vocabulary lacks does."""
        step = self._reasoner.step(element.property, target.property)
        if step and step.way is Way.PARSE and element.kind is not Kind.PERIOD:
            step = step._replace(way=Way.BELOW)  # only a period's text has a form that can be taken apart
        if step and step.way is Way.BELOW and target.kind is Kind.TERM and target.vocabulary:
            step = step._replace(way=Way.BY_TERM)
        if step:
            yield step
        group = target.group.property if target.group else ""
        if nearest := self._reasoner.nearest(element.property, group, target.property):
            yield nearest

    def _onto_record(self, element: Element, target: Element) -> Iterator[Route]:
        """To an element that is in no group. A value leaves its own group only if it still means the same."""
        if computation := self._reasoner.computation(element.property, target.property):
            yield Route(target, computation)
        for step in self._steps(element, target):
            if element.group and (flattening := self._reasoner.flattening(element.group.property)):
                yield Route(target, step, flattening, _side(step, target))
            elif element.group is None or step.way is Way.STAND_IN:
                yield Route(target, step, side=_side(step, target))

    def _into_group(self, element: Element, target: Element, group: Element) -> Iterator[Route]:
        """A plain value that the target keeps on a group: a time on a span, or a subject that is a class number."""
        flattening = self._reasoner.flattening(group.property)
        for step in self._steps(element, target):
            if step.way is Way.SAME and flattening:
                yield Route(target, step, flattening)
            elif step.way in (Way.STAND_IN, Way.NEAREST):
                yield Route(target, step)
        for side, split in self._reasoner.splits_into_group(element.property, group.property, target.property).items():
            yield Route(target, split, side=side)

    def _between_groups(self, element: Element, ours: Element, target: Element, theirs: Element) -> Iterator[Route]:
        if outer := self._reasoner.step(ours.property, theirs.property):
            for step in self._steps(element, target):
                yield Route(target, step, outer, _side(outer, theirs))

    def is_note(self, iri: str) -> bool:
        return bool(self.ontology.subjects(BM + "notedIn", iri))

    def _note_properties(self, element: Element) -> Iterator[str]:
        """Its own note, then its group's, then the general one, each followed by the notes that it goes into."""
        owners = [element.property, *self.ontology.above(element.property, RDFS + "subPropertyOf")]
        if element.group:
            owners.append(element.group.property)
        for owner in (*owners, GENERAL_NOTE):
            if self.is_note(owner):
                yield owner
            yield from self.ontology.above(owner, BM + "notedIn")

    def notes(self, element: Element, level_id: str) -> list[Element]:
        """The target's elements that can take a value with its label, best first. An internal one has none."""
        if (element, level_id) not in self._notes:
            public = {target.property: target for target in self.target.at(level_id) if not target.internal}
            wanted = [] if element.internal else dict.fromkeys(self._note_properties(element))
            self._notes[element, level_id] = [public[iri] for iri in wanted if iri in public]
        return self._notes[element, level_id]


@cache
def crosswalk(source: Profile, target: Profile) -> Crosswalk:
    return Crosswalk(source, target)
