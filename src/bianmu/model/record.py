"""A record as it was written, with the location of every value."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from bianmu.model.phrases import Detail
from bianmu.model.profile import Level, Profile
from bianmu.model.rules import Rule


class Location(NamedTuple):
    """Where a value stands in its record's file. Both count from 1, and 0 is "not known"."""

    line: int = 0  # in a table, the row
    column: int = 0  # only in a table


NOWHERE = Location()


class Origin(NamedTuple):
    """Where a record starts."""

    file: str = ""
    sheet: str | None = None
    line: int = 0  # in a text file, CSV included
    row: int = 0  # set for tables, whose values are located by row and column

    @property
    def row_or_line(self) -> int:
        return self.row or self.line


class Value(NamedTuple):
    """One occurrence of an element: text, or for a group its parts."""

    key: str  # the element's
    text: str
    location: Location = NOWHERE
    scheme: str = ""
    parts: Sequence["Value"] = ()


class Unknown(NamedTuple):
    """A value under a name that the profile lacks. It is stored, and not published."""

    name: str
    text: str
    location: Location = NOWHERE


class Remark(NamedTuple):
    """Something to report about a record. It becomes a finding once the record's file is attached."""

    rule: Rule
    key: str = ""  # an element's, or else the name to show
    value: str = ""
    location: Location = NOWHERE
    detail: Detail | None = None


@dataclass(eq=False, slots=True, repr=False)
class WrittenRecord:
    """One record at any level, with the segments inside it. The public `Record` is a tidied, read-only view of one."""

    profile: Profile
    level: Level
    values: list[Value] = field(default_factory=list)
    origin: Origin = field(default_factory=Origin)
    source_id: str = ""  # the source system's own id for the record
    namespaced: bool = False  # a mapping has made that id global
    claim: str = ""  # a record's IRI that stands under 记录号. It is the id too, unless the record has another
    unknown: list[Unknown] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    segments: list["WrittenRecord"] = field(default_factory=list)
    parent: "WrittenRecord | None" = None

    def __repr__(self) -> str:
        return f"<{self.profile.id} {self.level.id} {self.title}>"

    @property
    def title(self) -> str:
        keys = self.profile.title_keys
        for value in self.values:
            if value.key in keys:
                return value.text
        return ""

    def texts(self, keys: frozenset[str]) -> list[str]:
        return [value.text for value in self.values if value.key in keys]

    def leaves(self) -> Iterator[Value]:
        """The values that hold text: a group's parts come in its place."""
        for value in self.values:
            yield from value.parts or [value]

    def adopt(self, segment: "WrittenRecord") -> None:
        segment.parent = self
        self.segments.append(segment)

    def walk(self) -> Iterator["WrittenRecord"]:
        """This record and all within it, parents first."""
        yield self
        for segment in self.segments:
            yield from segment.walk()
