"""Keeping the columns that a mapping leaves out unpublished, in later files and under other headers."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from bianmu.formats.assembly.controls import control_named
from bianmu.formats.assembly.labels import resolve
from bianmu.formats.sources import Source, headers_of
from bianmu.formats.tabular.mapping import Mapping
from bianmu.ingest.sources.matching import may_be_one_holder
from bianmu.ingest.sources.options import ReadOptions
from bianmu.model.errors import InputError
from bianmu.model.finding import column_letters
from bianmu.model.folding import label_key
from bianmu.model.phrases import Detail, Phrase
from bianmu.model.profiles import builtin_profiles
from bianmu.model.text import excerpt
from bianmu.store import sources
from bianmu.store.rows import Db
from bianmu.store.sources import StoredSource

_Header = tuple[str, ...]  # one table's header row
_TELLING_HEADERS = 3  # a sheet that has this many of another's headers may be its sequel, wherever it lies


class NeedsMapping(InputError):
    """The file is not loaded, and what its source gave before stays."""


class Columns(NamedTuple):
    """How a file's columns are to be read."""

    headers: str  # as a source stores them
    skipped: tuple[str, ...]
    notices: list[Detail]


class _Skipped(NamedTuple):
    header: str
    why: Phrase
    precedent: str  # the name of the source that is the cause


class _Precedent(NamedTuple):
    """A source whose headers are known: from before this write, or as another file of it."""

    source: StoredSource
    mapping: Mapping
    headers: set[_Header]
    left_out: set[str]  # the folded headers that were not read


def _folded(cells: Iterable[str]) -> set[str]:
    """Fold the headers that can publish a column, which excludes blank ones and those such as 规范 and 记录号."""
    return {label_key(cell) for cell in cells if cell and not cell.startswith("#") and not control_named(cell)}


def _cells(headers: Iterable[_Header]) -> set[str]:
    return _folded(cell for header in headers for cell in header)


def _unseen(headers: Iterable[_Header], earlier: Iterable[_Header]) -> set[str]:
    """Return the folded headers that no earlier row had, or had as many times."""
    seen: Counter[str] = Counter()
    for header in earlier:
        seen |= Counter(map(label_key, header))
    return {key for header in headers for key in Counter(map(label_key, header)) - seen}


def _left_out(headers: Iterable[_Header], mapping: Mapping) -> set[str]:
    """Return the folded headers that a mapping leaves out, by their names or by their letters."""
    names = [name for name, target in mapping.columns.items() if not target.element and name != mapping.id]
    for header in headers:
        for number, cell in enumerate(header, 1):
            target = mapping.target(cell, number)
            if target and not target.element and not mapping.is_id(cell, number):
                names.append(cell)
    return _folded(names)


def _lettered(header: _Header, mapping: Mapping) -> _Header:
    """Return the headers of the columns that a mapping knows only by their letters."""
    return tuple(cell for number, cell in enumerate(header, 1) if column_letters(number) in mapping.columns)


def _is_title(cell: str, mapping: Mapping) -> bool:
    for profile in [mapping.profile] if mapping.profile else builtin_profiles():
        if any(element.key in profile.title_keys for element in resolve(profile, "", cell).elements):
            return True
    return False


class _Sheet(NamedTuple):
    """A file that is about to be read."""

    source: StoredSource
    mapping: Mapping
    headers: set[_Header]

    def is_related(self, precedent: _Precedent) -> bool:
        ours, theirs = self.source, precedent.source
        if Path(ours.path).parent == Path(theirs.path).parent or (ours.holder and ours.holder == theirs.holder):
            return True
        has_its_mapping = bool(self.mapping.text) and self.mapping.text == precedent.mapping.text
        has_its_headers = len(_cells(self.headers) & _cells(precedent.headers)) >= _TELLING_HEADERS
        return (has_its_mapping or has_its_headers) and may_be_one_holder(ours.holder, theirs.holder)

    def is_sequel(self, precedent: _Precedent) -> bool:
        """Tell whether a column that was left out of the precedent may be in this file under another header."""
        if self.mapping.text:
            has_its_mapping = self.mapping.text == precedent.mapping.text
            return has_its_mapping or not _left_out(self.headers, self.mapping).isdisjoint(precedent.left_out)
        cells = _cells(self.headers)
        return 2 * len(cells & _cells(precedent.headers)) >= len(cells)

    def unmapped(self, earlier: Mapping) -> list[str]:
        """Return the headers that the mapping doesn't name. Letters count only if it is not the earlier mapping."""
        letters_count = self.mapping.text != earlier.text
        unmapped = set()
        for header in self.headers:
            for number, cell in enumerate(header, 1):
                target = self.mapping.target(cell, number if letters_count else 0)
                if target is None and _folded([cell]) and not _is_title(cell, self.mapping):
                    unmapped.add(cell)
        left_out = _left_out(self.headers, self.mapping)
        return sorted(cell for cell in unmapped if label_key(cell) not in left_out)


def _refuse_if_columns_moved(sheet: _Sheet, last: _Precedent) -> None:
    """A remembered mapping that names columns by letter is wrong once they have moved."""
    known = {_lettered(header, sheet.mapping) for header in last.headers}
    if any(_lettered(header, sheet.mapping) not in known for header in sheet.headers):
        raise NeedsMapping(
            "its columns have changed, and the mapping that it was loaded with goes by their letters. "
            "Check the mapping, and give it with --mapping",
            "其各列已有变动，而上次载入所用的映射按列号对应。请核对映射，并用 --mapping 重新指定",
        )


