"""JSON and JSON Lines: an object for each record, with labels as keys."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, islice
from typing import Any, BinaryIO

from bianmu.formats.assembly.draft import Draft, Placed, detected
from bianmu.formats.assembly.labels import CONTROLS, control, detect, named_profile, qualified
from bianmu.formats.assembly.nesting import nest
from bianmu.formats.assembly.tree import Node, bind
from bianmu.formats.format import Document, Format
from bianmu.formats.opened import OpenedFile
from bianmu.formats.tabular.layout import Layout
from bianmu.formats.tabular.mapping import Mapping
from bianmu.model import limits
from bianmu.model.errors import at_line
from bianmu.model.profile import Element, Profile
from bianmu.model.profiles import builtin_profiles
from bianmu.model.record import Value, WrittenRecord

_DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=lambda _: None, object_pairs_hook=tuple)
_SPACE = re.compile(r"[\s\ufeff]*")
_NO_MAPPING = Mapping()
Object = tuple[tuple[str, Any], ...]  # pairs, so that a key given twice is seen twice


def _decode(text: str, position: int, first_line: int) -> tuple[Any, int]:
    try:
        return _DECODER.raw_decode(text, position)
    except json.JSONDecodeError as error:
        raise at_line(
            first_line + error.lineno - 1, f"the JSON is broken: {error.msg}", f"JSON 格式有误：{error.msg}"
        ) from None
    except RecursionError:
        raise limits.too_deep() from None


def _top_values(text: str, first_line: int = 1) -> Iterator[tuple[Any, int]]:
    """Each item of a top-level array, or each of several top-level values, with its line."""
    position, line, counted = 0, first_line, 0
    in_array = False
    while (position := _SPACE.match(text, position).end()) < len(text):  # type: ignore[union-attr]
        line, counted = line + text.count("\n", counted, position), position
        if text[position] in (",]" if in_array else "["):
            in_array, position = text[position] != "]", position + 1
        else:
            value, position = _decode(text, position, first_line)
            yield value, line
    if in_array:
        raise at_line(line, "the JSON ends too early", "JSON 不完整，文件提前结束")


def _scalar(value: Any) -> str:
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def _is_flat(value: Any) -> bool:
    return not any(isinstance(item, tuple | list) for item in (value if isinstance(value, list) else [value]))


def _nodes(name: str, value: Any, line: int, depth: int = 0) -> list[Node]:
    if depth > limits.DEPTH:
        raise limits.too_deep()
    if isinstance(value, list):
        return [node for item in value for node in _nodes(name, item, line, depth + 1)]
    if not isinstance(value, tuple):
        return [Node(name, line, _scalar(value))]
    if "value" in dict(value):
        named = (
            (name if key == "value" else key if control(key) == "scheme" else f"{name}/{key}", inner)
            for key, inner in sorted(value, key=lambda pair: (pair[0] != "value", control(pair[0]) != "scheme"))
        )
        return [node for key, inner in named for node in _nodes(key, inner, line, depth + 1)]
    node = Node(name, line)
    node.children = [child for key, inner in value for child in _nodes(key, inner, line, depth + 1)]
    return [node]


@lru_cache(maxsize=512)
def _layout(profile: Profile, level: str, keys: tuple[str, ...]) -> Layout:
    return Layout(profile, level, keys, _NO_MAPPING)


def _controlled(record: Object, name: str) -> str:
    return next((_scalar(value) for key, value in record if control(key) == name), "")


def _placed(record: Object, profile: Profile, line: int, mapping: Mapping, level: str = "", depth: int = 0) -> Placed:
    if depth > limits.DEPTH:
        raise limits.too_deep()
    draft = Draft(profile, _controlled(record, "level") or level or mapping.level, line)
    fields = [(key, value) for key, value in record if key != "segments"]
    flat = [(key, value) for key, value in fields if _is_flat(value)]
    keys = tuple(key for key, _ in flat)
    layout = Layout(profile, draft.level, keys, mapping) if mapping.text else _layout(profile, draft.level, keys)
    cells = [[_scalar(item) for item in (value if isinstance(value, list) else [value])] for _, value in flat]
    layout.fill(draft, [cell if any(cell) else "" for cell in cells], line, in_table=False)
    bind(draft, [node for key, value in fields if not _is_flat(value) for node in _nodes(key, value, line)])
    placed = draft.finish()
    below = list(profile.levels)[placed.unit.level.rank :][:2][-1]
    for segment in _records([(dict(record).get("segments") or [], line)]):
        nest(placed.unit, _placed(segment[0], profile, line, mapping, below, depth + 1).unit)
    return placed


def _wrapped(item: Object, depth: int = 0) -> list[Any] | None:
    """The records inside an object that has no label of its own, and one list of objects."""
    nested = [(key, value) for key, value in item if not _is_flat(value) or (key, value) == ("records", [])]
    if len(nested) != 1 or nested[0][0] == "segments" or depth > 4:
        return None
    (key, inner), profiles = nested[0], builtin_profiles()
    if key != "records" and any(profile.named(name) for profile in profiles for name, _ in item):
        return None
    return inner if isinstance(inner, list) else _wrapped(inner, depth + 1)


def _records(values: Iterable[tuple[Any, int]]) -> Iterator[tuple[Object, int]]:
    """Objects that are records. A wrapper around them may name their profile."""
    for value, line in values:
        for item in value if isinstance(value, list) else [value]:
            if not isinstance(item, tuple):
                raise at_line(line, "a record must be a JSON object", "记录须为 JSON 对象")
            if (inner := _wrapped(item)) is not None:
                shared = tuple(pair for pair in item if control(pair[0]) == "profile")
                yield from ((record + shared, line) for record, _ in _records([(inner, line)]))
            elif item:
                yield item, line


def _keys(value: Any, depth: int = 0) -> Iterator[str]:
    if isinstance(value, tuple | list) and depth < 8:
        for item in value:
            if isinstance(value, tuple):
                yield item[0]
            yield from _keys(item[1] if isinstance(value, tuple) else item, depth + 1)


def read(file: OpenedFile) -> Iterator[Placed]:
    return _read(_top_values(file.text()), file.options.profile, file.options.mapping)


def read_lines(file: OpenedFile) -> Iterator[Placed]:
    with file.open_text() as stream:
        values = (v for n, line in enumerate(stream, 1) for v in _top_values(line, n))
        yield from _read(values, file.options.profile, file.options.mapping)


def _read(values: Iterable[tuple[Any, int]], given: Profile | None, mapping: Mapping) -> Iterator[Placed]:
    records = _records(values)
    head = list(islice(records, 50))
    profile = given = mapping.profile or given
    for record, line in chain(head, records):
        name = _controlled(record, "profile")
        guessed = not name and profile is None
        profile = named_profile(name, given) if name else profile
        profile = profile or detect(
            _keys([r for r, _ in head]), (v for r, _ in head for _, v in r if isinstance(v, str))
        )
        placed = _placed(record, profile, line, mapping)
        placed.unit.remarks += [detected(profile)] if guessed else []
        yield placed


def _key(unit: WrittenRecord, element: Element, in_group: bool) -> str:
    if element.holds_values:
        return element.label if in_group else qualified(unit.profile, unit.level.id, element)
    twins = [e for e in unit.profile.at(unit.level.id) if e.label == element.label and e.kind == "group"]
    return f"{element.parent.label}.{element.label}" if len(twins) > 1 and element.parent else element.label


def labelled(unit: WrittenRecord, values: Sequence[Value], in_group: bool = False) -> dict[str, Any]:
    """Values under their labels: a list where the element repeats, and an object for a group."""
    gathered: dict[str, list[Any]] = {}
    for value in values:
        item: Any = labelled(unit, value.parts, True) if value.parts else value.text
        gathered.setdefault(value.key, []).append({"value": item, "scheme": value.scheme} if value.scheme else item)
    elements = unit.profile.elements
    return {
        _key(unit, elements[key], in_group): items if elements[key].repeatable or len(items) > 1 else items[0]
        for key, items in gathered.items()
    }


def _record(unit: WrittenRecord) -> dict[str, Any]:
    record: dict[str, Any] = {CONTROLS["level"][0]: unit.level.name.zh}
    if unit.level.is_segment and unit.parent is None:
        record[CONTROLS["depth"][0]] = 0
    if unit.source_id:
        record[CONTROLS["id"][0]] = unit.source_id
    record |= labelled(unit, unit.values)
    return record | {"segments": [_record(segment) for segment in unit.segments]} if unit.segments else record


def _objects(document: Document) -> Iterator[dict[str, Any]]:
    for root in document.roots:
        yield {CONTROLS["profile"][0]: document.profile.id} | _record(root)


def write(document: Document, out: BinaryIO) -> None:
    out.write(json.dumps(list(_objects(document)), ensure_ascii=False, indent=2).encode() + b"\n")


def write_lines(document: Document, out: BinaryIO) -> None:
    for record in _objects(document):
        out.write(json.dumps(record, ensure_ascii=False).encode() + b"\n")


def looks_like_json(file: OpenedFile) -> bool:
    if file.suffix == ".txt":  # labelled text may open with a bracketed heading
        return bool(re.match(r'(\[[\[\s]*)?\{\s*"', file.opening))
    return file.opening.startswith(("{", "["))


def _is_json(file: OpenedFile) -> bool:
    return looks_like_json(file) and file.suffix not in JSON_LINES.suffixes


def _is_json_lines(file: OpenedFile) -> bool:
    return looks_like_json(file) and file.suffix in JSON_LINES.suffixes


JSON = Format("json", (".json",), "application/json", _is_json, read, write, suffix_decides=False)
JSON_LINES = Format(
    "jsonl", (".jsonl", ".ndjson"), sniff=_is_json_lines, read=read_lines, write=write_lines, suffix_decides=False
)
