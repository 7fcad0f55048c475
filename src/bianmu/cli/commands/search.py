"""`bianmu search`: find records by their text."""

from typing import Annotated

import typer

from bianmu.cli import render
from bianmu.cli.arguments import typed_text
from bianmu.cli.invocation import Invocation
from bianmu.model.profile import Level
from bianmu.model.text import Text
from bianmu.query.search.hits import Listed
from bianmu.query.search.results import NO_PINYIN, Results, Search
from bianmu.store import database
from bianmu.store.profiles import stored_profile
from bianmu.values.timecode import clock_text

_SNIPPET_LENGTH = 40
_MOST_NAMES = 2


def _title(listed: Listed) -> str:
    if not listed.programme:
        return listed.hit.title
    whereabouts = f"{listed.programme.title} {listed.start}".strip()
    return f"{listed.hit.title} ({whereabouts})"


def _row(listed: Listed, level: Level, lang: str) -> list[str]:
    hit = listed.hit
    names = list(dict.fromkeys(credit.name for credit in listed.credits))
    return [
        _title(listed),
        f"{hit.profile} {level.name.say(lang)}",
        str(hit.year or ""),
        clock_text(round(listed.seconds)) if listed.seconds else "",
        "、".join(names[:_MOST_NAMES]) + ("…" if names[_MOST_NAMES:] else ""),
        hit.iri,
        hit.snippet[:_SNIPPET_LENGTH],
    ]


def search(
    context: typer.Context,
    text: Annotated[list[str], typer.Argument(metavar="TEXT")],
    limit: Annotated[int, typer.Option(min=1), Text("How many to show.", "显示的条数。")] = 20,
    internal: Annotated[
        bool, typer.Option("--internal"), Text("Search internal captions too.", "同时检索内部字幕。")
    ] = False,
) -> None:
    invocation = Invocation.of(context)
    rows = []
    with database.reading(invocation.existing_catalog()) as db:
        results = Results(db, Search(typed_text(" ".join(text))), internal=internal)
        for listed in results.page(0, limit):
            level = stored_profile(db, listed.hit.profile).levels[listed.hit.level]
            rows.append(_row(listed, level, invocation.lang))
    if rows:
        header = invocation.say("title,level,year,length,who,IRI,text", "题名,层次,年份,时长,责任者,IRI,内容")
        print(render.table(header.split(","), rows))
    invocation.tell(f"Shown: {len(rows)} of {results.total}.", f"共 {results.total} 条，显示 {len(rows)} 条。")
    if results.lacks_pinyin:
        invocation.tell(NO_PINYIN.en, NO_PINYIN.zh)
