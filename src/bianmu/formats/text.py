"""Labelled text: records as the standards print them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice, zip_longest
from typing import BinaryIO, NamedTuple

from bianmu.formats.assembly.controls import Control, control_named
from bianmu.formats.assembly.draft import Draft, Placed, with_remarks
from bianmu.formats.assembly.labels import detect, detected, profile_named_at, qualified, resolve
from bianmu.formats.assembly.name_lists import names_in, split_names
from bianmu.formats.assembly.nesting import in_file_order
from bianmu.formats.assembly.splitting import trim
from bianmu.formats.format import Document, Format
from bianmu.formats.opened import OpenedFile
from bianmu.formats.text_blocks import VERBATIM, Block, Field, blocks, control_field, is_marked
from bianmu.formats.text_labels import fields_in, has_internal_label
from bianmu.model.kinds import Kind
from bianmu.model.profile import Profile
from bianmu.model.record import Location, Origin, Remark, Value, WrittenRecord
from bianmu.model.rules import Rule

_NEXT_LABEL = re.compile(r"(?<!\s)\s+(?P<label>[^\s:：]{1,30}(?: ?\d{1,4})?) ?[:：]")
_BLOCKS_TO_GUESS_FROM = 200


class _Pair(NamedTuple):
    label: str
    text: str
    line: int


def read(file: OpenedFile) -> Iterator[Placed]:
    pending: list[Remark] = []
    with file.open_text() as stream:
        yield from with_remarks(_records(blocks(stream), file.options.profile, pending), pending)


def _records(remaining: Iterator[Block], given: Profile | None, pending: list[Remark]) -> Iterator[Placed]:
    """A record for each block that is one. The text of the others is reported in `pending`."""
    profile = given  # one that a block names holds for the blocks after it too
    guess_unreported = False
    while block := next(remaining, None):
        if named := control_field(block, Control.PROFILE):
            profile = profile_named_at(named.line, trim(named.text), given)
            guess_unreported = False
        if not any(field.label and not control_named(field.label) for field in block):
            pending += [_stray(field.text, field.line) for field in block if not field.label]
            continue
        if profile is None:
            ahead = list(islice(remaining, _BLOCKS_TO_GUESS_FROM))
            remaining = chain(ahead, remaining)
            profile = _guess_profile([block, *ahead])
            guess_unreported = True

        level = control_field(block, Control.LEVEL)
        placed = _record(profile, trim(level.text) if level else "", block)
        if not placed.record.values and not level:
            pending += [_stray(f"{field.label} {field.text}", field.line) for field in block if trim(field.text)]
            continue
        if guess_unreported:
            pending.append(detected(profile))
            guess_unreported = False
        yield placed


def _stray(text: str, line: int) -> Remark:
    return Remark(Rule.STRAY_TEXT, "", text[:200], Location(line))


def _guess_profile(sample: Sequence[Block]) -> Profile:
    """The profile of the blocks before the first that names its own."""
    fields: list[Field] = []
    for block in sample:
        if control_field(block, Control.PROFILE):
            break
        fields += block
    return detect([field.label for field in fields], [trim(field.text) for field in fields])


def _record(profile: Profile, written_level: str, block: Block) -> Placed:
    draft = Draft(profile, written_level, Origin(line=block[0].line))
    fields = [field for written in block for field in fields_in(draft, written)]
    pairs: list[_Pair] = []
    for field in fields:
        pairs += _pairs(draft, field)
    for pair, next_pair in zip_longest(pairs, pairs[1:]):
        following = resolve(profile, draft.level_id, next_pair.label).elements if next_pair else ()
        draft.put_labelled(pair.label, pair.text, Location(pair.line), following)
    placed = draft.finish()
    split_names(placed.record, verbatim={field.line for field in fields if field.is_verbatim})
    return placed


def _pairs(draft: Draft, field: Field) -> list[_Pair]:
    """The pairs on one line, as in `声道编号：1 声道内容：混合声`."""
    pairs = []
    label = field.label
    start = 0
    if label:
        for match in _NEXT_LABEL.finditer(field.text):
            if _ends_value(draft, label, match["label"]):
                pairs.append(_Pair(label, field.text[start : match.start()], field.line))
                label = match["label"]
                start = match.end()
    pairs.append(_Pair(label, field.with_more(field.text[start:]), field.line))
    return pairs


def _ends_value(draft: Draft, label: str, word: str) -> bool:
    """Whether a word with a colon, inside a label's value, is the next label."""
    current = resolve(draft.profile, draft.level_id, label).elements
    following = resolve(draft.profile, draft.level_id, word).elements
    if current and current[0].kind is Kind.PROSE:
        # In free prose, only a qualifier of the same group is.
        groups = {element.group for element in current if element.group}
        return any(element.group in groups for element in following)
    return bool(following) or control_named(word) is Control.SCHEME


def write(document: Document, out: BinaryIO) -> None:
    out.write(f"{Control.PROFILE.label}：{document.profile.id}\n".encode())
    for placed in in_file_order(document.roots):
        record = placed.record
        lines = ["", f"{Control.LEVEL.label}：{record.level.name.zh}"]
        if placed.depth is not None:
            lines += _pair_lines(Control.DEPTH.label, str(placed.depth))
        if record.source_id:
            lines += _pair_lines(Control.ID.label, record.source_id)
        lines += _record_lines(record)
        out.write("\n".join(lines).encode() + b"\n")


def _record_lines(record: WrittenRecord) -> list[str]:
    """A record's values. Groups are numbered only where order alone would be read another way."""
    lines = _value_lines(record, numbered=False)
    if not any(value.parts for value in record.values):
        return lines
    read_back = _record(record.profile, record.level.id, next(blocks(lines))).record
    if _outline(read_back.values) == _outline(record.values):
        return lines
    return _value_lines(record, numbered=True)


def _outline(values: Sequence[Value]) -> list[object]:
    return [(value.key, value.text, _outline(value.parts)) for value in values]


def _value_lines(record: WrittenRecord, *, numbered: bool) -> list[str]:
    lines: list[str] = []
    occurrences: Counter[str] = Counter()
    for value in record.values:
        occurrences[value.key] += 1
        for part in value.parts or [value]:
            element = record.profile.elements[part.key]
            label = element.label
            if value.parts and numbered:
                label = f"{qualified(record.profile, record.level.id, element)}{occurrences[value.key]}"
            would_be_cut = names_in(record.profile, part) != [part.text] or has_internal_label(
                record.profile, part.text
            )
            lines += _pair_lines(label, part.text, verbatim=would_be_cut)
            if part.scheme:
                lines += _pair_lines(Control.SCHEME.label, part.scheme)
    return lines


def _indented(line: str, *, verbatim: bool) -> str:
    needs_mark = verbatim or ":" in line or "：" in line or is_marked(line)
    return f"  {VERBATIM} {line}" if needs_mark else f"  {line}"


def _pair_lines(label: str, text: str, *, verbatim: bool = False) -> list[str]:
    """A value that could be mistaken for several, or has lines, goes indented under its label."""
    could_hold_label = text[0] in ":：" or _NEXT_LABEL.search(text)
    if verbatim or could_hold_label or not text.isprintable():
        return [f"{label}：", *(_indented(line, verbatim=verbatim) for line in text.split("\n"))]
    return [f"{label}：{text}"]


# It has no `sniff`, since it takes whatever text no other format claims.
TEXT = Format("text", (".txt",), "text/plain", read=read, write=write, suffix_decides=False)
