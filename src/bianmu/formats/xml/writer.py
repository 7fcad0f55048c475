"""Writing the exchange form of a profile, as annex C of GY/T 202.1 lays it out."""

from collections.abc import Iterable, Iterator, Sequence
from typing import BinaryIO

from bianmu.formats.assembly.kinship import part_of_key, part_of_keys
from bianmu.formats.format import Document
from bianmu.model.datafiles import word_lists
from bianmu.model.errors import UsageError
from bianmu.model.kinds import Kind
from bianmu.model.profile import Element, Level, Profile
from bianmu.model.record import Value, WrittenRecord

_INDENT = "  "


def collection_tag() -> str:
    return str(word_lists("xml")["collection"])


def exchange_levels(profile: Profile) -> list[Level]:
    """The levels from the top down, having checked that the profile can be written as XML."""
    levels = list(profile.levels.values())
    levels_named = all(level.xml_name for level in levels)
    elements_named = all(element.xml_name for element in profile.elements.values())
    if not (levels_named and elements_named):
        raise UsageError(
            f"{profile.id} has no XML form, since not all its rows have an xmlName. Choose another format",
            f"{profile.id} 没有 XML 形式（并非每一行都有 xmlName），请选择其他格式",
        )
    return levels


def top_elements(profile: Profile, level: Level) -> list[Element]:
    return [element for element in profile.at(level.id) if element.parent is None]


def is_required(element: Element) -> bool:
    """Whether the schema demands the element's tag, even with nothing in it."""
    return element.obligation == "M" and not element.rules.soft_required


def write(document: Document, out: BinaryIO) -> None:
    """One programme as the standard's document, or several inside one wrapper."""
    profile, roots, encoding = document
    levels = exchange_levels(profile)
    is_wrapped = len(roots) != 1
    _put([f'<?xml version="1.0" encoding="{encoding.upper()}"?>'], out, encoding)
    if is_wrapped:
        _put([f"<{collection_tag()}>"], out, encoding)
    for root in roots:
        _put(_record_lines(profile, levels, root, _INDENT if is_wrapped else ""), out, encoding)
    if is_wrapped:
        _put([f"</{collection_tag()}>"], out, encoding)


def _put(lines: Iterable[str], out: BinaryIO, encoding: str) -> None:
    text = "\n".join(lines) + "\n"
    if encoding.lower() == "gb2312":
        # These two have other code points when GB2312 is read as GB18030, as most readers do.
        text = text.replace("\u30fb", "&#12539;").replace("\u2015", "&#8213;")
    out.write(text.encode(encoding, "xmlcharrefreplace"))


def _record_lines(profile: Profile, levels: list[Level], record: WrittenRecord, indent: str) -> Iterator[str]:
    """A node of the first of `levels`. A record of a lower level is written inside an empty one (C.2)."""
    level = levels[0]
    levels_below = levels[1:] or levels  # the lowest level may nest
    if record.level.rank > level.rank:
        values = []
        inner_records = [record]
    else:
        values = _with_parent(profile, level, record)
        inner_records = record.segments

    inner_indent = indent + _INDENT
    yield f"{indent}<{level.xml_name}>"
    yield from _element_lines(top_elements(profile, level), values, inner_indent, pad=True)
    yield from _element_lines(_of_other_levels(profile, level, values), values, inner_indent, pad=False)
    for inner in inner_records:
        yield from _record_lines(profile, levels_below, inner, inner_indent)
    yield f"{indent}</{level.xml_name}>"


def _with_parent(profile: Profile, level: Level, record: WrittenRecord) -> list[Value]:
    """A record's values, with its parent's title as "is part of" unless it has such a value already."""
    key = part_of_key(profile, level.id)
    if not key or not record.parent or not record.parent.title:
        return record.values
    for value in record.values:
        if value.key in part_of_keys(profile) and level.id in profile.elements[value.key].levels:
            return record.values
    return [*record.values, Value(key, record.parent.title)]


def _of_other_levels(profile: Profile, level: Level, values: Sequence[Value]) -> list[Element]:
    """The top elements under which to write the values that this level has no place for."""
    tops = set()
    for value in values:
        element = profile.elements[value.key]
        if level.id not in element.levels:
            *_, top = element, *element.ancestors()
            tops.add(top)
    return sorted(tops, key=lambda top: top.key)


def _element_lines(elements: Iterable[Element], values: Sequence[Value], indent: str, *, pad: bool) -> Iterator[str]:
    """Elements in the schema's order. With `pad`, a mandatory one that has no value is written empty (C.2)."""
    for element in elements:
        tag = element.xml_name
        must_appear = pad and is_required(element)
        if element.holds_values:
            texts = [value.text for value in values if value.key == element.key]
            for text in texts:
                yield f"{indent}<{tag}>{_escaped(text)}</{tag}>"
            if must_appear and not texts:
                yield f"{indent}<{tag}/>"
            continue
        occurrences = _occurrences(element, values)
        if must_appear and not occurrences:
            occurrences = [()]
        for inner_values in occurrences:
            yield f"{indent}<{tag}>"
            yield from _element_lines(element.children, inner_values, indent + _INDENT, pad=pad)
            yield f"{indent}</{tag}>"


def _occurrences(container: Element, values: Sequence[Value]) -> list[Sequence[Value]]:
    """For each node of a group or a section, the values to fill it from."""
    if container.kind is Kind.GROUP:
        return [value.parts for value in values if value.key == container.key]
    inner_keys = {inner.key for inner in container.descendants()}
    if any(value.key in inner_keys for value in values):
        return [values]
    return []


def _escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
