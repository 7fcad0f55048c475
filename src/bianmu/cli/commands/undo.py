"""`bianmu undo`: take back the last write."""

import typer

from bianmu.cli import changes, streams
from bianmu.cli.invocation import Invocation
from bianmu.cli.options import cores
from bianmu.ingest.commands import undo as command


def undo(context: typer.Context) -> None:
    invocation = Invocation.of(context)
    with streams.progress(invocation.lang) as advance:
        summary = command.undo(invocation.folder, jobs=cores(), progress=advance)
    print(changes.outcome(summary, invocation.lang))
