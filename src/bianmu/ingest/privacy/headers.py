"""Which of a sheet's headers may stand over a column that was left out of an earlier sheet."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from bianmu.formats.assembly.controls import control_named
from bianmu.formats.assembly.labels import resolve
from bianmu.formats.tabular.mapping import Mapping
from bianmu.ingest.sources.matching import may_be_one_holder
from bianmu.ingest.sources.options import ReadOptions
from bianmu.model.errors import InputError
from bianmu.model.finding import column_letters
from bianmu.model.folding import label_key
from bianmu.model.phrases import Phrase
from bianmu.model.profiles import builtin_profiles
from bianmu.store.sources import StoredSource

Header = tuple[str, ...]  # one table's header row
_TELLING_HEADERS = 3  # a sheet that has this many of another's headers may be its sequel, wherever it lies


class NeedsMapping(InputError):
    """The file is not loaded, and what its source gave before stays."""


class FlaggedColumn(NamedTuple):
    header: str
    why: Phrase
    precedent: str  # the name of the source that is the cause


class Precedent(NamedTuple):
    """A source whose headers are known: from before this write, or as another file of it."""

    source: StoredSource
    mapping: Mapping
    headers: set[Header]
    left_out: set[str]  # the folded headers that were not read


def folded(cells: Iterable[str]) -> set[str]:
    """Fold the headers that can publish a column, which excludes blank ones and those such as 规范 and 记录号."""
    return {label_key(cell) for cell in cells if cell and not cell.startswith("#") and not control_named(cell)}


def cells_of(headers: Iterable[Header]) -> set[str]:
    return folded(cell for header in headers for cell in header)


def _unseen(headers: Iterable[Header], earlier: Iterable[Header]) -> set[str]:
    """Return the folded headers that no earlier row had, or had as many times."""
    seen: Counter[str] = Counter()
    for header in earlier:
        seen |= Counter(map(label_key, header))
    return {key for header in headers for key in Counter(map(label_key, header)) - seen}


def left_out_by(headers: Iterable[Header], mapping: Mapping) -> set[str]:
    """Return the folded headers that a mapping leaves out, by their names or by their letters."""
    names = [name for name, target in mapping.columns.items() if not target.element and name != mapping.id]
    for header in headers:
        for number, cell in enumerate(header, 1):
            target = mapping.target(cell, number)
            if target and not target.element and not mapping.is_id(cell, number):
                names.append(cell)
    return folded(names)


def _lettered(header: Header, mapping: Mapping) -> Header:
    """Return the headers of the columns that a mapping knows only by their letters."""
    return tuple(cell for number, cell in enumerate(header, 1) if column_letters(number) in mapping.columns)


def _is_title(cell: str, mapping: Mapping) -> bool:
    for profile in [mapping.profile] if mapping.profile else builtin_profiles():
        if any(element.key in profile.title_keys for element in resolve(profile, "", cell).elements):
            return True
    return False


class IncomingSheet(NamedTuple):
    """A file that is about to be read."""

    source: StoredSource
    mapping: Mapping
    headers: set[Header]

    def is_related(self, precedent: Precedent) -> bool:
        ours, theirs = self.source, precedent.source
        if Path(ours.path).parent == Path(theirs.path).parent or (ours.holder and ours.holder == theirs.holder):
            return True
        has_its_mapping = bool(self.mapping.text) and self.mapping.text == precedent.mapping.text
        has_its_headers = len(cells_of(self.headers) & cells_of(precedent.headers)) >= _TELLING_HEADERS
        return (has_its_mapping or has_its_headers) and may_be_one_holder(ours.holder, theirs.holder)

    def is_sequel(self, precedent: Precedent) -> bool:
        """Tell whether a column that was left out of the precedent may be in this file under another header."""
        if self.mapping.text:
            has_its_mapping = self.mapping.text == precedent.mapping.text
            return has_its_mapping or not left_out_by(self.headers, self.mapping).isdisjoint(precedent.left_out)
        cells = cells_of(self.headers)
        return 2 * len(cells & cells_of(precedent.headers)) >= len(cells)

    def needs_mapping_of(self, precedent: Precedent) -> bool:
        """Tell whether it has all of a precedent's columns, or is related and has its own name for the title."""
        if any(set(ours).issuperset(theirs) for ours in self.headers for theirs in precedent.headers):
            return True
        mapping = precedent.mapping
        for cell in (cell for header in self.headers for cell in header):
            target = mapping.target(cell, 0)
            if target and _is_title(target.element, mapping) and not _is_title(cell, mapping):
                return self.is_related(precedent)
        return False

    def unmapped(self, earlier: Mapping) -> list[str]:
        """Return the headers that the mapping doesn't name. Letters count only if it is not the earlier mapping."""
        letters_count = self.mapping.text != earlier.text
        unmapped = set()
        for header in self.headers:
            for number, cell in enumerate(header, 1):
                target = self.mapping.target(cell, number if letters_count else 0)
                if target is None and folded([cell]) and not _is_title(cell, self.mapping):
                    unmapped.add(cell)
        left_out = left_out_by(self.headers, self.mapping)
        return sorted(cell for cell in unmapped if label_key(cell) not in left_out)


