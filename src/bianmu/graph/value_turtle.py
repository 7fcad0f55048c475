"""One typed value as Turtle: what it asserts and entails, and the note that keeps what its datum can't say."""

from dataclasses import dataclass
from typing import NamedTuple

from bianmu.graph.entailment import Entailments
from bianmu.graph.iris import class_iri, data, digest, node_path, quoted
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM, EDTF, ROOT, short
from bianmu.model.profile import Element, Profile
from bianmu.values.languages import language_code
from bianmu.values.typed import NAMED_FORMS, Datum, Form, Typed

_GAP = "\0"  # where the object goes in Turtle that was prepared without one
_CACHE_SIZE = 100_000


@dataclass(slots=True)
class ValueTurtle:
    """The asserted, entailed and lifted parts, and the note, are each a run of `predicate object;`."""

    rdf_term: str  # the value as the object of a triple
    asserted: str = ""
    entailed: str = ""
    lifted: str = ""  # entailed of the record, through the value's group
    note: str = ""
    nodes: tuple[str, ...] = ()  # the triples of the shared nodes that it names
    classes: tuple[Datum, ...] = ()


class _Predicates(NamedTuple):
    """A property and those that it entails, as runs of `predicate object;` that lack their object."""

    asserted: str
    entailed: str
    lifted: str

    def with_object(self, rdf_term: str) -> ValueTurtle:
        asserted, entailed, lifted = self
        return ValueTurtle(
            rdf_term, asserted.replace(_GAP, rdf_term), entailed.replace(_GAP, rdf_term), lifted.replace(_GAP, rdf_term)
        )


def _with_gaps(properties: tuple[str, ...]) -> str:
    return "".join(f"{short(iri)} {_GAP};" for iri in properties)


def object_turtle(datum: Datum, *, as_text: bool) -> str:
    """With `as_text`, a name or a class number stays a string. Internal text must never enter an IRI."""
    if datum.form is Form.CONCEPT:
        return f"<{datum.text}>"
    if datum.form is Form.STRING:
        return quoted(datum.text)
    if datum.form is Form.CLASS:
        return quoted(datum.text) if as_text else f"<{class_iri(datum.vocabulary, datum.text)}>"
    if datum.form in NAMED_FORMS:
        return quoted(datum.text) if as_text else data(node_path(datum))
    if datum.form is Form.EDTF:
        return f"{quoted(datum.text)}^^<{EDTF}>"
    return f'"{datum.text}"^^xsd:{datum.form}'


def _local_concept(rdf_term: str, datum: Datum) -> str:
    code = language_code(datum.text) if datum.vocabulary == "language" else ""
    notation = f"; skos:notation {quoted(code)}^^dcterms:RFC4646" if code else ""
    return f"{rdf_term} a skos:Concept; skos:prefLabel {quoted(datum.text)}@zh{notation}.\n"


def _scheme_needs_note(element: Element) -> bool:
    """An identifier with one possible scheme has a property that says which."""
    return element.kind is not Kind.IDENTIFIER or len(element.rules.schemes) != 1


