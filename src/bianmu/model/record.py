"""A record as it was written, with the place of every value."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from bianmu.model.profile import Level, Profile
from bianmu.model.text import Text


class Value(NamedTuple):
    """One occurrence of an element: text, or for a group its parts."""

    key: str
    text: str
    at: int = 0  # line, or row
    column: int = 0
    scheme: str = ""
    parts: Sequence["Value"] = ()


class Unknown(NamedTuple):
    """A value under a name that the profile lacks. It is stored, and not published."""

    name: str
    text: str
    at: int = 0
    column: int = 0


class Remark(NamedTuple):
    """Something to report about a record. It becomes a finding once the record's file is attached."""

    rule: str
    key: str = ""
    value: str = ""
    at: int = 0
    column: int = 0
    detail: Text | None = None


@dataclass(eq=False, slots=True, repr=False)
class Unit:
    """One described unit at any level, with the segments inside it."""

    profile: Profile
    level: str
    values: list[Value] = field(default_factory=list)
    file: str = ""
    sheet: str | None = None
    line: int = 0
    row: int = 0  # set for tables, whose values are placed by row and column
    source_id: str = ""  # the source system's own id for the record
    namespaced: bool = False  # a mapping has made that id global
    unknown: list[Unknown] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    segments: list["Unit"] = field(default_factory=list)
    parent: "Unit | None" = None

    def __repr__(self) -> str:
        return f"<{self.profile.id} {self.level} {self.title}>"

    @property
    def tier(self) -> Level:
        return self.profile.levels[self.level]

    @property
    def title(self) -> str:
        keys = self.profile.title_keys
        return next((value.text for value in self.values if value.key in keys), "")

    def texts(self, keys: frozenset[str]) -> list[str]:
        return [value.text for value in self.values if value.key in keys]

    def adopt(self, segment: "Unit") -> None:
        segment.parent = self
        self.segments.append(segment)

    def walk(self) -> Iterator["Unit"]:
        """This unit and all within it, parents first."""
        yield self
        for segment in self.segments:
            yield from segment.walk()
