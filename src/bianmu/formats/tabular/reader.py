"""Tables, whatever file they are in: which sheets hold records, and of which profile. `rows.py` reads each."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from bianmu.formats.assembly.controls import Control, control_named
from bianmu.formats.assembly.draft import Placed, with_remarks
from bianmu.formats.assembly.labels import detect, detected, fit, named_profile, resolve
from bianmu.formats.assembly.splitting import trim
from bianmu.formats.opened import Options
from bianmu.formats.tabular.header import Header, distinct, find_header, head_of, is_read, recognised
from bianmu.formats.tabular.mapping import Mapping
from bianmu.formats.tabular.repeats import ReadRow, once_each
from bianmu.formats.tabular.rows import RowReader, stray
from bianmu.formats.tabular.sheet import Row, Sheet
from bianmu.model.errors import InputError
from bianmu.model.folding import label_key
from bianmu.model.phrases import Phrase
from bianmu.model.profile import Profile
from bianmu.model.record import Location, Remark
from bianmu.model.rules import Rule
from bianmu.model.text import excerpt

_NOTE_ROWS = 3  # how far down a sheet of notes may name the profile
_COLUMN_LETTERS = re.compile("[A-Z]{1,2}")


def read(sheets: Sequence[Sheet], options: Options) -> Iterator[Placed]:
    """The records of every sheet. The file is refused only if none has any."""
    pending: list[Remark] = []
    return with_remarks(once_each(_records(sheets, options, pending), pending), pending)


class _Table(NamedTuple):
    """What the head of a sheet shows."""

    sheet: Sheet
    header: Header
    profile: Profile
    is_guess: bool  # nothing names the profile


def _tables(sheets: Sequence[Sheet], options: Options) -> Iterator[_Table]:
    given = options.given_profile
    for_all_sheets = _named_in(_notes(sheets), given) or given
    for sheet in sheets:
        head = head_of(sheet, options.mapping) if is_read(sheet, options.mapping) else []
        if not any(any(row.cells) for row in head):
            continue
        header = find_header(head, for_all_sheets, options.mapping)
        above = [row for row in head if row.number < header.first]
        body = [row for row in head if row.number > header.last]
        # The name nearest above the table wins. A column names a profile for each row, so it only gives a start.
        named = _named_in(above, given) or for_all_sheets or _named_in_column(header, body, given)
        if named:
            yield _Table(sheet, header, named, is_guess=False)
        else:
            yield _Table(sheet, header, _guess_profile(sheet, header, body), is_guess=_profile_column(header) is None)


def headers(sheets: Sequence[Sheet], options: Options) -> list[list[str]]:
    return [table.header.cells for table in _tables(sheets, options) if table.header.cells]


def tables(sheets: Sequence[Sheet], options: Options) -> list[tuple[Sheet, Header]]:
    """Return the sheets that are read, each with its header."""
    return [(table.sheet, table.header) for table in _tables(sheets, options)]


def _records(sheets: Sequence[Sheet], options: Options, pending: list[Remark]) -> Iterator[ReadRow]:
    """Remarks that belong to no record go into `pending`."""
    understood: list[Header] = []
    has_unrecognised = False
    has_records = False
    top_level_count = 0
    for sheet, header, profile, is_guess in _tables(sheets, options):
        if not _is_understood(header, profile, options.mapping):
            has_unrecognised = True
            pending.append(stray(sheet, header.first, "", Phrase.SHEET_UNRECOGNISED.fill()))
            continue
        if is_guess:
            pending.append(detected(profile))
        understood.append(header)
        reader = RowReader(sheet, header, profile, options, pending)
        for row in reader.records(may_join_earlier_sheet=top_level_count == 1):
            has_records = True
            if not row.placed.record.level.is_segment:
                top_level_count += 1
            yield row
    hidden = [sheet for sheet in sheets if _is_passed_over_as_hidden(sheet, options.mapping)]
    if has_unrecognised and not has_records:
        raise _unrecognised(sheets, options)
    if hidden and not has_records:
        raise InputError("its records are on hidden sheets; unhide them", "记录都在隐藏的工作表中，请取消隐藏")
    pending += [Remark(Rule.HIDDEN, sheet.name or "", "", Location(1), Phrase.HIDDEN_SHEET.fill()) for sheet in hidden]
    pending += _unmapped(options.mapping, understood)


def _notes(sheets: Sequence[Sheet]) -> Iterator[Row]:
    for sheet in sheets:
        if sheet.holds_notes:
            yield from islice(sheet.rows(), _NOTE_ROWS)


def _is_passed_over_as_hidden(sheet: Sheet, mapping: Mapping) -> bool:
    if not sheet.hidden or sheet.holds_notes or mapping.sheets:
        return False
    return any(any(row.cells) for row in head_of(sheet, mapping))


def _named_in(rows: Iterable[Row], given: Profile | None) -> Profile | None:
    """A profile named in a cell outside the table, as `规范：gyt`."""
    for row in rows:
        for cell in row.cells:
            label, _, name = cell.replace("：", ":").partition(":")
            if name and control_named(label) is Control.PROFILE:
                return named_profile(trim(name), given)
    return None


def _profile_column(header: Header) -> int | None:
    for index, cell in enumerate(header.cells):
        if control_named(cell) is Control.PROFILE:
            return index
    return None


def _named_in_column(header: Header, body: Iterable[Row], given: Profile | None) -> Profile | None:
    """The first profile that the table's own column names."""
    index = _profile_column(header)
    if index is None:
        return None
    for row in body:
        if name := row.cell(index):
            return named_profile(name, given)
    return None


