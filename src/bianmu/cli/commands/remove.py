"""`bianmu remove`: take sources or resources out of the catalogue."""

from typing import Annotated

import typer

from bianmu.cli.invocation import Invocation
from bianmu.ingest import writes
from bianmu.model.text import Text


def remove(
    context: typer.Context,
    targets: Annotated[
        list[str], typer.Argument(metavar="SOURCE|IRI"), Text("Files, folders or IRIs.", "文件、文件夹或 IRI。")
    ],
) -> None:
    invocation = Invocation.of(context)
    count = writes.remove(invocation.folder, targets)
    print(invocation.say(f"Records removed: {count}.", f"已移除 {count} 条记录。"))
