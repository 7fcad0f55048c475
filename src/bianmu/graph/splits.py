"""Splits: a property that becomes one of several narrower ones, as a credit does by its role.

Each of the narrower properties is a side. Its annotations say what to look at, and which concepts choose it.
"""

from collections.abc import Sequence
from typing import NamedTuple

from bianmu.model.namespaces import BM, SKOS, local_name
from bianmu.model.profile import Element, Profile
from bianmu.model.statements import Statements
from bianmu.values.reading import Reading


class ImpliedScheme(NamedTuple):
    name: str
    deciders: list[Reading]


class ImpliedTerm(NamedTuple):
    member: Element
    labels: list[str]


def _public_unless_none_is(readings: Sequence[Reading]) -> Sequence[Reading]:
    """Where a public value goes must not give away an internal one."""
    return [reading for reading in readings if not reading.element.internal] or readings


class Splits:
    def __init__(self, ontology: Statements) -> None:
        self._ontology = ontology

    def choosing_concepts(self, side: str) -> list[str]:
        """Empty for the side that takes the rest. A collection stands for its members."""
        concepts: list[str] = []
        if not side:
            return concepts
        for value in self._ontology.values(side, BM + "splitValue"):
            concepts += self._ontology.values(value, SKOS + "member") or [value]
        return concepts

    def deciders(self, side: str, readings: Sequence[Reading]) -> list[Reading]:
        """The values that send a value or a group to this side."""
        concepts = self.choosing_concepts(side)
        looked_at = self._ontology.values(side, BM + "splitBy")
        found = []
        for reading in _public_unless_none_is(readings):
            datum = reading.typed.datum
            by_scheme = BM + "scheme" in looked_at and reading.typed.scheme in concepts
            by_value = reading.element.property in looked_at and datum and datum.text in concepts
            if by_scheme or by_value:
                found.append(reading)
        return found

    def admits(self, side: str, readings: Sequence[Reading]) -> bool:
        return not self.choosing_concepts(side) or bool(self.deciders(side, readings))

    def implied_scheme(self, group: Element, members: Sequence[Reading], target: Element) -> ImpliedScheme | None:
        """The encoding scheme that says, of a plain value, what its group's classification was."""
        for side in self._ontology.values(target.property, BM + "splitsInto"):
            deciders = self.deciders(side, members)
            if side != group.property and not deciders:
                continue
            for concept in self.choosing_concepts(side):
                is_allowed = "/encoding-scheme/" in concept and local_name(concept) in target.rules.schemes
                if is_allowed and (label := self._ontology.label(concept)):
                    return ImpliedScheme(label.en, deciders)
        return self._own_scheme(group, members) if target.rules.schemes else None

    def _own_scheme(self, group: Element, members: Sequence[Reading]) -> ImpliedScheme | None:
        """A classification that the target doesn't list goes by its name, as an institution's own scheme does."""
        for member in _public_unless_none_is(members):
            if member.element.property == BM + "classScheme":
                return ImpliedScheme(member.typed.text, [member])
        names = filter(None, map(self._ontology.label, self.choosing_concepts(group.property)))
        return next((ImpliedScheme(name.zh, []) for name in names), None)

    def implied_terms(self, side: str, group: Element, profile: Profile) -> list[ImpliedTerm]:
        """What a broader group of the profile must say to mean this side: which classification it is."""
        looked_at = self._ontology.values(side, BM + "splitBy")
        concepts = self._ontology.values(side, BM + "splitValue")
        implied = []
        for member in group.children:
            if member.property in looked_at:
                vocabulary = profile.vocabulary(member.vocabulary, member.term_list)
                labels = [vocabulary.label(concept) for concept in concepts if concept in vocabulary.concepts]
                implied.append(ImpliedTerm(member, labels))
        return implied
