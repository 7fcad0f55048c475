"""`bianmu load`: check, link and store files."""

from pathlib import Path
from typing import Annotated

import typer

from bianmu.cli import changes, render, streams
from bianmu.cli.arguments import typed_text
from bianmu.cli.inputs import find_sources
from bianmu.cli.invocation import Invocation
from bianmu.cli.options import Base, Jobs, MappingFile, ProfileName, cores
from bianmu.formats.sources import Options
from bianmu.graph.classes import names_wanted
from bianmu.ingest.commands import load as command
from bianmu.ingest.summary import Summary
from bianmu.model.text import Text
from bianmu.store.snapshot import snapshot


def _suggest_class_names(invocation: Invocation) -> None:
    with snapshot(invocation.folder) as now:
        if names_wanted(now.store):
            invocation.tell(
                'Some CLC classes have no name. For the whole table: pip install ".[clc]", then bianmu rebuild',
                '部分中图法类目没有类名。如需完整类表，请运行 pip install ".[clc]"，再运行 bianmu rebuild',
            )


def _show(invocation: Invocation, summary: Summary) -> None:
    lang = invocation.lang
    if summary.sources:
        print(render.summary(summary, lang), flush=True)
    invocation.tell_failures(summary.failures)
    if summary.stored:
        _suggest_class_names(invocation)
    for line in changes.preview(summary._changes, lang):
        print(line)
    for line in changes.guesses(summary, lang):
        print(line)
    if summary._accepted:
        print(changes.outcome(summary, lang), flush=True)
    else:
        for line in changes.notices(summary._notices, lang):
            print(line, flush=True)
    if not summary.stored:
        invocation.tell("Nothing was stored.", "未保存任何内容。")


def load(
    context: typer.Context,
    paths: Annotated[list[Path], typer.Argument(metavar="PATH"), Text("Files and folders.", "文件或文件夹。")],
    profile: ProfileName = None,
    mapping: MappingFile = None,
    base: Base = None,
    holder: Annotated[
        str | None, typer.Option(metavar="NAME"), Text("The institution that holds them.", "收藏机构的名称。")
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict"), Text("Store nothing if there is an error.", "有错误时不保存任何内容。")
    ] = False,
    dry_run: Annotated[
        bool,
        typer.Option("--dry-run"),
        Text("Show what would change, and store nothing.", "只显示将有哪些变更，不保存。"),
    ] = False,
    prune: Annotated[
        bool,
        typer.Option("--prune"),
        Text("Remove the records of files that have vanished from the folders.", "移除文件夹中已不存在的文件的记录。"),
    ] = False,
    jobs: Jobs = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS"), Text("A Dask scheduler.", "Dask 调度器的地址。")
    ] = None,
) -> None:
    invocation = Invocation.of(context)
    options = Options.named(profile, mapping)
    sources = find_sources(invocation, paths, options)
    if holder:
        holder = typed_text(holder)
    asked = command.Load(
        paths=paths,
        files=sources,
        options=options,
        base=base,
        holder=holder,
        strict=strict,
        prune=prune,
        dry_run=dry_run,
        jobs=jobs or cores(),
        scheduler=scheduler,
    )
    with streams.progress(invocation.lang, len(sources)) as advance:
        summary = command.load(invocation.folder, asked, advance)
    _show(invocation, summary)
    if summary.failures or not summary._accepted:
        raise typer.Exit(1)
