"""Tables, whatever file they are in: finding the header, and reading the rows."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, pairwise, zip_longest
from typing import NamedTuple

from bianmu.formats.assembly.draft import Draft, Placed, detected, trim
from bianmu.formats.assembly.labels import control, detect, fit, named_profile, resolve
from bianmu.formats.tabular.layout import Layout
from bianmu.formats.tabular.mapping import Mapping, starter
from bianmu.formats.tabular.sheet import Row, Sheet
from bianmu.model.errors import BianmuError, InputError, at_line
from bianmu.model.finding import column_letters
from bianmu.model.folding import label_key
from bianmu.model.phrases import Detail, Phrase
from bianmu.model.profile import Profile
from bianmu.model.profiles import builtin_profiles
from bianmu.model.record import Location, Remark
from bianmu.model.rules import Rule
from bianmu.values.date import year_last

_HEAD_ROWS = 30
_FOOTER = re.compile(
    r"(合计|总计|小计|共计|制表|填表|审核|备注|注)\s*([:：\d].*)?|total\b.*", re.IGNORECASE | re.DOTALL
)


class Header(NamedTuple):
    cells: list[str]
    first: int
    last: int
    known: int


def recognised(cells: Iterable[str], given: Profile | None, mapping: Mapping) -> int:
    profiles = [given] if given else builtin_profiles()
    short = {cell for cell in cells if 0 < len(cell) < 80}
    return sum(
        bool(control(cell) or mapping.target(cell, 0) or any(fit(profile, cell) for profile in profiles))
        for cell in short
    )


def _two_rows(top: list[str], bottom: list[str], given: Profile | None) -> list[str]:
    """Headers under merged headings, qualified by them where that helps (其他责任者 over 责任方式)."""
    headers, heading = [], ""
    for upper, lower in zip_longest(top, bottom, fillvalue=""):
        heading = upper or heading
        options = (f"{heading}.{lower}", lower, heading + lower, upper) if lower and lower != upper else (upper,)
        headers.append(next((o for o in options if recognised([o], given, Mapping())), lower or upper))
    return headers


def _is_two_rows(top: Row, bottom: Row, merged: list[str], given: Profile | None) -> bool:
    """Merged headings leave gaps or repeats in their row, and what is under them are labels."""
    pairs = list(zip_longest(top.cells, bottom.cells, fillvalue=""))
    gaps = any(
        bool(upper) != bool(lower) or (upper and (upper == lower or top.cells.count(upper) > 1))
        for upper, lower in pairs
    )
    lower = [header for header, (_, cell) in zip(merged, pairs, strict=True) if cell and cell in header]
    labelled = 2 * recognised(lower, given, Mapping()) > len({cell for _, cell in pairs if cell})
    return bottom.number == top.number + 1 and len(set(top.cells) - {""}) > 1 and gaps and labelled


def find_header(head: Sequence[Row], given: Profile | None, mapping: Mapping) -> Header:
    """The first row that is mostly labels, or else the one with the most, with its neighbour if the header has two."""
    if mapping.header is False:
        return Header([], 0, 0, len(mapping.columns))
    rows = [row for row in head if any(row.cells) and mapping.header in (True, row.number)]
    options = [Header(row.cells, row.number, row.number, recognised(row.cells, given, mapping)) for row in rows]
    best = max(options, key=lambda o: (o.known, 0 if o.known else len(set(o.cells))), default=Header([], 0, 0, 0))
    index = next(
        (i for i, o in enumerate(options) if o is best or (o.known > 1 and 2 * o.known >= len(set(o.cells) - {""}))), 0
    )
    for top, bottom in pairwise(rows[max(index - 1, 0) : index + 2]) if not mapping.columns else ():
        cells = _two_rows(top.cells, bottom.cells, given)
        known = recognised(cells, given, mapping)
        helps = recognised(top.cells, given, mapping) or known > options[index].known
        if helps and known >= recognised(bottom.cells, given, mapping) and _is_two_rows(top, bottom, cells, given):
            return Header(cells, top.number, bottom.number, known)
    return options[index] if options else best


def _named_above(head: Iterable[Row], given: Profile | None) -> Profile | None:
    """A profile named in a cell above the table, as `规范：gyt`."""
    for row in head:
        for cell in row.cells:
            label, _, name = cell.replace("：", ":").partition(":")
            if name and control(label) == "profile":
                return named_profile(trim(name), given)
    return None


def _about(sheet: Sheet, row: int, text: str, why: Detail | None = None) -> Remark:
    return Remark(Rule.STRAY_TEXT, sheet.name or "", text[:200], Location(row), why)


def _unrecognised(header: Header, profile: Profile) -> InputError:
    names = ", ".join(cell[:20] for cell in header.cells[:12] if cell and not fit(profile, cell))
    start = starter(profile, header.cells)
    return InputError(
        f"the headers are not recognised ({names}). "
        f"Save this as a mapping, correct it, and pass it with --mapping:\n\n{start}\n",
        f"无法识别表头（{names}）。请将以下内容存为映射文件，修改后用 --mapping 指定：\n\n{start}\n",
    )


class _SheetReader:
    def __init__(self, sheet: Sheet, header: Header, profile: Profile, given: Profile | None, mapping: Mapping) -> None:
        self.sheet, self.profile, self.given, self.mapping = sheet, profile, given, mapping
        self._title_labels = {w for key in profile.title_keys for w in profile.elements[key].name}
        self._use(header)

    def _use(self, header: Header) -> None:
        self.header, self.headers = header, list(header.cells)
        self._layouts: dict[tuple[Profile, str], Layout] = {}
        self._orders: dict[int, str] = {}
        layout = self._layout(self.profile, self.profile.default_level.id, 0)
        self._controls = {column.control: column.index for column in layout.columns}

    def _is_header(self, row: Row) -> bool:
        """A header may come round again on each printed page, or begin another table."""
        if row.cells == self.header.cells:
            return True
        if not self.header.cells or self._title_labels.isdisjoint(row.cells):
            return False
        known = recognised(row.cells, self.profile, self.mapping)
        if found := known > 1 and 2 * known > len(set(row.cells) - {""}):
            self._use(Header(row.cells, row.number, row.number, known))
        return found

    def _layout(self, profile: Profile, level: str, width: int) -> Layout:
        if width > len(self.headers):
            self.headers += [""] * (width - len(self.headers))
            self._layouts.clear()
        if (profile, level) not in self._layouts:
            self._layouts[profile, level] = Layout(profile, level, self.headers, self.mapping)
        return self._layouts[profile, level]

    def _control(self, name: str, cells: list[str]) -> str:
        index = self._controls.get(name, len(cells))
        return cells[index] if index < len(cells) else ""

    def _date_order(self, index: int) -> str:
        """Day or month first, if the column's other dates agree on it."""
        if index not in self._orders:
            dates = (year_last(row.cells[index]) for row in self.sheet.rows() if index < len(row.cells))
            orders = {"dmy" if d[0] > 12 else "mdy" for d in dates if d and (d[0] > 12) != (d[1] > 12)}
            self._orders[index] = self.mapping.date_order or (orders.pop() if len(orders) == 1 else "")
        return self._orders[index]

    def _settle_dates(self, draft: Draft, layout: Layout, cells: list[str], at: int) -> None:
        for column in layout.columns:
            cell = cells[column.index]
            if not (cell and column.element and column.element.kind == "date"):
                continue
            date = year_last(cell)
            if date and date[0] != date[1] and max(date[:2]) <= 12 and (order := self._date_order(column.index)):
                day, month = date[:2] if order == "dmy" else date[1::-1]
                cells[column.index] = f"{date[2]}-{month:02}-{day:02}"
                how = Phrase.DAY_FIRST.fill() if order == "dmy" else Phrase.MONTH_FIRST.fill()
                draft.remark(Rule.INTERPRETED, column.element.key, cell, at, column.index + 1, how)

    def read(self, stray: list[Remark], several: bool) -> Iterator[Placed]:
        sheet_level = self.profile.level_named(self.sheet.name or "")
        apart = bool(sheet_level and sheet_level.is_segment and "level" not in self._controls and several)
        for row in self.sheet.rows():
            cells = (
                ["" if cell in self.mapping.empty else cell for cell in row.cells] if self.mapping.empty else row.cells
            )
            if row.number < self.header.first and sum(map(bool, cells)) > max(2, len(self.headers) / 2):
                stray.append(_about(self.sheet, row.number, " ".join(cells), Phrase.ABOVE_HEADER.fill()))
            if row.number <= self.header.last or not any(cells) or self._is_header(row):
                continue
            given = [cell for cell in cells if cell]
            if _FOOTER.fullmatch(given[0]) and all(cell[0].isdigit() for cell in given[1:]):
                stray.append(_about(self.sheet, row.number, given[0]))
                continue
            if name := self._control("profile", cells):
                try:
                    self.profile = named_profile(name, self.given)
                except BianmuError as error:
                    raise at_line(row.number, error.message("en"), error.message("zh")) from None
            level = self._control("level", cells) or self.mapping.level or (sheet_level.id if sheet_level else "")
            draft = Draft(self.profile, level, row.line, row.number, self.sheet.name)
            while not cells[-1]:
                cells = cells[:-1]
            layout = self._layout(self.profile, draft.level, len(cells))
            if self.header.cells and len(cells) > len(self.header.cells) and self.sheet.name is None:
                why = Phrase.ROW_TOO_WIDE.fill()
                draft.remark(Rule.MISALIGNED, column_letters(len(cells)), cells[-1], row.number, len(cells), why)
            cells = cells + [""] * (len(self.headers) - len(cells))
            self._settle_dates(draft, layout, cells, row.number)
            layout.fill(draft, cells, row.number)
            if draft.unit.source_id:
                draft.unit.source_id = self.mapping.namespace + draft.unit.source_id
                draft.unit.namespaced = bool(self.mapping.namespace)
            placed = draft.finish(apart=apart)
            if placed.unit.values or placed.unit.unknown or self._control("level", cells):
                yield placed


