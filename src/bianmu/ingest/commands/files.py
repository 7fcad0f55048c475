"""A load's files, each in turn: which source it is, how it is read, and then its plan, check and apply."""

import json
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from bianmu.formats.review.layout import HoldsDecisions
from bianmu.formats.sources import Source
from bianmu.ingest.commands import reviews
from bianmu.ingest.derive.pipeline import Loaded
from bianmu.ingest.identity.claims import check_claims
from bianmu.ingest.identity.plan import make_plan
from bianmu.ingest.identity.version import incoming_version, stored_version
from bianmu.ingest.privacy.columns import ColumnCheck, Columns
from bianmu.ingest.privacy.copies import follow_originals, note_lacking
from bianmu.ingest.privacy.folders import Arrival
from bianmu.ingest.sources.matching import Predecessor, SourceMatcher
from bianmu.ingest.sources.options import ReadOptions, file_digest, fingerprint
from bianmu.ingest.sources.paths import folder_among, source_path
from bianmu.ingest.sources.profiles import is_own_profile
from bianmu.ingest.write.apply import apply_plan
from bianmu.ingest.write.entries import remove_source
from bianmu.ingest.write.transaction import Transaction
from bianmu.model.decisions import Decision
from bianmu.model.errors import InputError, within
from bianmu.model.phrases import Phrase
from bianmu.store import sources, withholding
from bianmu.store.sources import StoredSource


class Loss(NamedTuple):
    """The records that a file no longer has."""

    file: str
    resources: set[int]
    out_of: int


class _File(NamedTuple):
    file: Source
    path: str
    digest: str  # empty for a pipe, which can be read only once
    options: ReadOptions
    source: StoredSource | None  # None for a path that no source has had
    original: StoredSource | None = None  # the source whose options it takes, being a version of it
    columns: Columns = Columns("", (), [])

    @property
    def is_new(self) -> bool:
        """Whether its path has never had a source, or has had its source removed."""
        return self.source is None or self.source.turn is None


