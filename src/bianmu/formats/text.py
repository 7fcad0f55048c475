"""Labelled text: records as the standards print them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import BinaryIO, NamedTuple, TextIO

from bianmu.formats.assembly.draft import Draft, Placed, detected, trim
from bianmu.formats.assembly.labels import CONTROLS, control, detect, named_profile, qualified, resolve
from bianmu.formats.assembly.nesting import in_file_order
from bianmu.formats.format import Document, Format
from bianmu.formats.opened import OpenedFile
from bianmu.model.errors import BianmuError, at_line
from bianmu.model.profile import Profile
from bianmu.model.record import Location, Remark, Value, WrittenRecord
from bianmu.model.rules import Rule

_PAIR = re.compile(r"([^:：]{1,80})[:：]+(.*)")
_NEXT_LABEL = re.compile(r"(?<!\s)\s+([^\s:：]{1,30}(?: ?\d{1,4})?) ?[:：]")
_INDENT = " \t\u3000\xa0"


class _Field(NamedTuple):
    label: str  # empty for a line that has none
    text: str
    line: int
    more: list[str]


def _blocks(stream: Iterable[str]) -> Iterator[list[_Field]]:
    """Fields up to each blank line. A blank line inside an indented value doesn't count."""
    block: list[_Field] = []
    margin = blanks = 0
    for number, line in enumerate(stream, 1):
        line = line.rstrip("\n").lstrip("\ufeff")
        text, indent = trim(line), len(line) - len(line.lstrip(_INDENT))
        continues = bool(block) and indent > margin
        if not text:
            blanks += 1
            if continues and block[-1].more:
                block[-1].more.append(line)
                blanks = 0
            continue
        if (
            continues
            and not block[-1].more
            and trim(block[-1].text)
            and control(re.split("[:：]", text)[0]) == "scheme"
        ):
            continues = False  # the NLC rules print this line indented under its value
        if continues and (not blanks or block[-1].more):
            block[-1].more.extend([""] * blanks + [line])
            blanks = 0
            continue
        if text.startswith("#"):
            continue
        if text[0] + text[-1] in ("（）", "()"):
            text = text[1:-1]
        pair = _PAIR.fullmatch(text)
        field = _Field(pair[1], pair[2], number, []) if pair else _Field("", text, number, [])
        if block and (blanks or (control(field.label) == "level" and any(control(f.label) == "level" for f in block))):
            yield block
            block = []
        if not block:
            margin = indent
        block.append(field)
        blanks = 0
    if block:
        yield block


def _continued(text: str, more: list[str]) -> str:
    indent = min((len(line) - len(line.lstrip(_INDENT)) for line in more if trim(line)), default=0)
    return "\n".join([text, *(line[indent:] for line in more)])


def _pairs(profile: Profile, level: str, field: _Field) -> Iterator[tuple[str, str, int]]:
    """The pairs on one line. In free prose, only a qualifier of the same group ends the value."""
    label, start = field.label, 0
    for match in _NEXT_LABEL.finditer(field.text) if label else ():
        current, following = resolve(profile, level, label).elements, resolve(profile, level, match[1]).elements
        if current and current[0].kind == "prose":
            ends = any(e.group and e.group is other.group for e in current for other in following)
        else:
            ends = bool(following) or control(match[1]) == "scheme"
        if ends:
            yield label, field.text[start : match.start()], field.line
            label, start = match[1], match.end()
    yield label, _continued(field.text[start:], field.more), field.line


def _draft(profile: Profile, level: str, block: list[_Field]) -> Draft:
    draft = Draft(profile, level, block[0].line)
    pairs = [pair for field in block for pair in _pairs(profile, draft.level, field)]
    labels = [resolve(profile, draft.level, name) for name, _, _ in pairs]
    for index, ((name, text, line), label) in enumerate(zip(pairs, labels, strict=True)):
        if label.elements or (label.opens and not trim(text)):
            draft.put(label, text, line, labels[index + 1].elements if index + 1 < len(labels) else ())
        elif control(name) == "scheme":
            draft.set_scheme(text, line)
        elif control(name):
            draft.set_control(control(name), text, line)
        elif name:
            draft.keep_unknown(trim(name), text, line)
        else:
            draft.remark(Rule.STRAY_TEXT, "", text, line)
    return draft


