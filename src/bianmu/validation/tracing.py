"""From a SHACL result back to the written value, group or record that it is about."""

from collections.abc import Sequence
from dataclasses import dataclass

import pyoxigraph as ox

from bianmu.graph.iris import prologue
from bianmu.graph.nodes import groups
from bianmu.graph.triples import SELF
from bianmu.graph.value_turtle import ValueWriter
from bianmu.model.finding import Finding, Violation, locate
from bianmu.model.namespaces import DEFAULT_BASE
from bianmu.model.phrases import Detail, Phrase
from bianmu.model.record import NOWHERE, Remark, WrittenRecord
from bianmu.model.rules import Rule
from bianmu.validation.engines import Result
from bianmu.validation.shapes import Shape
from bianmu.values.reading import Reading

PROLOGUE = prologue(DEFAULT_BASE)  # of the Turtle that the engines are given
_ABSENCES = (Rule.REQUIRED, Rule.UNPAIRED)
_COMPARISONS = (Rule.PAST_TOTAL, Rule.ORDER)


def _fragment(iri: str) -> str:
    _, _, fragment = iri.partition("#")
    return fragment


def _as_reported(rdf_term: str) -> str:
    """A term of our Turtle as an engine reports it: its lexical form or IRI."""
    if not rdf_term:
        return ""
    if rdf_term.startswith('"') and "\\" not in rdf_term:
        return rdf_term[1 : rdf_term.rindex('"')]
    if rdf_term.startswith(("<", "data:")):
        return rdf_term.strip("<>").replace("data:", DEFAULT_BASE, 1).replace("\\", "")
    # Only a literal with escapes needs the parser, which is slow.
    (quad,) = ox.parse(f"{PROLOGUE}<a:> <a:> {rdf_term}.", ox.RdfFormat.TURTLE)
    return quad.object.value if isinstance(quad.object, ox.Literal) else ""


def _compares_untyped(shape: Shape, siblings: Sequence[Reading]) -> bool:
    """Text doesn't compare with a number, and has its own finding."""
    rules = shape.element.rules
    compared = (shape.element.key, rules.within, rules.not_after)
    return any(reading.element.key in compared and not reading.typed.valid for reading in siblings)


def _did_not_line_up(record: WrittenRecord, shape: Shape) -> bool:
    """A list that couldn't be shared out leaves its element missing from each group."""
    return any(remark.rule is Rule.MISALIGNED and remark.key == shape.element.key for remark in record.remarks)


def _has_remark(reading: Reading, rule: Rule) -> bool:
    return any(remark.rule is rule for remark in reading.typed.remarks)


def _compared_with(shape: Shape, siblings: Sequence[Reading]) -> Detail | None:
    key = shape.element.rules.within or shape.element.rules.not_after
    for other in siblings:
        if other.element.key == key and other.typed.datum:
            return Phrase.OTHER_VALUE_IS.fill(label=other.element.label, value=other.typed.text)
    return None


def _violation(shape: Shape, result: Result, rdf_term: str) -> Violation:
    path = shape.path
    if not path and shape.group:
        path = f"<{shape.group.property}>"
    value = rdf_term if result.value else ""
    return Violation(result.shape, result.component, path, _fragment(result.focus), value)


@dataclass(slots=True)
class Tracer:
    """Finds what the results for one record are about."""

    record: WrittenRecord
    readings: Sequence[Reading]
    value_writer: ValueWriter

    def finding(self, shape: Shape, result: Result) -> Finding | None:
        """None if the result only follows from a fault that has its own finding."""
        fragment = _fragment(result.focus)
        if not fragment and not shape.path:
            fragment = _fragment(result.value)  # a rule between a group's members has the group as its value
        siblings = self._readings_at(fragment)
        if shape.rule in _COMPARISONS and _compares_untyped(shape, siblings):
            return None
        if shape.rule in _ABSENCES and _did_not_line_up(self.record, shape):
            return None

        reading = self._reading_at_fault(shape, result, siblings)
        if reading and shape.rule is Rule.TYPE and _has_remark(reading, Rule.TYPE):
            return None
        if reading:
            value = reading.value
            detail = self._detail(shape, reading, siblings)
            remark = Remark(shape.rule, shape.element.key, value.text, value.location, detail)
            rdf_term = self._rdf_term(reading)
        elif fragment:
            remark = Remark(shape.rule, shape.element.key, "", siblings[0].value.location)
            rdf_term = f"<{SELF}#{fragment}>"
        else:
            remark = Remark(shape.rule, shape.element.key, "", NOWHERE)
            rdf_term = f"<{SELF}>"
        return locate(self.record, remark, shape.severity, _violation(shape, result, rdf_term))

    def _readings_at(self, fragment: str) -> Sequence[Reading]:
        """The parts of the group with that fragment, or else the record's own values."""
        if fragment:
            for group in groups(self.readings):
                if group.fragment == fragment:
                    return group.parts
        return self.readings

    def _reading_at_fault(self, shape: Shape, result: Result, siblings: Sequence[Reading]) -> Reading | None:
        """None if the result is about something that isn't there."""
        if shape.rule in _ABSENCES:
            return None
        own = [
            reading
            for reading in siblings
            if reading.element.property == shape.element.property and (reading.typed.datum or reading.parts)
        ]
        if not own:
            return None
        if result.value:
            for reading in own:
                if result.value in (reading.typed.text, _as_reported(self._rdf_term(reading))):
                    return reading
        elif shape.rule is Rule.REPEATED and len(own) > 1:
            return own[1]  # the first that is one too many
        return own[0]

    def _rdf_term(self, reading: Reading) -> str:
        """Empty for a group."""
        if reading.typed.datum is None:
            return ""
        return self.value_writer.write(reading.element, reading.typed).rdf_term

    def _detail(self, shape: Shape, reading: Reading, siblings: Sequence[Reading]) -> Detail | None:
        element = shape.element
        if shape.rule in (Rule.TYPE, Rule.UNCERTAIN):
            return reading.typed.why
        if shape.rule is Rule.UNLISTED:
            vocabulary = self.record.profile.vocabulary(element.vocabulary, element.term_list)
            nearest = vocabulary.nearest(reading.value.text)
            return Phrase.NEAREST.fill(label=nearest) if nearest else None
        if shape.rule in _COMPARISONS:
            return _compared_with(shape, siblings)
        if shape.rule is Rule.TOO_LONG:
            return Phrase.LONGEST_IS.fill(length=element.rules.max_length or 0)
        if shape.rule is Rule.IMPLAUSIBLE:
            return Phrase.UNIT_IS.fill(unit=element.rules.unit or "?")
        return None
