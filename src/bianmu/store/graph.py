"""The Oxigraph folders. A write changes a copy, and the SQLite commit that names the copy is the only switch."""

import os
import secrets
import shutil
import sqlite3
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TextIO

import pyoxigraph as ox

from bianmu.graph.classes import Classes
from bianmu.graph.iris import NAMED_SPACES, prologue
from bianmu.graph.triples import SELF
from bianmu.model.errors import CatalogError
from bianmu.model.namespaces import INTERNAL_GRAPH, VOCAB
from bianmu.store.database import setting
from bianmu.values.typed import Datum

INTERNAL = ox.NamedNode(INTERNAL_GRAPH)
_LARGE = 500_000_000  # bytes of Turtle past which a bulk load leaves so many files that the store is compacted
_SMALL = 400_000  # below this a transaction is quicker than a bulk load, and leaves no small files
_MOST_NODES = 500_000  # that are remembered as written; one that is written twice does no harm


def damaged(folder: Path, error: Exception) -> CatalogError:
    return CatalogError(
        f"the graph in {folder} is missing or damaged ({error}). No record is lost: run bianmu rebuild",
        f"{folder} 中的图数据缺失或损坏（{error}）。记录没有丢失，请运行 bianmu rebuild",
    )


def open_graph(folder: Path, name: str) -> ox.Store:
    try:
        # This call takes the path as UTF-8, whatever the locale.
        return ox.Store.read_only(os.fsencode(folder / name).decode("utf-8", "replace"))
    except (OSError, RuntimeError) as error:
        raise damaged(folder, error) from None


def leftovers(folder: Path, db: sqlite3.Connection) -> list[Path]:
    """Graph folders other than the current one and the one before, which a reader may still be opening."""
    kept = (setting(db, "graph"), setting(db, "previous_graph"))
    return [path for path in folder.glob("graph-*") if path.name not in kept]


def discard(paths: Iterable[Path]) -> None:
    for path in paths:
        shutil.rmtree(path, ignore_errors=True)  # Windows keeps open files; a later command gets them


class RecordTriples(NamedTuple):
    """One record as Turtle, with `SELF` in place of its IRI."""

    public: str
    internal: str
    nodes: list[str]  # of the names, places and terms that it shares with other records
    classes: list[Datum]


class GraphWriter:
    """Changes to a new graph folder. Additions wait in a file, since one bulk load costs less than many."""

    def __init__(self, folder: Path, copied: str | None, base: str, classes: Classes, permanent: set[str]) -> None:
        self.base = base
        self._permanent = permanent  # the IRIs that the ontology describes
        self.path = folder / f"graph-{secrets.token_hex(6)}"
        self._classes = classes
        self._waiting: dict[ox.NamedNode | None, TextIO] = {}
        self._unloaded: set[int] = set()  # hashes of the slugs of the records that are waiting
        self._loaded = 0  # bytes
        self._nodes: set[str] = set()
        self._suspects: set[ox.NamedNode] = set()  # shared nodes that may have lost their last use
        self._shared = (*(base + space for space in NAMED_SPACES), VOCAB)
        if copied:
            current = open_graph(folder, copied)
            try:
                current.backup(str(self.path))
            except (RuntimeError, FileNotFoundError) as error:
                raise damaged(folder, error) from None
        self.store = ox.Store(str(self.path))

    def _write(self, graph: ox.NamedNode | None, turtle: str) -> None:
        if graph not in self._waiting:
            self._waiting[graph] = (self.path / f"incoming-{len(self._waiting)}.ttl").open("w", 1 << 20, "utf-8")
            self._waiting[graph].write(prologue(self.base))
        self._waiting[graph].write(turtle)

    def add(self, turtle: str) -> None:
        self._write(None, turtle)

    def add_record(self, slug: str, triples: RecordTriples) -> None:
        iri = f"{self.base}resource/{slug}"
        if triples.internal:
            self._write(INTERNAL, triples.internal.replace(SELF, iri))
        for number in triples.classes:
            self.add("".join(self._classes.turtle(number.vocabulary, number.text)))
        new_nodes = [node for node in triples.nodes if node not in self._nodes]
        self.add(triples.public.replace(SELF, iri) + "".join(new_nodes))
        if len(self._nodes) > _MOST_NODES:
            self._nodes.clear()
        self._nodes.update(new_nodes)
        self._unloaded.add(hash(slug))

    def _drain(self) -> None:
        for graph, stream in self._waiting.items():
            stream.close()
            path = Path(stream.name)
            size = path.stat().st_size
            load = self.store.bulk_load if size > _SMALL else self.store.load
            load(path=path, to_graph=graph, lenient=True)
            self._loaded += size
            path.unlink()
        self._waiting.clear()
        self._unloaded.clear()

    def _remove(self, quads: Iterable[ox.Quad]) -> list[ox.NamedNode]:
        """Remove quads, and return the nodes that they pointed at."""
        objects = []
        for quad in list(quads):
            self.store.remove(quad)
            if isinstance(quad.object, ox.NamedNode):
                objects.append(quad.object)
        self._suspects.update(node for node in objects if node.value.startswith(self._shared))
        return objects

    def withdraw(self, slug: str) -> None:
        """Take out a record: its own triples, its groups', and every edge that touches it."""
        if hash(slug) in self._unloaded:
            self._drain()
        record = ox.NamedNode(f"{self.base}resource/{slug}")
        self._remove(self.store.quads_for_pattern(None, None, record))
        nodes = {record}
        while nodes:
            inner = self._remove(self.store.quads_for_pattern(nodes.pop(), None, None))
            nodes.update(node for node in inner if node.value.startswith(record.value + "#"))

    def unlink(self, one: str, other: str) -> None:
        """Take out the edges, both ways, between two paths under the base."""
        ends = ox.NamedNode(self.base + one), ox.NamedNode(self.base + other)
        self._remove(self.store.quads_for_pattern(ends[0], None, ends[1]))
        self._remove(self.store.quads_for_pattern(ends[1], None, ends[0]))

    def finish(self) -> None:
        """Load what is left, drop the shared nodes that nothing names any more, and put it all on disk."""
        self._drain()
        while self._suspects:
            node = self._suspects.pop()
            if node.value not in self._permanent and next(self.store.quads_for_pattern(None, None, node), None) is None:
                self._remove(self.store.quads_for_pattern(node, None, None))
        self.store.flush()
        if self._loaded > _LARGE:
            self.store.optimize()

    def close(self) -> None:
        for stream in self._waiting.values():
            with suppress(OSError):  # the disk may be full
                stream.close()
        del self.store
