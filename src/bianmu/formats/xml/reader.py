"""Reading XML: the exchange form of a profile that has XML names, and the vendors' form of `vendors.py`.

Records are found wherever they are, so an envelope, or siblings in place of nesting, needs no code of its own.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import TextIO

from bianmu.formats.assembly.controls import Control
from bianmu.formats.assembly.draft import Draft, Placed, with_remarks
from bianmu.formats.assembly.kinship import nest
from bianmu.formats.assembly.splitting import trim
from bianmu.formats.assembly.tree import Node, bind
from bianmu.formats.opened import OpenedFile
from bianmu.formats.xml.beside import Beside
from bianmu.formats.xml.parser import subtrees
from bianmu.formats.xml.vendors import vendor_draft, vendor_tags
from bianmu.model.phrases import Phrase
from bianmu.model.profile import Profile
from bianmu.model.profiles import builtin, builtin_ids
from bianmu.model.record import Location, Origin, Remark, WrittenRecord
from bianmu.model.rules import Rule


def read(file: OpenedFile) -> Iterator[Placed]:
    walker = _Walker(file.options.profile or _exchange_profile())
    with file.open_text() as stream:
        yield from with_remarks(walker.walk(stream), walker.pending)


def _exchange_profile() -> Profile:
    """The first built-in profile that has an XML form."""
    return next(profile for profile in map(builtin, builtin_ids()) if profile.default_level.xml_name)


@lru_cache(maxsize=4096)
def _is_record(profile: Profile, tag: str) -> bool:
    return profile.level_named(tag) is not None or tag.lower() in vendor_tags().records


@lru_cache(maxsize=4096)
def _may_wrap_records(profile: Profile, tag: str) -> bool:
    return not profile.named(tag) and tag.lower() != vendor_tags().attributes


def _records(profile: Profile, node: Node, unread: dict[str, int]) -> list[WrittenRecord]:
    """The record of a node, with its segments, and then any records inside the node that can't be its segments."""
    inner_nodes = _take_inner_records(profile, node)
    if level := profile.level_named(node.name):
        draft = Draft(profile, level.id, Origin(line=node.line))
        bind(draft, node.children)
    else:
        draft = vendor_draft(profile, node, unread)
    record = draft.finish().record

    inner = []
    for inner_node in inner_nodes:
        inner += _records(profile, inner_node, unread)
    if not record.values and not record.unknown:
        return inner  # GY/T 202.1 C.2: a skipped level is an empty node, whose children move up

    records = [record]
    for other in inner:
        if other.level.rank > record.level.rank or (other.level.nests and other.level.id == record.level.id):
            nest(record, other)
        else:
            records.append(other)
    return records


def _take_inner_records(profile: Profile, node: Node) -> list[Node]:
    """Take the records' nodes out of a node, and out of any wrappers in it that the profile doesn't know."""
    taken = []
    left = []
    for child in node.children:
        if _is_record(profile, child.name):
            taken.append(child)
            continue
        left.append(child)
        if child.children and _may_wrap_records(profile, child.name):
            taken += _take_inner_records(profile, child)
    node.children = left
    return taken


class _Walker:
    """Goes through a document's records and the envelope around them, as each element closes.

    A vendor's programme has its id beside one of its ancestors, perhaps after it. So it waits for that one to close.
    Its media may be listed further out still, so the latest programme is held until the next one comes.
    """

    def __init__(self, profile: Profile) -> None:
        self.pending: list[Remark] = []
        self._profile = profile
        self._unread: dict[str, int] = {}  # tags and @attributes, each with its first line
        self._content_ids: dict[Node, str] = {}  # by the open element that each stands in
        self._beside = Beside(self._unread)
        self._waiting: list[WrittenRecord] = []
        self._held: list[Placed] = []
        self._awaited: Node | None = None
        self._home: Node | None = None  # the element that the last top-level record stood in

    def walk(self, stream: TextIO) -> Iterator[Placed]:
        for node, ancestors, is_record in subtrees(stream, self._is_record, self._unread):
            if is_record:
                yield from self._take_records(node, ancestors)
            else:
                self._take_envelope(node, ancestors)
            content_id = self._content_ids.pop(node, "")
            if self._awaited is None or node is self._awaited:
                self._held += self._release(node, content_id)
            while self._held and self._held[0].record.level.is_segment:
                yield self._held.pop(0)
        yield from self._held
        if self._unread:
            self.pending.append(_skipped(self._unread))

    def _is_record(self, tag: str) -> bool:
        return _is_record(self._profile, tag)

    def _take_records(self, node: Node, ancestors: list[Node]) -> Iterator[Placed]:
        """Gives those that need be held no longer."""
        for record in _records(self._profile, node, self._unread):
            self._waiting.append(record)
            if not record.level.is_segment:
                yield from self._held
                self._held = []
                self._home = ancestors[-1] if ancestors else None
                self._beside.take_programme(record, ancestors)
            elif self._home and self._home not in ancestors:
                how = Phrase.OUTSIDE_ENVELOPE.fill()
                record.remarks.append(Remark(Rule.INTERPRETED, Control.PARENT.label, record.title, detail=how))
        is_vendors = self._profile.level_named(node.name) is None
        if is_vendors and ancestors and self._awaited is None:
            self._awaited = self._id_holder(ancestors)

    def _id_holder(self, ancestors: list[Node]) -> Node:
        """The nearest ancestor that has shown an id, or else the grandparent, where vendors put it."""
        for ancestor in reversed(ancestors):
            if ancestor in self._content_ids:
                return ancestor
        return ancestors[-2] if len(ancestors) > 1 else ancestors[-1]

    def _take_envelope(self, node: Node, ancestors: list[Node]) -> None:
        text = trim(node.text)
        if ancestors and node.name.lower() == vendor_tags().content_id:
            self._content_ids[ancestors[-1]] = text
        elif text and not self._beside.take_text(node, ancestors):
            # A block of fields is reported once, by its own name, unless it is the whole document.
            block = ancestors[-1] if len(ancestors) > 1 else node
            self._unread.setdefault(block.name, node.line)
        self._beside.close(node, ancestors)

    def _release(self, closed: Node, content_id: str) -> list[Placed]:
        """The records that waited for an element to close."""
        records = self._waiting
        self._waiting = []
        self._awaited = None
        tops = [record for record in records if not record.level.is_segment]
        if content_id and len(tops) == 1:
            tops[0].source_id = content_id
        # Segments that came out of an empty programme node have no parent, whatever precedes them.
        level = self._profile.level_named(closed.name)
        apart = level is not None and not level.is_segment
        return [Placed(record, apart=apart) for record in records]


def _skipped(unread: dict[str, int]) -> Remark:
    tags_first = sorted(unread, key=lambda name: name[0] == "@")
    return Remark(Rule.SKIPPED, "XML", ", ".join(tags_first[:12]), Location(min(unread.values())))