def _left_out_of(sheet: _Sheet, precedents: list[_Precedent]) -> list[_Skipped]:
    """Return a sheet's columns that were left out of other sources."""
    skipped = []
    for precedent in precedents:
        for cell in sheet.unmapped(precedent.mapping):
            if label_key(cell) in precedent.left_out:
                skipped.append(_Skipped(cell, Phrase.COLUMNS_LEFT_OUT, precedent.source.name))
    return skipped


def _unseen_by(sheet: _Sheet, precedents: list[_Precedent]) -> list[_Skipped]:
    """Return a sheet's columns that none of its earlier editions had."""
    unseen = _unseen(sheet.headers, (header for precedent in precedents for header in precedent.headers))
    skipped = []
    for precedent in precedents:
        for cell in sheet.unmapped(precedent.mapping):
            if label_key(cell) in unseen:
                skipped.append(_Skipped(cell, Phrase.COLUMNS_UNSEEN, precedent.source.name))
    return skipped


def _skipped_in_new_source(sheet: _Sheet, related: list[_Precedent]) -> list[_Skipped]:
    earlier_editions = [precedent for precedent in related if sheet.is_sequel(precedent)]
    return _unseen_by(sheet, earlier_editions) + _left_out_of(sheet, related)


def _skipped_in_known_source(sheet: _Sheet, last: _Precedent, related: list[_Precedent]) -> list[_Skipped]:
    """A new mapping for a source overrules what its old one left out, but not what neither has named."""
    if sheet.mapping.text != last.mapping.text:
        last = last._replace(left_out=_folded(ReadOptions().or_that_of(last.source).skipped))
    skipped = _left_out_of(sheet, [last])
    if last.left_out or _left_out(sheet.headers, sheet.mapping):
        return _unseen_by(sheet, [last]) + skipped
    new_headers = _unseen(sheet.headers, last.headers)
    return [column for column in _left_out_of(sheet, related) if label_key(column.header) in new_headers]


def _notices(file: Source, skipped: list[_Skipped]) -> list[Detail]:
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
        self._fellows: dict[tuple[str, frozenset[_Header]], _Precedent] = {}

    def _precedent(self, source: StoredSource) -> _Precedent | None:
        options = ReadOptions().or_that_of(source)
        try:
            mapping = self._parsed(options).mapping
        except InputError:
            return None
        headers = set(map(tuple, json.loads(source.headers)))
        return _Precedent(source, mapping, headers, _left_out(headers, mapping) | _folded(options.skipped))

    @cached_property
    def _precedents(self) -> list[_Precedent]:
        """Those that left a column out, with one standing for all that are alike."""
        distinct = {}
        for source in self._sources.values():
            distinct[ReadOptions().or_that_of(source), source.headers, Path(source.path).parent, source.holder] = source
        precedents = filter(None, map(self._precedent, distinct.values()))
        return [precedent for precedent in precedents if precedent.left_out]

    def _read_headers(self, file: Source, options: ReadOptions) -> set[_Header]:
        try:
            return set(map(tuple, headers_of(file, self._parsed(options))))
        except InputError:  # reading the file names the fault
            return set()

    def _refuse_if_unmapped(self, file: Source, holder: str) -> None:
        """Refuse a new file that has no mapping, and all the columns of one whose mapping leaves some out."""
        for precedent in self._precedents:
            if not may_be_one_holder(holder, precedent.source.holder):
                continue
            for header in precedent.headers:
                left_out = _left_out([header], precedent.mapping)
                names = ", ".join(cell for cell in header if label_key(cell) in left_out)
                own = self._headers(file, ReadOptions().or_that_of(precedent.source)) if names else set()
                if any(set(cells).issuperset(header) for cells in own):
                    other = precedent.source.name
                    raise NeedsMapping(
                        f"it has the columns of {other}, whose mapping leaves out {names}. "
                        "Give that mapping, or another, with --mapping",
                        f"其各列与 {other} 相同，而后者的映射略去了{names}。请用 --mapping 指定该映射或另一映射",
                    )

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
        left_out = _left_out(headers, mapping)
        if left_out and left_out <= _cells(headers):
            self._fellows[mapping.text, frozenset(headers)] = _Precedent(source, mapping, headers, left_out)

    def _related(self, sheet: _Sheet) -> list[_Precedent]:
        related = [precedent for precedent in self._precedents if sheet.is_related(precedent)]
        for fellow in self._fellows.values():
            if fellow.mapping.text == sheet.mapping.text and not fellow.left_out <= _cells(sheet.headers):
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
            self._refuse_if_unmapped(file, source.holder)
        sheet = _Sheet(source, mapping, self._headers(file, options))
        skipped = _skipped_in_new_source(sheet, self._related(sheet)) if is_new else []
        if last:
            if not is_mapping_given:
                _refuse_if_columns_moved(sheet, last)
            skipped = _skipped_in_known_source(sheet, last, self._related(sheet))
        cells = _cells(sheet.headers)
        absent = [cell for cell in options.skipped if label_key(cell) not in cells]  # they may come back
        all_skipped = sorted({*absent, *(column.header for column in skipped)})
        return Columns(
            json.dumps(sorted(sheet.headers), ensure_ascii=False), tuple(all_skipped), _notices(file, skipped)
        )
