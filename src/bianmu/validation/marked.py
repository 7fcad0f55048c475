"""A report as a workbook: the cataloguer's own rows with the faulty cells coloured and explained."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

from bianmu.formats.assembly.labels import detect
from bianmu.formats.sources import Options, Source, sheets_of
from bianmu.formats.tabular.layout import Layout
from bianmu.formats.tabular.reader import find_header
from bianmu.formats.tabular.sheet import Sheet
from bianmu.formats.tabular.workbook import new_workbook, put_row
from bianmu.model.errors import InputError
from bianmu.model.finding import Finding, cause, explain, place
from bianmu.model.rules import SEVERITIES
from bianmu.model.text import Text
from bianmu.validation.report import Report, by_cause

_COLOURS = {"error": "#F8B9B5", "warning": "#FFE699", "info": "#DDEBF7"}
_ORDER = list(SEVERITIES)


def _tables(sources: Sequence[Source], options: Options) -> Iterator[tuple[Source, Sheet]]:
    for source in sources:
        try:
            sheets = sheets_of(source, options)
            for sheet in sheets:
                sum(1 for _ in sheet.rows())
        except (InputError, OSError):
            continue  # it is among the report's failures
        yield from ((source, sheet) for sheet in sheets)


def _new_sheet(book: Any, wanted: str) -> Any:
    stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", "_", wanted)[:26].strip("'") or "_"
    taken = {sheet.name.lower() for sheet in book.worksheets()}
    names = (stem if number == 1 else f"{stem} {number}" for number in range(1, len(taken) + 2))
    return book.add_worksheet(next(name for name in names if name.lower() not in taken))


def _copy(out: Any, sheet: Sheet, findings: list[Finding], options: Options, styles: dict[str, Any], lang: str) -> None:
    given = options.mapping.profile or options.profile
    header = find_header(list(islice(sheet.rows(), 30)), given, options.mapping)
    profile = given or detect(header.cells)
    # A missing value has no cell of its own, so it is marked under its element's header.
    empty: dict[str | None, int] = {}
    for level in profile.levels:
        for column in Layout(profile, level, header.cells, options.mapping).columns:
            for element in (column.element, *column.element.ancestors()) if column.element else ():
                empty.setdefault(element.clause, column.index)
    by_row: dict[int | None, list[Finding]] = defaultdict(list)
    for finding in sorted(findings, key=lambda f: _ORDER.index(f.severity)):
        by_row[finding.row].append(finding)
    heading = Text("#findings", "#问题").say(lang)
    width = max((len(row.cells) for row in sheet.rows()), default=0)
    width -= header.cells[width - 1 :] in (["#findings"], ["#问题"])  # from an earlier check
    out.set_column(0, max(width - 1, 0), 16, styles["text"])
    out.set_column(width, width, 90)
    out.freeze_panes(header.last, 0)
    for number, _, cells in sheet.rows():
        is_header = header.first <= number <= header.last
        put_row(out, number - 1, [cell[:32_767] for cell in cells[:width]], styles["header" if is_header else "text"])
        marked: dict[int, list[Finding]] = defaultdict(list)
        for finding in by_row.get(number, ()):
            index = finding.column - 1 if finding.column and finding.value else empty.get(finding.clause)
            marked[width if index is None else index].append(finding)
        for index, own in marked.items():
            if index < width:
                out.write_string(number - 1, index, "".join(cells[index : index + 1])[:32_767], styles[own[0].severity])
                out.write_comment(
                    number - 1, index, "\n".join(explain(f, lang) for f in own)[:30_000], {"x_scale": 2.5}
                )
        if own := by_row.get(number, []):
            out.write_string(
                number - 1, width, "；".join(explain(f, lang) for f in own)[:32_767], styles[own[0].severity]
            )
        elif number == header.last and not (sheet.name or "").startswith("#"):
            out.write_string(number - 1, width, heading, styles["header"])


def write_marked(report: Report, sources: Sequence[Source], options: Options, out: BinaryIO, lang: str) -> None:
    """The sheets that we add have names that start with `#`, so the corrected workbook can be checked again."""

    def words(en: str, zh: str) -> list[str]:
        return Text(en, zh).say(lang).split(",")

    book = new_workbook(out)
    styles = {
        severity: book.add_format({"bg_color": colour, "num_format": "@"}) for severity, colour in _COLOURS.items()
    }
    styles |= {"text": book.add_format({"num_format": "@"}), "header": book.add_format({"bold": True, "bottom": 1})}
    summary, listing = (book.add_worksheet(name) for name in words("#Summary,#Findings", "#汇总,#问题清单"))
    summary.set_column(2, 3, 60)
    put_row(summary, 0, words("severity,count,cause,first at", "级别,数量,原因,首次出现"), styles["header"])
    failures = [[SEVERITIES["error"].say(lang), "1", failure.message(lang)[:32_767]] for failure in report.failures]
    for number, row in enumerate(failures, 1):
        put_row(summary, number, row, styles["error"])
    for number, group in enumerate(by_cause(report.findings, 1), len(failures) + 1):
        first = group.examples[0]
        put_row(
            summary,
            number,
            [SEVERITIES[first.severity].say(lang), "", cause(first, lang), place(first)],
            styles[first.severity],
        )
        summary.write_number(number, 1, group.count, styles[first.severity])
    listing.set_column(1, 3, 45)
    put_row(listing, 0, words("severity,place,record,finding", "级别,位置,记录,说明"), styles["header"])
    for number, finding in enumerate(report.findings, 1):
        put_row(
            listing,
            number,
            [
                SEVERITIES[finding.severity].say(lang),
                place(finding),
                (finding.record or "")[:200],
                explain(finding, lang),
            ],
        )
    by_sheet: dict[tuple[str, str | None], list[Finding]] = defaultdict(list)
    for finding in report.findings:
        by_sheet[finding.file, finding.sheet].append(finding)
    for source, sheet in _tables(sources, options):
        if sheet.name not in ("#Summary", "#Findings", "#汇总", "#问题清单", "#词表"):
            copy = _new_sheet(book, sheet.name or Path(source.shown).stem)
            _copy(copy, sheet, by_sheet[source.shown, sheet.name], options, styles, lang)
    book.close()
