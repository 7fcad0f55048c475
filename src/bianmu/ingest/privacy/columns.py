"""Keeping the columns that a mapping leaves out unpublished, in later files and under other headers."""

import json
from collections import defaultdict
from contextlib import closing
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from bianmu.formats.assembly.nesting import Scattered
from bianmu.formats.sources import Source, headers_of, read_source
from bianmu.formats.tabular.mapping import Mapping
from bianmu.ingest.derive.records import keys_of
from bianmu.ingest.privacy.headers import (
    FlaggedColumn,
    Header,
    IncomingSheet,
    NeedsMapping,
    Precedent,
    cells_of,
    folded,
    left_out_by,
    mapped_though_left_out,
    refuse_if_columns_moved,
    skipped_in_known_source,
    skipped_in_new_source,
)
from bianmu.ingest.sources.matching import may_be_one_holder
from bianmu.ingest.sources.options import ReadOptions
from bianmu.model.errors import InputError
from bianmu.model.folding import label_key
from bianmu.model.phrases import Detail
from bianmu.model.record import WrittenRecord
from bianmu.model.text import excerpt
from bianmu.store import entries, sources
from bianmu.store.rows import Db
from bianmu.store.sources import StoredSource


class Columns(NamedTuple):
    """How a file's columns are to be read."""

    headers: str  # as a source stores them
    skipped: tuple[str, ...]
    notices: list[Detail]


def _notices(file: Source, skipped: list[FlaggedColumn]) -> list[Detail]:
    once_each = {column.header: column for column in skipped}
    by_cause = defaultdict(list)
    for column in once_each.values():
        by_cause[column.why, column.precedent].append(excerpt(column.header, 30))
    return [
        why.fill(file=file.shown, other=other, headers=", ".join(names)) for (why, other), names in by_cause.items()
    ]


