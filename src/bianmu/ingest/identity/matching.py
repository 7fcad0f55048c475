"""Which record of a source's new version is which of its old one. It needs no catalogue.

It goes down the tree a level at a time. At each, what is unchanged is matched first, then what has only changed its
parent, and last what has been edited. So a loose match never takes an IRI from its owner.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from bianmu.ingest.identity.pairing import Doubt, Match, pair_up
from bianmu.ingest.identity.renumbering import is_renumbered
from bianmu.ingest.identity.version import Version
from bianmu.model.identity import Reason

KeyOf = Callable[[Version, int], Hashable]  # two records match if this gives both the same, and that is not None


def _global_id_and_content(version: Version, member: int) -> Hashable:
    keys = version.keys(member)
    return (keys.worldwide, keys.content) if keys.worldwide else None


def _global_id(version: Version, member: int) -> Hashable:
    return version.keys(member).worldwide


def _family_and_slug(version: Version, member: int) -> Hashable:
    keys = version.keys(member)
    return keys.content, version.segments(member), keys.wanted


def _family(version: Version, member: int) -> Hashable:
    keys = version.keys(member)
    return keys.content, version.segments(member), keys.worldwide


def _content(version: Version, member: int) -> Hashable:
    return version.keys(member).content


def _wherever_it_is(version: Version, member: int) -> Hashable:
    return _global_id(version, member) or _family(version, member)


class _Round(NamedTuple):
    key_of: KeyOf
    reason: Reason
    must_be_unique: bool  # or else records with one key can't be told apart anyway, and go in their order


_EXACT_ROUNDS = (
    _Round(_global_id_and_content, Reason.UNCHANGED, must_be_unique=False),
    _Round(_global_id, Reason.GLOBAL_ID, must_be_unique=True),
    _Round(_family_and_slug, Reason.UNCHANGED, must_be_unique=False),
    _Round(_family, Reason.UNCHANGED, must_be_unique=False),
    _Round(_content, Reason.UNCHANGED, must_be_unique=True),
)


class _Siblings(NamedTuple):
    old: list[int]
    new: list[int]


@dataclass
class Matching:
    """What two versions have in common. Each dictionary is by incoming record."""

    before: Version
    matches: dict[int, Match] = field(default_factory=dict)
    doubts: dict[int, Doubt] = field(default_factory=dict)
    reparented: dict[int, int] = field(default_factory=dict)  # also matched, unless the source has several like it
    is_renumbered: bool = False

    def old(self, member: int | None) -> int | None:
        """Return the earlier record that an incoming one is."""
        match = None if member is None else self.matches.get(member)
        return match.old if match else None


def _repeated(version: Version, members: Iterable[int], key_of: KeyOf) -> set[Hashable]:
    counts = Counter(key_of(version, member) for member in members)
    return {key for key, count in counts.items() if count > 1}


class _Matcher:
    def __init__(self, before: Version, after: Version, stated: Mapping[int, int]) -> None:
        self._before = before
        self._after = after
        self._stated = stated
        self._old_done: set[int] = set()
        self._new_done: set[int] = set()
        self.found = Matching(before)

    def run(self) -> None:
        self._match_stated()
        groups = [_Siblings(self._before.children(None), self._after.children(None))]
        while groups:
            for siblings in groups:
                self._match_exactly(siblings)
            old = [member for siblings in groups for member in siblings.old]
            new = [member for siblings in groups for member in siblings.new]
            self._match_reparented(old, new)
            for siblings in groups:
                self._match_edited(siblings)
            groups = self._below(new)
        self._match_reparented(list(self._before), list(self._after))  # across levels, or to or from a new parent

    def _below(self, parents: Iterable[int]) -> list[_Siblings]:
        groups = []
        for parent in parents:
            if match := self.found.matches.get(parent):
                groups.append(_Siblings(self._before.children(match.old), self._after.children(parent)))
        return [siblings for siblings in groups if any(siblings)]

    def _match(self, new: int, old: int, reason: Reason) -> None:
        self.found.matches[new] = Match(old, reason)
        self._set_aside(new, old)

    def _set_aside(self, new: int, old: int) -> None:
        """Keep two records out of all later matching."""
        self._old_done.add(old)
        self._new_done.add(new)

    def _left(self, siblings: _Siblings) -> _Siblings:
        old = [member for member in siblings.old if member not in self._old_done]
        new = [member for member in siblings.new if member not in self._new_done]
        return _Siblings(old, new)

    def _with_one_key(self, left: _Siblings, key_of: KeyOf) -> list[tuple[int, int]]:
        """Return pairs of an incoming and an earlier record."""
        waiting: dict[Hashable, deque[int]] = defaultdict(deque)
        for old in left.old:
            waiting[key_of(self._before, old)].append(old)
        waiting.pop(None, None)
        pairs = []
        for new in left.new:
            if queue := waiting.get(key_of(self._after, new)):
                pairs.append((new, queue.popleft()))
        return pairs

    def _match_stated(self) -> None:
        for new, old in self._stated.items():
            if old in self._before:
                self._match(new, old, Reason.STATED)

    def _match_exactly(self, siblings: _Siblings) -> None:
        ids_have_shifted = is_renumbered(self._before, self._after, *self._left(siblings))
        self.found.is_renumbered |= ids_have_shifted
        for key_of, reason, must_be_unique in _EXACT_ROUNDS:
            left = self._left(siblings)
            if not all(left):
                return
            if ids_have_shifted and reason is Reason.GLOBAL_ID:
                continue
            repeated = set()
            if must_be_unique:
                repeated = _repeated(self._before, siblings.old, key_of) | _repeated(self._after, siblings.new, key_of)
            for new, old in self._with_one_key(left, key_of):
                if key_of(self._after, new) not in repeated:
                    self._match(new, old, reason)

    @cached_property
    def _repeated_anywhere(self) -> set[Hashable]:
        repeated_before = _repeated(self._before, self._before, _wherever_it_is)
        return repeated_before | _repeated(self._after, self._after, _wherever_it_is)

    def _has_changed_parent(self, new: int, old: int) -> bool:
        """It hasn't if both parents are gone or new: a deleted programme and an added one may have the same trailer."""
        old_parent = self._before.parent(old)
        new_parent = self._after.parent(new)
        if old_parent is None or new_parent is None:
            return old_parent != new_parent
        return old_parent in self._old_done or new_parent in self.found.matches

    def _match_reparented(self, old: list[int], new: list[int]) -> None:
        reparented = self.found.reparented
        key_of = _family if self.found.is_renumbered else _wherever_it_is
        for incoming, earlier in self._with_one_key(self._left(_Siblings(old, new)), key_of):
            if not self._has_changed_parent(incoming, earlier):
                continue
            new_parent = self._after.parent(incoming)
            came_with_its_parent = (new_parent, self._before.parent(earlier)) in reparented.items()
            if not came_with_its_parent:
                reparented[incoming] = earlier
            if _wherever_it_is(self._after, incoming) in self._repeated_anywhere:
                self._set_aside(incoming, earlier)  # one of several alike has moved, and nothing tells which
            else:
                self._match(incoming, earlier, Reason.UNCHANGED)

    def _are_ids_row_numbers(self, siblings: _Siblings) -> bool:
        """An unchanged record under another id shows that the ids are row numbers, which say nothing."""
        for new in siblings.new:
            old = self.found.old(new)
            if old is None:
                continue
            was, now = self._before.keys(old), self._after.keys(new)
            if was.content == now.content and was.wanted != now.wanted:
                return True
        return self.found.is_renumbered

    def _match_edited(self, siblings: _Siblings) -> None:
        left = self._left(siblings)
        if not all(left):
            return
        new = [member for member in left.new if member not in self._stated]  # no guess overrules a statement
        with_ids = not self._are_ids_row_numbers(siblings)
        pairing = pair_up(
            earlier={member: self._before.features(member, with_own_id=with_ids) for member in left.old},
            incoming={member: self._after.features(member, with_own_id=with_ids) for member in new},
            unchanged=(
                self._before.features(old, with_own_id=with_ids) for old in siblings.old if old in self._old_done
            ),
        )
        for member, match in pairing.matches.items():
            self._match(member, *match)
        self.found.doubts.update(pairing.doubts)


def match_versions(before: Version, after: Version, stated: Mapping[int, int] | None = None) -> Matching:
    """Match a source's new version with its old one. `stated` has the resources that the user says some records are."""
    matcher = _Matcher(before, after, stated or {})
    if before:
        matcher.run()
    return matcher.found