def _controlled(block: list[_Field], name: str) -> _Field | None:
    return next((field for field in block if control(field.label) == name), None)


def read(file: OpenedFile) -> Iterator[Placed]:
    with file.open_text() as stream:
        yield from _read(stream, file.options.profile)


def _read(stream: TextIO, given: Profile | None) -> Iterator[Placed]:
    blocks, profile = _blocks(stream), given
    pending: list[Remark] = []
    last: Placed | None = None
    guessed = False
    while block := next(blocks, None):
        if named := _controlled(block, "profile"):
            try:
                profile, guessed = named_profile(trim(named.text), given), False
            except BianmuError as error:
                raise at_line(named.line, error.message("en"), error.message("zh")) from None
        if not any(field.label and not control(field.label) for field in block):
            pending += [Remark(Rule.STRAY_TEXT, "", f.text[:200], Location(f.line)) for f in block if not f.label]
            continue
        if profile is None:
            ahead = list(islice(blocks, 200))
            blocks = chain(ahead, blocks)
            until = next((i for i, later in enumerate(ahead) if _controlled(later, "profile")), len(ahead))
            fields = [field for sample in (block, *ahead[:until]) for field in sample]
            profile = detect((field.label for field in fields), (trim(field.text) for field in fields))
            guessed = True
        level = _controlled(block, "level")
        placed = _draft(profile, trim(level.text) if level else "", block).finish()
        if not placed.unit.values and not level:
            pending += [
                Remark(Rule.STRAY_TEXT, "", f"{f.label} {f.text}"[:200], Location(f.line))
                for f in block
                if trim(f.text)
            ]
            continue
        placed.unit.remarks += [*pending, detected(profile)] if guessed else pending
        pending, guessed = [], False
        if last:
            yield last
        last = placed
    if last:
        last.unit.remarks += pending
        yield last


def _pair(label: str, text: str) -> list[str]:
    """A value that could be mistaken for several pairs, or has lines, goes indented under its label."""
    if "\n" in text or text[0] in ":：" or _NEXT_LABEL.search(text) or not text.isprintable():
        return [f"{label}：", *(f"  {line}" for line in text.split("\n"))]
    return [f"{label}：{text}"]


def _outline(values: Sequence[Value]) -> list[object]:
    return [(value.key, value.text, _outline(value.parts)) for value in values]


def _value_lines(unit: WrittenRecord, *, numbered: bool) -> list[str]:
    lines: list[str] = []
    counts: dict[str, int] = {}
    for value in unit.values:
        counts[value.key] = counts.get(value.key, 0) + 1
        for part in value.parts or [value]:
            element = unit.profile.elements[part.key]
            label = element.label
            if value.parts and numbered:
                label = f"{qualified(unit.profile, unit.level.id, element)}{counts[value.key]}"
            lines += _pair(label, part.text)
            if part.scheme:
                lines += _pair(CONTROLS["scheme"][0], part.scheme)
    return lines


def unit_lines(unit: WrittenRecord) -> list[str]:
    """A record's values. Groups are numbered only where order alone would be read another way."""
    lines = _value_lines(unit, numbered=False)
    if any(value.parts for value in unit.values):
        block = next(_blocks(lines))
        if _outline(_draft(unit.profile, unit.level.id, block).finish().unit.values) != _outline(unit.values):
            return _value_lines(unit, numbered=True)
    return lines


def write(document: Document, out: BinaryIO) -> None:
    profile, roots, _ = document
    out.write(f"{CONTROLS['profile'][0]}：{profile.id}\n".encode())
    for unit, depth in in_file_order(roots):
        lines = ["", f"{CONTROLS['level'][0]}：{unit.level.name.zh}"]
        if depth is not None:
            lines += _pair(CONTROLS["depth"][0], str(depth))
        if unit.source_id:
            lines += _pair(CONTROLS["id"][0], unit.source_id)
        out.write("\n".join([*lines, *unit_lines(unit), ""]).encode())


TEXT = Format("text", (".txt",), "text/plain", read=read, write=write, suffix_decides=False)
