"""A load's files: which source each one is, how it is read, and which sources have vanished."""

import os
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from bianmu.formats.sources import Source
from bianmu.ingest.identity.version import incoming_version
from bianmu.ingest.intake import Intake
from bianmu.ingest.moves import Ghost, Moves
from bianmu.ingest.pipeline import Loaded
from bianmu.ingest.recipes import Recipe, file_digest, fingerprint
from bianmu.ingest.transaction import Transaction
from bianmu.ingest.whereabouts import source_path
from bianmu.ingest.withhold import withheld_folder
from bianmu.model.decoding import decode
from bianmu.model.errors import InputError, within
from bianmu.model.phrases import Phrase
from bianmu.store import entries, profiles, sources
from bianmu.store.sources import Scope, StoredSource

_LARGEST_PROFILE = 1_000_000  # bytes


class _Planned(NamedTuple):
    file: Source
    path: str
    digest: str
    recipe: Recipe
    source: StoredSource | None  # None for a path that no source has had
    lender: StoredSource | None = None  # the source whose recipe it takes, being a copy or a move of it

    @property
    def is_new(self) -> bool:
        return self.source is None or self.source.turn is None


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
        self.failures: list[InputError] = []
        self.read: set[int] = set()  # the sources whose files were read

    def load(self, files: Sequence[Source]) -> None:
        planned = [self._plan(file) for file in files if not self._is_a_profile(file)]
        due = [one for one in map(self._with_lender, planned) if not self._passed_over(one)]
        for recipe, run in groupby(due, key=lambda one: one.recipe):
            for one, loaded in self._read(list(run), recipe):
                self._take(one, loaded)
        for ghost in self._moves.ghosts(Scope.JUST_LOADED):
            absorb(self._write, ghost)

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
        moved = source._replace(path=path)
        self._write.update.put_source(moved)
        return moved

    def _plan(self, file: Source) -> _Planned:
        path = source_path(file)
        digest = file_digest(file)
        source = sources.at_path(self._db, path)
        is_new = source is None or source.turn is None
        if is_new and (origin := self._moves.by_bytes(digest, path, self._holder or "")):
            source = self._moved(origin, path)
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

    def _passed_over(self, one: _Planned) -> bool:
        """Count a file as loaded if reading it again would give just what it gave."""
        if one.source is None or one.is_new or not one.source.fingerprint:
            return False
        source = self._as_loaded(one, one.source)
        if (source.fingerprint, source.holder) != (one.source.fingerprint, one.source.holder):
            return False
        sources.put(self._db, source)  # under the name that it was given this time
        sources.mark_loaded(self._db, source.id)
        self._write.progress(1, 0)
        return True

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
        return one.source or StoredSource(sources.next_id(self._db), one.path, one.file.shown)

    def _take(self, one: _Planned, loaded: Loaded) -> None:
        source = one.source
        if source is None or source.turn is None:
            origin = self._moves.by_records(incoming_version(self._db, loaded), one.path, self._holder or "")
            if origin and self._given.or_that_of(origin) != one.recipe:
                self._take_as_moved(one, origin)
                return
            source = self._moved(origin, one.path) if origin else self._new_source(one)
        source = self._as_loaded(one, source)
        if one.is_new and not source.withheld and (folder := withheld_folder(self._db, one.path)):
            source = source._replace(withheld=True)
            self._write.ledger.tell(Phrase.SOURCE_WITHHELD_LIKE.fill(file=source.name, other=folder))
        intake = Intake(self._write.update, source, loaded)
        intake.may_take_holder = self._holder is None
        intake.run()
        sources.mark_loaded(self._db, source.id)
        self.read.add(source.id)

    def _take_as_moved(self, one: _Planned, origin: StoredSource) -> None:
        """Read a file again, now that it has turned out to be a source that is read another way."""
        recipe = self._given.or_that_of(origin)
        for again, loaded in self._read([one._replace(recipe=recipe)], recipe):
            self._take(again._replace(source=self._moved(origin, one.path)), loaded)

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
