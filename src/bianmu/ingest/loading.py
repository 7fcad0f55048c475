"""A load's files: which source each one is, how it is read, and which sources have vanished."""

import os
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from bianmu.formats.sources import Source
from bianmu.ingest import withheld_folders
from bianmu.ingest.identity.version import incoming_version
from bianmu.ingest.intake import Intake
from bianmu.ingest.moves import Ghost, Moves
from bianmu.ingest.pipeline import Loaded
from bianmu.ingest.recipes import Recipe, file_digest, fingerprint
from bianmu.ingest.transaction import Transaction
from bianmu.ingest.whereabouts import source_path
from bianmu.ingest.withheld_folders import Arrival
from bianmu.model.decoding import decode
from bianmu.model.errors import InputError, within
from bianmu.model.phrases import Phrase
from bianmu.store import entries, profiles, sources
from bianmu.store.sources import Scope, StoredSource

_LARGEST_PROFILE = 1_000_000  # bytes


def _is_new(source: StoredSource | None) -> bool:
    """Whether a path has never had a source, or has had its source removed."""
    return source is None or source.turn is None


class _Planned(NamedTuple):
    file: Source
    path: str
    digest: str
    recipe: Recipe
    source: StoredSource | None  # None for a path that no source has had
    lender: StoredSource | None = None  # the source whose recipe it takes, being a copy or a move of it

    @property
    def is_new(self) -> bool:
        return _is_new(self.source)


def absorb(write: Transaction, ghost: Ghost) -> None:
    """Give a ghost's IRIs to its heir's records, and remove the ghost."""
    gone, heir = ghost
    heir = heir._replace(holder=heir.holder or gone.holder, withheld=heir.withheld or gone.withheld)
    with write.pipeline(large=False).read_stored(write.db, heir) as loaded:
        Intake(write.update, heir, loaded, [gone.id]).run()
    write.update.remove(entries.of_source(write.db, gone.id))
    write.ledger.tell(Phrase.GHOST_CLEARED.fill(old=gone.path, new=heir.path))


