"""`bianmu status`: what the catalogue holds."""

from pathlib import Path

import typer

from bianmu.cli import render
from bianmu.cli.invocation import Invocation
from bianmu.ingest.relocation import moved_with_catalogue
from bianmu.ingest.summary import summarise
from bianmu.ingest.whereabouts import is_gone
from bianmu.store import entries, sources
from bianmu.store.rows import Db
from bianmu.store.snapshot import snapshot

_SOURCES_SHOWN = 30


def _source_rows(invocation: Invocation, db: Db, folder: Path) -> list[list[str]]:
    """The latest sources, and any earlier ones that are vanished or withheld."""
    current = sources.current(db)
    moved = moved_with_catalogue(db, folder, current)
    rows: list[list[str]] = []
    for source in reversed(current):
        path = moved.get(source.id, source.path)
        marks = []
        if is_gone(path):
            marks.append(invocation.say("vanished", "文件已不存在"))
        if source.withheld:
            marks.append(invocation.say("withheld", "已撤下"))
        if len(rows) < _SOURCES_SHOWN or marks:
            rows.append([path, str(entries.count_of_source(db, source.id)), source.holder, ", ".join(marks)])
    return rows


def status(context: typer.Context) -> None:
    invocation = Invocation.of(context)
    folder = invocation.existing_catalog()
    with snapshot(folder) as now:
        print(invocation.say(f"Catalogue: {folder}\nBase: {now.base}", f"目录库：{folder}\n基址：{now.base}"))
        print(render.summary(summarise(now.db), invocation.lang))
        header = invocation.say("latest sources,records,holder,state", "最近载入的文件,记录数,收藏机构,状态").split(",")
        print(render.table(header, _source_rows(invocation, now.db, folder)))
