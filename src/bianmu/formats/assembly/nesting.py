"""Which record lies inside which, for formats that list records one after another."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

from bianmu.formats.assembly.controls import Control
from bianmu.formats.assembly.draft import Placed
from bianmu.model import limits
from bianmu.model.folding import identifier_key, title_key
from bianmu.model.namespaces import BM
from bianmu.model.phrases import Phrase
from bianmu.model.profile import Profile
from bianmu.model.record import Location, Remark, Value, WrittenRecord
from bianmu.model.rules import Rule

# A record is named by an identifier or by a title. A name's key starts with which, so that one set holds both.
_IDENTIFIER = "i"
_TITLE = "t"


class Scattered(Exception):
    """A segment names a parent far from it, so the file must be read again and held whole."""


@cache
def part_of_keys(profile: Profile) -> frozenset[str]:
    return profile.keys_for(BM + "partOf")


def part_of_key(profile: Profile, level_id: str) -> str | None:
    """The key of a level's own "is part of" element."""
    for key in part_of_keys(profile):
        if level_id in profile.elements[key].levels:
            return key
    return None


def nest(parent: WrittenRecord, segment: WrittenRecord) -> None:
    """Put a segment in its parent. A written "is part of" that names the parent now says nothing more."""
    parent.adopt(segment)
    if segment.level.nests and len(_ancestry(segment)) + _height(segment) > limits.DEPTH:
        raise limits.too_deep()
    part_of = part_of_keys(segment.profile)
    if not segment.texts(part_of):
        return
    parent_names = _own_names(parent)
    kept = []
    for value in segment.values:
        if value.key not in part_of or parent_names.isdisjoint(_as_names(value.text)):
            kept.append(value)
    segment.values = kept


def _ancestry(record: WrittenRecord | None) -> list[WrittenRecord]:
    """From the top down to the record itself."""
    chain = []
    while record:
        chain.append(record)
        record = record.parent
    return chain[::-1]


def _height(record: WrittenRecord) -> int:
    return max((1 + _height(segment) for segment in record.segments), default=0)


def _may_hold(parent: WrittenRecord, segment: WrittenRecord) -> bool:
    if parent.profile is not segment.profile:
        return False
    if parent.level.id == segment.level.id:
        return segment.level.nests and segment not in _ancestry(parent)
    return parent.level.rank < segment.level.rank


def _own_names(record: WrittenRecord) -> set[str]:
    """The keys of the names that a record answers to."""
    names = set()
    for identifier in (record.source_id, *record.texts(record.profile.identifier_keys)):
        if identifier:
            names.add(_IDENTIFIER + identifier_key(identifier))
    for title in record.texts(record.profile.title_keys):
        names.add(_TITLE + title_key(title))
    return names


def _as_names(text: str) -> list[str]:
    """The keys of a name that may be either kind, the surer first."""
    return [_IDENTIFIER + identifier_key(text), _TITLE + title_key(text)]


def _wanted_names(placed: Placed) -> list[str]:
    """The keys of the names by which a segment asks for its parent. A stated depth overrules them."""
    record = placed.record
    if not record.level.is_segment or placed.depth is not None:
        return []
    names = []
    for text in (placed.parent, *record.texts(part_of_keys(record.profile))):
        if text:
            names += _as_names(text)
    return names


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
            candidates = _ancestry(self._records[-1])[placed.depth - 1 : placed.depth]  # none for depth 0
        elif wanted := _wanted_names(placed):
            nearest_first = reversed(_ancestry(self._records[-1]))
            candidates = [record for record in nearest_first if _own_names(record).intersection(wanted)]
        else:
            return self.nearest_above(segment)
        for candidate in candidates:
            if _may_hold(candidate, segment):
                return candidate
        return None


def _nest_nearby(placed: Placed, recent: _Recent) -> bool:
    """Put the next record into one of those just before it. False if none of them is its parent."""
    record = placed.record
    parent = recent.parent_of(placed) if record.level.is_segment else None
    recent.advance(record)
    if parent:
        nest(parent, record)
        return True
    if record.level.is_segment and placed.depth is None and not _wanted_names(placed):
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

    Unless `whole`, each is let go as soon as the next begins, and `Scattered` is raised at the end if that was wrong.
    """
    return _held_whole(stream) if whole else _one_at_a_time(stream)


def _one_at_a_time(stream: Iterable[Placed]) -> Iterator[WrittenRecord]:
    recent = _Recent()
    roots: list[WrittenRecord] = []
    # Names are kept as hashes, to save memory. A false match costs only a second reading.
    seen: set[int] = set()
    missed: set[int] = set()
    for placed in stream:
        if not _nest_nearby(placed, recent):
            if wanted := _wanted_names(placed):
                missed.update(map(hash, wanted))
                _leave_open(placed)
            if recent.is_at_top:
                yield from roots
                roots = []
            roots.append(placed.record)
        for record in placed.record.walk():
            seen.update(map(hash, _own_names(record)))
    if not seen.isdisjoint(missed):
        raise Scattered
    yield from roots


def _held_whole(stream: Iterable[Placed]) -> Iterator[WrittenRecord]:
    recent = _Recent()
    unnested = [placed for placed in stream if not _nest_nearby(placed, recent)]
    waiting = [placed for placed in unnested if _wanted_names(placed)]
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
            for name in _own_names(record):
                by_name[name].append(record)
    return by_name


def _named_parents(placed: Placed, by_name: dict[str, list[WrittenRecord]]) -> list[WrittenRecord]:
    """The records that could hold a segment, under the first of its names that finds any."""
    for name in _wanted_names(placed):
        candidates = [record for record in by_name.get(name, ()) if _may_hold(record, placed.record)]
        if candidates:
            return candidates
    return []


def in_file_order(roots: Iterable[WrittenRecord]) -> Iterator[Placed]:
    """Every record for a writer, with its depth wherever its place in the list would not show its parent."""
    recent = _Recent()
    for root in roots:
        for record in root.walk():
            depth = None if _place_shows_parent(record, recent) else len(_ancestry(record)) - 1
            recent.advance(record)
            yield Placed(record, depth)


def _place_shows_parent(record: WrittenRecord, recent: _Recent) -> bool:
    if not record.level.is_segment:
        return True
    if record.parent is None or recent.nearest_above(record) is not record.parent:
        return False
    return not record.texts(part_of_keys(record.profile))  # which would be read as naming the parent
