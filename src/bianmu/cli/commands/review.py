"""`bianmu review`: a workbook of what only a person can settle."""

from pathlib import Path
from typing import Annotated

import typer

from bianmu.cli import render, streams
from bianmu.cli.arguments import suffix_of
from bianmu.cli.invocation import Invocation
from bianmu.formats.review.layout import layout
from bianmu.formats.review.writer import write_review
from bianmu.formats.sources import Source, is_blank_review
from bianmu.ingest.sources.paths import source_path
from bianmu.model.decisions import Matter
from bianmu.model.errors import UsageError
from bianmu.model.text import Text
from bianmu.store import decisions, entries, sources
from bianmu.store.rows import Db
from bianmu.store.snapshot import snapshot


def _refuse_to_replace_work(db: Db, path: Path) -> None:
    """Even where the file is gone, loading a new one at its path would take back what it gave."""
    file = Source(str(path))
    source = sources.at_path(db, source_path(file))
    has_given = source and (decisions.of_source(db, source.id) or entries.count_of_source(db, source.id))
    if has_given or (path.is_file() and file.size and not is_blank_review(file)):
        raise UsageError(
            f"{path} has, or has had, answers, notes or other data. Write the new questions to another file",
            f"{path} 中已有（或曾载入过）答复或其他数据。请保留该文件，将新的问题写入另一个文件",
        )


def review(
    context: typer.Context,
    path: Annotated[Path, typer.Option("-o", "--output"), Text("The workbook to write.", "输出的工作簿。")],
) -> None:
    from bianmu.query.review.questions import questions  # slow to import

    invocation = Invocation.of(context)
    if suffix_of(path) != ".xlsx":
        raise UsageError("-o takes an .xlsx file", "-o 须为 .xlsx 文件")
    with snapshot(invocation.existing_catalog()) as now:
        _refuse_to_replace_work(now.db, path)
        found = questions(now, invocation.lang)
    with streams.output(path) as out:
        write_review({matter: rows for matter, (rows, _) in found.items()}, out, invocation.lang)
    counts = [
        [layout(matter)["name"], str(len(rows)), str(total - len(rows) or "")]
        for matter, (rows, total) in found.items()
        if matter is not Matter.AUTHORITY
    ]
    print(
        render.table(
            invocation.say("sheet,questions,left for a later review", "工作表,问题数,留待下次").split(","), counts
        )
    )
    invocation.tell(
        f"Answer in {path}, then run: bianmu load {path}", f"请在 {path} 中答复，然后运行：bianmu load {path}"
    )
