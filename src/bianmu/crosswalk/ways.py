"""How one property leads to another, going by the ontology's closure and annotations."""

from enum import Enum, StrEnum
from typing import NamedTuple

from bianmu.graph.entailment import entailments
from bianmu.model.namespaces import BM, OWL, short
from bianmu.model.statements import Statements
from bianmu.model.text import Text


class Relation(StrEnum):
    """What the target's element is, beside the source's."""

    wording: Text

    def __new__(cls, name: str, en: str, zh: str) -> "Relation":
        relation = str.__new__(cls, name)
        relation._value_ = name
        relation.wording = Text(en, zh)
        return relation

    EXACT = "exact", "exact", "等同"
    BROADER = "broader", "broader", "更宽"
    NARROWER = "narrower", "narrower", "更窄"
    RELATED = "related", "related", "相关"
    NONE = "none", "no counterpart", "无对应"


class Way(Enum):
    """Where an element has several, the one of the lowest rank is taken."""

    def __init__(self, rank: int, relation: Relation) -> None:
        self.rank = rank
        self.relation = relation

    SAME = 1, Relation.EXACT
    SPLIT = 2, Relation.NARROWER  # to one of several narrower properties, as the value or one beside it decides
    BY_TERM = 3, Relation.NARROWER  # to a narrower property whose vocabulary has the value
    ABOVE = 4, Relation.BROADER  # to a super-property
    MERGE = 5, Relation.BROADER  # a split, backwards
    STAND_IN = 6, Relation.BROADER  # to a property that it may serve as, though it doesn't entail it
    JOIN = 7, Relation.BROADER  # with the rest of its group, into one text
    PARSE = 8, Relation.NARROWER  # a join, backwards
    COMPUTE = 9, Relation.RELATED  # with another value, as an end gives a duration
    BRACKET = 10, Relation.RELATED  # in brackets, after another value of its group
    NEAREST = 11, Relation.RELATED  # where a cataloguer would put it, for want of a better place
    BELOW = 12, Relation.NARROWER  # shown, but never taken: it would claim more than the record says


class Step(NamedTuple):
    way: Way
    axioms: tuple[str, ...] = ()  # why, as a crosswalk's table shows it


def cited(way: Way, subject: str, predicate: str, value: str) -> Step:
    """A step that rests on one axiom."""
    return Step(way, (f"{short(subject)} {predicate} {short(value)}",))


class Reasoner:
    """Answers what the ontology says of two properties."""

    def __init__(self, ontology: Statements) -> None:
        self._ontology = ontology
        self._above = entailments(ontology).above

    def above(self, iri: str) -> tuple[str, ...]:
        return self._above.get(iri, ())

    def depth(self, iri: str) -> int:
        """The more specific a property or class is, the greater."""
        return len(self.above(iri))

    def step(self, ours: str, theirs: str) -> Step | None:
        """The best direct way from one property to the other."""
        is_above = theirs in self.above(ours)
        is_below = ours in self.above(theirs)
        if ours == theirs or (is_above and is_below):
            return cited(Way.SAME, ours, "=", theirs)
        if theirs in self._ontology.values(ours, BM + "splitsInto"):
            return cited(Way.SPLIT, ours, "bm:splitsInto", theirs)
        if is_above:
            return cited(Way.ABOVE, ours, "rdfs:subPropertyOf", theirs)
        if ours in self._ontology.values(theirs, BM + "splitsInto"):
            return cited(Way.MERGE, theirs, "bm:splitsInto", ours)
        if theirs in self._ontology.values(ours, BM + "standsInFor"):
            return cited(Way.STAND_IN, ours, "bm:standsInFor", theirs)
        if ours in self._ontology.items(theirs, BM + "joins"):
            return cited(Way.JOIN, theirs, "bm:joins", ours)
        if theirs in self._ontology.items(ours, BM + "joins"):
            return cited(Way.PARSE, ours, "bm:joins", theirs)
        if theirs in self._ontology.values(ours, BM + "bracketedAfter"):
            return cited(Way.BRACKET, ours, "bm:bracketedAfter", theirs)
        if is_below:
            return cited(Way.BELOW, theirs, "rdfs:subPropertyOf", ours)
        return None

    def nearest(self, ours: str, group: str, theirs: str) -> Step | None:
        """`group` leads to theirs, or is empty. A property that is a chain of the two stands for them."""
        for nearest in self._ontology.values(ours, BM + "nearest"):
            if nearest == theirs or self._ontology.items(nearest, OWL + "propertyChainAxiom") == [group, theirs]:
                return cited(Way.NEAREST, ours, "bm:nearest", nearest)
        return None

    def computation(self, ours: str, theirs: str) -> Step | None:
        """The step to a property that is ours less another."""
        operands = self._ontology.items(theirs, BM + "differenceOf")
        if operands and operands[0] == ours:
            return cited(Way.COMPUTE, theirs, "bm:differenceOf", ours)
        return None

    def flattening(self, group: str) -> Step | None:
        """The step between a group and the record itself, if the group's members say something of the record."""
        if self._ontology.value(group, BM + "describesResource") == "true":
            return Step(Way.SAME, (f"{short(group)} bm:describesResource true",))
        return None

    def splits_into_group(self, ours: str, group: str, member: str) -> dict[str, Step]:
        """The sides of a split by which a plain value becomes a group's member, as a subject does a class number."""
        if ours not in self._ontology.values(member, BM + "standsInFor"):
            return {}
        stand_in = cited(Way.STAND_IN, member, "bm:standsInFor", ours)
        steps = {}
        for side in self._ontology.values(ours, BM + "splitsInto"):
            if group == side or group in self.above(side):
                split = cited(Way.SPLIT, ours, "bm:splitsInto", side)
                steps[side] = Step(Way.SPLIT, split.axioms + stand_in.axioms)
        return steps
