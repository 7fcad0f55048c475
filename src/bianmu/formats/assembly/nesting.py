"""Which record lies inside which, for formats that list records one after another."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from bianmu.formats.assembly.controls import Control
from bianmu.formats.assembly.draft import Placed
from bianmu.formats.assembly.kinship import ancestry, may_hold, nest, own_names, part_of_key, part_of_keys, wanted_names
from bianmu.formats.assembly.row_keys import AllKeys, RecentKeys, Scattered, settle_by_key
from bianmu.model.phrases import Phrase
from bianmu.model.record import Location, Remark, Value, WrittenRecord
from bianmu.model.rules import Rule

__all__ = ["Scattered", "families", "in_file_order"]


class _Recent:
    """The last record seen at each level, down to the level of the very last."""

    def __init__(self) -> None:
        self._records: list[WrittenRecord] = []

    @property
    def is_at_top(self) -> bool:
        """Whether nothing before the last record can still take a segment."""
        return len(self._records) == 1

    def advance(self, record: WrittenRecord) -> None:
        above = []
        if record.level.is_segment:
            above = [earlier for earlier in self._records if earlier.level.rank < record.level.rank]
        self._records = [*above, record]

    def nearest_above(self, segment: WrittenRecord) -> WrittenRecord | None:
        for earlier in reversed(self._records):
            if earlier.profile is segment.profile and earlier.level.rank < segment.level.rank:
                return earlier
        return None

    def parent_of(self, placed: Placed) -> WrittenRecord | None:
        """A segment's parent: by its stated depth, or else by the name that it gives, or else by its place."""
        if placed.apart or not self._records:
            return None
        segment = placed.record
        if placed.depth is not None:
            candidates = ancestry(self._records[-1])[placed.depth - 1 : placed.depth]  # none for depth 0
        elif wanted := wanted_names(placed):
            nearest_first = reversed(ancestry(self._records[-1]))
            candidates = [record for record in nearest_first if own_names(record).intersection(wanted)]
        else:
            return self.nearest_above(segment)
        for candidate in candidates:
            if may_hold(candidate, segment):
                return candidate
        return None


def _nest_nearby(placed: Placed, recent: _Recent) -> bool:
    """Put the next record into one of those just before it. False if that leaves it without a parent."""
    record = placed.record
    parent = recent.parent_of(placed) if record.level.is_segment else None
    recent.advance(record)
    if parent:
        nest(parent, record)
    if record.parent:
        return True
    if record.level.is_segment and placed.depth is None and not wanted_names(placed):
        record.remarks.append(Remark(Rule.NO_PARENT))
    return False


def _leave_open(placed: Placed) -> None:
    """A parent that the file doesn't settle is reported, and becomes a written relation, for the linker to try."""
    if not placed.parent:
        return
    segment = placed.record
    if key := part_of_key(segment.profile, segment.level.id):
        segment.values.append(Value(key, placed.parent, Location(segment.origin.row_or_line)))
    why = Phrase.NO_SINGLE_PARENT.fill()
    segment.remarks.append(Remark(Rule.NO_PARENT, Control.PARENT.label, placed.parent, detail=why))


def families(stream: Iterable[Placed], *, whole: bool) -> Iterator[WrittenRecord]:
    """Top-level records, each with all its segments.

    Unless `whole`, each is let go as soon as the next begins, and `Scattered` is raised if that proves wrong.
    """
    return _held_whole(stream) if whole else _one_at_a_time(stream)


def _one_at_a_time(stream: Iterable[Placed]) -> Iterator[WrittenRecord]:
    recent = _Recent()
    roots: list[WrittenRecord] = []
    # Names are kept as hashes, to save memory. A false match costs only a second reading.
    seen: set[int] = set()
    missed: set[int] = set()
    keys = RecentKeys()
    for written in stream:
        placed = settle_by_key(written, keys)
        if not _nest_nearby(placed, recent):
            if wanted := wanted_names(placed):
                missed.update(map(hash, wanted))
                _leave_open(placed)
            if recent.is_at_top:
                yield from roots
                roots = []
                keys.let_go()
            roots.append(placed.record)
        keys.add(placed)
        for record in placed.record.walk():
            seen.update(map(hash, own_names(record)))
    if not seen.isdisjoint(missed):
        raise Scattered
    yield from roots


def _held_whole(stream: Iterable[Placed]) -> Iterator[WrittenRecord]:
    recent = _Recent()
    rows = list(stream)
    keys = AllKeys(rows)
    unnested = []
    for written in rows:
        placed = settle_by_key(written, keys)
        if not _nest_nearby(placed, recent):
            unnested.append(placed)
    waiting = [placed for placed in unnested if wanted_names(placed)]
    by_name = _by_name(unnested) if waiting else {}
    for placed in waiting:
        candidates = _named_parents(placed, by_name)
        if len(candidates) == 1:
            nest(candidates[0], placed.record)
        else:
            _leave_open(placed)
    for placed in unnested:
        if placed.record.parent is None:
            yield placed.record


def _by_name(roots: Iterable[Placed]) -> dict[str, list[WrittenRecord]]:
    by_name = defaultdict(list)
    for root in roots:
        for record in root.record.walk():
            for name in own_names(record):
                by_name[name].append(record)
    return by_name


def _named_parents(placed: Placed, by_name: dict[str, list[WrittenRecord]]) -> list[WrittenRecord]:
    """The records that could hold a segment, under the first of its names that finds any."""
    for name in wanted_names(placed):
        candidates = [record for record in by_name.get(name, ()) if may_hold(record, placed.record)]
        if candidates:
            return candidates
    return []


def in_file_order(roots: Iterable[WrittenRecord]) -> Iterator[Placed]:
    """Every record for a writer, with its depth wherever its place in the list would not show its parent."""
    recent = _Recent()
    for root in roots:
        for record in root.walk():
            depth = None if _place_shows_parent(record, recent) else len(ancestry(record)) - 1
            recent.advance(record)
            yield Placed(record, depth)


def _place_shows_parent(record: WrittenRecord, recent: _Recent) -> bool:
    if not record.level.is_segment:
        return True
    if record.parent is None or recent.nearest_above(record) is not record.parent:
        return False
    return not record.texts(part_of_keys(record.profile))  # which would be read as naming the parent
