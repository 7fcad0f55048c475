"""The media files and key frames that an export lists beside a programme, in the envelope around it.

They belong to a programme if the nearest element around them that holds any programme holds just that one.
"""

from dataclasses import dataclass, field

from bianmu.formats.assembly.splitting import trim
from bianmu.formats.assembly.tree import Node
from bianmu.formats.xml.vendors import vendor_tags
from bianmu.model import limits
from bianmu.model.media_notes import Note, note_named
from bianmu.model.record import Location, Unknown, WrittenRecord


@dataclass(slots=True)
class _Inside:
    """What an open element has shown so far."""

    notes: list[Unknown] = field(default_factory=list)
    programmes: int = 0
    last_programme: WrittenRecord | None = None
    item_label: str = ""


class Beside:
    def __init__(self, unread: dict[str, int]) -> None:
        self._unread = unread
        self._open: dict[Node, _Inside] = {}

    def _inside(self, element: Node) -> _Inside:
        if element not in self._open:
            self._open[element] = _Inside()
        return self._open[element]

    def take_programme(self, programme: WrittenRecord, ancestors: list[Node]) -> None:
        for ancestor in ancestors:
            inside = self._inside(ancestor)
            inside.programmes += 1
            inside.last_programme = programme

    def _label(self, node: Node, ancestors: list[Node]) -> str:
        """A name-and-value pair is known by its name, and any other element by its path."""
        tags = vendor_tags()
        tag = node.name.lower()
        if ancestors[-1].name.lower() != tags.item:
            return "/".join(element.name for element in (*ancestors[-2:], node))
        item = self._inside(ancestors[-1])
        if tag == tags.item_label or (tag == tags.item_code and not item.item_label):
            item.item_label = trim(node.text)
        return item.item_label if tag == tags.item_value else ""

    def take_text(self, node: Node, ancestors: list[Node]) -> bool:
        """Gives whether the element names a file or a key frame."""
        note = note_named(self._label(node, ancestors)) if ancestors else None
        if note not in (Note.FILE, Note.KEY_FRAME) or len(node.text) > limits.VALUE_LENGTH:
            return False
        self._inside(ancestors[-1]).notes.append(Unknown(note.label, trim(node.text), Location(node.line)))
        return True

    def close(self, node: Node, ancestors: list[Node]) -> None:
        inside = self._open.pop(node, None)
        if inside is None or not inside.notes:
            return
        if not inside.programmes and ancestors:
            self._inside(ancestors[-1]).notes += inside.notes
        elif inside.programmes == 1 and inside.last_programme:
            _give(inside.last_programme, inside.notes)
        else:
            for note in inside.notes:
                self._unread.setdefault(note.name, note.location.line)


def _give(programme: WrittenRecord, notes: list[Unknown]) -> None:
    """An export names a file once for each of its tracks."""
    given = {(note_named(unknown.name), unknown.text) for unknown in programme.unknown}
    for note in notes:
        key = (note_named(note.name), note.text)
        if key not in given:
            given.add(key)
            programme.unknown.append(note)
