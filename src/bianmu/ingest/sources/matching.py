"""Which source a file at a new path is: one that has moved, a copy of one, or a new one.

A file is a source for sure if it has the same bytes. Otherwise it goes by one measure, `Overlap`.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from bianmu.formats.assembly.nesting import Scattered
from bianmu.formats.sources import Source, read_source
from bianmu.ingest.identity.matching import match_versions
from bianmu.ingest.identity.version import Version, sample_version, stored_version
from bianmu.ingest.sources.options import ReadOptions
from bianmu.ingest.sources.paths import is_gone
from bianmu.model.errors import InputError
from bianmu.model.record import WrittenRecord
from bianmu.store import entries, sources
from bianmu.store.rows import Db
from bianmu.store.sources import StoredSource

_SAMPLE = 100  # top-level records at the start of a file that are looked up whatever their titles
_MOST_TRIED = 5  # of each sort of candidate


class Overlap(NamedTuple):
    """How many top-level records an earlier source and a new file have, and how many of them are the same."""

    shared: int
    old: int
    new: int

    @property
    def has_half_of_old(self) -> bool:
        return 2 * self.shared >= self.old

    @property
    def is_half_old(self) -> bool:
        return 2 * self.shared >= self.new

    @property
    def is_version(self) -> bool:
        """Whether the file is a copy of the source, an extract, or a longer list."""
        return self.shared > 0 and (self.has_half_of_old or self.is_half_old)


def overlap(old: Version, new: Version) -> Overlap:
    """A title or a number alone doesn't count between files, since each day's bulletin has the same ones."""
    matches = match_versions(old, new).matches
    tops = new.children(None)
    shared = sum(top in matches and not matches[top].reason.is_weak for top in tops)
    return Overlap(shared, len(old.children(None)), len(tops))


def is_perhaps_a_version(old: Version, new: Version) -> bool:
    """Count the doubtful pairs too, where a wrong yes only costs a question or holds records back."""
    found = match_versions(old, new)
    tops = new.children(None)
    alike = sum(top in found.matches or top in found.doubts for top in tops)
    return Overlap(alike, len(old.children(None)), len(tops)).is_version


class Predecessor(NamedTuple):
    """A source that another file is a later version of."""

    source: StoredSource
    overlap: Overlap

    def is_replaced(self, *, prune: bool) -> bool:
        """Tell whether a load may take the source, whose file is gone, for moved, and remove what the new file lacks.

        Where its whole folder is gone, its disk may only be unplugged, so that takes `--prune`.
        """
        if self.overlap.shared == self.overlap.old:
            return True
        is_surely_gone = prune or not is_gone(str(Path(self.source.path).parent))
        return is_surely_gone and self.overlap.has_half_of_old and self.overlap.is_half_old


def _file_name(path: str) -> str:
    return re.split(r"[/\\]", path)[-1]


def _folder_name(path: str) -> str:
    return path.removesuffix(_file_name(path))


def may_be_one_holder(holder: str, other: str) -> bool:
    """A second institution's list of the same DVDs is no version of the first's."""
    return not holder or not other or holder == other


def _keeps_back(source: StoredSource) -> bool:
    return source.withheld or ReadOptions().or_that_of(source).may_keep_values_back


class _Votes(NamedTuple):
    """By source, how many of a file's top-level records lead to it."""

    exact: Counter[int]
    any_key: Counter[int]


def _votes(db: Db, incoming: Version) -> _Votes:
    keys = [incoming.keys(top) for top in incoming.children(None)]
    contents = {key.content for key in keys}
    found = entries.tops_sharing_a_key(db, keys)
    for wanted in {key.wanted for key in keys}:
        found += entries.at_slug(db, wanted)
    live = {known for known in found if known.live}
    exact = Counter(known.source for known in live if known.keys.content in contents)
    return _Votes(exact, Counter(known.source for known in live))


def sources_sharing_keys(db: Db, incoming: Version) -> list[int]:
    """Return the sources that have keys or wanted IRIs of a file's top-level records, those with the most first."""
    return [source for source, _ in _votes(db, incoming).any_key.most_common()]


def relatives(db: Db, source: StoredSource, others: Sequence[StoredSource]) -> list[StoredSource]:
    """Return the few of some sources that may be versions of one: by their records' IRIs, or by their names."""
    by_id = {
        other.id: other for other in others if not other.decides and may_be_one_holder(other.holder, source.holder)
    }
    by_id.pop(source.id, None)
    if not by_id:
        return []
    sharing = [by_id[other] for other in entries.overlapping_sources(db, source.id) if other in by_id]
    namesakes = [other for other in by_id.values() if _file_name(other.path) == _file_name(source.path)]
    return list(dict.fromkeys([*sharing[:_MOST_TRIED], *namesakes[-_MOST_TRIED:]]))


def newer_neighbours(db: Db, source: StoredSource, neighbours: Sequence[StoredSource]) -> list[int]:
    """Return the last few sources of about its size that came after one. A version with new titles shares no key."""
    newer = [other for other in neighbours if other.id > source.id and may_be_one_holder(other.holder, source.holder)]
    size = entries.count_of_source(db, source.id, only_tops=True)
    sizes = {other.id: entries.count_of_source(db, other.id, only_tops=True) for other in newer[-_MOST_TRIED:]}
    return [other for other, count in sizes.items() if count and size <= 2 * count <= 4 * size]


