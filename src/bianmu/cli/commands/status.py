"""`bianmu status`: what the catalogue holds."""

from collections.abc import Iterator
from pathlib import Path

import typer

from bianmu.cli import render
from bianmu.cli.invocation import Invocation
from bianmu.ingest.media.holdings import survey
from bianmu.ingest.sources.paths import is_gone
from bianmu.ingest.sources.relocation import moved_with_catalogue
from bianmu.ingest.summary import summarise
from bianmu.model.phrases import Phrase
from bianmu.model.text import Text
from bianmu.query.joins import joins
from bianmu.store import decisions, entries, sources, withholding
from bianmu.store.database import has_first_format
from bianmu.store.rows import Db
from bianmu.store.snapshot import Snapshot, snapshot

_SOURCES_SHOWN = 30
_MEDIA_SHOWN = 5


def _source_rows(invocation: Invocation, db: Db, folder: Path) -> list[list[str]]:
    """The latest sources, and any earlier ones that are vanished or withheld."""
    current = sources.current(db)
    moved = moved_with_catalogue(db, folder, current)
    rows: list[list[str]] = []
    for source in reversed(current):
        path = moved.get(source.id, source.path)
        marks = []
        if is_gone(path):
            marks.append(invocation.say("vanished", "文件已不存在"))
        if source.decides:
            own = decisions.of_source(db, source.id)
            marks.append(invocation.say(f"decisions: {len(own)}", f"审定 {len(own)} 项"))
            if idle := sum(bool(decisions.absent_records(db, decision)) for decision in own):
                marks.append(invocation.say(f"{idle} on absent records", f"其中 {idle} 项的记录不存在"))
        if source.withheld:
            marks.append(invocation.say("withheld", "已撤下"))
        if len(rows) < _SOURCES_SHOWN or marks:
            rows.append([path, str(entries.count_of_source(db, source.id)), source.holder, ", ".join(marks)])
    return rows


def _linked(invocation: Invocation, now: Snapshot) -> str:
    if has_first_format(now.db):
        return invocation.say(
            "Places and works are linked at the next load or bianmu rebuild.",
            "再次载入或运行 bianmu rebuild 后，将关联地点和作品。",
        )
    found = joins(now, internal=True)
    return invocation.say(
        f"Places in an area: {found.places_in_areas} of {found.places}. "
        f"Names with variants or outside IRIs: {found.names_linked} of {found.names}. "
        f"Records linked to another of their work: {found.records_with_same_work}. To link more: bianmu review",
        f"{found.places} 个地点中，{found.places_in_areas} 个已归入地区；"
        f"{found.names} 个名称中，{found.names_linked} 个有其他形式或外部 IRI；"
        f"{found.records_with_same_work} 条记录已与同一作品的其他记录关联。可用 bianmu review 继续审定。",
    )


def _media_lines(invocation: Invocation, db: Db, folder: Path) -> Iterator[str]:
    held = survey(db, folder)
    if not held.files:
        return
    yield invocation.say(
        f"Media files: {held.files}. Public: {held.public}.", f"媒体文件 {held.files} 个，其中公开 {held.public} 个。"
    )
    for problem, locations in (
        (Text("Vanished", "已不存在"), held.vanished),
        (Text("Their records are gone", "所属记录已不存在"), held.orphaned),
    ):
        if locations:
            yield f"  {problem.say(invocation.lang)} ({len(locations)}): {render.first_few(locations, _MEDIA_SHOWN)}"
    if held.unmade:
        yield "  " + Phrase.MEDIA_TO_MAKE.fill(count=held.unmade).say(invocation.lang)


def status(context: typer.Context) -> None:
    invocation = Invocation.of(context)
    folder = invocation.existing_catalog()
    with snapshot(folder) as now:
        print(invocation.say(f"Catalogue: {folder}\nBase: {now.base}", f"目录库：{folder}\n基址：{now.base}"))
        print(render.summary(summarise(now.db), invocation.lang))
        for write, count in withholding.held_back(now.db).items():
            print(Phrase.HELD_BACK.fill(count=count, write=write).say(invocation.lang))
        print(_linked(invocation, now))
        for line in _media_lines(invocation, now.db, folder):
            print(line)
        header = invocation.say("latest sources,records,holder,state", "最近载入的文件,记录数,收藏机构,状态").split(",")
        print(render.table(header, _source_rows(invocation, now.db, folder)))
