"""Values that found no element go into a note, with their labels."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from bianmu.crosswalk.fates import Fate, Reason, Status
from bianmu.crosswalk.routes import GENERAL_NOTE, crosswalk
from bianmu.model.datafiles import word_lists
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM, RDFS
from bianmu.model.profile import Element
from bianmu.model.record import Value, WrittenRecord

Counterparts = Mapping[WrittenRecord, WrittenRecord]  # each source record that was converted, with the result
_RIGHTS = BM + "rightsStatement"
LONGEST_NOTE = 32_000  # characters, so that it fits a worksheet's cell


def labelled(element: Element, text: str, beside: str = "") -> str:
    return f"{element.label}（{beside}）：{text}" if beside else f"{element.label}：{text}"


def add_line(values: list[Value], note: Element, line: str) -> bool:
    """As a value of its own where the note repeats, and otherwise at the end of its text. False if it is too long."""
    if len(line) > LONGEST_NOTE:
        return False
    places = [place for place, value in enumerate(values) if value.key == note.key]
    if any(line in values[place].text.split("\n") for place in places):
        return True
    if note.repeatable or not places:
        values.append(Value(note.key, line))
        return True
    last = values[places[-1]]
    if len(last.text) + len(line) >= LONGEST_NOTE:
        return False
    values[places[-1]] = last._replace(text=f"{last.text}\n{line}")
    return True


def _labelled_values(fates: Sequence[Fate]) -> str:
    """As `拍摄方式：推、摇；景别：全景`."""
    texts: dict[tuple[Element, str], list[str]] = defaultdict(list)
    order = list(fates[0].record.profile.elements)
    for fate in sorted(fates, key=lambda fate: order.index(fate.value.key)):
        assert fate.element and fate.unplaced
        texts[fate.element, fate.unplaced.beside].append(fate.unplaced.text)
    return "；".join(labelled(element, "、".join(own), beside) for (element, beside), own in texts.items())


def line_for(fates: Sequence[Fate]) -> str:
    """For one value, or those of one group. A group that is there whole has its own label too."""
    first = fates[0]
    assert first.element and first.unplaced
    group = first.element.group
    if group is None or group.implied or first.unplaced.beside or first.element.label.startswith(group.label):
        return _labelled_values(fates)
    return f"{group.label}（{_labelled_values(fates)}）"


def _group_of(fate: Fate) -> int | None:
    return fate.unplaced.group if fate.unplaced else None


def together(fates: Sequence[Fate]) -> list[list[Fate]]:
    """The values of one record that go on one line: those of a group, or each by itself."""

    runs: list[list[Fate]] = []
    for fate in fates:
        if runs and _group_of(fate) is not None and _group_of(fate) == _group_of(runs[-1][0]):
            runs[-1].append(fate)
        else:
            runs.append([fate])
    return runs


def is_about_rights(fate: Fate) -> bool:
    element = fate.element
    assert element
    ontology = fate.record.profile.ontology
    outermost = (element.group or element).property
    kinds = [outermost, *ontology.above(outermost, RDFS + "subPropertyOf")]
    return any(_RIGHTS in (kind, *ontology.values(kind, BM + "notedIn")) for kind in kinds)


def _goes_without_saying(fate: Fate, record: WrittenRecord) -> bool:
    """附加标志：无 does, in a profile that has a group for each overlay that there is."""
    assert fate.element and fate.unplaced
    if fate.element.kind is not Kind.BOOLEAN or fate.unplaced.text not in word_lists("values")["no"]:
        return False
    return any(note.group for note in _notes_for(fate, record))


def _notes_for(fate: Fate, record: WrittenRecord) -> list[Element]:
    assert fate.element
    return crosswalk(fate.record.profile, record.profile).notes(fate.element, record.level.id)


def _may_start_group(fate: Fate, group: Element, record: WrittenRecord) -> bool:
    has_room = group.repeatable or all(value.key != group.key for value in record.values)
    return has_room and fate.element is not None and fate.element.group is None


def add_note(record: WrittenRecord, first: Fate, line: str) -> Element | None:
    """Into the best note for a line's first value that has room. Gives that note."""
    for note in _notes_for(first, record):
        if note.group is None and add_line(record.values, note, line):
            return note
        if note.group and _may_start_group(first, note.group, record):
            record.values.append(Value(note.group.key, "", parts=[Value(note.key, line)]))
            return note
    return None


def _settle(fates: Sequence[Fate], note: Element | None, line: str) -> None:
    if note:
        for fate in fates:
            fate.revise(Status.NOTED, fate.reason, note, line)


def _note_own_values(fates: Sequence[Fate], record: WrittenRecord) -> None:
    """Rights go first, so that they find room."""
    for run in sorted(together(fates), key=lambda run: not is_about_rights(run[0])):
        if _goes_without_saying(run[0], record):
            run[0].revise(Status.DERIVED, Reason.BY_ABSENCE, None, "")
            continue
        line = line_for(run)
        _settle(run, add_note(record, run[0], line), line)


def _note_whole_segment(source: WrittenRecord, fates: Sequence[Fate], converted: Counterparts) -> None:
    """A segment that has no level becomes one line on the nearest record around it."""
    around = source.parent
    while around and around not in converted:
        around = around.parent
    if around is None:
        return
    record = converted[around]
    ontology = record.profile.ontology
    plain = {note.property: note for note in record.profile.at(record.level.id) if not note.group and not note.internal}
    ungrouped = [fate for fate in fates if _group_of(fate) is None]
    runs = [ungrouped, *together([fate for fate in fates if _group_of(fate) is not None])]
    values = "；".join(_labelled_values(run) for run in runs if run)
    line = f"{source.level.name.zh}（{values}）".replace("\n", " ")
    for iri in (GENERAL_NOTE, *ontology.above(GENERAL_NOTE, BM + "notedIn")):
        if iri in plain and add_line(record.values, plain[iri], line):
            _settle(fates, plain[iri], line)
            return


def unplaced_by_record(fates: Sequence[Fate]) -> dict[WrittenRecord, list[Fate]]:
    """An internal value is never among them, since every note is public."""
    by_record = defaultdict(list)
    for fate in fates:
        if fate.unplaced and fate.element and not fate.element.internal:
            by_record[fate.record].append(fate)
    return by_record


def write_notes(fates: Sequence[Fate], converted: Counterparts) -> None:
    for source, own in unplaced_by_record(fates).items():
        if source in converted:
            _note_own_values(own, converted[source])
        else:
            _note_whole_segment(source, own, converted)
