"""Labelled text cut into blocks, one for each record, before any profile is known."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from bianmu.formats.assembly.controls import Control, control_named
from bianmu.formats.assembly.splitting import trim

_PAIR = re.compile(r"(?P<label>[^:：]{1,80})[:：]+(?P<text>.*)")
_COLON = re.compile("[:：]")
VERBATIM = "|"  # after the indent, it marks a line as text, whatever is in it
_INDENT = " \t\u3000\xa0"


class Field(NamedTuple):
    """A line, with the lines that are indented under it."""

    label: str  # empty for a line that has none
    text: str  # the rest of the line, which may hold more labels
    line: int
    more: list[str]

    def with_more(self, text: str) -> str:
        """A text from the end of the first line, followed by the further lines without their common indent."""
        if not self.more:
            return text
        indent = min((_indent(line) for line in self.more if trim(line)), default=0)
        return "\n".join([text, *(_unmarked(line[indent:]) for line in self.more)])

    @property
    def is_verbatim(self) -> bool:
        return any(map(is_marked, self.more))


Block = list[Field]


def is_marked(line: str) -> bool:
    return line.lstrip(_INDENT).startswith(VERBATIM + " ")


def _unmarked(line: str) -> str:
    return line.lstrip(_INDENT).removeprefix(VERBATIM + " ") if is_marked(line) else line


def control_field(block: Block, control: Control) -> Field | None:
    for field in block:
        if control_named(field.label) is control:
            return field
    return None


def blocks(lines: Iterable[str]) -> Iterator[Block]:
    """Fields up to each blank line. A blank line inside an indented value doesn't count."""
    block: Block = []
    margin = 0  # the indent of the block's first line
    blank_lines = 0  # just before this line
    for number, line in enumerate(lines, 1):
        line = line.rstrip("\n").lstrip("\ufeff")
        text = trim(line)
        if block and _indent(line) > margin and _continues(block[-1], text, blank_lines):
            if text:
                block[-1].more.extend([""] * blank_lines)
            block[-1].more.append(line)
            blank_lines = 0
        elif not text:
            blank_lines += 1
        elif not text.startswith("#"):
            field = field_of(text, number)
            if block and (blank_lines or _is_second_level(field, block)):
                yield block
                block = []
            if not block:
                margin = _indent(line)
            block.append(field)
            blank_lines = 0
    if block:
        yield block


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip(_INDENT))


def _continues(field: Field, text: str, blank_lines: int) -> bool:
    """Whether an indented line is more of the field above it."""
    label, *rest = _COLON.split(text, 1)
    if rest and control_named(label) is Control.LEVEL:  # an outline indents its segments
        return False
    return bool(field.more or (text and not blank_lines))


def field_of(text: str, line: int) -> Field:
    if text[0] + text[-1] in ("（）", "()"):
        text = text[1:-1]
    if pair := _PAIR.fullmatch(text):
        return Field(pair["label"], pair["text"], line, [])
    return Field("", text, line, [])


def _is_second_level(field: Field, block: Block) -> bool:
    """A record has one level, so another starts the next record even with no blank line."""
    return control_named(field.label) is Control.LEVEL and control_field(block, Control.LEVEL) is not None
