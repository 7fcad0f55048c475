"""`bianmu status`: what the catalogue holds."""

import typer

from bianmu.cli import render
from bianmu.cli.invocation import Invocation
from bianmu.ingest import findings
from bianmu.store import database
from bianmu.store.snapshot import snapshot

_SOURCES_SHOWN = 30


def status(context: typer.Context) -> None:
    invocation = Invocation.of(context)
    folder = invocation.existing_catalog()
    with snapshot(folder) as now:
        print(invocation.say(f"Catalogue: {folder}\nBase: {now.base}", f"目录库：{folder}\n基址：{now.base}"))
        summary = findings.summary(now.db, findings.EVERY, [])
        print(render.summary(summary, invocation.lang))
        header = invocation.say("latest sources,records,holder", "最近载入的文件,记录数,收藏机构").split(",")
        print(render.table(header, database.latest_sources(now.db, _SOURCES_SHOWN)))