class ValueWriter:
    """Writes one profile's values, and remembers those that are likely to come again."""

    def __init__(self, profile: Profile, table: Entailments) -> None:
        self._ontology = profile.ontology
        self._table = table
        self._written: dict[Typed, ValueTurtle] = {}
        self._predicates: dict[tuple[str, Element | None], _Predicates] = {}
        self._group_edges: dict[tuple[Element, str], ValueTurtle] = {}
        self._string_predicates = {
            element: self._predicates_of(element.property, element.group)
            for element in profile.elements.values()
            if element.holds_values and element.kind is not Kind.RELATION
        }
        self._node_types = {Form.AGENT: table.types(BM + "Agent"), Form.PLACE: table.types(BM + "Place")}
        self._note_types = table.range_types(BM + "valueNote")

    def _predicates_of(self, iri: str, group: Element | None) -> _Predicates:
        """For a property of the record, or of one of its groups."""
        if (iri, group) not in self._predicates:
            above = self._table.above.get(iri, ())
            lifted = self._table.chains.get((group.property, iri), ()) if group else ()
            self._predicates[iri, group] = _Predicates(_with_gaps((iri,)), _with_gaps(above), _with_gaps(lifted))
        return self._predicates[iri, group]

    def write(self, element: Element, typed: Typed) -> ValueTurtle:
        """The value must have a datum. The result is shared between callers, so none may change it."""
        turtle = self._written.get(typed)
        if turtle is not None:
            return turtle
        datum = typed.datum
        assert datum
        is_plain = datum.form is Form.STRING and not typed.scheme and not typed.extras
        if is_plain and element in self._string_predicates:
            # The fast path: most values are plain strings that no other record has.
            turtle = self._string_predicates[element].with_object(quoted(datum.text))
        else:
            turtle = self._in_full(element, typed, datum)
        if not element.kind.traits.free_text and typed.seconds is None:
            if len(self._written) >= _CACHE_SIZE:
                self._written.clear()
            self._written[typed] = turtle
        return turtle

    def group_edge(self, group: Element, subject: str) -> ValueTurtle:
        """From a record to one of its groups. Most records number their groups alike, so the result is shared."""
        edge = self._group_edges.get((group, subject))
        if edge is None:
            edge = self._predicates_of(group.property, None).with_object(f"<{subject}>")
            self._group_edges[group, subject] = edge
        return edge

    def _in_full(self, element: Element, typed: Typed, datum: Datum) -> ValueTurtle:
        # A relation asserts nothing yet: the linker makes its edge, and until then a mention stands in for its target.
        awaits_link = element.kind is Kind.RELATION and not element.internal
        if awaits_link:
            turtle = ValueTurtle(f"<urn:mention:{digest(typed.text)}>")
        else:
            turtle = self._triple(element, element.property, datum)
            if element.group:
                self._add_extras(turtle, element, typed)

        note = ""
        if typed.wording or typed.keeps_wording or awaits_link:
            note += f"bm:wording {quoted(typed.wording or typed.text)};"
        if typed.scheme and _scheme_needs_note(element):
            scheme = self._triple(element, BM + "scheme", self._scheme_datum(typed.scheme))
            note += scheme.asserted
            turtle.nodes += scheme.nodes
        if not element.group:
            # With no group's node to hold them, the extras would seem to be said of the whole record.
            for extra in typed.extras:
                note += f"{short(extra.property)} {object_turtle(extra.datum, as_text=True)};"

        if note:
            turtle.note = f"{self._note_types}bm:noteProperty {short(element.property)};{note}"
            if not awaits_link:
                turtle.note += f"bm:noteValue {turtle.rdf_term};"
        return turtle

    def _triple(self, element: Element, iri: str, datum: Datum) -> ValueTurtle:
        """One property with one datum, said where the element's values are."""
        rdf_term = object_turtle(datum, as_text=element.internal)
        turtle = self._predicates_of(iri, element.group).with_object(rdf_term)
        if element.internal:
            return turtle
        if datum.form is Form.CLASS:
            turtle.classes = (datum,)
        elif datum.form is Form.TERM:
            turtle.nodes = (_local_concept(rdf_term, datum),)
        elif datum.form in self._node_types:
            turtle.nodes = (f"{rdf_term} {self._node_types[datum.form]} rdfs:label {quoted(datum.text)}.\n",)
        return turtle

    def _add_extras(self, turtle: ValueTurtle, element: Element, typed: Typed) -> None:
        for iri, datum in typed.extras:
            extra = self._triple(element, iri, datum)
            turtle.asserted += extra.asserted
            turtle.entailed += extra.entailed
            turtle.lifted += extra.lifted
            turtle.nodes += extra.nodes
            turtle.classes += extra.classes

    def _scheme_datum(self, scheme: str) -> Datum:
        """A shipped scheme is a concept, and an institution's own is a term of the catalogue's."""
        is_shipped = scheme.startswith(ROOT) and scheme in self._ontology.about
        return Datum(Form.CONCEPT if is_shipped else Form.TERM, scheme, "encoding-scheme")
