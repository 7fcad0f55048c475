"""Results as text for a terminal."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from rich.cells import cell_len

from bianmu.ingest.summary import Summary
from bianmu.model.finding import Finding, cause, particulars, place
from bianmu.model.profiles import builtin, builtin_ids
from bianmu.model.rules import RULES, SEVERITIES, Rule, Severity
from bianmu.model.text import Text, excerpt
from bianmu.validation.report import Cause, Report, by_cause

_CELL_LENGTH = 400
NAME_LENGTH = 30  # of a title or a label, within a line
_EXAMPLES_IN_FULL = 50
_EXAMPLES_IN_BRIEF = 2
_ELEMENTS_IN_A_NOTE = 5


def first_few(names: Sequence[str], limit: int) -> str:
    listed = ", ".join(names[:limit])
    if len(names) > limit:
        return listed + "…"
    return listed


def _aligned(cells: Sequence[str], widths: Sequence[int]) -> str:
    padded = [cell + " " * (width - cell_len(cell)) for cell, width in zip(cells, widths, strict=True)]
    return "  ".join(padded).rstrip()


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Columns that line up, counting a Chinese character as two cells."""
    lines = []
    for row in (header, *rows):
        lines.append([excerpt(cell, _CELL_LENGTH) for cell in row])
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join(_aligned(line, widths) for line in lines)


def _example(finding: Finding, lang: str) -> str:
    parts = (place(finding), excerpt(finding.record or "", NAME_LENGTH), particulars(finding, lang))
    return "    " + "  ".join(part for part in parts if part)


def _fault(group: Cause, lang: str, *, brief: bool) -> Iterator[str]:
    """An error or a warning, with the first places where it is."""
    first = group.examples[0]
    yield f"{SEVERITIES[first.severity].say(lang)} ×{group.count}  {cause(first, lang)}"
    limit = _EXAMPLES_IN_BRIEF if brief else _EXAMPLES_IN_FULL
    shown = group.examples[:limit]
    for finding in shown:
        yield _example(finding, lang)
    more = group.count - len(shown)
    if more > 0 and not brief:
        yield Text(
            f"    … and {more} more; --format json or xlsx lists all",
            f"    …另有 {more} 处，可用 --format json 或 xlsx 查看全部",
        ).say(lang)


class _Note(NamedTuple):
    """What is said once, for all the elements that it is true of."""

    rule: str
    interpretation: str  # how the values were read, if that is what the note is about


def _note_of(finding: Finding, lang: str) -> _Note:
    if finding.rule == Rule.INTERPRETED and finding._detail:
        return _Note(finding.rule, finding._detail.say(lang))
    return _Note(finding.rule, "")


def _note_heading(note: _Note, groups: list[Cause], lang: str) -> str:
    firsts = [group.examples[0] for group in groups]
    labels = dict.fromkeys(excerpt(finding.element or "", NAME_LENGTH) for finding in firsts)
    subject = first_few(list(labels), _ELEMENTS_IN_A_NOTE)
    count = sum(group.count for group in groups)
    said = note.interpretation or RULES[note.rule].cause.say(lang)
    if note.rule == Rule.DETECTED and firsts[0].value:
        said += f" ({firsts[0].value})"
    return f"{SEVERITIES[Severity.INFO].say(lang)} ×{count}  " + (f"{subject}: {said}" if subject else said)


def _note_example(note: _Note, finding: Finding, lang: str) -> str:
    if note.interpretation:
        finding = replace(finding, _detail=None)  # the heading has said it
    element = f"{excerpt(finding.element or '')} {finding.clause or ''}".strip()
    return "    " + "  ".join(filter(None, (place(finding), element, particulars(finding, lang))))


def _causes(groups: Sequence[Cause], lang: str, *, brief: bool) -> Iterator[str]:
    """The errors and warnings, and then what is only worth knowing. In brief, each note takes one line."""
    notes: dict[_Note, list[Cause]] = {}
    for group in groups:
        first = group.examples[0]
        if first.severity == Severity.INFO:
            notes.setdefault(_note_of(first, lang), []).append(group)
        else:
            yield from _fault(group, lang, brief=brief)
    for note, members in notes.items():
        yield _note_heading(note, members, lang)
        if not brief:
            for group in members:
                yield _note_example(note, group.examples[0], lang)


def _totals(counts: Mapping[str, int], lang: str) -> str:
    errors = counts[Severity.ERROR]
    warnings = counts[Severity.WARNING]
    notes = counts[Severity.INFO]
    return Text(
        f"Errors: {errors}. Warnings: {warnings}. Notes: {notes}.",
        f"错误 {errors} 处，警告 {warnings} 处，提示 {notes} 项。",
    ).say(lang)


def verdict(result: Report, lang: str) -> str:
    """The last line of a report: how many records, and how many findings."""
    checked = Text(f"Records checked: {result.records}. ", f"已检查 {result.records} 条记录：").say(lang)
    return checked + _totals(Counter(finding.severity for finding in result.findings), lang)


def report(result: Report, lang: str) -> str:
    lines = list(_causes(by_cause(result.findings, _EXAMPLES_IN_FULL), lang, brief=False))
    lines.append(verdict(result, lang))
    return "\n".join(lines) + "\n"


class _Holding(NamedTuple):
    """The records of one level, with the fields in the order that they sort by."""

    profile_id: str
    rank: int
    level_name: str
    records: int


def _holding(profile_id: str, level_id: str, records: int, lang: str) -> _Holding:
    if profile_id in builtin_ids() and (level := builtin(profile_id).levels.get(level_id)):
        return _Holding(profile_id, level.rank, level.name.say(lang), records)
    return _Holding(profile_id, 0, level_id, records)


def _holdings(result: Summary, lang: str) -> str:
    holdings = []
    for (profile_id, level_id), records in result.records.items():
        holdings.append(_holding(profile_id, level_id, records, lang))
    header = Text("profile,level,records", "规范,层次,记录数").say(lang).split(",")
    rows = [(holding.profile_id, holding.level_name.lower(), str(holding.records)) for holding in sorted(holdings)]
    return table(header, rows)


def _links(result: Summary, lang: str) -> str:
    line = Text(
        f"Links: {result.links_made} made, {result.links_open} open.",
        f"关联：已建立 {result.links_made} 条，未匹配 {result.links_open} 条。",
    ).say(lang)
    if result.links_open:
        line += Text(" To list them: bianmu query open-links", "可用 bianmu query open-links 查看。").say(lang)
    return line


def summary(result: Summary, lang: str) -> str:
    """What a load brought, or what the catalogue holds."""
    total = sum(result.records.values())
    size = Text(f"Files: {result.sources}. Records: {total}.", f"{result.sources} 个文件，{total} 条记录。")
    lines = [size.say(lang)]
    if result.withheld:
        lines[0] += Text(f" Withheld: {result.withheld}.", f"其中 {result.withheld} 条已撤下。").say(lang)
    if result.records:
        lines.append(_holdings(result, lang))
    lines.append(_links(result, lang))
    lines.extend(_causes(result._causes, lang, brief=True))
    totals = _totals(result.findings, lang)
    if result._causes and result.stored:
        totals += Text(" bianmu validate lists them.", "运行 bianmu validate 可查看详情。").say(lang)
    lines.append(totals)
    return "\n".join(lines)
