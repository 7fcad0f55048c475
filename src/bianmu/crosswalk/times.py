"""Start, duration and end: a profile asks for two of them, and the third follows."""

from collections.abc import Sequence
from functools import cache

from bianmu.crosswalk.fates import Reason, Status
from bianmu.crosswalk.ledger import Ledger
from bianmu.crosswalk.routes import Crosswalk
from bianmu.crosswalk.wording import whole_seconds
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM
from bianmu.model.profile import Element
from bianmu.model.record import WrittenRecord
from bianmu.values.reading import Reading, frame_rate, parse
from bianmu.values.timecode import clock_text
from bianmu.values.timespan import spans

_ROUNDING = 0.002  # in seconds


@cache
def _is_end(walk: Crosswalk, element: Element) -> bool:
    return bool(walk.ontology.objects(element.property, BM + "sumOf"))


@cache
def _is_duration(walk: Crosswalk, element: Element) -> bool:
    return bool(walk.ontology.values(element.property, BM + "differenceOf"))


def _time_text(target: WrittenRecord, element: Element, seconds: float) -> str:
    if element.kind is Kind.CLOCK:
        return whole_seconds(seconds)
    return parse(target.profile, element, clock_text(seconds), "", frame_rate(target)).text


def _public(readings: Sequence[Reading]) -> list[Reading]:
    """Nothing is worked out from an internal time, since that would give it away."""
    public = [reading for reading in readings if not reading.element.internal]
    return [reading._replace(parts=_public(reading.parts)) if reading.parts else reading for reading in public]


def _unsaid(record: WrittenRecord) -> list[Element]:
    """The elements of a record's level that are in no group and have no value."""
    said = {value.key for value in record.values}
    return [element for element in record.profile.at(record.level.id) if not element.group and element.key not in said]


def complete_times(
    walk: Crosswalk, source: WrittenRecord, readings: Sequence[Reading], target: WrittenRecord, ledger: Ledger
) -> None:
    """Give the target whichever of end and duration it has an element for and the source left unsaid."""
    found = spans(_public(readings))
    if walk.is_identity or not found:
        return
    start, duration, end, _, _ = found[0]
    if start is None or duration is None or end is None:
        return

    source_properties = {element.property for element in walk.source.at(source.level.id)}
    for element in _unsaid(target):
        # An end that the source could have given, and didn't, isn't added.
        if _is_end(walk, element) and element.property not in source_properties:
            target.values.append(ledger.add(element, _time_text(target, element, end), Reason.TIMES))
        elif _is_duration(walk, element):
            target.values.append(ledger.add(element, _time_text(target, element, duration), Reason.TIMES))

    if abs(start + duration - end) < _ROUNDING:
        _recover_end(walk, readings, end, ledger)


def _recover_end(walk: Crosswalk, readings: Sequence[Reading], end: float, ledger: Ledger) -> None:
    """An end that has no element to go to isn't lost, when start and duration add up to it."""
    for reading in readings:
        fate = ledger.fate(reading)
        if fate and fate.status is Status.LOST and reading.typed.seconds == end and _is_end(walk, reading.element):
            fate.revise(Status.DERIVED, Reason.TIMES, None, "")
