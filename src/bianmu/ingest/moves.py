"""A source whose file is gone, and whose records turn up in another file, has moved.

A load asks of a file at a new path, in this order:

1. `by_bytes`: is it a vanished source, unedited? Then it is that source.
2. `recipe_lender`: read with another source's mapping and profile, does it give that one's records? Then it is read so.
3. `by_records`, once it has been read: is it a vanished source, edited? Then it is that source.

Last, `ghosts` finds the vanished sources whose records are in a file that was a source already.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from bianmu.formats.assembly.nesting import Scattered
from bianmu.formats.sources import Source, read_source
from bianmu.ingest.identity.continuity import Continuity
from bianmu.ingest.identity.version import Version, sample_version, stored_version
from bianmu.ingest.recipes import Recipe
from bianmu.ingest.whereabouts import is_gone
from bianmu.model.errors import InputError
from bianmu.model.record import WrittenRecord
from bianmu.store import entries, sources
from bianmu.store.rows import Db
from bianmu.store.sources import Scope, StoredSource

_SAMPLE = 100  # top-level records at the start of a file that are looked up whatever their titles
_FEW = 3  # records, too few for their keys alone to show that
_MOST_TRIED = 5  # of each sort of candidate


class Ghost(NamedTuple):
    source: StoredSource  # its file is gone
    heir: StoredSource  # and this one was loaded from the file at its new place


def _file_name(path: str) -> str:
    return re.split(r"[/\\]", path)[-1]


def _folder_name(path: str) -> str:
    return path.removesuffix(_file_name(path))


def _may_be_one_holders(holder: str, other: str) -> bool:
    """A second institution's list of the same DVDs is no move of the first's."""
    return not holder or not other or holder == other


def _keeps_back(source: StoredSource) -> bool:
    return source.withheld or Recipe().or_that_of(source).may_keep_values_back


def _evident(before: Version, after: Version) -> int:
    """How many top-level records are evidently the same in both."""
    continuity = Continuity(before, after)
    return sum(top in continuity.was and top not in continuity.tentative for top in after.children(None))


def _is_move(old: Version, new: Version, old_path: str, new_path: str) -> bool:
    """The new file replaces the old, so an extract, or a large list that has a few of its records, must not count."""
    same = _evident(old, new)
    of_old = same / len(old.children(None))
    of_new = same / len(new.children(None))
    same_name = _file_name(old_path) == _file_name(new_path)
    if of_old == 1 or (same_name and max(of_old, of_new) >= 0.5):
        return True
    if of_old < 0.5 and is_gone(str(Path(old_path).parent)):
        return False  # its disk may only be unplugged
    return max(of_old, of_new) >= 0.5 and min(of_old, of_new) >= 0.25


class _Votes(NamedTuple):
    """By source, how many of a file's top-level records lead to it."""

    exact: Counter[int]
    any_key: Counter[int]
    asked: int


class _Sample(NamedTuple):
    """Those of a file's top-level records that another source may have."""

    version: Version
    out_of: int


def _votes(db: Db, incoming: Version, out_of: int) -> _Votes:
    sample = [incoming.keys(top) for top in incoming.children(None)]
    contents = {keys.content for keys in sample}
    found = entries.tops_sharing_a_key(db, sample)
    for wanted in {keys.wanted for keys in sample}:
        found += entries.at_slug(db, wanted)
    live = {known for known in found if known.live}
    exact = Counter(known.source for known in live if known.keys.content in contents)
    return _Votes(exact, Counter(known.source for known in live), out_of)


