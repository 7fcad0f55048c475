"""A report as a workbook: a summary, a list of the findings, and the cataloguer's own sheets with theirs marked."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any, BinaryIO

from bianmu.formats.sources import Options, Source, sheets_of
from bianmu.formats.tabular.sheet import Sheet
from bianmu.formats.tabular.workbook import DropDowns, new_workbook, put_row
from bianmu.model.datafiles import word_lists
from bianmu.model.errors import InputError
from bianmu.model.finding import Finding, cause, explain, place
from bianmu.model.rules import SEVERITIES, Severity
from bianmu.model.text import Text
from bianmu.validation.marked_sheet import LONGEST_CELL, MarkedSheet, Styles, add_styles
from bianmu.validation.report import Report, by_cause

# A reader skips a sheet whose name starts with `#`, so the corrected workbook can be checked again.
_SUMMARY_SHEET = Text("#Summary", "#汇总")
_FINDINGS_SHEET = Text("#Findings", "#问题清单")

_SUMMARY_HEADER = (Text("severity", "级别"), Text("count", "数量"), Text("cause", "原因"), Text("first at", "首次出现"))
_FINDINGS_HEADER = (Text("severity", "级别"), Text("place", "位置"), Text("record", "记录"), Text("finding", "说明"))

_NOT_IN_SHEET_NAMES = re.compile(r"[\[\]:*?/\\\x00-\x1f]")
_LONGEST_STEM = 26  # Excel allows a sheet's name 31 characters, and a number may have to follow
_LONGEST_TITLE = 200


def _write_summary(out: Any, report: Report, styles: Styles, lang: str) -> None:
    """A row for each file that couldn't be read, and then one for each cause."""
    out.set_column(2, 3, 60)
    put_row(out, 0, [heading.say(lang) for heading in _SUMMARY_HEADER], styles.header)
    for row_index, failure in enumerate(report.failures, 1):
        cells = [SEVERITIES[Severity.ERROR].say(lang), "1", failure.message(lang)[:LONGEST_CELL]]
        put_row(out, row_index, cells, styles.by_severity[Severity.ERROR])
    for row_index, gathered in enumerate(by_cause(report.findings, 1), len(report.failures) + 1):
        first = gathered.examples[0]
        style = styles.by_severity[first.severity]
        put_row(out, row_index, [SEVERITIES[first.severity].say(lang), "", cause(first, lang), place(first)], style)
        out.write_number(row_index, 1, gathered.count, style)


def _write_findings(out: Any, report: Report, styles: Styles, lang: str) -> None:
    out.set_column(1, 3, 45)
    put_row(out, 0, [heading.say(lang) for heading in _FINDINGS_HEADER], styles.header)
    for row_index, finding in enumerate(report.findings, 1):
        severity = SEVERITIES[finding.severity].say(lang)
        title = (finding.record or "")[:_LONGEST_TITLE]
        put_row(out, row_index, [severity, place(finding), title, explain(finding, lang)])


def _sheets_to_copy(source: Source, options: Options) -> list[Sheet]:
    """None of a file that can't be read to its end: that is among the report's failures."""
    try:
        sheets = sheets_of(source, options)
        for sheet in sheets:
            for _ in sheet.rows():
                pass
    except (InputError, OSError):
        return []
    # Nor those of an earlier check, or a template's lists of terms.
    not_copied = (*_SUMMARY_SHEET, *_FINDINGS_SHEET, word_lists("template")["sheets"]["lists"])
    return [sheet for sheet in sheets if sheet.name not in not_copied]


def _free_sheet_name(book: Any, wanted: str) -> str:
    stem = _NOT_IN_SHEET_NAMES.sub("_", wanted)[:_LONGEST_STEM].strip("'") or "_"
    taken = {sheet.name.lower() for sheet in book.worksheets()}
    name = stem
    number = 1
    while name.lower() in taken:
        number += 1
        name = f"{stem} {number}"
    return name


def write_marked(report: Report, sources: Sequence[Source], options: Options, out: BinaryIO, lang: str) -> None:
    """The sources are those that the report is about. They are read again, with the same options."""
    book = new_workbook(out)
    styles = add_styles(book)
    _write_summary(book.add_worksheet(_SUMMARY_SHEET.say(lang)), report, styles, lang)
    _write_findings(book.add_worksheet(_FINDINGS_SHEET.say(lang)), report, styles, lang)

    by_sheet: dict[tuple[str, str | None], list[Finding]] = defaultdict(list)
    for finding in report.findings:
        by_sheet[finding.file, finding.sheet].append(finding)
    drop_downs = DropDowns(book)
    for source in sources:
        for sheet in _sheets_to_copy(source, options):
            copy = book.add_worksheet(_free_sheet_name(book, sheet.name or Path(source.shown).stem))
            MarkedSheet(sheet, options, copy, styles, lang).write(by_sheet[source.shown, sheet.name])
            for ranges, choices in sheet.drop_downs():
                drop_downs.add(copy, ranges, choices)
    drop_downs.finish()
    book.close()
