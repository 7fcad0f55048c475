"""What one source holds, before or after a load: a tree of keys, whose records are opened only when needed."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

from bianmu.ingest.derive.pipeline import Loaded
from bianmu.ingest.derive.records import keys_of
from bianmu.ingest.identity.features import Features, features_of
from bianmu.model.record import WrittenRecord
from bianmu.store import entries, records
from bianmu.store.encoding import decode_record
from bianmu.store.entries import Keys, Outline
from bianmu.store.profiles import profile_finder
from bianmu.store.rows import Db


class Version:
    """A stored record goes by its resource's id, and an incoming one by its position in the file."""

    def __init__(self, outlines: Mapping[int, Outline], read: Callable[[int], WrittenRecord]) -> None:
        self._outlines = outlines
        self._read = read
        self._last_parent: tuple[int, WrittenRecord] | None = None
        self._children: dict[int | None, list[int]] = defaultdict(list)
        for member, outline in outlines.items():
            self._children[outline.parent].append(member)

    def __iter__(self) -> Iterator[int]:
        return iter(self._outlines)

    def __len__(self) -> int:
        return len(self._outlines)

    def __contains__(self, member: int) -> bool:
        return member in self._outlines

    def keys(self, member: int) -> Keys:
        return self._outlines[member].keys

    def parent(self, member: int) -> int | None:
        return self._outlines[member].parent

    def children(self, parent: int | None) -> list[int]:
        """Of None, the top-level records."""
        return self._children.get(parent, [])

    def segments(self, member: int) -> frozenset[bytes]:
        """The content keys of a record's segments."""
        return frozenset(self.keys(child).content for child in self.children(member))

    def record(self, member: int) -> WrittenRecord:
        """With its ancestors, which its time codes depend on."""
        record = self._read(member)
        parent = self.parent(member)
        if parent is not None:
            if self._last_parent is None or self._last_parent[0] != parent:
                self._last_parent = parent, self.record(parent)
            _, record.parent = self._last_parent
        return record

    def features(self, member: int, *, with_own_id: bool = True) -> Features:
        return features_of(self.record(member), self.segments(member), with_own_id=with_own_id)


def stored_version(db: Db, source: int) -> Version:
    return Version(entries.outlines(db, source), lambda resource: records.written(db, resource, source))


def incoming_version(db: Db, loaded: Loaded) -> Version:
    find_profile = profile_finder(db)

    def read(position: int) -> WrittenRecord:
        derived = loaded.derived_at(position)
        return decode_record(find_profile(derived.profile), derived.body, loaded.file.shown)

    return Version(dict(enumerate(loaded.outlines)), read)


def sample_version(tops: Sequence[WrittenRecord]) -> Version:
    """Of some of a file's top-level records, without their segments."""
    return Version({place: Outline(None, keys_of(top)) for place, top in enumerate(tops)}, tops.__getitem__)