def refuse_if_columns_moved(sheet: IncomingSheet, last: Precedent) -> None:
    """A remembered mapping that names columns by letter is wrong once they have moved."""
    known = {_lettered(header, sheet.mapping) for header in last.headers}
    if any(_lettered(header, sheet.mapping) not in known for header in sheet.headers):
        raise NeedsMapping(
            "its columns have changed, and the mapping that it was loaded with goes by their letters. "
            "Check the mapping, and give it with --mapping",
            "其各列已有变动，而上次载入所用的映射按列号对应。请核对映射，并用 --mapping 重新指定",
        )


def _left_out_of(sheet: IncomingSheet, precedents: list[Precedent]) -> list[FlaggedColumn]:
    """Return a sheet's columns that were left out of other sources."""
    skipped = []
    for precedent in precedents:
        for cell in sheet.unmapped(precedent.mapping):
            if label_key(cell) in precedent.left_out:
                skipped.append(FlaggedColumn(cell, Phrase.COLUMNS_LEFT_OUT, precedent.source.name))
    return skipped


def _unseen_by(sheet: IncomingSheet, precedents: list[Precedent]) -> list[FlaggedColumn]:
    """Return a sheet's columns that none of its earlier editions had."""
    unseen = _unseen(sheet.headers, (header for precedent in precedents for header in precedent.headers))
    skipped = []
    for precedent in precedents:
        for cell in sheet.unmapped(precedent.mapping):
            if label_key(cell) in unseen:
                skipped.append(FlaggedColumn(cell, Phrase.COLUMNS_UNSEEN, precedent.source.name))
    return skipped


def mapped_though_left_out(sheet: IncomingSheet, related: list[Precedent]) -> list[FlaggedColumn]:
    """Return the columns that a new sheet's own mapping publishes, though they were left out of other sources."""
    found = []
    for cell in sorted({cell for header in sheet.headers for cell in header}):
        target = sheet.mapping.target(cell, 0)
        if target and target.element:
            others = [precedent for precedent in related if label_key(cell) in precedent.left_out]
            found += [FlaggedColumn(cell, Phrase.COLUMNS_MAPPED_HERE, precedent.source.name) for precedent in others]
    return found


def skipped_in_new_source(sheet: IncomingSheet, related: list[Precedent]) -> list[FlaggedColumn]:
    earlier_editions = [precedent for precedent in related if sheet.is_sequel(precedent)]
    return _unseen_by(sheet, earlier_editions) + _left_out_of(sheet, related)


def skipped_in_known_source(sheet: IncomingSheet, last: Precedent, related: list[Precedent]) -> list[FlaggedColumn]:
    """A new mapping for a source overrules what its old one left out, but not what neither has named."""
    if sheet.mapping.text != last.mapping.text:
        last = last._replace(left_out=folded(ReadOptions().or_that_of(last.source).skipped))
    skipped = _left_out_of(sheet, [last])
    if last.left_out or left_out_by(sheet.headers, sheet.mapping):
        return _unseen_by(sheet, [last]) + skipped
    new_headers = _unseen(sheet.headers, last.headers)
    return [column for column in _left_out_of(sheet, related) if label_key(column.header) in new_headers]
