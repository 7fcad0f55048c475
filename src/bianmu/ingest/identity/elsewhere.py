"""Finding an incoming record outside its source's last version: in another source, or among records once removed."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from bianmu.ingest.identity.likeness import pair_up
from bianmu.ingest.identity.sketch import Sketch, sketch
from bianmu.ingest.identity.version import Version
from bianmu.store import entries, records
from bianmu.store.entries import Keys, Known
from bianmu.store.rows import Db


class _Family(NamedTuple):
    content: bytes
    segments: frozenset[bytes] | None = None
    worldwide: bytes | None = None
    wanted: str | None = None


def _preference(known: Known) -> tuple[bool, bool, int]:
    return not known.live, known.redirects, known.resource


class Elsewhere:
    """The candidates for one group of incoming siblings. Each search adds to `found`, and takes no resource twice."""

    def __init__(
        self, db: Db, incoming: Version, parent: int | None, candidates: Iterable[Known], taken: set[int]
    ) -> None:
        self._db = db
        self._incoming = incoming
        self._siblings = incoming.children(parent)
        self._candidates = sorted(candidates, key=_preference)
        self._taken = taken
        self.found: dict[int, Known] = {}

    def _take(self, member: int, known: Known) -> None:
        self.found[member] = known
        self._taken.add(known.resource)

    def _by_key(
        self, members: Iterable[int], ours: Callable[[int], Hashable], theirs: Callable[[Known], Hashable]
    ) -> None:
        left = [member for member in members if member not in self.found and ours(member) is not None]
        if not left:
            return
        waiting: dict[Hashable, list[Known]] = defaultdict(list)
        for known in reversed(self._candidates):
            waiting[theirs(known)].append(known)
        for member in left:
            stack = waiting.get(ours(member), [])
            while stack and stack[-1].resource in self._taken:
                stack.pop()
            if stack:
                self._take(member, stack.pop())

    @cached_property
    def _repeated_content(self) -> set[bytes]:
        """What several siblings say, or several resources, so that it doesn't tell which one is meant."""
        among_siblings = Counter(self._incoming.keys(member).content for member in self._siblings)
        distinct = {(known.keys.content, known.resource) for known in self._candidates if not known.redirects}
        among_resources = Counter(content for content, _ in distinct)
        return {content for counts in (among_siblings, among_resources) for content, n in counts.items() if n > 1}

    def _family_key(self, keys: Keys, segments: Callable[[], frozenset[bytes]], with_slug: bool) -> _Family:
        """Content alone is enough unless it repeats. Only then are the segments fetched."""
        if keys.content not in self._repeated_content:
            return _Family(keys.content)
        return _Family(keys.content, segments(), keys.worldwide, keys.wanted if with_slug else None)

    def _by_content(self, members: Sequence[int], with_slug: bool) -> None:
        def ours(member: int) -> Hashable:
            return self._family_key(self._incoming.keys(member), lambda: self._incoming.segments(member), with_slug)

        def theirs(known: Known) -> Hashable:
            return self._family_key(known.keys, lambda: entries.segment_contents(self._db, known), with_slug)

        self._by_key(members, ours, theirs)

    def find_exact(self, members: Sequence[int]) -> None:
        """By a global id, or by saying the same."""
        self._by_key(members, lambda member: self._incoming.keys(member).worldwide, lambda known: known.keys.worldwide)
        self._by_content(members, with_slug=True)
        self._by_content(members, with_slug=False)

    def _sketch(self, known: Known) -> Sketch | None:
        """None for a record that was removed before the catalogue kept a history."""
        record = records.last_written(self._db, known.resource, known.source)
        if record is None:
            return None
        return sketch(record, entries.segment_contents(self._db, known), with_own_id=False)

    def _among_namesakes(self, members: list[int], candidates: list[Known], all_members: list[int]) -> None:
        """Records with one title and one identifier may still be several, as bulletins on a tape are."""
        alone = len(all_members) == 1 and len(candidates) == 1
        free = {known.resource: known for known in candidates if known.resource not in self._taken}
        is_segment = self._incoming.parent(members[0]) is not None
        sketches = {} if alone and is_segment else {known.resource: self._sketch(known) for known in candidates}
        readable = {resource: one for resource, one in sketches.items() if one}
        if alone and free and not readable:
            self._take(members[0], candidates[0])
            return
        pairing = pair_up(
            earlier={resource: one for resource, one in readable.items() if resource in free},
            incoming={member: self._incoming.sketch(member, with_own_id=False) for member in members},
            unchanged=[one for resource, one in readable.items() if resource not in free],
        )
        for member, resource in pairing.same.items():
            self._take(member, free[resource])

    def find_named(self, members: Sequence[int]) -> None:
        """By identifier and title, or for a segment by start and title."""
        wanted = set(members)
        candidates: dict[bytes, dict[int, Known]] = defaultdict(dict)
        for known in self._candidates:
            for key in known.keys.each_named:
                candidates[key].setdefault(known.resource, known)
        namesakes: dict[bytes, list[int]] = defaultdict(list)
        for member in self._siblings:
            for key in sorted(self._incoming.keys(member).each_named & candidates.keys()):
                namesakes[key].append(member)
        for key, all_members in namesakes.items():
            left = [member for member in all_members if member in wanted and member not in self.found]
            known_ones = list(candidates[key].values())
            current = [known for known in known_ones if known.live] or known_ones
            if left:
                self._among_namesakes(left, current, all_members)