def _guess_profile(sheet: Sheet, header: Header, body: Iterable[Row]) -> Profile:
    texts = [sheet.name or ""]  # which may be a level's name
    for row in body:
        texts += row.cells
    return detect(header.cells, texts)


def _is_understood(header: Header, profile: Profile, mapping: Mapping) -> bool:
    """Whether the mapping applies to the header, or half of it is labels. With a title column, a third will do."""
    if not header.cells or any(mapping.target(cell, number) for number, cell in enumerate(header.cells, 1)):
        return True
    labels = [cell for cell in distinct(header.cells) if not cell.startswith("#")]
    has_title = any(_is_title(profile, label) for label in labels)
    one_in = 3 if has_title else 2
    return recognised(labels, profile, mapping) * one_in >= max(len(labels), 1)


def _is_title(profile: Profile, label: str) -> bool:
    return any(element.key in profile.title_keys for element in resolve(profile, "", label).elements)


class UnrecognisedHeaders(InputError):
    """Its message ends with a mapping to try."""


def _unrecognised(sheets: Sequence[Sheet], options: Options) -> InputError:
    from bianmu.formats.tabular.suggestion.choice import suggest  # most files never need it
    from bianmu.formats.tabular.suggestion.toml import as_toml

    suggestion = suggest(sheets, options.given_profile)
    headers = [column.header or column.samples[0] for column in suggestion.columns if column.header or column.samples]
    names = ", ".join(excerpt(header, 20) for header in headers[:12] if not fit(suggestion.profile, header))
    return UnrecognisedHeaders(
        f"the headers are not recognised ({names}). "
        f"Save this as a mapping, check it, and pass it with --mapping:\n\n{as_toml(suggestion, 'en')}",
        f"无法识别表头（{names}）。请将以下内容存为映射文件，核对后用 --mapping 指定：\n\n{as_toml(suggestion, 'zh')}",
    )


def _unmapped(mapping: Mapping, headers: Iterable[Header]) -> list[Remark]:
    """A remark on each column that the mapping names by a header that no sheet has."""
    missing = {label_key(name) for name in mapping.columns if not _COLUMN_LETTERS.fullmatch(name)}
    for header in headers:
        missing.difference_update(map(label_key, header.cells))
    return [Remark(Rule.UNMAPPED, name) for name in mapping.columns if label_key(name) in missing]