class Moves:
    """For one write, after the catalogue's own move has been allowed for. Only sources `among` these can have moved."""

    def __init__(self, db: Db, among: Container[int] | None = None) -> None:
        self._db = db
        self._current = {source.id: source for source in sources.current(db)}
        watched = [source for source in self._current.values() if among is None or source.id in among]
        self.gone = {source.id: source for source in watched if is_gone(source.path)}
        self._by_name: dict[str, list[int]] = defaultdict(list)
        for source in self.gone.values():
            if not source.decides:
                self._by_name[_file_name(source.path)].append(source.id)
        # A removed source is worth knowing again only if it kept something back.
        removed = [source for source in sources.removed(db) if _keeps_back(source) and is_gone(source.path)]
        self._unclaimed = {source.id: source for source in (*self.gone.values(), *removed)}
        self._by_digest: dict[str, list[int]] = defaultdict(list)
        for source in self._unclaimed.values():
            self._by_digest[source.digest].append(source.id)
        # A copy matters only if it might otherwise publish what its original keeps back.
        self._lending = [
            s for s in self._current.values() if s.id in self.gone or Recipe().or_that_of(s).may_keep_values_back
        ]
        self._recipes = list(dict.fromkeys(Recipe().or_that_of(source) for source in reversed(self._lending)))

    def _still_gone(self, ids: Iterable[int], holder: str) -> Iterator[StoredSource]:
        for source_id in ids:
            source = self.gone.get(source_id)
            if source and not source.decides and _may_be_one_holders(source.holder, holder):
                yield source

    def claim(self, source: StoredSource) -> None:
        self.gone.pop(source.id, None)
        del self._unclaimed[source.id]

    def by_bytes(self, digest: str, path: str, holder: str) -> StoredSource | None:
        """The source that a new path's file is, if it hasn't been edited."""
        alike = (self._unclaimed.get(source) for source in self._by_digest.get(digest, ()) if digest)
        candidates = [source for source in alike if source and _may_be_one_holders(source.holder, holder)]
        with_its_name = [source for source in candidates if _file_name(source.path) == _file_name(path)]
        return next(iter(with_its_name or candidates), None)

    def _is_likely(self, source: int, votes: int, asked: int) -> bool:
        return 4 * votes >= min(asked, entries.count_of_source(self._db, source, only_tops=True))

    def _candidates(self, votes: _Votes, path: str, holder: str) -> list[StoredSource]:
        """Sources whose file is gone, the likeliest first."""
        voted = self._still_gone((source for source, _ in votes.any_key.most_common()), holder)
        found = [s for s in islice(voted, _MOST_TRIED) if self._is_likely(s.id, votes.any_key[s.id], votes.asked)]
        found += islice(self._still_gone(reversed(self._by_name.get(_file_name(path), ())), holder), _MOST_TRIED)
        if votes.asked <= _FEW:
            latest = islice(self._still_gone(reversed(self.gone), holder), _MOST_TRIED)
            found += [s for s in latest if entries.count_of_source(self._db, s.id, only_tops=True) <= 2 * _FEW]
        return list(dict.fromkeys(found))

    def by_records(self, incoming: Version, path: str, holder: str) -> StoredSource | None:
        """The source that a new path's file is, though it has been edited."""
        if not self.gone:
            return None
        votes = _votes(self._db, incoming, len(incoming.children(None)))
        for source in self._candidates(votes, path, holder):
            if _is_move(stored_version(self._db, source.id), incoming, source.path, path):
                return source
        return None

    @cached_property
    def _lenders_titles(self) -> set[str]:
        return {title for source in self._lending for title in entries.top_titles(self._db, source.id)}

    def _sample(self, file: Source, recipe: Recipe) -> _Sample:
        tops: list[WrittenRecord] = []
        count = 0
        with (
            suppress(InputError, Scattered),
            closing(read_source(file, recipe.options(self._db), whole=False)) as roots,
        ):
            for root in roots:
                count += 1
                if count <= _SAMPLE or root.title in self._lenders_titles:
                    tops.append(replace(root, segments=[]))
        return _Sample(sample_version(tops), count)

    def _is_version_of(self, source: StoredSource, sample: Version, votes: _Votes, path: str) -> bool:
        fewer = min(votes.asked, entries.count_of_source(self._db, source.id, only_tops=True))
        if 2 * votes.exact[source.id] >= fewer:
            return True
        # Titles alone would also fit another institution's list of the same films.
        is_near = source.id in self.gone or _folder_name(source.path) == _folder_name(path)
        if not is_near and not votes.exact[source.id]:
            return False
        return 2 * _evident(stored_version(self._db, source.id), sample) >= fewer

    def recipe_lender(self, file: Source, path: str, given: Recipe) -> StoredSource | None:
        """The source that a new path's file is a move or a copy of, found by reading it as such sources are read."""
        for remembered in self._recipes:
            recipe = Recipe(given.profile or remembered.profile, remembered.mapping)
            if recipe == given:
                continue
            sample, out_of = self._sample(file, recipe)
            if not sample:
                continue
            votes = _votes(self._db, sample, out_of)
            voted = [self._current[source] for source, _ in votes.any_key.most_common() if source in self._current]
            lenders = [s for s in (*voted, *self._candidates(votes, path, "")) if given.or_that_of(s) == recipe]
            for source in lenders[:_MOST_TRIED]:
                if self._is_version_of(source, sample, votes, path):
                    return source
        return None

    def _pairs(self, heirs: Sequence[StoredSource], scope: Scope) -> list[tuple[int, int]]:
        """Of a source that is gone and a possible heir, those with the most in common first."""
        pairs = []
        for overlap in sorted(entries.overlaps(self._db, scope), key=lambda overlap: -overlap.records):
            if overlap.other in self.gone:
                tops = entries.count_of_source(self._db, overlap.source, only_tops=True)
                if self._is_likely(overlap.other, overlap.records, tops):
                    pairs.append((overlap.other, overlap.source))
        for heir in heirs:
            pairs += [(gone, heir.id) for gone in self._by_name.get(_file_name(heir.path), [])[-_MOST_TRIED:]]
        return list(dict.fromkeys(pairs))

    def ghosts(self, scope: Scope) -> Iterator[Ghost]:
        """Sources that are gone, whose records a source of the scope has had since a later load."""
        if not self.gone:
            return
        with_records = [source for source in sources.current(self._db, scope) if not source.decides]
        heirs = {source.id: source for source in with_records if not is_gone(source.path)}
        for gone_id, heir_id in self._pairs(list(heirs.values()), scope):
            gone, heir = self.gone.get(gone_id), sources.get(self._db, heir_id)
            if not gone or not heir or heir_id not in heirs or (heir.turn or 0) < (gone.turn or 0):
                continue
            if not _may_be_one_holders(gone.holder, heir.holder):
                continue
            if _is_move(stored_version(self._db, gone_id), stored_version(self._db, heir_id), gone.path, heir.path):
                self.claim(gone)
                yield Ghost(gone, heir)
