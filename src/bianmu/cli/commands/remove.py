"""`bianmu remove`: take sources or resources out of the catalogue."""

import typer

from bianmu.cli import changes
from bianmu.cli.invocation import Invocation
from bianmu.cli.options import Targets
from bianmu.ingest.commands import remove as command


def remove(context: typer.Context, targets: Targets) -> None:
    invocation = Invocation.of(context)
    count, summary = command.remove(invocation.folder, targets)
    print(invocation.say(f"Records removed: {count}.", f"已移除 {count} 条记录。"))
    print(changes.outcome(summary, invocation.lang))
