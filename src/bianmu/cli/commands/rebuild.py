"""`bianmu rebuild`: derive everything again from the stored records."""

import typer

from bianmu.cli import changes, render, streams
from bianmu.cli.invocation import Invocation
from bianmu.cli.options import Base, Jobs, cores
from bianmu.ingest import writes


def rebuild(context: typer.Context, base: Base = None, jobs: Jobs = None) -> None:
    invocation = Invocation.of(context)
    with streams.progress(invocation.lang) as advance:
        summary = writes.rebuild(invocation.folder, base=base, jobs=jobs or cores(), progress=advance)
    print(render.summary(summary, invocation.lang))
    print(changes.outcome(summary, invocation.lang))