class Loading:
    """`holder` is None if none was given, and empty to take a source's holder away."""

    def __init__(self, write: Transaction, given: Recipe, holder: str | None) -> None:
        self._db = write.db
        self._write = write
        self._given = given
        self._holder = holder
        self._moves = Moves(self._db)
        self._arrivals: list[Arrival] = []
        self.failures: list[InputError] = []
        self.read: set[int] = set()  # the sources whose files were read

    def load(self, files: Sequence[Source]) -> None:
        planned = [self._plan(file) for file in files if not self._is_a_profile(file)]
        due = []
        for one in map(self._with_lender, planned):
            if unchanged := self._if_unchanged(one):
                self._pass_over(unchanged)
            else:
                due.append(one)
        for recipe, run in groupby(due, key=lambda one: one.recipe):
            for one, loaded in self._read(list(run), recipe):
                self._take(one, loaded)
        for ghost in self._moves.ghosts(Scope.JUST_LOADED):
            absorb(self._write, ghost)
            self._arrivals.append(Arrival(ghost.heir.id, ghost.heir.path, came_from=ghost.source.path))
        withheld_folders.settle(self._write, self._arrivals)

    def _is_a_profile(self, file: Source) -> bool:
        """A user's own profile may lie among the records that remember it."""
        is_like_one = Path(file.name).suffix.lower() in (".csv", ".ttl") and 0 < file.size < _LARGEST_PROFILE
        texts = profiles.profile_texts(self._db) if is_like_one else []
        try:
            return bool(texts) and any(decode(Path(file.name).read_bytes()) in (one.tap, one.turtle) for one in texts)
        except (OSError, InputError):
            return False

    def _moved(self, source: StoredSource, path: str) -> StoredSource:
        self._moves.claim(source)
        self._write.ledger.tell(Phrase.MOVED.fill(old=source.path, new=path))
        self._arrivals.append(Arrival(source.id, path, came_from=source.path))
        moved = source._replace(path=path)
        self._write.update.put_source(moved)
        return moved

    def _plan(self, file: Source) -> _Planned:
        path = source_path(file)
        digest = file_digest(file)
        source = sources.at_path(self._db, path)
        if _is_new(source) and (earlier := self._moves.by_bytes(digest, path, self._holder or "")):
            source = self._moved(earlier, path)
        recipe = self._given.or_that_of(source) if source else self._given
        return _Planned(file, path, digest, recipe, source)

    def _with_lender(self, one: _Planned) -> _Planned:
        if not one.is_new or one.recipe.mapping or not one.digest:
            return one
        lender = self._moves.recipe_lender(one.file, one.path, self._given)
        return one._replace(recipe=self._given.or_that_of(lender), lender=lender) if lender else one

    def _as_loaded(self, one: _Planned, source: StoredSource) -> StoredSource:
        holder = source.holder if self._holder is None else self._holder
        return source._replace(
            name=one.file.shown,
            holder=holder,
            profile=one.recipe.profile,
            mapping=one.recipe.mapping,
            digest=one.digest,
            fingerprint=fingerprint(self._db, one.digest, one.recipe, Path(one.path).suffix),
        )

    def _if_unchanged(self, one: _Planned) -> StoredSource | None:
        """The file's source, if reading the file again would give just what it gave."""
        if one.source is None or one.is_new or not one.source.fingerprint:
            return None
        source = self._as_loaded(one, one.source)
        is_unchanged = source.fingerprint == one.source.fingerprint and source.holder == one.source.holder
        return source if is_unchanged else None

    def _pass_over(self, source: StoredSource) -> None:
        sources.put(self._db, source)  # under the name that it was given this time
        sources.mark_loaded(self._db, source.id)
        self._write.progress(1, 0)

    def _read(self, planned: Sequence[_Planned], recipe: Recipe) -> Iterator[tuple[_Planned, Loaded]]:
        try:
            options = recipe.options(self._db)
        except InputError as error:
            self.failures += [within(one.file.shown, error) for one in planned]
            return
        files = [one.file for one in planned]
        for one, loaded in zip(planned, self._write.pipeline_for(files).read(files, options), strict=True):
            if isinstance(loaded, InputError):
                self.failures.append(loaded)
            else:
                yield one, loaded

    def _new_source(self, one: _Planned) -> StoredSource:
        if one.lender:
            self._write.ledger.tell(Phrase.READ_LIKE.fill(file=one.file.shown, other=one.lender.name))
        source = one.source or StoredSource(sources.next_id(self._db), one.path, one.file.shown)
        self._arrivals.append(Arrival(source.id, one.path))
        return withheld_folders.withheld_if_inside(self._write, source)

    def _take(self, one: _Planned, loaded: Loaded) -> None:
        """Store a file's records under its own source, under one that has moved here, or under a new one."""
        if one.source and not one.is_new:
            self._store(one, one.source, loaded)
            return
        earlier = self._moves.by_records(incoming_version(self._db, loaded), one.path, self._holder or "")
        if earlier is None:
            self._store(one, self._new_source(one), loaded)
            return
        recipe = self._given.or_that_of(earlier)
        if recipe == one.recipe:
            self._store(one, self._moved(earlier, one.path), loaded)
            return
        # It has turned out to be a source that is read another way.
        for again, loaded_again in self._read([one._replace(recipe=recipe)], recipe):
            self._store(again, self._moved(earlier, one.path), loaded_again)

    def _store(self, one: _Planned, source: StoredSource, loaded: Loaded) -> None:
        Intake(self._write.update, self._as_loaded(one, source), loaded, may_take_holder=self._holder is None).run()
        sources.mark_loaded(self._db, source.id)
        self.read.add(source.id)

    def vanished(self, folders: Sequence[Path], *, prune: bool) -> bool:
        """Name the sources in these folders whose files are gone, and with `prune` remove them. True if it did."""
        prefixes = tuple(source_path(Source(str(folder))).rstrip(os.sep) + os.sep for folder in folders)
        vanished = [source for source in self._moves.gone.values() if source.path.startswith(prefixes)]
        for source in vanished:
            if prune:
                self._write.update.remove(entries.of_source(self._db, source.id))
            phrase = Phrase.PRUNED if prune else Phrase.VANISHED
            self._write.ledger.tell(phrase.fill(file=source.path))
        return prune and bool(vanished)
