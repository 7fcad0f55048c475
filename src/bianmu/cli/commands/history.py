"""`bianmu history`: the writes, or one record's changes."""

from collections.abc import Iterator
from typing import Annotated

import typer

from bianmu.cli import changes
from bianmu.cli.invocation import Invocation
from bianmu.ingest.targets import known_resource
from bianmu.model.text import Text, excerpt
from bianmu.query.history import Chapter, of_catalogue, of_resource
from bianmu.store import database

_TARGET_LENGTH = 200


def _lines(chapter: Chapter, lang: str) -> Iterator[str]:
    write = chapter.write
    if not write.action:
        yield f"{write.id}  {write.time}  " + Text("(before history was kept)", "（尚未记录历史）").say(lang)
        return
    command = f"{write.action} {excerpt(write.target, _TARGET_LENGTH)}".strip()
    undone = Text("  (taken back)", "  （已撤销）").say(lang) if write.undone else ""
    did = changes.EVENTS[chapter.change.event].say(lang) if chapter.change else changes.counts(write, lang)
    yield f"{write.id}  {write.time}  {command}  {did}{undone}"
    for notice in changes.notices(chapter.notices, lang, limit=None):
        yield "    " + notice
    if chapter.change:
        for one in chapter.change.differences:
            yield changes.difference(one, lang)


def history(
    context: typer.Context,
    iri: Annotated[
        str | None, typer.Argument(metavar="IRI"), Text("A record, to see its changes.", "记录的 IRI，用于查看其变更。")
    ] = None,
) -> None:
    invocation = Invocation.of(context)
    with database.reading(invocation.existing_catalog()) as db:
        chapters = of_resource(db, known_resource(db, iri).id) if iri else of_catalogue(db)
    for chapter in chapters:
        print("\n".join(_lines(chapter, invocation.lang)))
    if not chapters:
        invocation.tell("It has not changed since history began to be kept.", "自开始记录历史以来，该记录没有变更。")