def read(sheets: Sequence[Sheet], given: Profile | None, mapping: Mapping) -> Iterator[Placed]:
    """Records from every sheet. One whose name starts with `#` holds notes, and may name the profile."""
    given = mapping.profile or given
    notes = [sheet for sheet in sheets if (sheet.name or "").startswith("#")]
    named = _named_above((row for sheet in notes for row in islice(sheet.rows(), 3)), given) or given
    pending: list[Remark] = []
    refusal: InputError | None = None
    last: Placed | None = None
    tops = 0
    unused = {label_key(name) for name in mapping.columns if not re.fullmatch("[A-Z]{1,2}", name)}
    for sheet in sheets:
        head = list(islice(sheet.rows(), max(_HEAD_ROWS, mapping.header)))
        if (
            sheet in notes
            or (mapping.sheets and sheet.name not in mapping.sheets)
            or not any(any(r.cells) for r in head)
        ):
            continue
        header = find_header(head, named, mapping)
        body = [row for row in head if row.number > header.last]
        profile = _named_above((row for row in head if row.number < header.first), given) or named
        guessed = profile is None and not any(control(cell) == "profile" for cell in header.cells)
        if profile is None and not guessed and body:
            column = [control(cell) for cell in header.cells].index("profile")
            first = next((row.cells[column] for row in body if row.cells[column : column + 1] > [""]), "")
            profile = named_profile(first, given) if first else None
        profile = profile or detect(header.cells, [sheet.name or "", *(cell for row in body for cell in row.cells)])
        labels = {cell for cell in header.cells if cell and not cell.startswith("#")}
        titled = any(e.key in profile.title_keys for c in labels for e in resolve(profile, "", c).elements)
        mapped = any(mapping.target(cell, number) for number, cell in enumerate(header.cells, 1)) or not header.cells
        if not mapped and recognised(labels, profile, mapping) * (3 if titled else 2) < max(len(labels), 1):
            refusal = refusal or _unrecognised(header, profile)
            pending.append(_about(sheet, header.first, "", Phrase.SHEET_UNRECOGNISED.fill()))
            continue
        pending += [detected(profile)] if guessed else []
        unused -= set(map(label_key, header.cells))
        for placed in _SheetReader(sheet, header, profile, given, mapping).read(pending, several=tops != 1):
            tops += not placed.unit.level.is_segment
            placed.unit.remarks += pending
            pending.clear()
            if last:
                yield last
            last = placed
    if last:
        last.unit.remarks += pending + [
            Remark(Rule.UNMAPPED, name) for name in mapping.columns if label_key(name) in unused
        ]
        yield last
    elif refusal:
        raise refusal
