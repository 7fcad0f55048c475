"""What is wrong between a record and the files that it lies in."""

from collections.abc import Iterator, Sequence

from bianmu.media import clock, key_frames
from bianmu.media.comparison import NamedFacts, disagreements
from bianmu.media.programme import Files, Laid, Member
from bianmu.media.screening import frame_at
from bianmu.model.media_notes import Note
from bianmu.model.namespaces import BM
from bianmu.model.phrases import Detail, Phrase
from bianmu.model.record import Remark
from bianmu.model.rules import Rule
from bianmu.values.reading import Reading, leaves
from bianmu.values.timecode import clock_text

_OVERHANG = 0.1  # seconds: copies of one programme differ by a frame or two


def _remark(rule: Rule, reading: Reading, detail: Detail) -> Remark:
    return Remark(rule, reading.value.key, reading.value.text, detail=detail)


def _names(files: Sequence[Laid]) -> str:
    return ", ".join(one.file.name for one in files)


def _times(start: float, end: float) -> str:
    return f"{clock_text(max(start, 0))}–{clock_text(max(end, 0))}"


def _covered(files: Sequence[Laid]) -> list[tuple[float, float]]:
    """The stretches that the files have between them."""
    merged: list[tuple[float, float]] = []
    for one in sorted(files, key=lambda one: one.origin):
        if merged and one.origin <= merged[-1][1] + clock.TOLERANCE:
            merged[-1] = (merged[-1][0], max(merged[-1][1], one.end))
        else:
            merged.append((one.origin, one.end))
    return merged


def _outside(own: str, files: Sequence[Laid]) -> Detail:
    covered = ", ".join(_times(start, end) for start, end in _covered(files))
    return Phrase.FILE_COVERS.fill(own=own, file=_names(files), covered=covered)


def _spans_outside(member: Member, files: Sequence[Laid], tolerance: float) -> Iterator[Remark]:
    for span in member.spans:
        if span.start is None and files[0].owner is not member:
            continue
        start = span.start or 0
        end = start + (span.duration or 0)
        slack = max(span.slack, tolerance)
        if not any(first - slack <= start and end <= last + slack for first, last in _covered(files)):
            yield _remark(Rule.OUTSIDE_FILE, span.where, _outside(_times(start, end), files))


def _lengths_unlike(member: Member, own: Sequence[Laid]) -> Iterator[Remark]:
    """A file's lead-in, before the record's 入点, may be counted or not."""
    start, length = member.interval
    if length is None:
        return
    durations = [reading for reading in leaves(member.readings) if reading.element.property == BM + "duration"]
    where = durations[0] if durations else member.spans[0].where
    for one in own:
        whole = one.end - one.origin
        from_start = one.end - max(start or 0, one.origin)
        if min(abs(length - whole), abs(length - from_start)) > clock.TOLERANCE:
            detail = Phrase.FILE_HAS.fill(file=one.file.name, value=clock_text(whole))
            yield _remark(Rule.UNLIKE_FILE, where, detail)


def _of_owner(member: Member, own: Sequence[Laid]) -> Iterator[Remark]:
    are_parts = max(one.origin for one in own) - min(one.origin for one in own) > clock.TOLERANCE
    if are_parts or any(one.holds_more for one in own):
        yield from _spans_outside(member, own, clock.TOLERANCE)
    else:
        yield from _lengths_unlike(member, own)
    named = [NamedFacts(one.file.name, one.file.facts) for one in own if one.file.facts]
    masters_first = sorted(
        named, key=lambda one: one.facts.picture.bit_rates if one.facts.picture else [], reverse=True
    )
    yield from disagreements(member.record.profile, member.readings, masters_first)


def _is_outside_its_segment(seconds: float, member: Member) -> bool:
    is_placed_segment = member.record.level.is_segment and bool(member.stretches)
    return is_placed_segment and not list(key_frames.lying_in([seconds], member))


def _of_key_frames(member: Member, attached: Files) -> Iterator[Remark]:
    files = key_frames.sources(member, attached)
    for written, seconds in key_frames.listed(member, files):
        if seconds is None:
            yield Remark(Rule.OUTSIDE_FILE, Note.KEY_FRAME.label, written.text, detail=Phrase.EXPECTED_FRAME.fill())
        elif _is_outside_its_segment(seconds, member):
            own = ", ".join(_times(*stretch) for stretch in member.stretches)
            detail = Phrase.SPANS_COMPARED.fill(own=clock_text(seconds), parent=own)
            yield Remark(Rule.OUTSIDE_PARENT, Note.KEY_FRAME.label, written.text, detail=detail)
        elif frame_at(seconds, files) is None:
            yield Remark(
                Rule.OUTSIDE_FILE, Note.KEY_FRAME.label, written.text, detail=_outside(clock_text(seconds), files)
            )


def remarks(member: Member, attached: Files) -> Iterator[Remark]:
    """Without their locations, which change when a file is only rearranged. An address can't be checked."""
    for owner in member.lineage():
        files = [one for one in attached.get(owner, ()) if one.file.facts]
        if files:
            if owner is member:
                yield from _of_owner(member, files)
            else:
                yield from _spans_outside(member, files, _OVERHANG)
            break
    yield from _of_key_frames(member, attached)
