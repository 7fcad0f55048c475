"""Commands for researchers: queries and search."""

import io
import os
import stat
from enum import StrEnum
from pathlib import Path
from typing import Annotated, BinaryIO

import pyoxigraph as ox
import typer

from bianmu.cli import render
from bianmu.cli.options import Output
from bianmu.cli.session import current, existing_catalog, output, pairs, tell, typed_text, words
from bianmu.formats.tabular import delimited
from bianmu.model.namespaces import PREFIXES
from bianmu.query import search as searching
from bianmu.query import sparql
from bianmu.store import database
from bianmu.store.snapshot import snapshot

ResultFormat = StrEnum("ResultFormat", "table csv json")
_BY_SUFFIX = {".csv": "csv", ".json": "json"}


def _is_file(out: BinaryIO) -> bool:
    try:
        return stat.S_ISREG(os.fstat(out.fileno()).st_mode)
    except io.UnsupportedOperation:  # a stream in memory
        return False


def _show(results: sparql.Results, form: str, path: Path | None) -> None:
    with output(path) as out:
        if isinstance(results, ox.QueryTriples) and form != "csv":
            ox.serialize(
                results, out, ox.RdfFormat.JSON_LD if form == "json" else ox.RdfFormat.TURTLE, prefixes=PREFIXES
            )
        elif form == "json" and not isinstance(results, ox.QueryTriples):
            results.serialize(out, ox.QueryResultsFormat.JSON)
            out.write(b"\n")
        elif isinstance(results, ox.QueryBoolean):
            out.write(b"true\n" if results else b"false\n")
        elif form == "csv":
            delimited.write(sparql.rows(results), out, mark=_is_file(out))
        else:
            header, *rows = sparql.rows(results)
            out.write(render.table(header, rows).encode() + b"\n")
            if not rows:
                tell(
                    words("No rows. A parameter must match the text exactly.", "没有结果。参数须与著录的文字完全一致。")
                )


def query(
    given: Annotated[
        str | None,
        typer.Argument(
            metavar="NAME|FILE|TEXT", help=words("With none, the library is listed.", "不给出时列出内置查询。")
        ),
    ] = None,
    param: Annotated[
        list[str] | None,
        typer.Option(metavar="K=V", help=words("A parameter; may be repeated.", "查询参数，可多次给出。")),
    ] = None,
    form: Annotated[
        ResultFormat | None,
        typer.Option(
            "--format", help=words("By default, from -o's suffix, or table.", "默认按 -o 的后缀，否则为 table。")
        ),
    ] = None,
    path: Output = None,
    endpoint: Annotated[
        str | None, typer.Option(metavar="URL", help=words("Ask another SPARQL store.", "改向其他 SPARQL 端点查询。"))
    ] = None,
) -> None:
    if given is None:
        rows = (
            (q.name, q.asks.say(current.lang), " ".join(f"{k}={v}" for k, v in q.parameters.items()))
            for q in sparql.library().values()
        )
        print(render.table(words("name,question,parameters", "名称,问题,参数").split(","), rows))
        return
    text = sparql.bind(sparql.query_text(typed_text(given)), pairs(param, "--param"))
    chosen = form or _BY_SUFFIX.get(path.suffix.lower() if path else "", "table")
    if endpoint:
        from bianmu.query.remote import Endpoint

        _show(Endpoint(endpoint).query(text), chosen, path)
    else:
        with snapshot(existing_catalog()) as now:
            _show(sparql.run(now.store, text, internal=True), chosen, path)


def search(
    text: Annotated[list[str], typer.Argument(metavar="TEXT")],
    limit: Annotated[
        int, typer.Option(min=1, max=searching.WINDOW, help=words("How many to show.", "显示的条数。"))
    ] = 20,
) -> None:
    with database.reading(existing_catalog()) as db:
        results = searching.search(db, typed_text(" ".join(text)), {}, 0, limit)
        levels = {hit: database.stored_profile(db, hit.profile).levels[hit.level].name for hit in results.hits}
    if results.hits:
        rows = (
            (
                hit.title,
                f"{hit.profile} {levels[hit].say(current.lang)}",
                str(hit.year or ""),
                hit.iri,
                hit.snippet[:40],
            )
            for hit in results.hits
        )
        print(render.table(words("title,level,year,IRI,text", "题名,层次,年份,IRI,内容").split(","), rows))
    total = f"{searching.WINDOW}+" if results.total > searching.WINDOW else results.total
    tell(words(f"Shown: {len(results.hits)} of {total}.", f"共 {total} 条，显示 {len(results.hits)} 条。"))
