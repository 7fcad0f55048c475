"""The plan for one source: which resource each incoming record is, and why. Making a plan writes nothing."""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from bianmu.ingest.identity.claims import Claims
from bianmu.ingest.identity.features import IDENTIFIER, features_of
from bianmu.ingest.identity.lookup import Found, Lookup
from bianmu.ingest.identity.matching import match_versions
from bianmu.ingest.identity.pairing import Doubt, Match
from bianmu.ingest.identity.version import Version, stored_version
from bianmu.model.identity import Reason
from bianmu.store import entries, records, resources, sources
from bianmu.store.entries import EntryId, Known
from bianmu.store.rows import Db
from bianmu.store.sources import StoredSource


@dataclass
class Plan:
    """The dictionaries lead from an incoming record, by its position, to resources. One with no match is new."""

    incoming: Version
    before: Version
    matches: dict[int, Match] = field(default_factory=dict)
    doubts: dict[int, Doubt] = field(default_factory=dict)  # what a new record may be
    former: dict[int, set[int]] = field(default_factory=lambda: defaultdict(set))  # these are to redirect to it
    reparented: dict[int, int] = field(default_factory=dict)  # what it was under its old parent
    swapped: dict[int, int] = field(default_factory=dict)  # it says just what this other resource said
    is_renumbered: bool = False

    def resource(self, member: int | None) -> int | None:
        if member is None or member not in self.matches:
            return None
        return self.matches[member].old

    def resources(self) -> set[int]:
        return {match.old for match in self.matches.values()}

    def continued(self) -> set[int]:
        """Return the resources whose records the incoming version has, under those IRIs or others."""
        return self.resources() | self.moved()

    def moved(self) -> set[int]:
        """Return the resources whose records the incoming version has under other IRIs."""
        return set(self.reparented.values()).union(*self.former.values())


class _Parent(NamedTuple):
    member: int | None  # both are None above the top-level records
    resource: int | None


