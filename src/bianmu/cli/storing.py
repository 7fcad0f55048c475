"""Commands that change or describe the catalogue."""

from pathlib import Path
from typing import Annotated

import typer

from bianmu.cli import render
from bianmu.cli.options import Base, Jobs, MappingFile, ProfileName, sources
from bianmu.cli.session import cores, current, existing_catalog, progress, tell, typed_text, words
from bianmu.formats.sources import Options
from bianmu.graph.classes import names_wanted
from bianmu.ingest import findings, writes
from bianmu.store import database
from bianmu.store.snapshot import snapshot

_SOURCES_SHOWN = 30


def _suggest_class_names() -> None:
    with snapshot(current.folder) as now:
        if names_wanted(now.store):
            tell(
                words(
                    'Some CLC classes have no name. For the whole table: pip install ".[clc]", then bianmu rebuild',
                    '部分中图法类目没有类名。如需完整类表，请运行 pip install ".[clc]"，再运行 bianmu rebuild',
                )
            )


def load(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH", help=words("Files and folders.", "文件或文件夹。"))],
    profile: ProfileName = None,
    mapping: MappingFile = None,
    base: Base = None,
    holder: Annotated[
        str | None, typer.Option(metavar="NAME", help=words("The institution that holds them.", "收藏机构的名称。"))
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help=words("Store nothing if there is an error.", "有错误时不保存任何内容。"))
    ] = False,
    jobs: Jobs = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help=words("A Dask scheduler.", "Dask 调度器的地址。"))
    ] = None,
) -> None:
    options = Options.named(profile, mapping)
    files = sources(paths, options)
    with progress(len(files)) as advance:
        summary = writes.load(
            current.folder,
            files,
            options,
            base=base,
            holder=holder and typed_text(holder),
            strict=strict,
            jobs=jobs or cores(),
            scheduler=scheduler,
            progress=advance,
        )
    if summary.sources:
        print(render.summary(summary), flush=True)
    for failure in summary.failures:
        tell(failure.message(current.lang))
    if summary.stored:
        _suggest_class_names()
    else:
        tell(words("Nothing was stored.", "未保存任何内容。"))
    if summary.failures or not summary.stored:
        raise typer.Exit(1)


def status() -> None:
    with snapshot(existing_catalog()) as now:
        print(words(f"Catalogue: {current.folder}\nBase: {now.base}", f"目录库：{current.folder}\n基址：{now.base}"))
        print(render.summary(findings.summary(now.db, findings.EVERY, [])))
        rows = database.latest_sources(now.db, _SOURCES_SHOWN)
        print(render.table(words("latest sources,records,holder", "最近载入的文件,记录数,收藏机构").split(","), rows))


def remove(
    targets: Annotated[
        list[str],
        typer.Argument(metavar="SOURCE|IRI", help=words("Files, folders or IRIs.", "文件、文件夹或 IRI。")),
    ],
) -> None:
    count = writes.remove(current.folder, targets)
    print(words(f"Records removed: {count}.", f"已移除 {count} 条记录。"))


def rebuild(base: Base = None, jobs: Jobs = None) -> None:
    with progress(None) as advance:
        summary = writes.rebuild(current.folder, base=base, jobs=jobs or cores(), progress=advance)
    print(render.summary(summary))
