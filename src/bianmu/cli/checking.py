"""Commands for cataloguers: the profiles, a template, and validation."""

import json
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from bianmu.cli import render
from bianmu.cli.options import MappingFile, Output, Paths, ProfileName, sources
from bianmu.cli.session import cores, current, existing_catalog, output, progress, tell, words
from bianmu.formats.sources import Options, Source, read_source
from bianmu.formats.tabular.template import OBLIGATIONS, write_template
from bianmu.ingest import findings, writes
from bianmu.model.errors import InputError, UsageError
from bianmu.model.namespaces import DEFAULT_BASE, short
from bianmu.model.profile import Element
from bianmu.model.profiles import builtin_ids, builtin_profiles, find_profile
from bianmu.store import database
from bianmu.validation import engines
from bianmu.validation.marked import write_marked
from bianmu.validation.output import as_json, as_shacl

ReportFormat = StrEnum("ReportFormat", "text json shacl xlsx")
Engine = StrEnum("Engine", "native pyshacl")
ListFormat = StrEnum("ListFormat", "table json")
_BY_SUFFIX = {".json": "json", ".ttl": "shacl", ".xlsx": "xlsx"}


def validate(
    paths: Paths = None,
    profile: ProfileName = None,
    mapping: MappingFile = None,
    form: Annotated[
        ReportFormat | None,
        typer.Option(
            "--format", help=words("By default, from -o's suffix, or text.", "默认按 -o 的后缀，否则为 text。")
        ),
    ] = None,
    path: Output = None,
    engine: Annotated[Engine | None, typer.Option(help=words("The SHACL engine.", "SHACL 引擎。"))] = None,
) -> None:
    chosen = form or _BY_SUFFIX.get(path.suffix.lower() if path else "", "text")
    if chosen == "xlsx" and path is None:
        raise UsageError("a workbook needs a file: add -o report.xlsx", "输出工作簿须指定文件，请加上 -o 报告.xlsx")
    options, base = Options.named(profile, mapping), DEFAULT_BASE
    files = sources(paths or [], options, path)
    if paths:
        with progress(len(files)) as advance:
            report = writes.check(files, options, engine, cores(), advance)
    else:
        with database.reading(existing_catalog()) as db:
            report, base = (
                findings.report(db, findings.EVERY, [], engine and engines.choose(engine)),
                database.setting(db, "base"),
            )
    with output(path) as out:
        if chosen == "xlsx":
            write_marked(report, files, options, out, current.lang)
        elif chosen == "shacl":
            out.write(as_shacl(report, base).encode())
        else:
            out.write((as_json(report, current.lang) if chosen == "json" else render.report(report)).encode())
    if path:
        tell(render.report(report).splitlines()[-1])
    for failure in report.failures:
        tell(failure.message(current.lang))
    if not report.ok:
        raise typer.Exit(1)


def _listed(element: Element) -> dict[str, object]:
    # An element that heads an implied group, such as NLC's 创建者, is known by the group's property.
    heads = element.group and element.group.implied and element.group.children[0] is element and element.kind == "agent"
    return {
        "level": " ".join(element.levels),
        "clause": element.clause,
        "label": element.label,
        "obligation": element.obligation,
        "repeatable": element.may_repeat,
        "property": (element.group if heads and element.group else element).property or None,
    }


def profiles(
    name: Annotated[str | None, typer.Argument(metavar="P")] = None,
    form: Annotated[ListFormat, typer.Option("--format")] = ListFormat["table"],
) -> None:
    lang = current.lang
    if name is None:
        entries: list[dict[str, object]] = [
            {"id": p.id, "name": p.name.say(lang), "levels": list(p.levels), "elements": len(p.numbered())}
            for p in builtin_profiles()
        ]
        header = words("profile,standard,levels,elements", "规范,名称,层次,著录项数")
        rows = [(p.id, p.name.say(lang), " ".join(p.levels), str(len(p.numbered()))) for p in builtin_profiles()]
        text = render.table(header.split(","), rows)
    else:
        elements = find_profile(name).numbered()
        entries = list(map(_listed, elements))
        header = words("clause,label,level,obligation,repeats,property", "条款,著录项,层次,必备性,可重复,属性")
        text = render.table(
            header.split(","),
            (
                (
                    e.clause,
                    "  " * e.key.count(".") + e.label,
                    " ".join(e.levels),
                    OBLIGATIONS[e.obligation].say(lang),
                    words("yes", "是") * e.may_repeat,
                    e.property and short(e.property),
                )
                for e in elements
            ),
        )
    print(json.dumps(entries, ensure_ascii=False, indent=2) if form == "json" else text)


def template(
    name: Annotated[str, typer.Argument(metavar="P", help=", ".join(builtin_ids()))],
    path: Annotated[Path, typer.Option("-o", "--output", help=words("The workbook to write.", "输出的工作簿。"))],
) -> None:
    profile = find_profile(name)
    with suppress(InputError):
        if path.is_file() and any(read_source(Source(str(path)), Options())):
            raise UsageError(f"{path} holds records; choose another name", f"{path} 中已有记录，请另选文件名")
    with output(path) as out:
        write_template(profile, out, current.lang)
    tell(words(f"Fill in {path}, then run: bianmu validate {path}", f"请填写 {path}，然后运行：bianmu validate {path}"))
