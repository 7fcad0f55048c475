"""The Oxigraph folders. A write changes a copy, and the SQLite commit that names the copy is the only switch."""

import secrets
import shutil
import sqlite3
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import pyoxigraph as ox

from bianmu.catalog.database import setting
from bianmu.graph.classes import Classes
from bianmu.graph.iris import NAMED_SPACES, prologue
from bianmu.graph.triples import SELF
from bianmu.model.errors import CatalogError
from bianmu.model.namespaces import INTERNAL_GRAPH, VOCAB

INTERNAL = ox.NamedNode(INTERNAL_GRAPH)
_PIECE = 24_000_000  # characters of Turtle for one bulk load, which bounds its memory
_SMALL = 400_000  # below this a transaction is quicker than a bulk load, and leaves no small files


def damaged(folder: Path, error: Exception) -> CatalogError:
    return CatalogError(
        f"the graph in {folder} is missing or damaged ({error}). No record is lost: run bianmu rebuild",
        f"{folder} 中的图数据缺失或损坏（{error}）。记录没有丢失，请运行 bianmu rebuild",
    )


def open_graph(folder: Path, name: str) -> ox.Store:
    try:
        return ox.Store.read_only(str(folder / name))
    except (OSError, RuntimeError) as error:
        raise damaged(folder, error) from None


def leftovers(folder: Path, db: sqlite3.Connection) -> list[Path]:
    """Graph folders other than the current one and the one before, which a reader may still be opening."""
    kept = (setting(db, "graph"), setting(db, "previous_graph"))
    return [path for path in folder.glob("graph-*") if path.name not in kept]


def discard(paths: Iterable[Path]) -> None:
    for path in paths:
        shutil.rmtree(path, ignore_errors=True)  # Windows keeps open files; a later command gets them


class GraphWriter:
    """Changes to a new graph folder. Additions are gathered, and loaded in the background."""

    def __init__(self, folder: Path, source: str | None, base: str, classes: Classes, permanent: set[str]) -> None:
        self.base = base
        self._permanent = permanent
        self.path = folder / f"graph-{secrets.token_hex(6)}"
        self._classes = classes
        self._loader = ThreadPoolExecutor(1)
        self._loading: Future[None] | None = None
        self._public: list[str] = []
        self._internal: list[str] = []
        self._size = self._pieces = 0
        self._unloaded: set[str] = set()
        self._in_flight: set[str] = set()
        self._nodes: set[str] = set()
        self._suspects: set[ox.NamedNode] = set()
        self._shared = (*(base + space for space in NAMED_SPACES), VOCAB)
        if source:
            current = open_graph(folder, source)
            try:
                current.backup(str(self.path))
            except (RuntimeError, FileNotFoundError) as error:
                raise damaged(folder, error) from None
        self.store = ox.Store(str(self.path))

    def add(self, turtle: str) -> None:
        self._public.append(turtle)
        self._size += len(turtle)
        if self._size > _PIECE:
            self._send()

    def add_record(
        self, slug: str, public: str, internal: str, nodes: list[str], classes: list[tuple[str, str]]
    ) -> None:
        iri = f"{self.base}resource/{slug}"
        self._unloaded.add(slug)
        if internal:
            self._internal.append(internal.replace(SELF, iri))
            self._size += len(internal)
        for scheme, number in classes:
            self._public += self._classes.turtle(scheme, number)
        self.add(public.replace(SELF, iri) + "".join([node for node in nodes if node not in self._nodes]))
        self._nodes.update(nodes)

    def _load(self, public: list[str], internal: list[str], bulk: bool) -> None:
        load = self.store.bulk_load if bulk else self.store.load
        for pieces, graph in ((public, None), (internal, INTERNAL)):
            if pieces:
                data = "".join([prologue(self.base), *pieces]).encode()
                pieces.clear()
                load(data, ox.RdfFormat.TURTLE, to_graph=graph, lenient=True)

    def _wait(self) -> None:
        if self._loading:
            self._loading.result()
        self._in_flight = set()

    def _send(self) -> None:
        self._wait()
        self._pieces += self._size > _SMALL
        self._loading = self._loader.submit(self._load, self._public, self._internal, self._size > _SMALL)
        self._public, self._internal, self._size = [], [], 0
        self._in_flight, self._unloaded = self._unloaded, set()
        if len(self._nodes) > 500_000:
            self._nodes.clear()

    def _drain(self) -> None:
        self._send()
        self._wait()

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
        if slug in self._unloaded or slug in self._in_flight:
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
        if self._pieces > 1:
            self.store.optimize()

    def close(self) -> None:
        self._loader.shutdown(cancel_futures=True)
        self._loading = None
        del self.store