class ColumnCheck:
    """The check of one load's files against the sources that were loaded before it."""

    def __init__(self, db: Db) -> None:
        self._db = db
        self._sources = {source.id: source for source in sources.with_headers(db)}
        self._parsed = cache(lambda options: options.parsed(db))
        self._headers = cache(self._read_headers)
        self._fellows: dict[tuple[str, frozenset[Header]], Precedent] = {}

    def _precedent(self, source: StoredSource) -> Precedent | None:
        options = ReadOptions().or_that_of(source)
        try:
            mapping = self._parsed(options).mapping
        except InputError:
            return None
        headers = set(map(tuple, json.loads(source.headers)))
        return Precedent(source, mapping, headers, left_out_by(headers, mapping) | folded(options.skipped))

    @cached_property
    def _precedents(self) -> list[Precedent]:
        """The sources that left a column out, with one standing for all that are alike."""
        distinct = {}
        for source in self._sources.values():
            distinct[ReadOptions().or_that_of(source), source.headers, Path(source.path).parent, source.holder] = source
        precedents = filter(None, map(self._precedent, distinct.values()))
        return [precedent for precedent in precedents if precedent.left_out]

    def _read_headers(self, file: Source, options: ReadOptions) -> set[Header]:
        try:
            return set(map(tuple, headers_of(file, self._parsed(options))))
        except InputError:  # reading the file names the fault
            return set()

    def _refuse_if_unmapped(self, file: Source, source: StoredSource) -> None:
        """Refuse a new file that has a left-out column and no mapping, if it is clearly made for an earlier one's."""
        for precedent in self._precedents:
            if not may_be_one_holder(source.holder, precedent.source.holder):
                continue
            sheet = IncomingSheet(source, Mapping(), self._headers(file, ReadOptions().or_that_of(precedent.source)))
            left_out = left_out_by(precedent.headers, precedent.mapping)
            names = ", ".join(sorted({cell for row in sheet.headers for cell in row if label_key(cell) in left_out}))
            if names and sheet.needs_mapping_of(precedent):
                other = precedent.source.name
                raise NeedsMapping(
                    f"it has the columns of {other}, whose mapping leaves out {names}. "
                    "Give that mapping, or another, with --mapping",
                    f"其各列与 {other} 相同，而后者的映射略去了{names}。请用 --mapping 指定该映射或另一映射",
                )

    def _is_known(self, record: WrittenRecord, parents: set[int] | None = None) -> bool:
        """Tell whether the catalogue has a record with just this content, and with all its segments."""
        keys = keys_of(record)
        if parents is None:
            candidates = entries.tops_sharing_a_key(self._db, [keys])
        else:
            candidates = [known for parent in parents for known in entries.segments_of(self._db, parent)]
        same = {known.resource for known in candidates if known.live and known.keys.content == keys.content}
        return bool(same) and all(self._is_known(segment, same) for segment in record.segments)

    def _says_nothing_new(self, file: Source, options: ReadOptions) -> bool:
        try:
            with closing(read_source(file, self._parsed(options), whole=False)) as roots:
                return all(map(self._is_known, roots))
        except (InputError, Scattered):
            return False

    def _is_our_own_output(self, file: Source, options: ReadOptions, skipped: list[FlaggedColumn]) -> bool:
        """Tell whether the columns in doubt only repeat what the catalogue has, as in a file that `convert` wrote."""
        without_them = options._replace(skipped=tuple(sorted({column.header for column in skipped})))
        return self._says_nothing_new(file, options) and not self._says_nothing_new(file, without_them)

    def note_fellow(self, file: Source, source: StoredSource) -> None:
        """Note a new file of this load that has all the columns which its mapping leaves out.

        It is a precedent for those with the same mapping that lack one, since they may have it under another header.
        """
        if source.turn is not None or not source.mapping or not source.digest:
            return
        options = ReadOptions().or_that_of(source)
        headers = self._headers(file, options)
        if not headers:
            return
        mapping = self._parsed(options).mapping
        left_out = left_out_by(headers, mapping)
        if left_out and left_out <= cells_of(headers):
            self._fellows[mapping.text, frozenset(headers)] = Precedent(source, mapping, headers, left_out)

    def _related(self, sheet: IncomingSheet) -> list[Precedent]:
        related = [precedent for precedent in self._precedents if sheet.is_related(precedent)]
        for fellow in self._fellows.values():
            if fellow.mapping.text == sheet.mapping.text and not fellow.left_out <= cells_of(sheet.headers):
                related.append(fellow)
        return related

    def check(self, file: Source, source: StoredSource, options: ReadOptions, *, is_mapping_given: bool) -> Columns:
        """Say which of a file's columns are not to be read. Raises `NeedsMapping` if it can't safely be read at all."""
        is_new = source.turn is None
        last = self._precedent(self._sources[source.id]) if source.id in self._sources and not is_new else None
        mapping = self._parsed(options).mapping
        if not options.mapping and not last and not self._precedents:
            return Columns("", (), [])
        if not source.digest:  # a pipe can't be read twice
            return Columns("", options.skipped, [])
        if is_new and not options.mapping:
            self._refuse_if_unmapped(file, source)
        sheet = IncomingSheet(source, mapping, self._headers(file, options))
        related = self._related(sheet)
        skipped = skipped_in_new_source(sheet, related) if is_new else []
        if skipped and self._is_our_own_output(file, options, skipped):
            skipped = []
        warned = mapped_though_left_out(sheet, related) if is_new else []
        if last:
            if not is_mapping_given:
                refuse_if_columns_moved(sheet, last)
            skipped = skipped_in_known_source(sheet, last, related)
        cells = cells_of(sheet.headers)
        absent = [cell for cell in options.skipped if label_key(cell) not in cells]  # they may come back
        all_skipped = sorted({*absent, *(column.header for column in skipped)})
        return Columns(
            json.dumps(sorted(sheet.headers), ensure_ascii=False), tuple(all_skipped), _notices(file, skipped + warned)
        )
