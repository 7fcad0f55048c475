"""Finding the objects that are records in JSON text, each with its line.

An object is a tuple of pairs, so that a key given twice is seen twice. An array is a list, and a number stays text.
"""

import json
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from bianmu.formats.assembly.controls import Control, control_named
from bianmu.formats.tabular.mapping import Mapping
from bianmu.model import limits
from bianmu.model.errors import at_line
from bianmu.model.profiles import builtin_profiles

Object = tuple[tuple[str, Any], ...]

SEGMENTS_KEY = "segments"
_RECORDS_KEY = "records"
_WRAPPER_DEPTH = 4
_DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=lambda _: None, object_pairs_hook=tuple)
_NOT_SPACE = re.compile(r"[^\s\ufeff]")


class Found(NamedTuple):
    """A record's object. Only top-level items know their line, so whatever is inside one shares it."""

    pairs: Object
    line: int
    beside: tuple[str, ...] = ()  # the keys of the wrappers around it that were not read


def as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def is_flat(value: Any) -> bool:
    """Whether it is a scalar or an array of them, as a table's cell is."""
    if isinstance(value, list):
        return not any(isinstance(item, tuple | list) for item in value)
    return not isinstance(value, tuple)


def objects_in_text(text: str, mapping: Mapping, first_line: int = 1) -> Iterator[Found]:
    """The records in a top-level array, or in several top-level values."""
    position = 0
    line = first_line
    counted_to = 0
    in_array = False
    while start := _NOT_SPACE.search(text, position):
        position = start.start()
        line += text.count("\n", counted_to, position)
        counted_to = position
        punctuation = ",]" if in_array else "["
        if text[position] in punctuation:
            in_array = text[position] != "]"
            position += 1
        else:
            value, position = _decode(text, position, first_line)
            yield from objects_in(value, mapping, line)
    if in_array:
        raise at_line(line, "the JSON ends too early", "JSON 不完整，文件提前结束")


def objects_in_lines(lines: Iterable[str], mapping: Mapping) -> Iterator[Found]:
    for number, line in enumerate(lines, 1):
        yield from objects_in_text(line, mapping, number)


def _decode(text: str, position: int, first_line: int) -> tuple[Any, int]:
    """The value that starts at a position, and where it ends."""
    try:
        return _DECODER.raw_decode(text, position)
    except json.JSONDecodeError as error:
        line = first_line + error.lineno - 1
        raise at_line(line, f"the JSON is broken: {error.msg}", f"JSON 格式有误：{error.msg}") from None
    except RecursionError:
        raise limits.too_deep() from None


def objects_in(value: Any, mapping: Mapping, line: int) -> Iterator[Found]:
    """The records in an object or an array. A wrapper around them may name their profile."""
    for item in as_list(value):
        if not isinstance(item, tuple):
            raise at_line(line, "a record must be a JSON object", "记录须为 JSON 对象")
        wrapped = _wrapped(item, mapping)
        if wrapped is not None:
            profile = tuple((key, name) for key, name in item if control_named(key) is Control.PROFILE)
            beside = tuple(key for key, inner in item if is_flat(inner) and inner and not control_named(key))
            for found in objects_in(wrapped, mapping, line):
                yield Found(found.pairs + profile, line, found.beside + beside)
                beside = ()
        elif item:
            yield Found(item, line)


def _wrapped(pairs: Object, mapping: Mapping, depth: int = 0) -> list[Any] | None:
    """The array inside an object that has no label of its own and only one thing nested in it, as an API's has."""
    nested = [(key, value) for key, value in pairs if not is_flat(value) or (key == _RECORDS_KEY and value == [])]
    if len(nested) != 1 or depth > _WRAPPER_DEPTH:
        return None
    [(key, inner)] = nested
    if key == SEGMENTS_KEY:
        return None
    if key != _RECORDS_KEY and any(_is_label(name) or _is_mapped(name, mapping) for name, _ in pairs):
        return None
    if isinstance(inner, list):
        return inner
    return _wrapped(inner, mapping, depth + 1)


def _is_mapped(key: str, mapping: Mapping) -> bool:
    target = mapping.target(key, 0)
    return bool(target and target.element)


@lru_cache(maxsize=1024)
def _is_label(key: str) -> bool:
    return any(profile.named(key) for profile in builtin_profiles())
