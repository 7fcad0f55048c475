"""Results as text for a terminal."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from rich.cells import cell_len

from bianmu.cli.session import current, words
from bianmu.crosswalk.account import REASONS, STATUSES, Account
from bianmu.ingest.findings import Summary
from bianmu.model.finding import Finding, cause, particulars, place
from bianmu.model.profiles import builtin, builtin_ids
from bianmu.model.rules import RULES, SEVERITIES
from bianmu.model.text import excerpt
from bianmu.validation.report import Cause, Report, by_cause

_LISTED = 50


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Columns that line up, counting a Chinese character as two cells."""
    lines = [[excerpt(cell, 400) for cell in row] for row in (header, *rows)]
    widths = [max(cell_len(line[column]) for line in lines) for column in range(len(header))]
    lines.insert(1, ["-" * width for width in widths])
    padded = (
        (cell + " " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True)) for line in lines
    )
    return "\n".join("  ".join(line).rstrip() for line in padded)


def _line(finding: Finding) -> str:
    return "  ".join(
        filter(None, (place(finding), excerpt(finding.record or "", 30), particulars(finding, current.lang)))
    )


def _notes(causes: Sequence[Cause], *, brief: bool) -> Iterator[str]:
    """What is only worth knowing. In brief, one line for each kind, naming its elements."""
    lang = current.lang
    kinds: dict[tuple[str, str], list[Cause]] = {}
    for group in causes:
        first = group.examples[0]
        detail = first._detail.say(lang) if first._detail and first.rule == "interpreted" else ""
        kinds.setdefault((first.rule, detail), []).append(group)
    for (rule, detail), groups in kinds.items():
        names = list(dict.fromkeys(excerpt(group.examples[0].element or "", 30) for group in groups))
        subject = ", ".join(names[:5]) + ("…" if len(names) > 5 else "")
        value = groups[0].examples[0].value if rule == "detected" else ""
        yield (
            f"{SEVERITIES['info'].say(lang)} ×{sum(g.count for g in groups)}  {subject}: "
            f"{detail or RULES[rule].cause.say(lang)}{f' ({value})' if value else ''}"
        )
        for first in () if brief else (group.examples[0] for group in groups):
            element = f"{excerpt(first.element or '')} {first.clause or ''}".strip()
            yield (
                f"    {place(first)}  {element}  {particulars(replace(first, _detail=None) if detail else first, lang)}"
            )


def causes(groups: Sequence[Cause], *, brief: bool) -> Iterator[str]:
    for group in groups:
        first = group.examples[0]
        if first.severity != "info":
            yield f"{SEVERITIES[first.severity].say(current.lang)} ×{group.count}  {cause(first, current.lang)}"
            shown = group.examples[: 2 if brief else _LISTED]
            yield from (f"    {_line(finding)}" for finding in shown)
            if group.count > len(shown) and not brief:
                more = group.count - len(shown)
                yield words(
                    f"    … and {more} more; --format json or xlsx lists all",
                    f"    …另有 {more} 处，可用 --format json 或 xlsx 查看全部",
                )
    yield from _notes([group for group in groups if group.examples[0].severity == "info"], brief=brief)


def _totals(counts: dict[str, int]) -> str:
    return words(
        f"Errors: {counts['error']}. Warnings: {counts['warning']}. Notes: {counts['info']}.",
        f"错误 {counts['error']} 处，警告 {counts['warning']} 处，提示 {counts['info']} 项。",
    )


def report(result: Report) -> str:
    counts = {severity: sum(f.severity == severity for f in result.findings) for severity in SEVERITIES}
    checked = words(f"Records checked: {result.records}. ", f"已检查 {result.records} 条记录：")
    return "\n".join([*causes(by_cause(result.findings, _LISTED), brief=False), checked + _totals(counts)]) + "\n"


def _level_order(profile: str, level: str) -> tuple[str, int, str]:
    known = builtin(profile).levels.get(level) if profile in builtin_ids() else None
    return profile, known.rank if known else 0, known.name.say(current.lang) if known else level


def summary(result: Summary) -> str:
    total = sum(result.records.values())
    rows = sorted((*_level_order(*key), count) for key, count in result.records.items())
    lines = [words(f"Files: {result.sources}. Records: {total}.", f"{result.sources} 个文件，{total} 条记录。")]
    if rows:
        lines.append(
            table(
                words("profile,level,records", "规范,层次,记录数").split(","),
                ((p, name.lower(), str(n)) for p, _, name, n in rows),
            )
        )
    lines.append(
        words(
            f"Links: {result.links_made} made, {result.links_open} open.",
            f"关联：已建立 {result.links_made} 条，未匹配 {result.links_open} 条。",
        )
        + words(" To list them: bianmu query open-links", "可用 bianmu query open-links 查看。")
        * bool(result.links_open)
    )
    more = (
        words(" bianmu validate lists them.", "运行 bianmu validate 可查看详情。")
        if result._causes and result.stored
        else ""
    )
    return "\n".join([*lines, *causes(result._causes, brief=True), _totals(result.findings) + more])


def losses(account: Account, records: int) -> str:
    lang = current.lang
    counts = ", ".join(f"{STATUSES[status].say(lang)} {count}" for status, count in account.counts().items())
    lines = [
        words(
            f"Records written: {records}. Source values: {len(account.values)} ({counts}).",
            f"已输出 {records} 条记录。来源取值 {len(account.values)} 个：{counts}。",
        )
    ]
    lost: dict[str, list[str]] = {}
    for entry in account.values:
        if entry.status == "lost":
            lost.setdefault(entry.reason, []).append(excerpt(str(entry.fields(lang)["element"]), 30))
    for reason, labels in lost.items():
        names = list(dict.fromkeys(labels))
        lines.append(
            f"{STATUSES['lost'].say(lang)} ×{len(labels)}  {REASONS[reason].say(lang)}: "
            f"{', '.join(names[:8])}{'…' * (len(names) > 8)}"
        )
    if account.missing:
        empty = ", ".join(f"{m.element} ({m.clause}) ×{m.records}" for m in account.missing)
        lines.append(
            words(
                f"Mandatory and still empty; --default LABEL=VALUE fills them: {empty}",
                f"以下必选项仍为空，可用 --default 著录项=取值 补齐：{empty}",
            )
        )
    return "\n".join(lines)