class FileLoader:
    """`holder` is None if none was given, and empty to take a source's holder away."""

    def __init__(self, write: Transaction, given: ReadOptions, holder: str | None, *, prune: bool) -> None:
        self._db = write.db
        self._write = write
        self._changes = write.changes
        self._given = given
        self._holder = holder
        self._prune = prune
        self._columns = ColumnCheck(self._db)
        self._claimed: set[int] = set()  # the resources that the files read so far have named
        self.matcher = SourceMatcher(self._db)
        self.arrivals: list[Arrival] = []
        self.losses: list[Loss] = []
        self.taken_over: set[int] = set()  # the resources that have come into a source from elsewhere
        self.fresh_decisions: list[Decision] = []
        self.failures: list[InputError] = []
        self.read: set[int] = set()  # the sources whose files were read

    def load(self, files: Sequence[Source]) -> None:
        placed = [self._place(file) for file in files if not is_own_profile(self._db, file)]
        changed = []
        for file in map(self._with_original, placed):
            if unchanged := self._if_unchanged(file):
                self._pass_over(unchanged)
            else:
                changed.append(file)
        for file, loaded in self._read(changed):
            self._take(file, loaded)

    # Which source a file is

    def _moved(self, source: StoredSource, path: str) -> StoredSource:
        self.matcher.found(source)
        self._changes.tell(Phrase.MOVED.fill(old=source.path, new=path))
        self.arrivals.append(Arrival(source.id, path, came_from=source.path))
        moved = source._replace(path=path)
        self._changes.put_source(moved)
        return moved

    def _place(self, file: Source) -> _File:
        """Find a file's source, and move that here if it has the same bytes under a path that is gone."""
        path = source_path(file)
        placed = _File(file, path, file_digest(file), self._given, sources.at_path(self._db, path))
        if placed.is_new and (earlier := self.matcher.by_bytes(placed.digest, path, self._holder or "")):
            placed = placed._replace(source=self._moved(earlier, path))
        return placed._replace(options=self._given.or_that_of(placed.source)) if placed.source else placed

    def _with_original(self, file: _File) -> _File:
        if not file.is_new or file.options.mapping or not file.digest:
            return file
        original = self.matcher.by_options(file.file, file.path, self._given)
        return file._replace(options=self._given.or_that_of(original), original=original) if original else file

    def _new_source(self, file: _File, came_from: str = "") -> StoredSource:
        """Return a new source, which is withheld if its folder is."""
        source = file.source or StoredSource(sources.next_id(self._db), file.path, file.file.shown)
        self.arrivals.append(Arrival(source.id, file.path, came_from))
        if file.original:
            self._changes.tell(Phrase.READ_LIKE.fill(file=file.file.shown, other=file.original.name))
        folder = folder_among(withholding.folders(self._db), file.path)
        if folder is None or source.withheld:
            return source
        self._changes.tell(Phrase.SOURCE_WITHHELD_LIKE.fill(file=source.name, other=folder))
        return source._replace(withheld=True)

    def _as_loaded(self, file: _File, source: StoredSource) -> StoredSource:
        options = file.options
        return source._replace(
            name=file.file.shown,
            holder=source.holder if self._holder is None else self._holder,
            profile=options.profile,
            mapping=options.mapping,
            skipped=json.dumps(options.skipped, ensure_ascii=False) if options.skipped else "",
            digest=file.digest,
            vanished=False,
            fingerprint=fingerprint(self._db, file.digest, options, Path(file.path).suffix),
        )

    # Reading it

    def _if_unchanged(self, file: _File) -> StoredSource | None:
        """Return the file's source, if reading the file again would give just what it gave."""
        if file.source is None or file.is_new or not file.source.fingerprint:
            return None
        source = self._as_loaded(file, file.source)
        is_unchanged = source.fingerprint == file.source.fingerprint and source.holder == file.source.holder
        return source if is_unchanged else None

    def _pass_over(self, source: StoredSource) -> None:
        sources.put(self._db, source)  # under the name that it was given this time
        sources.mark_loaded(self._db, source.id)
        self._write.progress(1, 0)

    def _with_columns_checked(self, files: Sequence[_File]) -> Iterator[_File]:
        as_sources = [self._as_loaded(file, file.source or StoredSource(0, file.path, "")) for file in files]
        for file, source in zip(files, as_sources, strict=True):
            self._columns.note_fellow(file.file, source)
        for file, source in zip(files, as_sources, strict=True):
            try:
                columns = self._columns.check(
                    file.file, source, file.options, is_mapping_given=bool(self._given.mapping)
                )
            except InputError as error:
                self.failures.append(within(file.file.shown, error))
                self._write.progress(1, 0)
                continue
            yield file._replace(options=file.options._replace(skipped=columns.skipped), columns=columns)

    def _read(self, files: Sequence[_File]) -> Iterator[tuple[_File, Loaded]]:
        checked = list(self._with_columns_checked(files))
        for options, run in groupby(checked, key=lambda file: file.options):
            yield from self._read_alike(list(run), options)

    def _read_alike(self, files: Sequence[_File], options: ReadOptions) -> Iterator[tuple[_File, Loaded]]:
        to_read = [file.file for file in files]
        results = self._write.pipeline_for(to_read).read(to_read, options.parsed(self._db))
        for file, loaded in zip(files, results, strict=True):
            if isinstance(loaded, HoldsDecisions):
                self._take_review(file)
            elif isinstance(loaded, InputError):
                self.failures.append(loaded)
            else:
                yield file, loaded

    # Storing it

    def _take_review(self, file: _File) -> None:
        try:
            answers = reviews.answers_in(file.file)
        except InputError as error:
            self.failures.append(error)
            return
        file = file._replace(options=ReadOptions(), original=None)
        gone = [source for source in self.matcher.gone.values() if source.decides]
        if file.source and not file.is_new:
            source = file.source
        elif earlier := next((old for old in gone if reviews.is_version_of(self._db, old, answers)), None):
            source = self._moved(earlier, file.path)
        else:
            source = self._new_source(file)
        source = self._as_loaded(file, source)._replace(holder="", headers="")
        self.fresh_decisions += reviews.store(self._changes, source, answers)
        sources.mark_loaded(self._db, source.id)

    def _take(self, file: _File, loaded: Loaded) -> None:
        """Store a file's records under its own source, under one that has moved here, or under a new one."""
        if file.source and not file.is_new:
            self._store(file, file.source, loaded)
            return
        earlier = self.matcher.by_records(incoming_version(self._db, loaded), file.path, self._holder or "")
        if earlier is None:
            self._store(file, self._new_source(file), loaded)
            return
        options = self._given.or_that_of(earlier.source)
        if (options.profile, options.mapping) == (file.options.profile, file.options.mapping):
            self._store_after(earlier, file, loaded)
            return
        # It has turned out to be a source that is read another way.
        for again, loaded_again in self._read([file._replace(options=options)]):
            self._store_after(earlier, again, loaded_again)

    def _store_after(self, earlier: Predecessor, file: _File, loaded: Loaded) -> None:
        """Store a later version of a source whose file is gone. That is removed only if it has surely moved."""
        old = earlier.source
        if earlier.is_replaced(prune=self._prune):
            self._store(file, self._moved(old, file.path), loaded)
            return
        self._changes.tell(Phrase.MAY_HAVE_MOVED.fill(old=old.path, new=file.path))
        self._store(file, self._new_source(file, came_from=old.path), loaded, replaced=[old.id])

    def _store(self, file: _File, source: StoredSource, loaded: Loaded, replaced: Sequence[int] = ()) -> None:
        db, changes = self._db, self._changes
        if source.decides:  # its path has had a review file until now
            remove_source(changes, source)
        source = self._as_loaded(file, source)._replace(headers=file.columns.headers, decides=False)
        changes.notices += file.columns.notices

        before, incoming = stored_version(db, source.id), incoming_version(db, loaded)
        claims = check_claims(db, source, before, incoming, self._claimed)
        plan = make_plan(db, source, before, incoming, claims, replaced)
        if source.turn is None:
            source = follow_originals(changes, source, plan, may_take_holder=self._holder is None)
            note_lacking(changes, source, plan)
        apply_plan(self._write, source, loaded, plan)

        self._claimed.update(claims.accepted.values())
        self.taken_over.update(resource for resource in plan.resources() if resource not in before)
        if lost := set(before) - plan.continued():
            self.losses.append(Loss(source.name, lost, len(before)))
        sources.mark_loaded(db, source.id)
        self.read.add(source.id)
