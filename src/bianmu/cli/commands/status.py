"""`bianmu status`: what the catalogue holds."""

import typer

from bianmu.cli import render
from bianmu.cli.invocation import Invocation
from bianmu.ingest.summary import summarise
from bianmu.store import sources
from bianmu.store.snapshot import snapshot

_SOURCES_SHOWN = 30


def status(context: typer.Context) -> None:
    invocation = Invocation.of(context)
    folder = invocation.existing_catalog()
    with snapshot(folder) as now:
        print(invocation.say(f"Catalogue: {folder}\nBase: {now.base}", f"目录库：{folder}\n基址：{now.base}"))
        summary = summarise(now.db)
        print(render.summary(summary, invocation.lang))
        header = invocation.say("latest sources,records,holder", "最近载入的文件,记录数,收藏机构").split(",")
        latest = sources.latest(now.db, _SOURCES_SHOWN)
        print(render.table(header, [(source.path, str(source.records), source.holder) for source in latest]))
