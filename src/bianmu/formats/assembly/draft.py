"""A record being put together from labelled values, whatever format they came in."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from bianmu.formats.assembly.labels import Label, likeliest
from bianmu.model import limits
from bianmu.model.errors import InputError
from bianmu.model.phrases import Detail, Phrase
from bianmu.model.profile import Element, Profile
from bianmu.model.record import Location, Origin, Remark, Unknown, Value, WrittenRecord
from bianmu.model.rules import Rule

_BLANKS = " \t\n\r\x0b\x0c\x85\xa0\u2002\u2003\u2009\u200b\u2028\u2029\u202f\u3000\ufeff"
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_LIST = re.compile(r"[；;、，|\n]|,(?!\d)")
# A space separates, except inside a phrase in Latin letters (Latin America).
_WORDS = re.compile(r"(?<![A-Za-z0-9.'&])\s+|\s+(?![A-Za-z0-9&\s])")
_NAMES = re.compile(r"(?<=[\u3400-\u9fff]{2})\s+(?=[\u3400-\u9fff]{2})")
_BARE_NUMBER = re.compile(r"\d+(\.\d+)?")
TIME_UNITS = ("分钟", "分", "秒", "小时", "帧", "min", "s", "h", "minutes", "seconds", "hours", "frames")


class Placed(NamedTuple):
    """A unit in file order, with what the file says of its parent."""

    unit: WrittenRecord
    depth: int | None = None
    parent: str = ""
    apart: bool = False  # it is on a sheet of its own level, so what precedes it says nothing


def trim(text: str) -> str:
    return text.strip(_BLANKS)


def pieces(profile: Profile, element: Element, text: str) -> list[str]:
    """The values in one written text: several, for elements whose standard writes them on one line."""
    if style := element.rules.split:
        spaces = _WORDS if style == "words" else _NAMES
        return [word for part in _LIST.split(text) for piece in spaces.split(part) if (word := trim(piece))] or [text]
    listed = element.repeatable and element.kind in ("term", "language")
    if listed and _LIST.search(text) and not profile.vocabulary(element.vocabulary, element.term_list).find(text):
        return [word for part in _LIST.split(text) if (word := trim(part))] or [text]
    return [text]


class Draft:
    def __init__(self, profile: Profile, level: str, line: int, row: int = 0, sheet: str | None = None) -> None:
        """`level` is as written. One that the profile lacks is reported, and the default level is used."""
        known = profile.levels.get(level) or (profile.level_named(level) if level else profile.default_level)
        self.profile = profile
        self.level = (known or profile.default_level).id
        self.unit = WrittenRecord(profile, profile.levels[self.level], origin=Origin("", sheet, line, row))
        self.depth: int | None = None
        self.parent = ""
        self._groups: list[Value] = []
        self._numbered: dict[tuple[str, int], Value] = {}
        self._last: tuple[list[Value], int] | None = None
        if not known:
            names = "、".join(level.name.zh for level in profile.levels.values())
            self.remark(Rule.LEVEL, "层次", level, detail=Phrase.EXPECTED_LEVEL.fill(levels=names))

    def remark(
        self, rule: Rule, key: str, value: str, at: int = 0, column: int = 0, detail: Detail | None = None
    ) -> None:
        self.unit.remarks.append(Remark(rule, key, value[:200], Location(at, column), detail))

    def _clean(self, text: str, name: str, at: int, column: int) -> str:
        if len(text) > limits.VALUE_LENGTH:
            raise InputError(
                f"{'row' if self.unit.origin.row else 'line'} {at}: "
                f"a value is longer than {limits.VALUE_LENGTH} characters",
                f"第 {at} 行：取值超过 {limits.VALUE_LENGTH} 个字符的上限",
            )
        if not text.isprintable() and _UNWRITABLE.search(text):
            text = re.sub("\r\n?|[\x0b\x0c]", "\n", text)
            if _UNWRITABLE.search(text):
                text = _UNWRITABLE.sub("", text)
                self.remark(Rule.INTERPRETED, name, text, at, column, Phrase.CONTROL_CHARACTERS.fill())
        return text.strip(_BLANKS)

    def open(self, group: Element, at: int, column: int = 0) -> Value:
        value = Value(group.key, "", Location(at, column), "", [])
        self.unit.values.append(value)
        self._groups.append(value)
        return value

    def add(self, element: Element, text: str, at: int, column: int = 0, group: Value | None = None) -> None:
        """Add a value to the record, or to one of its groups. Empty text adds nothing."""
        usual = len(text) < limits.VALUE_LENGTH and text.isprintable()
        text = text.strip() if usual else self._clean(text, element.key, at, column)
        if not text:
            self._last = None
            return
        values: list[Value] = group.parts if group else self.unit.values  # type: ignore[assignment]
        self._last = values, len(values)
        if (element.repeatable or element.rules.split) and not text.isalnum():
            values += [Value(element.key, piece, Location(at, column)) for piece in pieces(self.profile, element, text)]
        else:
            values.append(Value(element.key, text, Location(at, column)))

    def as_labelled(self, label: Label, element: Element, text: str, at: int, column: int = 0) -> str:
        """The text with the unit that its label gave it, having reported a label that was taken loosely."""
        if label.loose and text:
            how = Phrase.UNDER_SECTION_LABEL.fill()
            self.remark(Rule.INTERPRETED, element.key, text, at, column, how)
        measured = element.kind == "bit-rate" or (element.kind in ("timecode", "clock") and label.unit in TIME_UNITS)
        return trim(text) + label.unit if measured and _BARE_NUMBER.fullmatch(trim(text)) else text

    def put(self, label: Label, text: str, at: int, following: Sequence[Element] = ()) -> None:
        """Add a value from a flat list of them, where only order and numbering show the groups."""
        if label.opens and not trim(text):
            self.open(label.opens, at)
            return
        element = self._choose(label, following)
        group = self._group_for(element, element.group, label.number, at) if element.group else None
        self.add(element, self.as_labelled(label, element, text, at), at, group=group)

    def _choose(self, label: Label, following: Sequence[Element]) -> Element:
        """A qualifier that several groups have joins the one opened last, unless it is starting a new one."""
        if len(label.elements) == 1:
            return label.elements[0]
        by_group = {element.group.key: element for element in reversed(label.elements) if element.group}
        opened = next((group for group in reversed(self._groups) if group.key in by_group), None)
        if opened and opened is self._groups[-1] and not self._starts_anew(by_group[opened.key], opened):
            return by_group[opened.key]
        ahead = [by_group[e.group.key] for e in following if e.group and e.group.key in by_group]
        return ahead[0] if len(ahead) == 1 else by_group[opened.key] if opened else label.elements[0]

    def _starts_anew(self, element: Element, group: Value) -> bool:
        owner = self.profile.elements[group.key]
        keys = [part.key for part in group.parts]
        if element.repeatable or element.key not in keys:
            return False
        return element is owner.children[0] or (owner.repeatable and keys[0] == element.key)

    def _group_for(self, element: Element, owner: Element, number: int, at: int) -> Value:
        if number and not (
            element.repeatable and (owner.key, number) not in self._numbered and self._unnumbered(owner)
        ):
            if (owner.key, number) not in self._numbered:
                self._numbered[owner.key, number] = self.open(owner, at)
            return self._numbered[owner.key, number]
        latest = next((group for group in reversed(self._groups) if group.key == owner.key), None)
        if latest is None or self._starts_anew(element, latest):
            return self.open(owner, at)
        return latest

    def _unnumbered(self, owner: Element) -> bool:
        """Whether the open group has no number, so that `获奖者2` counts winners and not awards."""
        last = self._groups[-1] if self._groups else None
        return bool(last and last.key == owner.key and not any(last is group for group in self._numbered.values()))

    def set_scheme(self, scheme: str, at: int, column: int = 0) -> None:
        """Give the value before it an encoding scheme."""
        scheme = self._clean(scheme, "编码体系修饰词", at, column)
        if scheme and self._last:
            values, start = self._last
            values[start:] = [v if v.parts else v._replace(scheme=scheme) for v in values[start:]]
        elif scheme:
            self.remark(Rule.STRAY_TEXT, self.unit.origin.sheet or "", scheme, at, column)

    def set_control(self, name: str, text: str, at: int, column: int = 0) -> None:
        text = self._clean(text, name, at, column)
        if name == "id":
            self.unit.source_id = text
        elif name == "parent":
            self.parent = text
        elif name == "depth" and text:
            if re.fullmatch("[0-9]{1,2}", text):
                self.depth = int(text)
            else:
                self.remark(Rule.TYPE, "嵌套深度", text, at, column, Phrase.EXPECTED_INTEGER.fill())

    def keep_unknown(self, name: str, text: str, at: int, column: int = 0) -> None:
        self._last = None
        if text := self._clean(text, name, at, column):
            self.unit.unknown.append(Unknown(_UNWRITABLE.sub("", name[:200]), text, Location(at, column)))

    def finish(self, *, apart: bool = False) -> Placed:
        if any(not group.parts for group in self._groups):
            self.unit.values = [value for value in self.unit.values if value.text or value.parts]
        return Placed(self.unit, self.depth, self.parent, apart)


def suggestion(profile: Profile, name: str) -> Detail | None:
    element = likeliest(profile, name.rpartition("/")[2])
    return Phrase.NEAREST.fill(label=element.label) if element else None


def detected(profile: Profile) -> Remark:
    return Remark(Rule.DETECTED, "规范", profile.id, detail=Phrase.NAME_THE_PROFILE.fill())
