"""One record's triples, as Turtle with a placeholder for the IRI that the catalogue has yet to give it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from bianmu.graph.entailment import Entailments
from bianmu.graph.group_facts import GroupFacts
from bianmu.graph.iris import decimal
from bianmu.graph.nodes import Group, Nodes, groups
from bianmu.graph.value_turtle import ValueTurtle, ValueWriter
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM, short
from bianmu.model.phrases import Detail
from bianmu.model.profile import Element, Profile
from bianmu.model.record import Remark, Value, WrittenRecord
from bianmu.model.rules import Rule
from bianmu.values.reading import Reading
from bianmu.values.timespan import Span, extent, spans
from bianmu.values.typed import Datum

SELF = "\0"  # stands for the record's IRI; no value can hold it


class WrittenLink(NamedTuple):
    """A value that names another resource, which the linker has yet to find."""

    edge: str  # the property of the edge to make
    key: str  # the element's
    text: str


@dataclass(slots=True)
class Description:
    """All that follows from one record alone.

    Catalogues store a hash of `asserted` and `checked`, so any change in their text makes every record look edited.
    """

    asserted: str = ""
    entailed: str = ""
    internal: str = ""  # asserted and entailed
    checked: str = ""  # what only the shapes need: internal values, and stand-ins for links not yet made
    nodes: list[str] = field(default_factory=list)  # the triples of the shared nodes that it names
    classes: list[Datum] = field(default_factory=list)
    links: list[WrittenLink] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)
    year: int | None = None

    @property
    def milliseconds(self) -> int:
        """Its `bm:durationSeconds`, rounded as that is."""
        public = [span for span in self.spans if not span.where.element.internal]
        return round(round(extent(public).duration or 0, 3) * 1000)


class _Draft:
    """A description while its triples are being gathered, for the public graph and for the internal one."""

    __slots__ = ("description", "internal", "public")

    def __init__(self, description: Description) -> None:
        self.description = description
        self.public = Nodes(SELF)
        self.internal = Nodes(SELF)

    def add(self, subject: str, element: Element, turtle: ValueTurtle) -> None:
        nodes = self.internal if element.internal else self.public
        node = nodes[subject]
        node.asserted.append(turtle.asserted)
        node.entailed.append(turtle.entailed)
        if turtle.lifted:
            nodes.top.entailed.append(turtle.lifted)
        if turtle.note:
            node.notes.append(turtle.note)
        if turtle.nodes:
            self.description.nodes += turtle.nodes
        if turtle.classes:
            self.description.classes += turtle.classes

    def add_link(self, subject: str, link: WrittenLink, turtle: ValueTurtle) -> None:
        self.description.links.append(link)
        if not turtle.asserted:
            self.description.checked += f"<{subject}> {short(link.edge)} {turtle.rdf_term}.\n"

    def remark(self, rule: Rule, value: Value, detail: Detail | None = None) -> None:
        self.description.remarks.append(Remark(rule, value.key, value.text, value.location, detail))

    def finish(self) -> Description:
        description = self.description
        description.asserted = self.public.asserted_turtle()
        description.entailed = self.public.entailed_turtle()
        if internal := self.internal.asserted_turtle():
            description.checked += internal
            # A triple in both graphs would give a query two rows.
            top = self.internal.top
            top.entailed = [piece for piece in top.entailed if piece not in description.entailed]
            description.internal = internal + self.internal.entailed_turtle()
        return description


def _seconds(found: Sequence[Span]) -> list[str]:
    """Where the public spans lie, as numbers that a query can compare."""
    public = [span for span in found if not span.where.element.internal]
    if not public:
        return []
    start, duration, end = extent(public)
    pieces = []
    if start is not None:
        pieces.append(f"bm:startSeconds {decimal(start)};")
    if duration is not None:
        pieces.append(f"bm:durationSeconds {decimal(duration)};")
    if end is not None:
        pieces.append(f"bm:endSeconds {decimal(end)};")
    return pieces


def _rule_against_repeating(element: Element) -> Rule:
    return Rule.DUPLICATE if element.repeatable or element.rules.soft_single else Rule.REPEATED


def _edges(profile: Profile) -> dict[Element, str]:
    """The public elements whose values name another resource, each with the property of the edge to it."""
    edges = {}
    for element in profile.elements.values():
        if element.internal:
            continue
        if element.kind is Kind.RELATION:
            edges[element] = element.property
        elif edge := profile.ontology.value(element.property, BM + "namesTargetOf"):
            edges[element] = edge
    return edges


def _year_ranks(profile: Profile) -> dict[Element, int]:
    """The public dates that a record's year can come from. The lowest rank is preferred."""
    preferred = profile.ontology.items(BM + "year", BM + "firstOf")
    return {
        element: preferred.index(element.property)
        for element in profile.elements.values()
        if element.kind is Kind.DATE and not element.internal and element.property in preferred
    }


