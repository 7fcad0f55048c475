"""`bianmu query`: run SPARQL on the catalogue or on another store, or list the library of queries."""

from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated, BinaryIO

import pyoxigraph as ox
import typer

from bianmu.cli import render, streams
from bianmu.cli.arguments import pairs, suffix_of, typed_text
from bianmu.cli.invocation import Invocation
from bianmu.cli.options import Output
from bianmu.formats.tabular import delimited
from bianmu.model.namespaces import DEFAULT_BASE, PREFIXES
from bianmu.model.text import Text
from bianmu.query import sparql
from bianmu.query.library import library, prepared, unordered
from bianmu.store.snapshot import Snapshot, snapshot


class ResultFormat(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


_BY_SUFFIX = {".csv": ResultFormat.CSV, ".json": ResultFormat.JSON}


def _list_library(invocation: Invocation) -> None:
    rows = []
    for question in library().values():
        parameters = " ".join(f"{name}={default}" for name, default in question.parameters.items())
        rows.append((question.name, question.asks.say(invocation.lang), parameters))
    header = invocation.say("name,question,parameters", "名称,问题,参数").split(",")
    print(render.table(header, rows))


def _write_json(results: sparql.Results, out: BinaryIO) -> None:
    if isinstance(results, ox.QueryTriples):
        ox.serialize(results, out, ox.RdfFormat.JSON_LD, prefixes=PREFIXES)
    else:
        results.serialize(out, ox.QueryResultsFormat.JSON)
        out.write(b"\n")


def _write_table(invocation: Invocation, results: ox.QuerySolutions, out: BinaryIO) -> None:
    header, *rows = sparql.rows(results)
    out.write(render.table(header, rows).encode() + b"\n")
    if not rows:
        invocation.tell("No rows.", "没有结果。")


def _show(invocation: Invocation, results: sparql.Results, form: ResultFormat, path: Path | None) -> None:
    with streams.output(path) as out:
        if form is ResultFormat.JSON:
            _write_json(results, out)
        elif isinstance(results, ox.QueryBoolean):
            out.write(b"true\n" if results else b"false\n")
        elif form is ResultFormat.CSV:
            # Excel needs a byte order mark, which would trouble a program at the end of a pipe.
            delimited.write(sparql.rows(results), out, mark=streams.is_file(out))
        elif isinstance(results, ox.QueryTriples):
            ox.serialize(results, out, ox.RdfFormat.TURTLE, prefixes=PREFIXES)
        else:
            _write_table(invocation, results, out)


def _has_rows(results: sparql.Results) -> bool:
    return not isinstance(results, ox.QuerySolutions) or next(results, None) is not None


def _suggest(invocation: Invocation, now: Snapshot, name: str, values: dict[str, str]) -> None:
    for parameter, nearest in library()[name].suggestions(now, values, internal=True).items():
        invocation.tell(f"The catalogue has no such {parameter}.", f"目录中没有这个 {parameter}。")
        if nearest:
            invocation.tell(f"The nearest are: {', '.join(nearest)}", f"最接近的有：{'、'.join(nearest)}")


def _ask_catalog(
    invocation: Invocation, given: str, values: dict[str, str], form: ResultFormat, path: Path | None
) -> None:
    with snapshot(invocation.existing_catalog()) as now:
        ask = partial(sparql.run, now.store, base=now.base, internal=True)
        text = prepared(given, values, ask, now.base)
        _show(invocation, ask(text), form, path)
        if given in library() and library()[given].name_kinds and not _has_rows(ask(unordered(text))):
            _suggest(invocation, now, given, values)


def _ask_store(invocation: Invocation, url: str, given: str, values: dict[str, str]) -> sparql.Results:
    from bianmu.query.stores.asking import COLUMN, ask_store  # slow to import

    prepare = partial(prepared, given, values, base=DEFAULT_BASE)
    results, marks, is_combined = ask_store(url, prepare, is_from_library=given in library())
    if is_combined:
        invocation.tell(
            f"The store holds {len(marks)} catalogues. Each was asked by itself, and the column {COLUMN} says which.",
            f"该存储中有 {len(marks)} 个目录库，已分别查询，{COLUMN} 列注明了出处。",
        )
    elif len(marks) > 1:
        invocation.tell(
            f"The store holds {len(marks)} catalogues, each with the vocabularies, so rows may repeat. Use FROM.",
            f"该存储中有 {len(marks)} 个目录库，各带一份词表，结果行可能重复。可用 FROM 指定其一。",
        )
    for mark in marks:
        if not mark.has_ended:
            invocation.tell(
                f"warning  A push of {mark.bases[-1]} is under way, never ended, or is gone. Rows may be missing.",
                f"警告  {mark.bases[-1]} 的推送尚未完成或已被清除，结果可能不全。",
            )
    return results


def query(
    context: typer.Context,
    given: Annotated[
        str | None,
        typer.Argument(metavar="NAME|FILE|TEXT"),
        Text("With none, the library is listed.", "不给出时列出内置查询。"),
    ] = None,
    param: Annotated[
        list[str] | None, typer.Option(metavar="K=V"), Text("A parameter; may be repeated.", "查询参数，可多次给出。")
    ] = None,
    form: Annotated[
        ResultFormat | None,
        typer.Option("--format"),
        Text("By default, from -o's suffix, or table.", "默认按 -o 的后缀，否则为 table。"),
    ] = None,
    path: Output = None,
    endpoint: Annotated[
        str | None, typer.Option(metavar="URL"), Text("Ask another SPARQL store.", "改向其他 SPARQL 端点查询。")
    ] = None,
) -> None:
    invocation = Invocation.of(context)
    if given is None:
        _list_library(invocation)
        return
    values = pairs(param, "--param")
    form = form or _BY_SUFFIX.get(suffix_of(path), ResultFormat.TABLE)
    if endpoint:
        _show(invocation, _ask_store(invocation, endpoint, typed_text(given), values), form, path)
    else:
        _ask_catalog(invocation, typed_text(given), values, form, path)
