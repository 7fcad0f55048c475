"""`bianmu export`: the graph as RDF."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bianmu.cli import streams
from bianmu.cli.arguments import suffix_of
from bianmu.cli.invocation import Invocation
from bianmu.cli.options import Internal, Output
from bianmu.formats.registry import RDF_SYNTAXES, rdf_syntax_for_suffix
from bianmu.model.text import Text
from bianmu.query.export import export as export_graph
from bianmu.store.snapshot import snapshot

_DEFAULT_SYNTAX = "nt"

# Typer takes its choices from an enumeration, and a type checker can't read one that is made from a table.
if TYPE_CHECKING:
    RdfFormat = str
else:
    RdfFormat = StrEnum("RdfFormat", {name: name for name in (_DEFAULT_SYNTAX, *RDF_SYNTAXES)})


def _syntax_for(path: Path | None) -> str:
    syntax = rdf_syntax_for_suffix(suffix_of(path))
    return syntax.name if syntax else _DEFAULT_SYNTAX


def export(
    context: typer.Context,
    form: Annotated[
        RdfFormat | None,
        typer.Option("--format"),
        Text("By default, from -o's suffix, or nt.", "默认按 -o 的后缀，否则为 nt。"),
    ] = None,
    vocabulary: Annotated[
        str | None, typer.Option(metavar="schema|ebucoreplus|nlc|dc"), Text("An outward view.", "改用外部词表输出。")
    ] = None,
    path: Output = None,
    internal: Internal = False,
) -> None:
    invocation = Invocation.of(context)
    syntax = form or _syntax_for(path)
    with snapshot(invocation.existing_catalog()) as now, streams.output(path) as out:
        export_graph(now.store, out, syntax, vocabulary, internal=internal)
