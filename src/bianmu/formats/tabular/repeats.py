"""A row that says just what an earlier one does is the same record."""

from collections.abc import Iterable, Iterator
from hashlib import blake2b
from typing import NamedTuple

from bianmu.formats.assembly.draft import Placed
from bianmu.model.record import Location, Remark
from bianmu.model.rules import Rule


class ReadRow(NamedTuple):
    placed: Placed
    text: str  # all its cells, with their headers


def once_each(rows: Iterable[ReadRow], pending: list[Remark]) -> Iterator[Placed]:
    """A repeat that has segments after it is kept, since they make it another record. So is every segment."""
    seen: set[bytes] = set()
    repeat: Placed | None = None
    for placed, text in rows:
        is_segment = placed.record.level.is_segment
        if repeat and is_segment:
            yield repeat
        elif repeat:
            pending.append(_left_out(repeat))
        repeat = None
        key = b"" if is_segment else blake2b(text.encode(errors="replace"), digest_size=12).digest()
        if key in seen:
            repeat = placed
            continue
        if key:
            seen.add(key)
        yield placed
    if repeat:
        pending.append(_left_out(repeat))


def _left_out(repeat: Placed) -> Remark:
    origin = repeat.record.origin
    return Remark(Rule.REPEATED_ROW, origin.sheet or "", repeat.record.title[:200], Location(origin.row))
