"""`bianmu search`: find records by their text."""

from typing import Annotated

import typer

from bianmu.cli import render
from bianmu.cli.arguments import typed_text
from bianmu.cli.invocation import Invocation
from bianmu.model.profile import Level
from bianmu.model.text import Text
from bianmu.query import search as searching
from bianmu.query.search import Hit
from bianmu.store import database
from bianmu.store.profiles import stored_profile

_SNIPPET_LENGTH = 40


def _row(hit: Hit, level: Level, lang: str) -> list[str]:
    return [
        hit.title,
        f"{hit.profile} {level.name.say(lang)}",
        str(hit.year or ""),
        hit.iri,
        hit.snippet[:_SNIPPET_LENGTH],
    ]


def search(
    context: typer.Context,
    text: Annotated[list[str], typer.Argument(metavar="TEXT")],
    limit: Annotated[int, typer.Option(min=1, max=searching.WINDOW), Text("How many to show.", "显示的条数。")] = 20,
) -> None:
    invocation = Invocation.of(context)
    rows = []
    with database.reading(invocation.existing_catalog()) as db:
        results = searching.search(db, typed_text(" ".join(text)), {}, 0, limit)
        for hit in results.hits:
            level = stored_profile(db, hit.profile).levels[hit.level]
            rows.append(_row(hit, level, invocation.lang))
    if rows:
        header = invocation.say("title,level,year,IRI,text", "题名,层次,年份,IRI,内容").split(",")
        print(render.table(header, rows))
    total = f"{searching.WINDOW}+" if results.total > searching.WINDOW else str(results.total)
    invocation.tell(f"Shown: {len(rows)} of {total}.", f"共 {total} 条，显示 {len(rows)} 条。")
