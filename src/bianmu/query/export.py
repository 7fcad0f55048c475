"""The graph as an RDF file."""

from collections.abc import Iterator
from typing import BinaryIO

import pyoxigraph as ox

from bianmu.formats.registry import RDF_SYNTAXES
from bianmu.graph.views import view, viewed
from bianmu.model.errors import UsageError
from bianmu.model.namespaces import PREFIXES
from bianmu.store.graph import INTERNAL


def triples(store: ox.Store, *, internal: bool) -> Iterator[ox.Triple]:
    graphs = (ox.DefaultGraph(), INTERNAL) if internal else (ox.DefaultGraph(),)
    for graph in graphs:
        for quad in store.quads_for_pattern(None, None, None, graph):
            yield quad.triple


def export(store: ox.Store, out: BinaryIO, form: str, vocabulary: str | None = None, *, internal: bool = False) -> None:
    if form not in RDF_SYNTAXES:
        raise UsageError(
            f"no format {form!r}; use {', '.join(RDF_SYNTAXES)}", f"没有 {form!r} 格式，可用 {', '.join(RDF_SYNTAXES)}"
        )
    syntax = RDF_SYNTAXES[form].oxigraph
    if vocabulary:
        ox.serialize(viewed(store, vocabulary), out, syntax, prefixes=view(vocabulary).prefixes)
    elif internal:
        ox.serialize(triples(store, internal=True), out, syntax, prefixes=PREFIXES)
    else:
        store.dump(out, syntax, from_graph=ox.DefaultGraph(), prefixes=PREFIXES)
