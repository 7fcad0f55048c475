"""A segment and its parent: which record may hold which, and the names by which one asks for the other."""

from functools import cache

from bianmu.formats.assembly.draft import Placed
from bianmu.model import limits
from bianmu.model.folding import identifier_key, title_key
from bianmu.model.namespaces import BM
from bianmu.model.profile import Profile
from bianmu.model.record import WrittenRecord

# A record is named by an identifier or by a title. A name's key starts with which, so that one set holds both.
_IDENTIFIER = "i"
_TITLE = "t"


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
    if segment.level.nests and len(ancestry(segment)) + _height(segment) > limits.DEPTH:
        raise limits.too_deep()
    part_of = part_of_keys(segment.profile)
    if not segment.texts(part_of):
        return
    parent_names = own_names(parent)
    kept = []
    for value in segment.values:
        if value.key not in part_of or parent_names.isdisjoint(_as_names(value.text)):
            kept.append(value)
    segment.values = kept


def ancestry(record: WrittenRecord | None) -> list[WrittenRecord]:
    """From the top down to the record itself."""
    chain = []
    while record:
        chain.append(record)
        record = record.parent
    return chain[::-1]


def _height(record: WrittenRecord) -> int:
    return max((1 + _height(segment) for segment in record.segments), default=0)


def may_hold(parent: WrittenRecord, segment: WrittenRecord) -> bool:
    if parent.profile is not segment.profile:
        return False
    if parent.level.id == segment.level.id:
        return segment.level.nests and segment not in ancestry(parent)
    return parent.level.rank < segment.level.rank


def own_names(record: WrittenRecord) -> set[str]:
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


def wanted_names(placed: Placed) -> list[str]:
    """The keys of the names by which a segment asks for its parent. A stated depth overrules them."""
    record = placed.record
    if not record.level.is_segment or placed.depth is not None:
        return []
    names = []
    for text in (placed.parent, *record.texts(part_of_keys(record.profile))):
        if text:
            names += _as_names(text)
    return names
