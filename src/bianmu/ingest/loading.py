"""A load's files: which source each one is, how it is read, and which sources have vanished."""

import os
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from bianmu.formats.review.layout import HoldsDecisions
from bianmu.formats.sources import Source
from bianmu.ingest import reviews, withheld_folders
from bianmu.ingest.headers import Headers, NeedsMapping
from bianmu.ingest.identity.version import incoming_version
from bianmu.ingest.intake import Intake, Loss
from bianmu.ingest.moves import Ghost, Moves
from bianmu.ingest.pipeline import Loaded
from bianmu.ingest.recipes import Recipe, file_digest, fingerprint
from bianmu.ingest.transaction import Transaction
from bianmu.ingest.whereabouts import folder_among, source_path
from bianmu.ingest.withheld_folders import Arrival
from bianmu.model.decisions import Decision
from bianmu.model.decoding import decode
from bianmu.model.errors import InputError, within
from bianmu.model.phrases import Phrase
from bianmu.store import entries, profiles, sources, withholding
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

    @property
    def can_be_reread(self) -> bool:
        """A pipe can't, and so has no digest."""
        return bool(self.digest)


def absorb(write: Transaction, ghost: Ghost) -> None:
    """Give a ghost's IRIs to its heir's records, and remove the ghost."""
    gone, heir = ghost
    heir = heir._replace(holder=heir.holder or gone.holder)
    is_mostly_the_ghost = 2 * entries.count_of_source(write.db, gone.id) >= entries.count_of_source(write.db, heir.id)
    if gone.withheld and not heir.withheld and is_mostly_the_ghost:
        heir = heir._replace(withheld=True)
        write.ledger.tell(Phrase.SOURCE_WITHHELD_LIKE.fill(file=heir.name, other=gone.name))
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
        self._headers = Headers(self._db)
        self._losses: list[Loss] = []
        self.fresh_decisions: list[Decision] = []
        self.failures: list[InputError] = []
        self.read: set[int] = set()  # the sources whose files were read

    def load(self, files: Sequence[Source]) -> None:
        planned = [self._place(file) for file in files if not self._is_a_profile(file)]
        due = []
        for one in map(self._with_lender, planned):
            if unchanged := self._if_unchanged(one):
                self._pass_over(unchanged)
            else:
                due.append(one)
        for recipe, run in groupby(due, key=lambda one: one.recipe):
            for one, loaded in self._read(list(run), recipe):
                try:
                    self._take(one, loaded)
                except NeedsMapping as error:
                    self.failures.append(within(one.file.shown, error))
        for ghost in self._moves.ghosts(Scope.JUST_LOADED):
            absorb(self._write, ghost)
            self._arrivals.append(Arrival(ghost.heir.id, ghost.heir.path, came_from=ghost.source.path))
        withheld_folders.settle(self._write, self._arrivals)
        for loss in self._losses:
            self._warn_if_much(loss)

    def _warn_if_much(self, loss: Loss) -> None:
        """Half of a small source, or a tenth of a large one. What another file has just taken over is not lost."""
        first_turn = self._write.ledger.first_turn
        lost = sum(not entries.is_held_since(self._db, resource, first_turn) for resource in loss.resources)
        if (lost >= 2 and 2 * lost >= loss.out_of) or (lost >= 10 and 10 * lost >= loss.out_of):
            self._write.ledger.tell(Phrase.MUCH_REMOVED.fill(file=loss.file, lost=lost, before=loss.out_of))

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

    def _place(self, file: Source) -> _Planned:
        """Find a file's source, and move that here if it has the same bytes under a path that is gone."""
        path = source_path(file)
        digest = file_digest(file)
        source = sources.at_path(self._db, path)
        if _is_new(source) and (earlier := self._moves.by_bytes(digest, path, self._holder or "")):
            source = self._moved(earlier, path)
        recipe = self._given.or_that_of(source) if source else self._given
        return _Planned(file, path, digest, recipe, source)

    def _with_lender(self, one: _Planned) -> _Planned:
        if not one.is_new or one.recipe.mapping or not one.can_be_reread:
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
            if isinstance(loaded, HoldsDecisions):
                self._take_review(one)
            elif isinstance(loaded, InputError):
                self.failures.append(loaded)
            else:
                yield one, loaded

    def _take_review(self, one: _Planned) -> None:
        try:
            answers = reviews.answers_in(one.file)
        except InputError as error:
            self.failures.append(error)
            return
        one = one._replace(recipe=Recipe(), lender=None)
        gone = [source for source in self._moves.gone.values() if source.decides]
        if one.source and not one.is_new:
            source = one.source
        elif earlier := next((old for old in gone if reviews.is_version_of(self._db, old, answers)), None):
            source = self._moved(earlier, one.path)
        else:
            source = self._arrived(one)
        source = self._as_loaded(one, source)._replace(holder="", headers="")
        self.fresh_decisions += reviews.store(self._write, source, answers)
        sources.mark_loaded(self._db, source.id)

    def _new_source(self, one: _Planned) -> StoredSource:
        if one.can_be_reread and not one.recipe.mapping:
            self._headers.check_unmapped(one.file, self._holder or "")
        if one.lender:
            self._write.ledger.tell(Phrase.READ_LIKE.fill(file=one.file.shown, other=one.lender.name))
        return self._arrived(one)

    def _arrived(self, one: _Planned) -> StoredSource:
        """A new source, which is withheld if its folder is."""
        source = one.source or StoredSource(sources.next_id(self._db), one.path, one.file.shown)
        self._arrivals.append(Arrival(source.id, one.path))
        folder = folder_among(withholding.folders(self._db), one.path)
        if folder is None or source.withheld:
            return source
        self._write.ledger.tell(Phrase.SOURCE_WITHHELD_LIKE.fill(file=source.name, other=folder))
        return source._replace(withheld=True)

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
        headers = self._headers.to_store(one.file, one.recipe) if one.can_be_reread else ""
        now = self._as_loaded(one, source)._replace(headers=headers, decides=False)
        if source.decides:  # its path has had a review file until now
            self._write.update.remove_source(source)
        if not self._given.mapping:
            self._headers.check_letters(source, now)
        loss = Intake(self._write.update, now, loaded, may_take_holder=self._holder is None).run()
        if loss.resources:
            self._losses.append(loss)
        sources.mark_loaded(self._db, source.id)
        self.read.add(source.id)

    def _vanished(self, folders: Sequence[Path]) -> list[StoredSource]:
        prefixes = tuple(source_path(Source(str(folder))).rstrip(os.sep) + os.sep for folder in folders)
        return [source for source in self._moves.gone.values() if source.path.startswith(prefixes)]

    def tell_vanished(self, folders: Sequence[Path]) -> None:
        """Name the sources in these folders whose files are gone."""
        for source in self._vanished(folders):
            self._write.ledger.tell(Phrase.VANISHED.fill(file=source.path))

    def prune(self, folders: Sequence[Path]) -> int:
        """Remove the sources in these folders whose files are gone. Gives how many there were."""
        vanished = self._vanished(folders)
        for source in vanished:
            self._write.update.remove_source(source)
            self._write.ledger.tell(Phrase.PRUNED.fill(file=source.path))
        return len(vanished)
