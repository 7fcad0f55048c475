"""A programme with its segments, and the files that are attached to them, all on one time line."""

import math
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple
from urllib.parse import urlsplit

from bianmu.media import clock
from bianmu.media.facts import Facts
from bianmu.model.datafiles import word_lists
from bianmu.model.namespaces import PREFIXES
from bianmu.model.record import WrittenRecord
from bianmu.values.reading import Reading, frame_rate, read_values
from bianmu.values.timespan import Span, extent, spans

HAIR = 0.005  # seconds: more than rounding leaves, and less than a frame
INSTANT = 2 * HAIR  # the length of a record that gives only its start
_SOUND = PREFIXES["dcmitype"] + "Sound"


class File(NamedTuple):
    token: str
    name: str  # without its folder; or the whole address
    facts: Facts | None  # None for an address, which is never fetched
    caption_labels: tuple[str, ...] = ()


class Attached(NamedTuple):
    file: File
    slug: str
    offset: str  # where in the file the record begins, if that was given
    is_shared: bool  # with other records, as a tape with several programmes is


@dataclass(eq=False)
class Member:
    slug: str
    record: WrittenRecord
    hidden: bool
    outer_rate: float | None = None  # that of a parent in another file
    parent: "Member | None" = None  # the record whose time line it shares
    segments: list["Member"] = field(default_factory=list)

    @property
    def rate(self) -> float | None:
        return frame_rate(self.record) or self.outer_rate

    @cached_property
    def readings(self) -> list[Reading]:
        return read_values(self.record, rate=self.outer_rate)

    @cached_property
    def spans(self) -> list[Span]:
        return [span for span in spans(self.readings) if not span.where.element.internal]

    @cached_property
    def stretches(self) -> list[tuple[float, float]]:
        """The start and the end of each span that has both."""
        return [(span.start, span.end) for span in self.spans if span.start is not None and span.end is not None]

    @property
    def interval(self) -> clock.Interval:
        """From its first start to its last end."""
        whole = extent(self.spans)
        if whole.end is None:
            return clock.Interval(whole.start, whole.duration)
        return clock.Interval(whole.start, whole.end - (whole.start or 0))

    def lineage(self) -> Iterator["Member"]:
        """Itself, and then those that it lies in."""
        yield self
        if self.parent:
            yield from self.parent.lineage()


class Laid(NamedTuple):
    """A file on the time line."""

    file: File
    owner: Member
    origin: float
    end: float
    holds_more: bool  # than its record, as the user has said by an offset or by sharing it

    @property
    def has_picture(self) -> bool:
        if self.file.facts:
            return self.file.facts.picture is not None
        suffix = urlsplit(self.file.name).path.rpartition(".")[2].upper()
        containers = word_lists("media")["containers"].values()
        named = [kind["type"] for kind in containers if kind["name"] == suffix]
        return not named[0].startswith("audio/") if named else _SOUND not in self.owner.record.level.classes

    @property
    def has_sound(self) -> bool:
        return self.file.facts is None or self.file.facts.sound is not None

    @property
    def width(self) -> int:
        """0 for sound, and for an address."""
        facts = self.file.facts
        return facts.picture.width if facts and facts.picture else 0

    def overlap(self, start: float, end: float) -> float:
        return min(end, self.end) - max(start, self.origin)


def _origin(attached: Attached, owner: Member) -> float:
    facts = attached.file.facts
    own = owner.interval
    if attached.offset:
        rate = owner.rate or (facts.rate if facts else None)
        return (own.start or 0) - (clock.offset_seconds(attached.offset, rate) or 0)
    if facts is None:
        return own.start or 0
    placed = [(member, span) for member in (owner, *owner.segments) for span in member.spans if span.start is not None]
    if not placed:
        return 0
    first, its_span = placed[0]
    file_start = clock.file_start(facts, its_span.where.typed.text, first.rate)
    return clock.origin(own, [span.start or 0 for _, span in placed], file_start, facts.seconds)


def _laid_out(attached: Sequence[Attached], owner: Member) -> Iterator[Laid]:
    """An address is taken to last until the next one begins."""
    origins = [_origin(one, owner) for one in attached]
    of_addresses = [origin for one, origin in zip(attached, origins, strict=True) if one.file.facts is None]
    for one, origin in zip(attached, origins, strict=True):
        if one.file.facts:
            end = origin + one.file.facts.seconds
        else:
            end = min((later for later in of_addresses if later > origin), default=math.inf)
        yield Laid(one.file, owner, origin, end, bool(one.offset) or one.is_shared)


Files = Mapping[Member, Sequence[Laid]]  # by the record that they are attached to


def files_of(member: Member, files: Files) -> list[Laid]:
    """Its own, and then those of the records that it lies in."""
    return [one for owner in member.lineage() for one in files.get(owner, ())]


class Programme:
    def __init__(self, members: Sequence[Member], attached: Sequence[Attached]) -> None:
        self.members = members
        self._withheld = [member for member in members if member.hidden]
        by_slug = defaultdict(list)
        for one in sorted(attached, key=lambda one: (one.file.name, one.file.token)):
            by_slug[one.slug].append(one)
        owners = [member for member in members if member.slug in by_slug]
        self.files: Files = {owner: list(_laid_out(by_slug[owner.slug], owner)) for owner in owners}
        self.laid = [one for own in self.files.values() for one in own]

    def only(self, tokens: Container[str]) -> Files:
        return {owner: [one for one in own if one.file.token in tokens] for owner, own in self.files.items()}

    def withheld_in(self, laid: Laid) -> Member | None:
        """A withheld record that the file shows, or may show."""
        return next((member for member in self._withheld if self._may_show(laid, member)), None)

    def _may_show(self, laid: Laid, member: Member) -> bool:
        """A segment that its times place in none of its programme's files may be in any."""
        if member in laid.owner.lineage():
            return True
        shares_time_line = not set(member.lineage()).isdisjoint(laid.owner.lineage())
        if shares_time_line and _overlaps(laid, member):
            return True
        is_within = laid.owner in member.lineage()
        return is_within and not any(_overlaps(other, member) for other in self.files[laid.owner])


def _overlaps(laid: Laid, member: Member) -> bool:
    return any(laid.overlap(start, max(end, start + INSTANT)) > HAIR for start, end in member.stretches)
