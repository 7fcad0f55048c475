"""Which record of a source's new version is which of its old one.

It goes down the tree a level at a time. At each, what is unchanged is settled first, then what has only changed its
parent, and last what has been edited. So a loose match never takes an IRI from its owner.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from typing import NamedTuple

from bianmu.ingest.identity.likeness import pair_up
from bianmu.ingest.identity.version import Version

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
    must_be_unique: bool  # or else records with one key can't be told apart anyway, and go in their order


_EXACT_ROUNDS = (
    _Round(_global_id_and_content, must_be_unique=False),
    _Round(_global_id, must_be_unique=True),
    _Round(_family_and_slug, must_be_unique=False),
    _Round(_family, must_be_unique=False),
    _Round(_content, must_be_unique=True),
)


class _Siblings(NamedTuple):
    old: list[int]
    new: list[int]


def _repeated(version: Version, members: Iterable[int], key_of: KeyOf) -> set[Hashable]:
    counts = Counter(key_of(version, member) for member in members)
    return {key for key, count in counts.items() if count > 1}


class Continuity:
    """Each of its dictionaries leads from an incoming record to an earlier one."""

    def __init__(self, before: Version, after: Version) -> None:
        self.before = before
        self.after = after
        self.was: dict[int, int] = {}
        self.edited: set[int] = set()  # those of `was` that only likeness has matched
        self.tentative: set[int] = set()  # those of `edited` that would not be matched across files
        self.doubts: dict[int, int] = {}
        self.reparented: dict[int, int] = {}  # also in `was`, unless the source has several just like it
        self._old_done: set[int] = set()
        self._new_done: set[int] = set()
        if before:
            self._match()

    def _match(self) -> None:
        groups = [_Siblings(self.before.children(None), self.after.children(None))]
        while groups:
            for siblings in groups:
                self._match_unchanged(siblings)
            old = [member for siblings in groups for member in siblings.old]
            new = [member for siblings in groups for member in siblings.new]
            if len(groups) > 1:
                self._match_reparented(old, new)
            for siblings in groups:
                self._match_edited(siblings)
            groups = self._below(new)
        self._match_reparented(list(self.before), list(self.after))  # across levels, or to or from a new parent

    def _below(self, parents: Iterable[int]) -> list[_Siblings]:
        matched = [parent for parent in parents if parent in self.was]
        groups = [_Siblings(self.before.children(self.was[parent]), self.after.children(parent)) for parent in matched]
        return [siblings for siblings in groups if siblings.old or siblings.new]

    def _settle(self, new: int, old: int) -> None:
        self.was[new] = old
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
        """Pairs of an incoming and an earlier record."""
        waiting: dict[Hashable, deque[int]] = defaultdict(deque)
        for old in left.old:
            waiting[key_of(self.before, old)].append(old)
        waiting.pop(None, None)
        pairs = []
        for new in left.new:
            if queue := waiting.get(key_of(self.after, new)):
                pairs.append((new, queue.popleft()))
        return pairs

    def _match_unchanged(self, siblings: _Siblings) -> None:
        for key_of, must_be_unique in _EXACT_ROUNDS:
            left = self._left(siblings)
            if not left.old or not left.new:
                return
            repeated = set()
            if must_be_unique:
                repeated = _repeated(self.before, siblings.old, key_of) | _repeated(self.after, siblings.new, key_of)
            for new, old in self._with_one_key(left, key_of):
                if key_of(self.after, new) not in repeated:
                    self._settle(new, old)

    @cached_property
    def _repeated_anywhere(self) -> set[Hashable]:
        return _repeated(self.before, self.before, _wherever_it_is) | _repeated(self.after, self.after, _wherever_it_is)

    def _has_changed_parent(self, new: int, old: int) -> bool:
        """Not so if both parents are gone or new: a deleted programme and an added one may have the same trailer."""
        old_parent = self.before.parent(old)
        new_parent = self.after.parent(new)
        if old_parent is None or new_parent is None:
            return old_parent != new_parent
        return old_parent in self._old_done or new_parent in self.was

    def _match_reparented(self, old: list[int], new: list[int]) -> None:
        for incoming, earlier in self._with_one_key(self._left(_Siblings(old, new)), _wherever_it_is):
            if not self._has_changed_parent(incoming, earlier):
                continue
            new_parent = self.after.parent(incoming)
            old_parent = self.before.parent(earlier)
            came_with_its_parent = new_parent in self.reparented and self.reparented[new_parent] == old_parent
            if not came_with_its_parent:
                self.reparented[incoming] = earlier
            if _wherever_it_is(self.after, incoming) in self._repeated_anywhere:
                self._set_aside(incoming, earlier)  # one of several alike has moved, and nothing tells which
            else:
                self._settle(incoming, earlier)

    def _ids_have_shifted(self, siblings: _Siblings) -> bool:
        """An unchanged record under another id shows that the ids are row numbers, which say nothing."""
        unchanged = [new for new in siblings.new if new in self.was and self.after.parent(new) is None]
        return any(self.after.keys(new).wanted != self.before.keys(self.was[new]).wanted for new in unchanged)

    def _match_edited(self, siblings: _Siblings) -> None:
        left = self._left(siblings)
        if not left.old or not left.new:
            return
        trusted = not self._ids_have_shifted(siblings)
        pairing = pair_up(
            earlier={old: self.before.sketch(old, with_own_id=trusted) for old in left.old},
            incoming={new: self.after.sketch(new, with_own_id=trusted) for new in left.new},
            unchanged=[self.before.sketch(old, with_own_id=trusted) for old in siblings.old if old in self._old_done],
        )
        for new, old in pairing.same.items():
            self._settle(new, old)
        self.edited.update(pairing.same)
        self.tentative.update(pairing.same.keys() - pairing.evident)
        self.doubts.update(pairing.doubts)
