"""`bianmu validate`: check files, or report on the catalogue."""

from enum import StrEnum
from typing import Annotated, NamedTuple

import typer

from bianmu.cli import render, streams
from bianmu.cli.arguments import suffix_of
from bianmu.cli.inputs import find_sources
from bianmu.cli.invocation import Invocation
from bianmu.cli.options import MappingFile, Output, Paths, ProfileName, cores
from bianmu.formats.sources import Options, Source
from bianmu.ingest import findings
from bianmu.ingest.commands.validate import check
from bianmu.model.errors import UsageError
from bianmu.model.namespaces import DEFAULT_BASE
from bianmu.model.text import Text
from bianmu.store import database
from bianmu.validation import engines
from bianmu.validation.marked import write_marked
from bianmu.validation.output import as_json, as_shacl
from bianmu.validation.report import Report


class ReportFormat(StrEnum):
    TEXT = "text"
    JSON = "json"
    SHACL = "shacl"
    XLSX = "xlsx"


class Engine(StrEnum):
    NATIVE = "native"
    PYSHACL = "pyshacl"


_BY_SUFFIX = {".json": ReportFormat.JSON, ".ttl": ReportFormat.SHACL, ".xlsx": ReportFormat.XLSX}


class _Checked(NamedTuple):
    report: Report
    base: str  # of the IRIs that a SHACL report names


def _check_files(invocation: Invocation, sources: list[Source], options: Options, engine: str | None) -> _Checked:
    with streams.progress(invocation.lang, len(sources)) as advance:
        report = check(sources, options, engine, cores(), advance)
    return _Checked(report, DEFAULT_BASE)


def _check_catalog(invocation: Invocation, engine: str | None) -> _Checked:
    """With no engine named, the stored findings serve."""
    with database.reading(invocation.existing_catalog()) as db:
        if engine:
            engine = engines.choose(engine)
        report = findings.report(db, engine=engine)
        return _Checked(report, database.setting(db, "base"))


def _as_text(checked: _Checked, form: ReportFormat, lang: str) -> str:
    if form is ReportFormat.SHACL:
        return as_shacl(checked.report, checked.base)
    if form is ReportFormat.JSON:
        return as_json(checked.report, lang)
    return render.report(checked.report, lang)


def validate(
    context: typer.Context,
    paths: Paths = None,
    profile: ProfileName = None,
    mapping: MappingFile = None,
    form: Annotated[
        ReportFormat | None,
        typer.Option("--format"),
        Text("By default, from -o's suffix, or text.", "默认按 -o 的后缀，否则为 text。"),
    ] = None,
    path: Output = None,
    engine: Annotated[Engine | None, typer.Option(), Text("The SHACL engine.", "SHACL 引擎。")] = None,
) -> None:
    invocation = Invocation.of(context)
    form = form or _BY_SUFFIX.get(suffix_of(path), ReportFormat.TEXT)
    if form is ReportFormat.XLSX and path is None:
        raise UsageError("a workbook needs a file: add -o report.xlsx", "输出工作簿须指定文件，请加上 -o 报告.xlsx")
    options = Options.named(profile, mapping)
    sources = find_sources(invocation, paths or [], options, outputs=[path])
    checked = _check_files(invocation, sources, options, engine) if paths else _check_catalog(invocation, engine)
    with streams.output(path) as out:
        if form is ReportFormat.XLSX:
            write_marked(checked.report, sources, options, out, invocation.lang)
        else:
            out.write(_as_text(checked, form, invocation.lang).encode())
    if path:
        streams.tell(render.verdict(checked.report, invocation.lang))
    invocation.tell_failures(checked.report.failures)
    if not checked.report.ok:
        raise typer.Exit(1)
