"""`bianmu convert`: write records in another profile, and say what was lost."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bianmu.cli import render, streams
from bianmu.cli.arguments import pairs, suffix_of
from bianmu.cli.inputs import find_sources
from bianmu.cli.invocation import Invocation
from bianmu.cli.options import MappingFile, Paths, ProfileName
from bianmu.crosswalk.convert import Converted, Converter
from bianmu.crosswalk.report import LossReport
from bianmu.formats.registry import writable
from bianmu.formats.review.layout import HoldsDecisions
from bianmu.formats.saving import save
from bianmu.formats.sources import Options, Source
from bianmu.formats.tabular import workbook
from bianmu.model.errors import InputError, UsageError
from bianmu.model.profiles import find_profile
from bianmu.model.rules import RULES, SEVERITIES, Rule, Severity
from bianmu.model.text import Text, excerpt
from bianmu.store import database, resources
from bianmu.store.records import all_roots
from bianmu.store.sources import Scope

# Typer takes its choices from an enumeration, and a type checker can't read one that is made from a table.
if TYPE_CHECKING:
    FileFormat = str
else:
    FileFormat = StrEnum("FileFormat", {name: name for name in writable()})

_LABELS_SHOWN = 8


def _add_files(invocation: Invocation, converter: Converter, sources: list[Source], options: Options) -> int:
    """Gives how many could not be read. Nothing of such a file is converted."""
    failed = 0
    for source in sources:
        try:
            converter.add_file(source, options)
        except HoldsDecisions as error:
            invocation.tell_failures([error])
            failed += len(sources) == 1  # among files of records, it is only passed over
        except InputError as error:
            invocation.tell_failures([error])
            failed += 1
    return failed


def _add_catalog(invocation: Invocation, converter: Converter, *, with_withheld: bool) -> None:
    with database.reading(invocation.existing_catalog()) as db:
        withheld = resources.count_hidden(db, Scope.EVERY)
        converter.add(all_roots(db, internal=with_withheld))
    if withheld and with_withheld:
        invocation.tell(f"Withheld records are included: {withheld}.", f"其中包含 {withheld} 条已撤下的记录。")
    elif withheld:
        invocation.tell(
            f"Withheld records are left out: {withheld}. --internal includes them.",
            f"已略去 {withheld} 条已撤下的记录。如需包含，请加上 --internal。",
        )


def _write_report(report: LossReport, path: Path, lang: str) -> None:
    with streams.output(path) as out:
        if suffix_of(path) == ".json":
            report.write_json(out, lang)
        else:
            workbook.write(report.as_tables(lang), out)


def _few(labels: Iterable[str]) -> str:
    return render.first_few([excerpt(label, render.NAME_LENGTH) for label in labels], _LABELS_SHOWN)


def _tell_values(invocation: Invocation, converted: Converted) -> None:
    """The counts, and a line for each reason why values went into a note or were lost."""
    lang, report = invocation.lang, converted.report
    counts = ", ".join(f"{status.wording.say(lang)} {count}" for status, count in report.counts.items())
    invocation.tell(
        f"Records written: {converted.record_count}. Source values: {report.total} ({counts}).",
        f"已输出 {converted.record_count} 条记录。来源取值 {report.total} 个：{counts}。",
    )
    for (status, reason), labels in sorted(report.without_element.items(), key=lambda pair: pair[0][0]):
        streams.tell(f"{status.wording.say(lang)} ×{labels.total()}  {reason.wording.say(lang)}: {_few(labels)}")


def _tell_findings(invocation: Invocation, report: LossReport) -> None:
    lang = invocation.lang
    totals: Counter[str] = Counter()
    labels: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for cause, count in report.gravest_first():
        totals[cause.severity] += count
        if cause.rule != Rule.REQUIRED:
            labels[cause.severity, cause.rule][cause.element] += count
    errors, warnings = totals[Severity.ERROR], totals[Severity.WARNING]
    invocation.tell(
        f"Checking the output will find: errors {errors}, warnings {warnings}.",
        f"校验输出时将有 {errors} 个错误、{warnings} 个警告。",
    )
    for (severity, rule), own in labels.items():
        streams.tell(f"{SEVERITIES[severity].say(lang)} ×{own.total()}  {RULES[rule].cause.say(lang)}: {_few(own)}")
    if report.missing:
        empty = ", ".join(f"{missing.element} ({missing.clause}) ×{missing.records}" for missing in report.missing)
        invocation.tell(
            f"Mandatory and still empty; --default LABEL=VALUE fills them: {empty}",
            f"以下必选项仍为空，可用 --default 著录项=取值 补齐：{empty}",
        )


def _tell_internal(invocation: Invocation, report: LossReport) -> None:
    if written := report.internal_written:
        invocation.tell(
            f"Internal values were written ({written.total()}): {_few(written)}. --no-internal leaves them out.",
            f"输出中含有 {written.total()} 个内部取值：{_few(written)}。如需略去，请加上 --no-internal。",
        )


def convert(
    context: typer.Context,
    to: Annotated[str, typer.Option(metavar="P"), Text("The profile to convert to.", "目标规范。")],
    path: Annotated[
        Path,
        typer.Option("-o", "--output"),
        Text("The file to write, or a folder for XML.", "输出文件；XML 也可输出到文件夹。"),
    ],
    paths: Paths = None,
    form: Annotated[
        FileFormat | None, typer.Option("--format"), Text("By default, from -o's suffix.", "默认按 -o 的后缀。")
    ] = None,
    default: Annotated[
        list[str] | None,
        typer.Option(metavar="LABEL=VALUE"),
        Text("A value for an empty element.", "为空缺的著录项给出取值。"),
    ] = None,
    report: Annotated[
        Path | None, typer.Option(), Text("The loss report: .json or .xlsx.", "损失报告：.json 或 .xlsx。")
    ] = None,
    encoding: Annotated[
        str, typer.Option(), Text("For XML: utf-8 or gb2312.", "XML 的编码：utf-8 或 gb2312。")
    ] = "utf-8",
    profile: ProfileName = None,
    mapping: MappingFile = None,
    internal: Annotated[
        bool | None,
        typer.Option("--internal/--no-internal"),
        Text(
            "Also write withheld records, or not even internal values.",
            "连已撤下的记录一并输出，或连内部信息也不输出。",
        ),
    ] = None,
) -> None:
    invocation = Invocation.of(context)
    if report and suffix_of(report) not in (".json", ".xlsx"):
        raise UsageError("--report takes a .json or an .xlsx file", "--report 须为 .json 或 .xlsx 文件")
    target = find_profile(to)
    options = Options.named(profile, mapping)
    sources = find_sources(invocation, paths or [], options, outputs=[path, report])
    converter = Converter(target, pairs(default, "--default"), internal=internal is not False)
    failed = _add_files(invocation, converter, sources, options)
    if not paths:
        _add_catalog(invocation, converter, with_withheld=bool(internal))
    if failed and failed == len(sources):
        raise typer.Exit(1)
    converted = converter.finish()
    save(target, converted, form or "", path, encoding)
    if report:
        _write_report(converted.report, report, invocation.lang)
    _tell_values(invocation, converted)
    _tell_findings(invocation, converted.report)
    _tell_internal(invocation, converted.report)
    if failed:
        raise typer.Exit(1)
