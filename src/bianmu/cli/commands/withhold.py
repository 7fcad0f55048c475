"""`bianmu withhold`: make whole records internal, or public again."""

from typing import Annotated

import typer

from bianmu.cli import changes
from bianmu.cli.invocation import Invocation
from bianmu.cli.options import Targets, cores
from bianmu.ingest.commands import withhold as command
from bianmu.model.text import Text


def withhold(
    context: typer.Context,
    targets: Targets,
    lift: Annotated[
        bool,
        typer.Option("--lift"),
        Text(
            "Make them public again. It also takes write/N, for what a load has held back.",
            "恢复公开。也可给出 write/N，公开某次载入暂不公开的记录。",
        ),
    ] = False,
) -> None:
    invocation = Invocation.of(context)
    summary = command.withhold(invocation.folder, targets, lift=lift, jobs=cores())
    print(invocation.say(f"Records now withheld: {summary.withheld}.", f"现有 {summary.withheld} 条记录已撤下。"))
    print(changes.outcome(summary, invocation.lang))
