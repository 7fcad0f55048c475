"""Row keys, by which a segment finds its parent in a table that has been sorted. They mean nothing outside the file."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

from bianmu.formats.assembly.controls import Control
from bianmu.formats.assembly.draft import Placed
from bianmu.formats.assembly.kinship import may_hold, nest, part_of_keys
from bianmu.model.phrases import Detail, Phrase
from bianmu.model.record import Remark, WrittenRecord
from bianmu.model.rules import Rule

_WRITTEN_KEY = re.compile("#[0-9]+-[0-9a-f]{6}")


class Scattered(Exception):
    """A segment's parent may lie far from it, so the file must be read again and held whole."""


def new_keys(count: int, of_table: bytes) -> Iterator[str]:
    """A key for each row of a table, as `#012-a1f9c3`.

    The `#` keeps it text in a spreadsheet, the position sorts the rows back into their order, and the digest of the
    table's content keeps it apart from the keys of another table.
    """
    digits = len(str(count))
    for position in range(1, count + 1):
        digest = hashlib.sha256(b"%b%d" % (of_table, position)).hexdigest()
        yield f"#{position:0{digits}}-{digest[:6]}"


def _looks_like_key(text: str) -> bool:
    """Whether it has the form of those that we write, and so is no title even if no row has it."""
    return bool(_WRITTEN_KEY.fullmatch(text))


class AllKeys:
    """The keys of a file that is held whole."""

    def __init__(self, rows: Sequence[Placed]) -> None:
        self._rows = rows
        self._indexes: dict[str, list[int]] = defaultdict(list)
        for index, placed in enumerate(rows):
            if placed.key:
                self._indexes[placed.key].append(index)
        self._records: dict[str, list[WrittenRecord]] = {}
        self._copies: dict[WrittenRecord, WrittenRecord] = {}
        for key, indexes in self._indexes.items():
            self._records[key] = [rows[index].record for index in indexes]
            if len(indexes) > 1:
                self._pair_copies(key)

    def records_with(self, key: str) -> Sequence[WrittenRecord]:
        return self._records.get(key, ())

    def copy_above(self, segment: WrittenRecord) -> WrittenRecord | None:
        """Of the rows that share its parent's key, the one that a segment was copied along with."""
        return self._copies.get(segment)

    def _pair_copies(self, key: str) -> None:
        """Only if the same rows follow each copy. A row that was copied alone may stand above another's segments."""
        followers = {index: self._followers(index) for index in self._indexes[key]}
        sequences = {tuple(placed.key for placed in rows) for rows in followers.values()}
        if len(sequences) > 1:
            return
        for index, rows in followers.items():
            for placed in rows:
                if placed.parent == key:
                    self._copies[placed.record] = self._rows[index].record

    def _followers(self, index: int) -> list[Placed]:
        """The rows directly after a row that lie in it, at any depth."""
        own_key = self._rows[index].key
        inside = {own_key}
        followers = []
        for later in range(index + 1, len(self._rows)):
            placed = self._rows[later]
            if not placed.parent or placed.parent not in inside or placed.key == own_key:
                break
            inside.add(placed.key)
            followers.append(placed)
        return followers


class RecentKeys:
    """The keys of a file that is read a family at a time. Raises `Scattered` as soon as those held are not enough."""

    def __init__(self) -> None:
        self._held: dict[str, WrittenRecord] = {}
        # Hashes, to save memory. A false match costs only a second reading.
        self._seen: set[int] = set()
        self._asked_for: set[int] = set()

    def add(self, placed: Placed) -> None:
        if not placed.key:
            return
        hashed = hash(placed.key)
        if hashed in self._seen or hashed in self._asked_for:
            raise Scattered
        self._seen.add(hashed)
        self._held[placed.key] = placed.record

    def let_go(self) -> None:
        """The records so far can take no more segments."""
        self._held.clear()

    def records_with(self, key: str) -> Sequence[WrittenRecord]:
        if key in self._held:
            return [self._held[key]]
        if hash(key) in self._seen:
            raise Scattered
        self._asked_for.add(hash(key))
        return ()

    def copy_above(self, segment: WrittenRecord) -> WrittenRecord | None:
        """None, since a file in which rows share a key is held whole."""
        return None


def settle_by_key(placed: Placed, keys: AllKeys | RecentKeys) -> Placed:
    """Follow a segment's row keys. Where they have a say, it comes back at depth 0, so that nothing else places it."""
    segment = placed.record
    if not segment.level.is_segment:
        return placed
    if placed.parent:
        if not keys.records_with(placed.parent) and not _looks_like_key(placed.parent):
            return placed
        _nest_by_key(placed, keys)
    elif not placed.key or placed.depth is not None:
        return placed
    elif not segment.texts(part_of_keys(segment.profile)):
        segment.remarks.append(Remark(Rule.NO_PARENT))
    return placed._replace(depth=0)


def _nest_by_key(placed: Placed, keys: AllKeys | RecentKeys) -> None:
    segment = placed.record
    copy = keys.copy_above(segment)
    if copy and may_hold(copy, segment):
        nest(copy, segment)
        _remark_on_key(placed, Rule.INTERPRETED, Phrase.COPIED_WITH_PARENT.fill(row=copy.origin.row_or_line))
        return
    with_key = keys.records_with(placed.parent)
    possible = (record for record in with_key if may_hold(record, segment))
    candidates = list(islice(possible, 2))
    if len(candidates) == 1:
        nest(candidates[0], segment)
    elif candidates:
        _remark_on_key(placed, Rule.NO_PARENT, Phrase.SHARED_KEY.fill())
    elif with_key:
        _remark_on_key(placed, Rule.NO_PARENT, Phrase.KEY_CANNOT_HOLD.fill())
    else:
        _remark_on_key(placed, Rule.NO_PARENT, Phrase.NO_SUCH_KEY.fill())


def _remark_on_key(placed: Placed, rule: Rule, why: Detail) -> None:
    placed.record.remarks.append(Remark(rule, Control.PARENT.label, placed.parent, placed.parent_location, why))
