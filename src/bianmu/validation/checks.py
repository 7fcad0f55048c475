"""Findings for a batch of records: the shapes' results traced back to the source, and what RDF can't show."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.formats.assembly.draft import suggestion
from bianmu.graph.iris import prologue
from bianmu.graph.triples import SELF, Describer, Description, fragment, groups
from bianmu.model.finding import Finding, Violation, locate
from bianmu.model.namespaces import DEFAULT_BASE
from bianmu.model.phrases import Detail, Phrase
from bianmu.model.record import NOWHERE, Remark, WrittenRecord
from bianmu.model.rules import RULES, Rule, Severity
from bianmu.validation import engines
from bianmu.validation.shapes import Shape, shapes
from bianmu.values.reading import Reading, read_values
from bianmu.values.timecode import clock_text

_PROLOGUE = prologue(DEFAULT_BASE)
_RECORD = "urn:record:"


class Described(NamedTuple):
    unit: WrittenRecord
    readings: Sequence[Reading]
    description: Description
    parent: int | None  # its place in the batch


def describe(units: Iterable[WrittenRecord], describer: Describer) -> list[Described]:
    places: dict[WrittenRecord | None, int] = {}
    batch = []
    for place, unit in enumerate(units):
        places[unit], readings = place, read_values(unit, with_defaults=True)
        batch.append(Described(unit, readings, describer.describe(unit, readings), places.get(unit.parent)))
    return batch


def _outside_parent(record: Described, parent: Described) -> Iterator[Remark]:
    outer = parent.description.spans
    for span in record.description.spans if outer else ():
        if span.start is None:
            continue
        end = span.start if span.end is None else span.end
        bounds = [(o.start or 0, o.duration if o.end is None else o.end, max(o.slack, span.slack)) for o in outer]
        if not any(
            first - slack <= span.start and (last is None or end <= last + slack) for first, last, slack in bounds
        ):
            own = f"{clock_text(span.start)}–{'?' if span.end is None else clock_text(end)}"
            allowed = ", ".join(f"{clock_text(first)}–{clock_text(last) if last else ''}" for first, last, _ in bounds)
            why = Phrase.SPANS_COMPARED.fill(own=own, parent=allowed)
            value = span.where.value
            yield Remark(Rule.OUTSIDE_PARENT, value.key, value.text, value.location, why)


def _remarks(record: Described, batch: Sequence[Described]) -> Iterator[Remark]:
    unit = record.unit
    yield from unit.remarks
    yield from record.description.remarks
    for name, text, location in unit.unknown:
        if not name.endswith("(?)"):  # a list that didn't line up has its own finding
            yield Remark(Rule.UNKNOWN_ELEMENT, name, text[:200], location, suggestion(unit.profile, name))
    for start, _, end, _, where in record.description.spans:
        if start is not None and end is not None and end < start:
            value = where.value
            yield Remark(Rule.ORDER, value.key, value.text, value.location, Phrase.SPAN_ENDS_FIRST.fill())
    if record.parent is not None:
        yield from _outside_parent(record, batch[record.parent])


def _plain(term: str) -> str:
    """The lexical form or IRI of a term of our Turtle."""
    if term.startswith('"') and "\\" not in term:
        return term[1 : term.rindex('"')]
    if term.startswith(("<", "data:")):
        return term.strip("<>").replace("data:", DEFAULT_BASE, 1).replace("\\", "")
    value = next(iter(ox.parse(f"{_PROLOGUE}<a:> <a:> {term}.", ox.RdfFormat.TURTLE))).object
    return value.value if isinstance(value, ox.Literal) else ""


def _detail(record: Described, shape: Shape, reading: Reading, beside: Sequence[Reading]) -> Detail | None:
    profile, element = record.unit.profile, shape.element
    if shape.rule == "unlisted":
        nearest = profile.vocabulary(element.vocabulary, element.term_list).nearest(reading.value.text)
        return Phrase.NEAREST.fill(label=nearest) if nearest else None
    if shape.rule in ("past-total", "order"):
        key = element.rules.within or element.rules.not_after
        other = next(r for r in beside if r.element.key == key and r.typed.datum)
        return Phrase.OTHER_VALUE_IS.fill(label=other.element.label, value=other.typed.text)
    if shape.rule == "too-long":
        return Phrase.LONGEST_IS.fill(length=element.rules.max_length or 0)
    if shape.rule == "implausible":
        return Phrase.UNIT_IS.fill(unit=element.rules.unit or "?")
    return reading.typed.why if shape.rule == "type" else None


def _traced(record: Described, describer: Describer, shape: Shape, result: engines.Result) -> Finding | None:
    """A result as a finding at the value, or else the group or record, that it is about."""
    focus = result.focus.partition("#")[2]
    node = focus or ("" if shape.path else result.value.partition("#")[2])
    nodes = (
        {f"{fragment(group)}-{position}": parts for group, position, parts in groups(record.readings)} if node else {}
    )
    holder = nodes.get(node, record.readings)
    own = [r for r in holder if r.element.property == shape.element.property and (r.typed.datum or r.parts)]
    terms = [describer.statement(r.element, r.typed).term if r.typed.datum else "" for r in own]
    if shape.rule in ("past-total", "order"):
        compared = (shape.element.key, shape.element.rules.within, shape.element.rules.not_after)
        if not all(r.typed.valid for r in holder if r.element.key in compared):
            return None  # text doesn't compare with a number, and has its own finding
    if shape.rule in ("required", "unpaired") or not own:
        location = holder[0].value.location if node else NOWHERE
        term = f"<{SELF}{'#' if node else ''}{node}>" if result.value else ""
        remark = Remark(RULES[shape.rule], shape.element.key, "", location)
    else:
        matches = (
            i
            for i, (r, t) in enumerate(zip(own, terms, strict=True))
            if result.value in (t and _plain(t), r.typed.text)
        )
        index = next(matches, 0) if result.value else min(shape.rule == "repeated", len(own) - 1)
        reading, term = own[index], terms[index] if result.value else ""
        value = reading.value
        remark = Remark(
            RULES[shape.rule], shape.element.key, value.text, value.location, _detail(record, shape, reading, holder)
        )
    path = shape.path or (f"<{shape.group.property}>" if shape.group else "")
    return locate(
        record.unit, remark, Severity(shape.severity), Violation(result.shape, result.component, path, focus, term)
    )


def check(batch: Sequence[Described], describer: Describer, engine: str) -> list[list[Finding]]:
    """The findings of each record. All are of the describer's profile, and each comes after its parent."""
    profile = describer.profile
    pieces = [_PROLOGUE]
    for index, (_, _, description, parent) in enumerate(batch):
        pieces.append((description.asserted + description.checked).replace(SELF, f"{_RECORD}{index}"))
        if parent is not None:
            pieces.append(f"<{_RECORD}{index}> bm:segmentOf <{_RECORD}{parent}>.\n")
    if any(element.rules.max_length is not None for element in profile.elements.values()):
        pieces += {node for record in batch for node in record.description.nodes}
    findings = [[locate(record.unit, remark) for remark in _remarks(record, batch)] for record in batch]
    for result in engines.run(profile, "".join(pieces), engine):
        index = int(result.focus.removeprefix(_RECORD).partition("#")[0])
        if finding := _traced(batch[index], describer, shapes(profile)[result.shape], result):
            findings[index].append(finding)
    return findings
