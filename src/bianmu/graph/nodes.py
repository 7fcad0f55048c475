"""The nodes of one record: the record itself, and one for each of its groups."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from bianmu.graph.iris import digest
from bianmu.model.namespaces import local_name
from bianmu.model.profile import Element
from bianmu.values.reading import Reading


class Node:
    """What has been said of one subject so far. Every piece is a run of `predicate object;`."""

    __slots__ = ("asserted", "entailed", "notes", "subject")

    def __init__(self, subject: str) -> None:
        self.subject = subject
        self.asserted: list[str] = []
        self.entailed: list[str] = []
        self.notes: list[str] = []

    def asserted_turtle(self) -> str:
        """Sorted, so that the order in which values were written doesn't change the record's content key."""
        said = "".join(sorted(self.asserted))
        notes = ""
        if self.notes:
            for name, note in self._named_notes().items():
                said += f"bm:valueNote {name};"
                notes += f"{name} {note}.\n"
        return f"<{self.subject}> {said}.\n{notes}" if said else ""

    def entailed_turtle(self) -> str:
        said = "".join(self.entailed)
        return f"<{self.subject}> {said}.\n" if said else ""

    def _named_notes(self) -> dict[str, str]:
        separator = "-" if "#" in self.subject else "#"
        return {f"<{self.subject}{separator}note-{digest(note)[:12]}>": note for note in sorted(self.notes)}


class Nodes(dict[str, Node]):
    """A record's nodes in one graph, by subject. Asking for one makes it."""

    __slots__ = ("top",)

    def __init__(self, record: str) -> None:
        self.top = self[record] = Node(record)

    def __missing__(self, subject: str) -> Node:
        node = self[subject] = Node(subject)
        return node

    def asserted_turtle(self) -> str:
        return "".join(map(Node.asserted_turtle, self.values()))

    def entailed_turtle(self) -> str:
        return "".join(map(Node.entailed_turtle, self.values()))


class Group(NamedTuple):
    """One occurrence of a group in a record."""

    element: Element
    position: int  # among the record's groups of the same property, from 1
    fragment: str  # what its IRI adds to the record's, after the `#`
    parts: Sequence[Reading]


@cache
def _fragment_stem(group: Element) -> str:
    return local_name(group.property)


def _says_anything(parts: Sequence[Reading]) -> bool:
    for part in parts:  # noqa: SIM110 (this runs for every group, and a generator is slower)
        if part.typed.datum:
            return True
    return False


def groups(readings: Sequence[Reading]) -> list[Group]:
    """The groups that have anything in them."""
    found = []
    counts: dict[str, int] = {}
    for reading in readings:
        if reading.parts and _says_anything(reading.parts):
            stem = _fragment_stem(reading.element)
            position = counts.get(stem, 0) + 1
            counts[stem] = position
            found.append(Group(reading.element, position, f"{stem}-{position}", reading.parts))
    return found
