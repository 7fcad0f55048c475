"""Which resource each incoming record is: one that it was before, one that another source has too, or a new one."""

from collections import Counter, deque
from collections.abc import Sequence
from typing import NamedTuple

from bianmu.ingest.identity.continuity import Continuity
from bianmu.ingest.identity.elsewhere import Elsewhere
from bianmu.ingest.identity.sketch import IDENTIFIER, sketch
from bianmu.ingest.identity.version import Version, stored_version
from bianmu.store import entries, records, resources
from bianmu.store.entries import Known
from bianmu.store.rows import Db


class _Parent(NamedTuple):
    member: int | None  # both are None above the top-level records
    resource: int | None


class Identities:
    """The identity of each record of an incoming version of a source. Those that `resource` lacks need a new IRI.

    `ghosts` are sources whose file is gone, and whose records are now in this one.
    """

    def __init__(self, db: Db, source: int, incoming: Version, ghosts: Sequence[int] = ()) -> None:
        self._db = db
        self._source = source
        self.incoming = incoming
        self.own = Continuity(stored_version(db, source), incoming)
        self._pasts = [self.own, *(Continuity(stored_version(db, ghost), incoming) for ghost in ghosts)]
        self.ghosts = ghosts
        self._shared = entries.shared_with_others(db, source)
        self._taken: set[int] = set()  # one source never holds a resource twice; `Elsewhere` adds what it finds
        self.resource: dict[int, int] = {}
        self.overlaps: Counter[int] = Counter()  # by other source, how many top-level records it has too, or once had
        self._returned: set[int] = set()  # see `_weigh_return`; what these seemed to be must not redirect to them
        parents = deque([_Parent(None, None)])
        while parents:
            parents += self._identify(parents.popleft())

    def formerly(self, member: int) -> list[int]:
        """The resources that a record has been, the oldest first."""
        if member in self._returned:
            return []
        return sorted({past.was[member] for past in self._pasts if member in past.was})

    def related_sources(self) -> set[int]:
        """This one, and those that have, or had, some of its top-level records."""
        sharing = {known.source for others in self._shared.values() for known in others}
        return {self._source, *self.ghosts, *self.overlaps, *sharing}

    def _has_parted(self, member: int, resource: int) -> bool:
        """Whether it now has other identifiers than the record that another source holds under this resource.

        Say that two files list one DVD, and one of them corrects its ISBN. They now list two DVDs, with two IRIs.
        """
        content = self.incoming.keys(member).content
        others = [other for other in self._shared.get(resource, ()) if other.keys.content != content]
        if not others or self.incoming.keys(member).worldwide:
            return False
        is_as_shown = resources.get(self._db, resource).source == self._source
        if is_as_shown and resource in self.own.before and self.own.before.keys(resource).content == content:
            return False  # the IRI stays with what it shows
        ours = self.incoming.sketch(member).says.get(IDENTIFIER)
        for other in others:
            theirs = sketch(records.written(self._db, resource, other.source)).says.get(IDENTIFIER)
            if ours and theirs and ours.isdisjoint(theirs):
                return True
        return False

    def _continued(self, member: int, parent: _Parent) -> int | None:
        """The oldest resource that a record has been under this parent, whose slug is part of its own."""
        options = []
        for past in self._pasts:
            resource = past.was.get(member)
            if resource and resource not in self._taken and past.before.parent(resource) == parent.resource:
                options.append(resource)
        if not options:
            return None
        oldest = min(options)
        if oldest == self.own.was.get(member) and len(self._pasts) == 1 and self._has_parted(member, oldest):
            return None
        return oldest

    def _has_same_keys(self, member: int) -> bool:
        resource = self.own.was.get(member)
        return resource is not None and self.own.before.keys(resource) == self.incoming.keys(member)

    def _candidates(self, members: Sequence[int], parent: _Parent) -> list[Known]:
        """The stored entries, in any source, that some of a group of siblings could be."""
        if parent.resource is not None:
            found = entries.segments_of(self._db, parent.resource)
        else:
            found = entries.tops_sharing_a_key(self._db, [self.incoming.keys(member) for member in members])
        parent_has_stayed = parent.member is None or self.own.was.get(parent.member) == parent.resource
        candidates = []
        for known in found:
            is_ruled_on = known.live and known.source == self._source and parent_has_stayed  # by `Continuity`
            # Its source has dropped it while another kept the resource, which may have become something else since.
            is_outlived = not known.live and known.resource_lives
            if not is_ruled_on and not is_outlived:
                candidates.append(known)
        return candidates

    def _look_elsewhere(self, members: Sequence[int], parent: _Parent) -> None:
        """For records that are new or edited. One that has come to equal another source's becomes one with it."""
        candidates = self._candidates(members, parent)
        # An edited record that others hold too needs no other resource.
        with_others = {known.resource for known in candidates if known.live}
        seeking = [member for member in members if self.resource.get(member) not in with_others]
        if not candidates or not seeking:
            return
        elsewhere = Elsewhere(self._db, self.incoming, parent.member, candidates, self._taken)
        elsewhere.find_exact(seeking)
        exact = set(elsewhere.found)
        elsewhere.find_named(seeking)
        for member, known in elsewhere.found.items():
            if member in self.resource and not known.live:
                self._weigh_return(member, known, is_exact=member in exact)
                continue
            self.resource[member] = known.resource
            if parent.member is None and known.source != self._source:
                self.overlaps[known.source] += 1

    def _weigh_return(self, member: int, removed: Known, *, is_exact: bool) -> None:
        """A record has been matched both with one of the last version, and with one that was removed before that.

        Say that row A was deleted last year. Now it is back, and the similar row B is gone. It looks like an edit of B,
        but it says exactly what A said, so it is A. Being merely like a removed record is no reason to move.
        """
        if is_exact and member in self.own.edited and not removed.redirects:
            self.resource[member] = removed.resource
            self._returned.add(member)
        else:
            self._taken.discard(removed.resource)

    def _identify(self, parent: _Parent) -> list[_Parent]:
        """Identify one group of siblings, and give those whose segments may have resources already."""
        siblings = self.incoming.children(parent.member)
        unsettled = []
        for member in siblings:
            if resource := self._continued(member, parent):
                self.resource[member] = resource
                self._taken.add(resource)
            if not resource or (resource == self.own.was.get(member) and not self._has_same_keys(member)):
                unsettled.append(member)
        if unsettled:
            self._look_elsewhere(unsettled, parent)
        known = [member for member in siblings if member in self.resource]
        return [_Parent(member, self.resource[member]) for member in known if self.incoming.children(member)]
