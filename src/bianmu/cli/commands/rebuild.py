"""`bianmu rebuild`: derive everything again from the stored records."""

import typer

from bianmu.cli import changes, render, streams
from bianmu.cli.commands.attach import attach
from bianmu.cli.invocation import Invocation
from bianmu.cli.options import Base, Jobs, cores
from bianmu.ingest.commands import rebuild as command
from bianmu.ingest.media.wants import is_unmade
from bianmu.media.workers import has_extra
from bianmu.model.phrases import Phrase
from bianmu.store import database, media


def _make_media_again(context: typer.Context, jobs: int | None) -> None:
    invocation = Invocation.of(context)
    with database.reading(invocation.folder) as db:
        count = sum(is_unmade(db, invocation.folder, file) for file in media.every(db))
    if count and has_extra():
        attach(context, jobs=jobs)
    elif count:
        print(Phrase.MEDIA_TO_MAKE.fill(count=count).say(invocation.lang))


def rebuild(context: typer.Context, base: Base = None, jobs: Jobs = None) -> None:
    invocation = Invocation.of(context)
    with streams.progress(invocation.lang) as advance:
        summary = command.rebuild(invocation.folder, base=base, jobs=jobs or cores(), progress=advance)
    print(render.summary(summary, invocation.lang))
    print(changes.outcome(summary, invocation.lang))
    _make_media_again(context, jobs)
