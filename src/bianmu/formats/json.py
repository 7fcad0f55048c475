"""JSON and JSON Lines: an object for each record, with labels as keys."""

import json
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain, islice
from typing import Any, BinaryIO

from bianmu.formats.assembly.controls import Control, control_named
from bianmu.formats.assembly.draft import Draft, Placed
from bianmu.formats.assembly.kinship import nest
from bianmu.formats.assembly.labels import detect, detected, named_profile, qualified
from bianmu.formats.assembly.tree import Node, bind
from bianmu.formats.format import Document, Format
from bianmu.formats.json_objects import (
    SEGMENTS_KEY,
    Found,
    Object,
    as_list,
    is_flat,
    objects_in,
    objects_in_lines,
    objects_in_text,
)
from bianmu.formats.opened import OpenedFile, Options
from bianmu.formats.tabular.columns import Cell
from bianmu.formats.tabular.layout import Layout
from bianmu.formats.tabular.mapping import Mapping
from bianmu.model import limits
from bianmu.model.kinds import Kind
from bianmu.model.phrases import Phrase
from bianmu.model.profile import Element, Level, Profile
from bianmu.model.record import Location, Origin, Value, WrittenRecord
from bianmu.model.rules import Rule

# A value that has a scheme is an object: {"value": "J9", "scheme": "CLC"}.
_VALUE_KEY = "value"
_SCHEME_KEY = "scheme"
_RECORDS_TO_GUESS_FROM = 50
_DEPTH_TO_GUESS_FROM = 8


def read(file: OpenedFile) -> Iterator[Placed]:
    return _records(objects_in_text(file.text(), file.options.mapping), file.options)


def read_lines(file: OpenedFile) -> Iterator[Placed]:
    with file.open_text() as stream:
        yield from _records(objects_in_lines(stream, file.options.mapping), file.options)


def _records(objects: Iterator[Found], options: Options) -> Iterator[Placed]:
    head = list(islice(objects, _RECORDS_TO_GUESS_FROM))
    profile = options.given_profile  # one that a record names holds for the records after it too
    for found in chain(head, objects):
        if name := _control_text(found.pairs, Control.PROFILE):
            profile = named_profile(name, options.given_profile)
        is_guessed = profile is None
        if profile is None:
            profile = _guess_profile(head)
        placed = _record(found, profile, options.mapping, options.mapping.level)
        if is_guessed:
            placed.record.remarks.append(detected(profile))
        yield placed


def _guess_profile(sample: Sequence[Found]) -> Profile:
    keys: list[str] = []
    texts: list[str] = []
    for found in sample:
        keys += _keys(found.pairs, depth=1)
        texts += [value for _, value in found.pairs if isinstance(value, str)]
    return detect(keys, texts)


def _keys(value: Any, depth: int) -> Iterator[str]:
    if depth >= _DEPTH_TO_GUESS_FROM:
        return
    if isinstance(value, list):
        for item in value:
            yield from _keys(item, depth + 1)
    elif isinstance(value, tuple):
        for key, inner in value:
            yield key
            yield from _keys(inner, depth + 1)


def _record(found: Found, profile: Profile, mapping: Mapping, default_level: str, depth: int = 0) -> Placed:
    """A record with its segments. Flat values are read as a table's row is, and nested ones as XML is."""
    if depth > limits.DEPTH:
        raise limits.too_deep()
    pairs, line, beside = found
    draft = Draft(profile, _control_text(pairs, Control.LEVEL) or default_level, Origin(line=line))
    for key in beside:
        draft.remark(Rule.SKIPPED, key[:200], "", Location(line), Phrase.AROUND_RECORDS.fill())
    flat, nested = [], []
    for key, value in pairs:
        if key == SEGMENTS_KEY:
            continue
        if is_flat(value):
            flat.append((key, value))
        else:
            nested.append((key, value))
    _fill_flat(draft, flat, mapping)
    nodes = []
    for key, value in nested:
        nodes += _nodes(key, value, line)
    bind(draft, nodes)

    placed = draft.finish()
    level_below = _level_below(profile, placed.record.level)
    for segment in objects_in(dict(pairs).get(SEGMENTS_KEY) or [], mapping, line):
        nest(placed.record, _record(segment, profile, mapping, level_below.id, depth + 1).record)
    return placed


def _level_below(profile: Profile, level: Level) -> Level:
    """The lowest level is its own."""
    levels = list(profile.levels.values())
    return levels[min(level.rank + 1, len(levels) - 1)]


def _control_text(pairs: Object, control: Control) -> str:
    for key, value in pairs:
        if control_named(key) is control:
            return _text(value)
    return ""


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    return str(value)


def _fill_flat(draft: Draft, fields: Sequence[tuple[str, Any]], mapping: Mapping) -> None:
    keys = tuple(key for key, _ in fields)
    if mapping.text:
        layout = Layout(draft.profile, draft.level_id, keys, mapping)
    else:
        layout = _unmapped_layout(draft.profile, draft.level_id, keys)
    layout.fill(draft, [_cell(value) for _, value in fields])


