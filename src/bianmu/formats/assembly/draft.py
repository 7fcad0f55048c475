"""A record being put together from labelled values, whatever format they came in."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from bianmu.formats.assembly.controls import Control, control_named
from bianmu.formats.assembly.groups import Group, Groups
from bianmu.formats.assembly.labels import Label, resolve, time_units
from bianmu.formats.assembly.splitting import pieces, trim
from bianmu.model import limits
from bianmu.model.errors import InputError
from bianmu.model.identity import RECORD_IRI
from bianmu.model.kinds import Kind
from bianmu.model.phrases import Detail, Phrase
from bianmu.model.profile import Element, Level, Profile
from bianmu.model.record import NOWHERE, Location, Origin, Remark, Unknown, Value, WrittenRecord
from bianmu.model.rules import Rule

_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_LINE_END = re.compile("\r\n?|[\x0b\x0c]")
_BARE_NUMBER = re.compile(r"\d+(\.\d+)?")


class Placed(NamedTuple):
    """A record in file order, with what the file says of its parent."""

    record: WrittenRecord
    depth: int | None = None  # how many records it lies in
    parent: str = ""  # a row key, a title or an identifier
    apart: bool = False  # it is on a sheet of its own level, so what precedes it says nothing
    key: str = ""  # its own row key
    parent_location: Location = NOWHERE


class Draft:
    """Give it values with `put_labelled`, or with `add` where the element is known, and then `finish` it."""

    def __init__(self, profile: Profile, written_level: str, origin: Origin) -> None:
        """A level that is empty means the default one. So does one that the profile lacks, which is reported."""
        level = _level(profile, written_level)
        self.profile = profile
        self.record = WrittenRecord(profile, level or profile.default_level, origin=origin)
        self.level_id = self.record.level.id
        self._groups = Groups(self.record)
        self._depth: int | None = None
        self._key = ""
        self._parent = ""
        self._parent_location = NOWHERE
        # A scheme is for the values last added: those of this list, from this index on.
        self._last_list: list[Value] | None = None
        self._last_start = 0
        if level is None:
            names = "、".join(known.name.zh for known in profile.levels.values())
            self.remark(Rule.LEVEL, Control.LEVEL.label, written_level, detail=Phrase.EXPECTED_LEVEL.fill(levels=names))

    def put_labelled(self, name: str, text: str, location: Location, following: Sequence[Element] = ()) -> None:
        """Add a text under its label as written: an element's, a control, an unknown one, or none at all."""
        label = resolve(self.profile, self.level_id, name)
        if label.elements or (label.opens and not trim(text)):
            self.put(label, text, location, following)
        elif control_named(name) is Control.SCHEME:
            self.set_scheme(text, location)
        elif control := control_named(name):
            self.set_control(control, text, location)
        elif name:
            self.keep_unknown(trim(name), text, location)
        else:
            self.remark(Rule.STRAY_TEXT, "", text, location)

    def put(self, label: Label, text: str, location: Location, following: Sequence[Element] = ()) -> None:
        """Add a value from a flat list of them, where only order and numbering show the groups.

        `following` are the elements that the next label may mean.
        """
        if label.opens and not trim(text):
            self.open(label.opens, location)
            return
        element = self._groups.choose(label.elements, following)
        group = self._groups.to_join(element, label.number, location)
        self.add(element, self.as_labelled(label, element, text, location), location, group)

    def open(self, element: Element, location: Location) -> Group:
        """Start an occurrence of a group. One that is left empty is dropped."""
        return self._groups.open(element, location)

    def add(self, element: Element, text: str, location: Location, group: Group | None = None) -> None:
        """Add a value to the record, or to one of its groups. Empty text adds nothing."""
        is_usual = len(text) < limits.VALUE_LENGTH and text.isprintable()  # the fast path
        text = text.strip() if is_usual else self._clean(text, element.key, location)
        if not text:
            self._last_list = None
            return
        values = group.parts if group else self.record.values
        self._last_list = values
        self._last_start = len(values)
        if (element.repeatable or element.rules.split) and not text.isalnum():
            for piece in pieces(self.profile, element, text):
                values.append(Value(element.key, piece, location))
        else:
            values.append(Value(element.key, text, location))

    def as_labelled(self, label: Label, element: Element, text: str, location: Location) -> str:
        """The text with the unit that its label gave it, having reported a label that was taken loosely."""
        if label.loose and text:
            self.remark(Rule.INTERPRETED, element.key, text, location, Phrase.UNDER_SECTION_LABEL.fill())
        takes_unit = element.kind is Kind.BIT_RATE or (element.kind.traits.timed and label.unit in time_units())
        if takes_unit and _BARE_NUMBER.fullmatch(trim(text)):
            return trim(text) + label.unit
        return text

    def set_scheme(self, scheme: str, location: Location) -> None:
        """Give the value before it an encoding scheme."""
        scheme = self._clean(scheme, Control.SCHEME.label, location)
        if not scheme:
            return
        values = self._last_list
        if values is None:
            self.remark(Rule.STRAY_TEXT, self.record.origin.sheet or "", scheme, location)
            return
        for index in range(self._last_start, len(values)):
            if not values[index].parts:
                values[index] = values[index]._replace(scheme=scheme)

    def set_control(self, control: Control, text: str, location: Location) -> None:
        """Take an id, a key, a parent or a depth. The profile and the level were settled before the draft began."""
        text = self._clean(text, control.value, location)
        if control is Control.ID:
            self._set_id(text)
        elif control is Control.KEY:
            self._key = text
        elif control is Control.PARENT:
            self._parent = text
            self._parent_location = location
        elif control is Control.DEPTH and text:
            if re.fullmatch("[0-9]{1,2}", text):
                self._depth = int(text)
            else:
                self.remark(Rule.TYPE, control.label, text, location, Phrase.EXPECTED_INTEGER.fill())

    def _set_id(self, text: str) -> None:
        """Take a 记录号. A row may have both an id of its own and a record's IRI, in either order."""
        record = self.record
        if RECORD_IRI.fullmatch(text):
            record.claim = text
            record.source_id = record.source_id or text
        else:
            record.source_id = text

    def keep_unknown(self, name: str, text: str, location: Location) -> None:
        self._last_list = None
        text = self._clean(text, name, location)
        if text:
            self.record.unknown.append(Unknown(_UNWRITABLE.sub("", name[:200]), text, location))

    def remark(
        self, rule: Rule, key: str, value: str, location: Location = NOWHERE, detail: Detail | None = None
    ) -> None:
        self.record.remarks.append(Remark(rule, key, value[:200], location, detail))

    def finish(self, *, apart: bool = False) -> Placed:
        self._groups.drop_empty()
        return Placed(self.record, self._depth, self._parent, apart, self._key, self._parent_location)

    def _clean(self, text: str, key: str, location: Location) -> str:
        """The text trimmed, and without characters that no output could hold. Their loss is reported under `key`."""
        if len(text) > limits.VALUE_LENGTH:
            place = "row" if self.record.origin.row else "line"
            raise InputError(
                f"{place} {location.line}: a value is longer than {limits.VALUE_LENGTH} characters",
                f"第 {location.line} 行：取值超过 {limits.VALUE_LENGTH} 个字符的上限",
            )
        if not text.isprintable() and _UNWRITABLE.search(text):
            text = _LINE_END.sub("\n", text)
            if _UNWRITABLE.search(text):
                text = _UNWRITABLE.sub("", text)
                self.remark(Rule.INTERPRETED, key, text, location, Phrase.CONTROL_CHARACTERS.fill())
        return trim(text)


def _level(profile: Profile, written: str) -> Level | None:
    if not written:
        return profile.default_level
    return profile.levels.get(written) or profile.level_named(written)


def with_remarks(records: Iterable[Placed], pending: list[Remark]) -> Iterator[Placed]:
    """Find a record for each remark that is about none, such as one on a line of stray text.

    The reader adds to `pending` as it goes. What is there goes to the next record, and at the end to the last one.
    """
    last: Placed | None = None
    for placed in records:
        placed.record.remarks += pending
        pending.clear()
        if last:
            yield last
        last = placed
    if last:
        last.record.remarks += pending
        yield last