class _Planner:
    def __init__(self, db: Db, source: StoredSource, plan: Plan, claims: Claims, replaced: Sequence[int]) -> None:
        self._db = db
        self._source = source
        self._plan = plan
        self._incoming = plan.incoming
        self._claims = claims
        self._own = match_versions(plan.before, plan.incoming, claims.accepted)
        self._replaced = {
            other: match_versions(stored_version(db, other), plan.incoming, claims.accepted) for other in replaced
        }
        self._matchings = [self._own, *self._replaced.values()]
        self._shared = entries.shared_with_others(db, source.id)
        self._taken = set(claims.accepted.values())  # one source never holds a resource twice
        self._returned: set[int] = set()  # see `_weigh_return`

    def run(self) -> None:
        plan = self._plan
        plan.reparented = self._own.reparented
        plan.is_renumbered = any(matching.is_renumbered for matching in self._matchings)
        parents = deque([_Parent(None, None)])
        while parents:
            parents += self._identify(parents.popleft())
        self._note_former()
        self._note_swapped()
        self._note_doubts()

    def _as_stated(self, member: int, parent: _Parent) -> Match | None:
        """A segment's IRI holds only under its own parent, whose slug is part of it."""
        resource = self._claims.accepted.get(member)
        if resource and resources.get(self._db, resource).parent == parent.resource:
            return Match(resource, Reason.STATED)
        return None

    def _has_other_identifiers(self, member: int, other: Known) -> bool:
        ours = self._incoming.features(member).says.get(IDENTIFIER)
        theirs = features_of(records.written(self._db, other.resource, other.source)).says.get(IDENTIFIER)
        return bool(ours and theirs and ours.isdisjoint(theirs))

    def _is_in_a_backup(self, resource: int) -> bool:
        """Tell whether only this holder has a resource, and another of its files has said just what this one did."""
        if any(holder.name != self._source.holder for holder in entries.sources_holding(self._db, resource)):
            return False
        content = self._plan.before.keys(resource).content
        entry = EntryId(resource, self._source.id)
        return entries.turn_of_content(self._db, entry, content, sources.next_turn(self._db)) is not None

    def _has_parted(self, member: int, resource: int) -> bool:
        """Tell whether a record now has other identifiers than the one that another source has under its IRI.

        Say that two libraries list one DVD, and one of them corrects its ISBN. They now list two DVDs, with two IRIs.
        """
        keys = self._incoming.keys(member)
        others = [other for other in self._shared.get(resource, ()) if other.keys.content != keys.content]
        if not others or keys.worldwide or self._replaced or self._is_in_a_backup(resource):
            return False
        is_published = resources.get(self._db, resource).source == self._source.id
        if is_published and self._plan.before.keys(resource).content == keys.content:
            return False  # the IRI stays with what it shows
        return any(self._has_other_identifiers(member, other) for other in others)

    def _as_before(self, member: int, parent: _Parent) -> Match | None:
        """Return the oldest resource that a record has been under this parent."""
        options = []
        for matching in self._matchings:
            match = matching.matches.get(member)
            if match and match.old not in self._taken and matching.before.parent(match.old) == parent.resource:
                options.append(match)
        if not options:
            return None
        oldest = min(options, key=lambda match: match.old)
        return None if self._has_parted(member, oldest.old) else oldest

    def _is_edited(self, member: int) -> bool:
        """Tell whether a record has its own last version's resource, but other keys than it had there."""
        resource = self._own.old(member)
        if resource is None or resource != self._plan.resource(member):
            return False
        return self._plan.before.keys(resource) != self._incoming.keys(member)

    def _identify(self, parent: _Parent) -> list[_Parent]:
        """Identify one group of siblings, and return those whose segments may have resources already."""
        siblings = self._incoming.children(parent.member)
        sought = []
        for member in siblings:
            match = self._as_stated(member, parent) or self._as_before(member, parent)
            if match:
                self._plan.matches[member] = match
                self._taken.add(match.old)
            if match is None or (match.reason is not Reason.STATED and self._is_edited(member)):
                sought.append(member)
        if sought:
            self._look_up(sought, parent)
        known = [member for member in siblings if member in self._plan.matches]
        return [_Parent(member, self._plan.resource(member)) for member in known if self._incoming.children(member)]

    def _candidates(self, members: Sequence[int], parent: _Parent) -> list[Known]:
        """Return the stored entries, in any source, that some of a group of siblings could be."""
        if parent.resource is not None:
            found = entries.segments_of(self._db, parent.resource)
        else:
            found = entries.tops_sharing_a_key(self._db, [self._incoming.keys(member) for member in members])
        parent_has_stayed = self._own.old(parent.member) == parent.resource
        candidates = []
        for known in found:
            was_compared = known.live and known.source == self._source.id and parent_has_stayed
            # Its source has dropped it while another kept the resource, which may have become something else since.
            is_outlived = not known.live and known.resource_lives
            if not was_compared and not is_outlived:
                candidates.append(known)
        return candidates

    def _has_new_id(self, member: int) -> bool:
        resource = self._own.old(member)
        if self._plan.is_renumbered:
            return False
        return resource is None or self._plan.before.keys(resource).worldwide != self._incoming.keys(member).worldwide

    def _look_up(self, members: Sequence[int], parent: _Parent) -> None:
        """Look for new and edited records elsewhere. One that now equals another source's becomes one with it."""
        plan = self._plan
        candidates = self._candidates(members, parent)
        with_others = {known.resource for known in candidates if known.live}
        sought = [member for member in members if plan.resource(member) not in with_others]
        siblings = self._incoming.children(parent.member)
        lookup = Lookup(self._db, self._source.id, self._incoming, siblings, candidates, self._taken)
        if candidates:
            lookup.by_global_id([member for member in sought if self._has_new_id(member)])
            lookup.by_content(sought)
        lookup.by_earlier_content([member for member in sought if member not in plan.matches], parent.resource)
        if candidates:
            lookup.by_identifier_and_title(sought)
        plan.is_renumbered |= lookup.is_renumbered
        plan.doubts |= lookup.doubts
        for member, found in lookup.found.items():
            self._accept(member, found)

    def _accept(self, member: int, found: Found) -> None:
        known, reason = found
        if member in self._plan.matches and not known.live:
            self._weigh_return(member, found)
            return
        self._plan.matches[member] = Match(known.resource, reason)

    def _weigh_return(self, member: int, removed: Found) -> None:
        """Choose between a record of the last version and one that was removed before that.

        Say that row A was deleted last year. Now it is back, and the similar row B is gone. It looks like an edit of B,
        but it says exactly what A said, so it is A: a fact beats a guess.
        """
        known, reason = removed
        if self._plan.matches[member].reason.is_guess and not reason.is_guess and not known.redirects:
            self._plan.matches[member] = Match(known.resource, reason)
            self._returned.add(member)
        else:
            self._taken.discard(known.resource)

    def _note_former(self) -> None:
        """Note the other resources that each record has been."""
        plan = self._plan
        earlier = list(self._claims.accepted.items())
        for matching in self._matchings:
            earlier += [(member, match.old) for member, match in matching.matches.items()]
        for member, resource in earlier:
            if resource != plan.resource(member) and member not in self._returned:
                plan.former[member].add(resource)

    def _note_swapped(self) -> None:
        """Note the records whose ids and contents name different records, as after a sort of only some columns."""
        plan = self._plan
        by_id = [member for member, match in plan.matches.items() if match.reason in (Reason.STATED, Reason.GLOBAL_ID)]
        changed = {}
        for member in by_id:
            resource = plan.matches[member].old
            if resource in plan.before and plan.before.keys(resource).content != self._incoming.keys(member).content:
                changed[member] = resource
        if not changed:
            return
        unchanged = plan.resources() - set(changed.values())
        by_content = {plan.before.keys(old).content: old for old in plan.before if old not in unchanged}
        for member in changed:
            if other := by_content.get(self._incoming.keys(member).content):
                plan.swapped[member] = other

    def _is_new(self, member: int) -> bool:
        """A record that comes back after an undo is new again, and so is one that a replaced source never had."""
        resource = self._plan.resource(member)
        if resource is None or not entries.sources_holding(self._db, resource):
            return True
        doubts = [matching.doubts[member] for matching in self._replaced.values() if member in matching.doubts]
        return any(doubt.old < resource for doubt in doubts)

    def _note_doubts(self) -> None:
        plan = self._plan
        continued = plan.continued()
        for matching in self._matchings:
            plan.doubts |= {member: doubt for member, doubt in matching.doubts.items() if doubt.old not in continued}
        plan.doubts |= self._claims.refused
        plan.doubts = {
            member: doubt
            for member, doubt in sorted(plan.doubts.items())
            if self._is_new(member) and member not in plan.former and plan.resource(member) != doubt.old
        }


def make_plan(
    db: Db, source: StoredSource, before: Version, incoming: Version, claims: Claims, replaced: Sequence[int] = ()
) -> Plan:
    """Identify a source's incoming records. `replaced` are other sources that it is a later version of."""
    plan = Plan(incoming, before)
    _Planner(db, source, plan, claims, replaced).run()
    return plan