class Describer:
    """Turns one profile's records into Turtle. What it can work out from the profile alone, it works out once."""

    def __init__(self, profile: Profile, table: Entailments) -> None:
        elements = profile.elements.values()
        self.profile = profile
        self.table = table
        self.value_writer = ValueWriter(profile, table)
        self._group_facts = GroupFacts(profile, table, self.value_writer)
        self._level_types = {level.id: table.types(*level.classes) for level in profile.levels.values()}
        self._group_types = {element: table.range_types(element.property) for element in elements}
        self._timed_groups = {element.group for element in elements if element.kind.traits.timed}
        self._edges = _edges(profile)
        self._year_ranks = _year_ranks(profile)

    def describe(self, record: WrittenRecord, readings: Sequence[Reading]) -> Description:
        description = Description(year=self.year(readings), spans=spans(readings))
        draft = _Draft(description)
        top = draft.public.top
        top.asserted.append(f"a <{record.level.iri}>;")
        top.entailed.append(self._level_types[record.level.id])
        if description.year is not None:
            top.asserted.append(f"bm:year {description.year};")
        top.asserted += _seconds(description.spans)
        self._add_values(draft, SELF, readings)
        for group in groups(readings):
            self._add_group(draft, group)
        return draft.finish()

    def year(self, readings: Sequence[Reading]) -> int | None:
        """The earliest year of the most preferred kind of date."""
        ranked_years = []
        for reading in readings:
            if reading.typed.year is not None and reading.element in self._year_ranks:
                ranked_years.append((self._year_ranks[reading.element], reading.typed.year))
        if not ranked_years:
            return None
        _, year = min(ranked_years)
        return year

    def _add_values(self, draft: _Draft, subject: str, readings: Sequence[Reading]) -> None:
        """This loop runs for every value of a load."""
        seen: set[tuple[Element, str]] = set()
        for element, value, typed, _ in readings:
            if typed.remarks:
                for rule, detail in typed.remarks:
                    draft.remark(rule, value, detail)
            if typed.datum is None:
                continue
            turtle = self.value_writer.write(element, typed)
            draft.add(subject, element, turtle)
            if element in self._edges:
                draft.add_link(subject, WrittenLink(self._edges[element], element.key, typed.text), turtle)

            # RDF can't show a value twice. 导演 beside 总导演 is one concept, but only a repeat where one is allowed.
            said = turtle.rdf_term + turtle.note if element.repeatable else turtle.rdf_term
            occurrence = (element, said)
            if occurrence in seen:
                draft.remark(_rule_against_repeating(element), value)
            seen.add(occurrence)

    def _add_group(self, draft: _Draft, group: Group) -> None:
        subject = f"{SELF}#{group.fragment}"
        self._add_values(draft, subject, group.parts)
        # A group with nothing public in it is itself internal.
        nodes = draft.public if subject in draft.public else draft.internal
        edge = self.value_writer.group_edge(group.element, subject)
        nodes.top.asserted.append(edge.asserted)
        nodes.top.entailed.append(edge.entailed)
        nodes.top.entailed.append(self._group_facts.of_record(group.element, group.parts))
        node = nodes[subject]
        node.asserted.append(f"bm:position {group.position};")
        node.entailed.append(self._group_types[group.element])
        node.entailed.append(self._group_facts.label(group.element, group.parts))
        if group.element in self._timed_groups:
            node.asserted += _seconds(spans(group.parts))
