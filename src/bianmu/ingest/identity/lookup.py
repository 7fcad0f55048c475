"""Finding an incoming record outside its source's last version: in another source, or among records once removed."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from bianmu.ingest.identity.comparison import compare
from bianmu.ingest.identity.features import Features, features_of
from bianmu.ingest.identity.pairing import Doubt, pair_up
from bianmu.ingest.identity.renumbering import is_renumbered
from bianmu.ingest.identity.version import Version
from bianmu.model.identity import Cause, Reason
from bianmu.model.record import WrittenRecord
from bianmu.store import entries, records
from bianmu.store.entries import EntryId, Keys, Known, Outline
from bianmu.store.rows import Db


class _Family(NamedTuple):
    content: bytes
    segments: frozenset[bytes] | None = None
    worldwide: bytes | None = None
    wanted: str | None = None


class Found(NamedTuple):
    known: Known
    reason: Reason


def _preference(known: Known) -> tuple[bool, bool, int]:
    return not known.live, known.redirects, known.resource


class Lookup:
    """The candidates for one group of a source's incoming siblings.

    Each search adds to `found`. It takes no resource that is in `taken`, and adds those that it finds.
    """

    def __init__(
        self, db: Db, source: int, incoming: Version, siblings: list[int], candidates: Iterable[Known], taken: set[int]
    ) -> None:
        self._db = db
        self._source = source
        self._incoming = incoming
        self._siblings = siblings
        self._candidates = sorted(candidates, key=_preference)
        self._taken = taken
        self.found: dict[int, Found] = {}
        self.doubts: dict[int, Doubt] = {}
        self.is_renumbered = False

    def _take(self, member: int, known: Known, reason: Reason) -> None:
        self.found[member] = Found(known, reason)
        self._taken.add(known.resource)

    def _with_one_key(
        self,
        members: Iterable[int],
        candidates: Sequence[Known],
        ours: Callable[[int], Hashable],
        theirs: Callable[[Known], Hashable],
    ) -> Iterator[tuple[int, Known]]:
        """Yield each record that is still sought, with the first candidate that has its key and isn't taken."""
        left = [member for member in members if member not in self.found and ours(member) is not None]
        if not left:
            return
        waiting: dict[Hashable, list[Known]] = defaultdict(list)
        for known in reversed(candidates):
            waiting[theirs(known)].append(known)
        for member in left:
            stack = waiting.get(ours(member), [])
            while stack and stack[-1].resource in self._taken:
                stack.pop()
            if stack:
                yield member, stack.pop()

    def _live_candidates(self) -> Version:
        live = {known.resource: known for known in self._candidates if known.live and known.keys.worldwide}

        def read(resource: int) -> WrittenRecord:
            return records.written(self._db, resource, live[resource].source)

        return Version({resource: Outline(None, known.keys) for resource, known in live.items()}, read)

    def _may_be_used_again(self, member: int, known: Known) -> bool:
        """Tell whether a deleted row's number may have gone to a new row, as it does at the end of a list."""
        own_entry = entries.get(self._db, EntryId(known.resource, self._source))
        was_deleted = not known.live or (own_entry is not None and own_entry.body is None)
        if not was_deleted or not self._incoming.record(member).namespaced:
            return False
        features = self._features(known)
        if features is None:
            return known.keys.content != self._incoming.keys(member).content
        seen = compare(features, self._incoming.features(member, with_own_id=False))
        return not seen.has_like_titles or seen.has_other_date_or_episode

    def by_global_id(self, members: Sequence[int]) -> None:
        others = self._live_candidates()
        self.is_renumbered = is_renumbered(others, self._incoming, list(others), members)
        if self.is_renumbered:
            return
        for member, known in self._with_one_key(
            members,
            self._candidates,
            lambda member: self._incoming.keys(member).worldwide,
            attrgetter("keys.worldwide"),
        ):
            if self._may_be_used_again(member, known):
                self.doubts[member] = Doubt(known.resource, Cause.ID_USED_AGAIN)
            else:
                self._take(member, known, Reason.GLOBAL_ID)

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

        for member, known in self._with_one_key(members, self._candidates, ours, theirs):
            self._take(member, known, Reason.UNCHANGED)

    def by_content(self, members: Sequence[int]) -> None:
        self._by_content(members, with_slug=True)
        self._by_content(members, with_slug=False)

    def by_earlier_content(self, members: Sequence[int], parent: int | None) -> None:
        """Find the records that say just what a resource once said, as those of a backup do."""

        def content(member: int) -> bytes:
            return self._incoming.keys(member).content

        sought = (content(member) for member in members if member not in self.found)
        earlier = [known for known in entries.earlier_versions(self._db, sought, parent) if not known.redirects]
        earlier.sort(key=_preference)
        for member, known in self._with_one_key(members, earlier, content, attrgetter("keys.content")):
            self._take(member, known, Reason.EARLIER_VERSION)

    def _features(self, known: Known) -> Features | None:
        """Return None for a record that was removed before the catalogue kept a history."""
        record = records.last_written(self._db, known.resource, known.source)
        if record is None:
            return None
        return features_of(record, entries.segment_contents(self._db, known), with_own_id=False)

    def _among_namesakes(self, members: list[int], candidates: list[Known], all_members: list[int]) -> None:
        """Records with one title and one identifier may still be several, as bulletins on a tape are."""
        alone = len(all_members) == 1 and len(candidates) == 1
        free = {known.resource: known for known in candidates if known.resource not in self._taken}
        is_segment = self._incoming.parent(members[0]) is not None
        features = {} if alone and is_segment else {known.resource: self._features(known) for known in candidates}
        readable = {resource: found for resource, found in features.items() if found}
        if alone and free and not readable:
            self._take(members[0], candidates[0], Reason.IDENTIFIER)
            return
        pairing = pair_up(
            earlier={resource: found for resource, found in readable.items() if resource in free},
            incoming={member: self._incoming.features(member, with_own_id=False) for member in members},
            unchanged=[found for resource, found in readable.items() if resource not in free],
        )
        for member, match in pairing.matches.items():
            self._take(member, free[match.old], match.reason)

    def by_identifier_and_title(self, members: Sequence[int]) -> None:
        """Find records by identifier and title, and segments by start and title."""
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