@lru_cache(maxsize=512)
def _unmapped_layout(profile: Profile, level_id: str, keys: tuple[str, ...]) -> Layout:
    return Layout(profile, level_id, keys, Mapping())


def _cell(value: Any) -> Cell:
    """Always a list, so that a separator inside a string splits nothing."""
    texts = [_text(item) for item in as_list(value)]
    return texts if any(texts) else ""


def _nodes(name: str, value: Any, line: int, depth: int = 0) -> list[Node]:
    if depth > limits.DEPTH:
        raise limits.too_deep()
    if not isinstance(value, list | tuple):
        return [Node(name, line, _text(value))]

    is_container = False
    if isinstance(value, list):
        inner = [(name, item) for item in value]
    elif _VALUE_KEY in dict(value):
        inner = _unwrapped_value(name, value)
    else:
        inner = list(value)
        is_container = True
    nodes = []
    for inner_name, inner_value in inner:
        nodes += _nodes(inner_name, inner_value, line, depth + 1)
    return [Node.around(name, line, nodes)] if is_container else nodes


def _unwrapped_value(name: str, pairs: Object) -> list[tuple[str, Any]]:
    """An object with a `value` as siblings: the value under the name, then its scheme, then anything else."""
    values, schemes, others = [], [], []
    for key, inner in pairs:
        if key == _VALUE_KEY:
            values.append((name, inner))
        elif control_named(key) is Control.SCHEME:
            schemes.append((key, inner))
        else:
            others.append((f"{name}/{key}", inner))
    return values + schemes + others


def write(document: Document, out: BinaryIO) -> None:
    out.write(b"[")
    for place, root in enumerate(document.roots):
        text = json.dumps(_top_object(document.profile, root), ensure_ascii=False, indent=2)
        out.write((b",\n  " if place else b"\n  ") + text.replace("\n", "\n  ").encode())
    out.write(b"\n]\n" if document.roots else b"]\n")


def write_lines(document: Document, out: BinaryIO) -> None:
    for root in document.roots:
        out.write(json.dumps(_top_object(document.profile, root), ensure_ascii=False).encode() + b"\n")


def _top_object(profile: Profile, root: WrittenRecord) -> dict[str, Any]:
    return {Control.PROFILE.label: profile.id} | _object(root)


def _object(record: WrittenRecord) -> dict[str, Any]:
    fields: dict[str, Any] = {Control.LEVEL.label: record.level.name.zh}
    if record.level.is_segment and record.parent is None:
        fields[Control.DEPTH.label] = 0  # or it would be read into the record before it
    if record.source_id:
        fields[Control.ID.label] = record.source_id
    fields |= labelled(record, record.values)
    if record.segments:
        fields[SEGMENTS_KEY] = [_object(segment) for segment in record.segments]
    return fields


def labelled(record: WrittenRecord, values: Sequence[Value], in_group: bool = False) -> dict[str, Any]:
    """Values under their labels: a list where the element repeats, and an object for a group."""
    by_key: dict[str, list[Any]] = {}
    for value in values:
        item: Any = labelled(record, value.parts, in_group=True) if value.parts else value.text
        if value.scheme:
            item = {_VALUE_KEY: item, _SCHEME_KEY: value.scheme}
        by_key.setdefault(value.key, []).append(item)

    fields = {}
    for key, items in by_key.items():
        element = record.profile.elements[key]
        is_list = element.repeatable or len(items) > 1
        fields[_label(record, element, in_group)] = items if is_list else items[0]
    return fields


def _label(record: WrittenRecord, element: Element, in_group: bool) -> str:
    """The element's label, with its section's where another element has the same."""
    if element.holds_values:
        return element.label if in_group else qualified(record.profile, record.level.id, element)
    level_elements = record.profile.at(record.level.id)
    namesakes = [other for other in level_elements if other.label == element.label and other.kind is Kind.GROUP]
    if len(namesakes) > 1 and element.parent:
        return f"{element.parent.label}.{element.label}"
    return element.label


def looks_like_json(file: OpenedFile) -> bool:
    if not file.opening.startswith(("{", "[")):
        return False
    # Labelled text may open with a bracketed heading, so there it takes an object's first key.
    return file.suffix != ".txt" or bool(re.match(r'[\[\s]*\{\s*"', file.opening))


def _is_json(file: OpenedFile) -> bool:
    return looks_like_json(file) and file.suffix not in JSON_LINES.suffixes


def _is_json_lines(file: OpenedFile) -> bool:
    return looks_like_json(file) and file.suffix in JSON_LINES.suffixes


JSON = Format("json", (".json",), "application/json", sniff=_is_json, read=read, write=write, suffix_decides=False)
JSON_LINES = Format(
    "jsonl", (".jsonl", ".ndjson"), sniff=_is_json_lines, read=read_lines, write=write_lines, suffix_decides=False
)
