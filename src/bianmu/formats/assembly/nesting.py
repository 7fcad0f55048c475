"""Which unit lies inside which, for formats that list units one after another."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

from bianmu.formats.assembly.draft import Placed
from bianmu.model import limits
from bianmu.model.folding import identifier_key, title_key
from bianmu.model.namespaces import BM
from bianmu.model.phrases import Phrase
from bianmu.model.profile import Profile
from bianmu.model.record import Location, Remark, Value, WrittenRecord
from bianmu.model.rules import Rule


class Scattered(Exception):
    """A segment names a parent far from it, so the file must be read again and held whole."""


@cache
def part_of_keys(profile: Profile) -> frozenset[str]:
    return profile.keys_for(BM + "partOf")


def _keys(name: str) -> tuple[str, str]:
    return "i" + identifier_key(name), "t" + title_key(name)


def _names(unit: WrittenRecord) -> set[str]:
    ids = filter(None, (unit.source_id, *unit.texts(unit.profile.identifier_keys)))
    return {"i" + identifier_key(i) for i in ids} | {"t" + title_key(t) for t in unit.texts(unit.profile.title_keys)}


def _ancestry(unit: WrittenRecord | None) -> list[WrittenRecord]:
    """From the top down to the unit itself."""
    chain = []
    while unit:
        chain.append(unit)
        unit = unit.parent
    return chain[::-1]


def _may_hold(parent: WrittenRecord, segment: WrittenRecord) -> bool:
    if parent.profile is not segment.profile:
        return False
    same_level = parent.level.id == segment.level.id and segment.level.nests and segment not in _ancestry(parent)
    return same_level or parent.level.rank < segment.level.rank


def nest(parent: WrittenRecord, segment: WrittenRecord) -> None:
    """Put a segment in its parent. A written "is part of" that names the parent now says nothing more."""
    parent.adopt(segment)
    if segment.level.nests and len(_ancestry(segment)) + _height(segment) > limits.DEPTH:
        raise limits.too_deep()
    keys = part_of_keys(segment.profile)
    if any(value.key in keys for value in segment.values):
        names = _names(parent)
        segment.values = [v for v in segment.values if v.key not in keys or names.isdisjoint(_keys(v.text))]


def _height(unit: WrittenRecord) -> int:
    return max((1 + _height(segment) for segment in unit.segments), default=0)


def _nearest_above(recent: list[WrittenRecord], unit: WrittenRecord) -> WrittenRecord | None:
    return next((u for u in reversed(recent) if u.profile is unit.profile and u.level.rank < unit.level.rank), None)


def _advance(recent: list[WrittenRecord], unit: WrittenRecord) -> list[WrittenRecord]:
    """The last unit seen at each level down to this one's."""
    return [u for u in recent if unit.level.is_segment and u.level.rank < unit.level.rank] + [unit]


def _leave_open(placed: Placed) -> None:
    """A parent that the file doesn't settle is reported, and becomes a written relation, for the linker to try."""
    unit = placed.unit
    if placed.parent:
        own = [key for key in part_of_keys(unit.profile) if unit.level.id in unit.profile.elements[key].levels]
        if own:
            unit.values.append(Value(own[0], placed.parent, Location(unit.origin.row_or_line)))
        why = Phrase.NO_SINGLE_PARENT.fill()
        unit.remarks.append(Remark(Rule.NO_PARENT, "上级", placed.parent, detail=why))


def families(stream: Iterable[Placed], *, whole: bool) -> Iterator[WrittenRecord]:
    """Top-level units, each with all its segments.

    Unless `whole`, each is let go as soon as the next begins, and `Scattered` is raised at the end if that was wrong.
    """
    roots: list[WrittenRecord] = []
    recent: list[WrittenRecord] = []
    index: dict[str, list[WrittenRecord]] = defaultdict(list)
    seen: set[int] = set()
    waiting: list[tuple[Placed, list[str]]] = []
    wanted: set[int] = set()
    for placed in stream:
        unit, parent = placed.unit, None
        if unit.level.is_segment:
            named = list(filter(None, (placed.parent, *unit.texts(part_of_keys(unit.profile)))))
            before = _ancestry(recent[-1]) if recent and not placed.apart else []
            if placed.depth is not None:
                parent = next((u for u in before[placed.depth - 1 : placed.depth] if _may_hold(u, unit)), None)
            elif named:
                keys = {key for name in named for key in _keys(name)}
                parent = next((u for u in reversed(before) if _may_hold(u, unit) and keys & _names(u)), None)
                if parent is None and whole:
                    waiting.append((placed, named))
                elif parent is None:
                    wanted.update(map(hash, keys))
                    _leave_open(placed)
            elif not placed.apart:
                parent = _nearest_above(recent, unit)
            if parent is None and not named and placed.depth is None:
                unit.remarks.append(Remark(Rule.NO_PARENT))
        recent = _advance(recent, unit)
        if parent:
            nest(parent, unit)
        else:
            if not whole and len(recent) == 1:
                yield from roots
                roots = []
            roots.append(unit)
        if not whole:
            for member in unit.walk():
                seen.update(map(hash, _names(member)))
    if not seen.isdisjoint(wanted):
        raise Scattered
    for member in (member for root in roots for member in root.walk()) if waiting else ():
        for key in _names(member):
            index[key].append(member)
    for placed, named in waiting:
        fits = ([u for u in index.get(key, ()) if _may_hold(u, placed.unit)] for name in named for key in _keys(name))
        candidates = next(filter(None, fits), [])
        if len(candidates) == 1:
            nest(candidates[0], placed.unit)
        else:
            _leave_open(placed)
    yield from (unit for unit in roots if unit.parent is None)


def in_file_order(roots: Iterable[WrittenRecord]) -> Iterator[tuple[WrittenRecord, int | None]]:
    """Every unit, with its depth wherever its place in the list would not show its parent."""
    recent: list[WrittenRecord] = []
    for root in roots:
        for unit in root.walk():
            evident = not unit.level.is_segment or (
                unit.parent is not None
                and _nearest_above(recent, unit) is unit.parent
                and not unit.texts(part_of_keys(unit.profile))
            )
            recent = _advance(recent, unit)
            yield unit, None if evident else len(_ancestry(unit)) - 1
