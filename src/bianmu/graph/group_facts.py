"""What follows from a whole group, and from none of its values alone."""

from collections.abc import Sequence

from bianmu.graph.entailment import Entailments
from bianmu.graph.iris import quoted
from bianmu.graph.splits import Splits
from bianmu.graph.value_turtle import ValueWriter
from bianmu.model.namespaces import BM, DCTERMS, RDFS, short
from bianmu.model.profile import Element, Profile
from bianmu.values.joining import joined
from bianmu.values.reading import Reading


def _public(parts: Sequence[Reading]) -> list[Reading]:
    return [part for part in parts if part.typed.datum and not part.element.internal]


class GroupFacts:
    """Its public methods give Turtle: a run of `predicate object;`, which is empty for most groups.

    A *side* is one of the narrower properties that a group's own splits into, as in `splits.py`.
    """

    def __init__(self, profile: Profile, table: Entailments, value_writer: ValueWriter) -> None:
        self._ontology = profile.ontology
        self._table = table
        self._value_writer = value_writer
        self._splits = Splits(profile.ontology)
        groups = {element.group for element in profile.elements.values() if element.group}
        self._sides = {group: self._sides_that_say_more(group) for group in groups}
        self._texts = {group: self._text_property(group) for group in groups}

    def _gained(self, side: str, group: Element, member: Element) -> list[str]:
        """The properties that would link a record to a member's value if the group were of that side, and don't yet."""
        own = self._table.chains.get((group.property, member.property), ())
        return [iri for iri in self._table.chains.get((side, member.property), ()) if iri not in own]

    def _sides_that_say_more(self, group: Element) -> list[str]:
        sides = filter(self._splits.choosing_concepts, self._ontology.values(group.property, BM + "splitsInto"))
        return [side for side in sides if any(self._gained(side, group, member) for member in group.children)]

    def _text_property(self, group: Element) -> str:
        """The one that holds the group as a text, if Dublin Core leads to the group."""
        if not any(iri.startswith(DCTERMS) for iri in self._table.above.get(group.property, ())):
            return ""
        kinds = self._ontology.values(group.property, RDFS + "range")
        for whole in self._ontology.subjects(BM + "joins"):
            if self._ontology.value(whole, RDFS + "domain") in kinds:
                return whole
        return ""

    def of_record(self, group: Element, parts: Sequence[Reading]) -> str:
        """A general credit with a director's role makes a creator. No OWL 2 RL axiom can say so."""
        said = ""
        for side in self._sides[group]:
            public = _public(parts)
            if not self._splits.admits(side, public):
                continue
            for part in public:
                rdf_term = self._value_writer.write(part.element, part.typed).rdf_term
                said += "".join(f"{short(iri)} {rdf_term};" for iri in self._gained(side, group, part.element))
        return said

    def label(self, group: Element, parts: Sequence[Reading]) -> str:
        """So that a reader who knows only Dublin Core can tell what a licence or a period says."""
        whole = self._texts[group]
        if not whole:
            return ""
        public = _public(parts)
        written = [part.typed.text for part in public if part.element.property == whole]
        text = written[0] if written else joined(self._ontology, whole, public)
        return f"rdfs:label {quoted(text)};" if text else ""
