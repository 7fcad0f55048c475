"""A catalogue as of one commit: its database and the graph folder that the database names."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import BinaryIO

import pyoxigraph as ox

from bianmu.formats.rdf import FORMATS
from bianmu.graph.views import view, viewed
from bianmu.model.errors import CatalogError, UsageError
from bianmu.model.namespaces import PREFIXES
from bianmu.store import database
from bianmu.store.graph import INTERNAL, damaged, open_graph


@dataclass(frozen=True)
class Snapshot:
    db: sqlite3.Connection
    store: ox.Store
    base: str
    version: str  # changes with every write


_open: dict[Path, tuple[str, ox.Store]] = {}


def _store(folder: Path, name: str) -> ox.Store:
    """The latest graph folder stays open, since it never changes."""
    held = _open.get(folder)
    if held is None or held[0] != name or not (folder / name).is_dir():
        if len(_open) > 8:
            _open.clear()
        held = _open[folder] = name, open_graph(folder, name)
    return held[1]


@contextmanager
def snapshot(folder: Path) -> Iterator[Snapshot]:
    tried = ""
    while True:
        with database.reading(folder) as db:
            name = database.setting(db, "graph")
            try:
                store = _store(folder, name)
            except CatalogError:
                if name == tried:
                    raise
                tried = name  # two writes may have gone by, and taken the folder with them
                continue
            try:
                yield Snapshot(db, store, database.setting(db, "base"), name)
            except (OSError, RuntimeError) as error:
                if "orruption" in str(error) or ".sst" in str(error):
                    raise damaged(folder, error) from None
                raise
            return


def triples(store: ox.Store, *, internal: bool) -> Iterator[ox.Triple]:
    graphs = (ox.DefaultGraph(), INTERNAL) if internal else (ox.DefaultGraph(),)
    return (quad.triple for quad in chain.from_iterable(store.quads_for_pattern(None, None, None, g) for g in graphs))


def export(store: ox.Store, out: BinaryIO, form: str, vocabulary: str | None = None, *, internal: bool = False) -> None:
    if form not in FORMATS:
        raise UsageError(
            f"no format {form!r}; use {', '.join(FORMATS)}", f"没有 {form!r} 格式，可用 {', '.join(FORMATS)}"
        )
    if vocabulary:
        ox.serialize(viewed(store, vocabulary), out, FORMATS[form], prefixes=view(vocabulary).prefixes)
    elif internal:
        ox.serialize(triples(store, internal=True), out, FORMATS[form], prefixes=PREFIXES)
    else:
        store.dump(out, FORMATS[form], from_graph=ox.DefaultGraph(), prefixes=PREFIXES)
