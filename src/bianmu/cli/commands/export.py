"""`bianmu export`: the graph as RDF."""

from enum import StrEnum
from typing import Annotated

import typer

from bianmu.cli import streams
from bianmu.cli.arguments import suffix_of
from bianmu.cli.invocation import Invocation
from bianmu.cli.options import Internal, Output
from bianmu.formats.rdf import SUFFIXES
from bianmu.model.text import Text
from bianmu.store import snapshot as snapshots

RdfFormat = StrEnum("RdfFormat", "nt ttl jsonld rdfxml")


def export(
    context: typer.Context,
    form: Annotated[
        RdfFormat | None,
        typer.Option("--format"),
        Text("By default, from -o's suffix, or nt.", "默认按 -o 的后缀，否则为 nt。"),
    ] = None,
    vocabulary: Annotated[
        str | None, typer.Option(metavar="schema|ebucoreplus|nlc"), Text("An outward view.", "改用外部词表输出。")
    ] = None,
    path: Output = None,
    internal: Internal = False,
) -> None:
    invocation = Invocation.of(context)
    syntax = form or SUFFIXES.get(suffix_of(path), "nt")
    with snapshots.snapshot(invocation.existing_catalog()) as now, streams.output(path) as out:
        snapshots.export(now.store, out, syntax, vocabulary, internal=internal)