class SourceMatcher:
    """Finds the sources of one load's new paths. Make it after the catalogue's own move has been allowed for."""

    def __init__(self, db: Db) -> None:
        self._db = db
        self._current = {source.id: source for source in sources.current(db)}
        self.gone = {source.id: source for source in self._current.values() if is_gone(source.path)}
        self._by_name: dict[str, list[int]] = defaultdict(list)
        for source in self.gone.values():
            self._by_name[_file_name(source.path)].append(source.id)
        # A removed source is worth knowing again only if it kept something back.
        removed = [source for source in sources.removed(db) if _keeps_back(source) and is_gone(source.path)]
        self._unclaimed = {source.id: source for source in (*self.gone.values(), *removed)}
        self._by_digest: dict[str, list[int]] = defaultdict(list)
        for source in self._unclaimed.values():
            self._by_digest[source.digest].append(source.id)
        # A copy's options matter only if it might otherwise publish what its original keeps back.
        self._originals = [
            source
            for source in self._current.values()
            if source.id in self.gone or ReadOptions().or_that_of(source).may_keep_values_back
        ]
        self._options = list(dict.fromkeys(ReadOptions().or_that_of(source) for source in reversed(self._originals)))

    def found(self, source: StoredSource) -> None:
        """Note that a source whose file was gone has been found at another path."""
        self.gone.pop(source.id, None)
        del self._unclaimed[source.id]

    def by_bytes(self, digest: str, path: str, holder: str) -> StoredSource | None:
        """Return the source that a new path's file is, if it hasn't been edited."""
        alike = (self._unclaimed.get(source) for source in self._by_digest.get(digest, ()) if digest)
        candidates = [source for source in alike if source and may_be_one_holder(source.holder, holder)]
        with_its_name = [source for source in candidates if _file_name(source.path) == _file_name(path)]
        return next(iter(with_its_name or candidates), None)

    def _gone_candidates(self, votes: _Votes, path: str, holder: str) -> list[StoredSource]:
        """Return the sources whose files are gone that share keys or a name with a file, the likeliest first."""
        voted = [source for source, _ in votes.any_key.most_common()]
        candidates: list[StoredSource] = []
        for source_ids in (voted, reversed(self._by_name.get(_file_name(path), []))):
            gone = filter(None, map(self.gone.get, source_ids))
            fitting = (source for source in gone if not source.decides and may_be_one_holder(source.holder, holder))
            candidates += islice(fitting, _MOST_TRIED)
        return list(dict.fromkeys(candidates))

    def by_records(self, incoming: Version, path: str, holder: str) -> Predecessor | None:
        """Return the source whose file is gone, and half of whose records a new path's file has."""
        if not self.gone:
            return None
        for source in self._gone_candidates(_votes(self._db, incoming), path, holder):
            found = overlap(stored_version(self._db, source.id), incoming)
            if found.has_half_of_old:
                return Predecessor(source, found)
        return None

    @cached_property
    def _original_titles(self) -> set[str]:
        return {title for source in self._originals for title in entries.top_titles(self._db, source.id)}

    def _sample(self, file: Source, options: ReadOptions) -> tuple[Version, int]:
        """Return those of a file's top-level records that another source may have, and how many it has in all."""
        tops: list[WrittenRecord] = []
        count = 0
        with (
            suppress(InputError, Scattered),
            closing(read_source(file, options.parsed(self._db), whole=False)) as roots,
        ):
            for root in roots:
                count += 1
                if count <= _SAMPLE or root.title in self._original_titles:
                    tops.append(replace(root, segments=[]))
        return sample_version(tops), count

    def _is_original(self, source: StoredSource, sample: Version, count: int, votes: _Votes, path: str) -> bool:
        old = entries.count_of_source(self._db, source.id, only_tops=True)
        if Overlap(votes.exact[source.id], old, count).is_version:
            return True
        # Titles alone would also fit another institution's list of the same films.
        is_near = source.id in self.gone or _folder_name(source.path) == _folder_name(path)
        if not is_near and not votes.exact[source.id]:
            return False
        return overlap(stored_version(self._db, source.id), sample)._replace(new=count).is_version

    def by_options(self, file: Source, path: str, given: ReadOptions) -> StoredSource | None:
        """Return the source that a new path's file is a version of, when it is read as that source is."""
        for remembered in self._options:
            options = remembered._replace(profile=given.profile or remembered.profile)
            if options == given:
                continue
            sample, count = self._sample(file, options)
            votes = _votes(self._db, sample)
            voted = [self._current[source] for source, _ in votes.any_key.most_common() if source in self._current]
            candidates = [*voted, *self._gone_candidates(votes, path, "")]
            for source in [source for source in candidates if given.or_that_of(source) == options][:_MOST_TRIED]:
                if self._is_original(source, sample, count, votes, path):
                    return source
        return None
