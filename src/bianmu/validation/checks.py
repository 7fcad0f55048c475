"""Findings for a batch of records: the shapes' results traced back to the source, and what RDF can't show."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bianmu.formats.assembly.labels import MISALIGNED_SUFFIX, suggestion
from bianmu.graph.triples import SELF, Describer, Description
from bianmu.model.finding import Finding, locate
from bianmu.model.media_notes import Note, note_named
from bianmu.model.phrases import Phrase
from bianmu.model.profile import Profile
from bianmu.model.record import Remark, WrittenRecord
from bianmu.model.rules import Rule
from bianmu.validation import engines
from bianmu.validation.shapes import shapes
from bianmu.validation.times import reversed_spans, spans_outside
from bianmu.validation.tracing import PROLOGUE, Tracer
from bianmu.values.reading import Reading, read_values

_RECORD = "urn:record:"  # while a batch is checked, a record's IRI is this and its place in the batch
_LONGEST_UNKNOWN_VALUE = 200


class Described(NamedTuple):
    record: WrittenRecord
    readings: Sequence[Reading]
    description: Description
    parent: int | None  # its place in the batch


def describe(records: Iterable[WrittenRecord], describer: Describer) -> list[Described]:
    """A batch to check. Each record must come after its parent."""
    places: dict[WrittenRecord | None, int] = {}
    batch = []
    for place, record in enumerate(records):
        places[record] = place
        readings = read_values(record, with_defaults=True)
        description = describer.describe(record, readings)
        batch.append(Described(record, readings, description, places.get(record.parent)))
    return batch


def _unknown_elements(record: WrittenRecord) -> list[Remark]:
    remarks = []
    for name, text, location in record.unknown:
        if name.endswith(MISALIGNED_SUFFIX):
            continue  # a list that didn't line up has its own finding
        if note := note_named(name):
            if note is Note.DRAFT:
                remarks.append(Remark(Rule.DRAFT, location=location, detail=Phrase.CLEAR_THE_MARK.fill()))
            continue
        nearest = suggestion(record.profile, name)
        remarks.append(Remark(Rule.UNKNOWN_ELEMENT, name, text[:_LONGEST_UNKNOWN_VALUE], location, nearest))
    return remarks


def _findings_beyond_shapes(described: Described, batch: Sequence[Described]) -> list[Finding]:
    """What was remarked while the record was read and typed, and what is wrong with its times."""
    record, _, description, parent = described
    remarks = record.remarks + description.remarks
    remarks += _unknown_elements(record)
    remarks += reversed_spans(description.spans)
    if parent is not None:
        remarks += spans_outside(description.spans, batch[parent].description.spans)
    return [locate(record, remark) for remark in remarks]


def _limits_lengths(profile: Profile) -> bool:
    return any(element.rules.max_length is not None for element in profile.elements.values())


def _turtle(batch: Sequence[Described], profile: Profile) -> str:
    """As much of the batch's graph as the shapes look at."""
    pieces = [PROLOGUE]
    for place, (_, _, description, parent) in enumerate(batch):
        iri = f"{_RECORD}{place}"
        pieces.append((description.asserted + description.checked).replace(SELF, iri))
        if parent is not None:
            pieces.append(f"<{iri}> bm:segmentOf <{_RECORD}{parent}>.\n")
    if _limits_lengths(profile):
        # A heading's text is the label of its node.
        nodes: set[str] = set()
        for described in batch:
            nodes.update(described.description.nodes)
        pieces += nodes
    return "".join(pieces)


def _place_in_batch(focus: str) -> int:
    place, _, _ = focus.removeprefix(_RECORD).partition("#")
    return int(place)


def check(batch: Sequence[Described], describer: Describer, engine: str) -> list[list[Finding]]:
    """The findings of each record. All are of the describer's profile, and each comes after its parent."""
    profile = describer.profile
    findings = [_findings_beyond_shapes(described, batch) for described in batch]
    for result in engines.run(profile, _turtle(batch, profile), engine):
        place = _place_in_batch(result.focus)
        tracer = Tracer(batch[place].record, batch[place].readings, describer.value_writer)
        if finding := tracer.finding(shapes(profile)[result.shape], result):
            findings[place].append(finding)
    return findings
