"""The Oxigraph folders. A write changes a copy, and the SQLite commit that names the copy is the only switch."""

import os
import secrets
import shutil
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TextIO

import pyoxigraph as ox

from bianmu.graph.classes import Classes
from bianmu.graph.iris import NAMED_SPACES, prologue
from bianmu.graph.triples import SELF
from bianmu.model.errors import CatalogError
from bianmu.model.namespaces import INTERNAL_GRAPH, VOCAB
from bianmu.store import compaction
from bianmu.store.database import setting
from bianmu.store.rows import Db
from bianmu.values.typed import Datum

INTERNAL = ox.NamedNode(INTERNAL_GRAPH)
_QUAD_BYTES = 70  # about what one takes as Turtle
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


def leftovers(folder: Path, db: Db) -> list[Path]:
    """Graph folders other than the current one and the one before, which a reader may still be opening.

    If the current one is missing there are none: the database may be an old copy, and a later graph worth saving.
    """
    current = setting(db, "graph")
    if current and not (folder / current).is_dir():
        return []
    return [path for path in folder.glob("graph-*") if path.name not in (current, setting(db, "previous_graph"))]


def discard(paths: Iterable[Path]) -> None:
    for path in paths:
        shutil.rmtree(path, ignore_errors=True)  # Windows keeps open files; a later command gets them


class RecordTriples(NamedTuple):
    """One record as Turtle, with `SELF` in place of its IRI."""

    public: str
    internal: str
    nodes: list[str]  # of the names, places and terms that it shares with other records
    classes: list[Datum]


def _has_hard_links(folder: Path) -> bool:
    probe = folder / f"graph-{secrets.token_hex(6)}-probe"
    probe.mkdir()
    try:
        (probe / "file").touch()
        os.link(probe / "file", probe / "link")
    except OSError:
        return False
    finally:
        discard([probe])
    return True


def copy_graph(folder: Path, name: str, to: Path) -> None:
    """With hard links it costs next to nothing. exFAT and many shares have none."""
    current = open_graph(folder, name)
    if not _has_hard_links(folder):
        to.mkdir()
        for file in (folder / name).iterdir():
            shutil.copyfile(file, to / file.name)
        return
    try:
        current.backup(str(to))
    except (RuntimeError, FileNotFoundError) as error:
        raise damaged(folder, error) from None


class GraphWriter:
    """Changes to a new graph folder. Additions wait in a file, since one bulk load costs less than many.

    A withheld record's triples all go to the internal graph, and so does a shared node that only such records name.
    """

    def __init__(
        self, folder: Path, copied: str | None, base: str, classes: Classes, permanent: set[str], *, has_hidden: bool
    ) -> None:
        self.base = base
        self.path = folder / f"graph-{secrets.token_hex(6)}"
        self._is_copy = bool(copied)
        self._has_hidden = has_hidden  # whether the copied graph holds withheld records
        self._permanent = permanent  # the IRIs that the ontology describes
        self._classes = classes
        self._waiting: dict[ox.NamedNode | None, TextIO] = {}
        self._unloaded: set[int] = set()  # hashes of the slugs of the records that are waiting
        self._changed = 0  # bytes of Turtle, added or removed
        # Those whose triples may have changed, with a record standing for its groups. None if all may have.
        self.changed_subjects: set[str] | None = set() if copied else None
        self._nodes: set[str] = set()
        self._suspects: set[ox.NamedNode] = set()  # shared nodes that may be in the wrong graph, or of no more use
        self._shared = (*(base + space for space in NAMED_SPACES), VOCAB)
        if copied:
            copy_graph(folder, copied, self.path)
        self.store = ox.Store(str(self.path))

    def _write(self, graph: ox.NamedNode | None, turtle: str) -> None:
        if graph not in self._waiting:
            self._waiting[graph] = (self.path / f"incoming-{len(self._waiting)}.ttl").open("w", 1 << 20, "utf-8")
            self._waiting[graph].write(prologue(self.base))
        self._waiting[graph].write(turtle)

    def _note_changed(self, iris: Iterable[str]) -> None:
        if self.changed_subjects is not None:
            records = self.base + "resource/"
            self.changed_subjects.update(iri.partition("#")[0] if iri.startswith(records) else iri for iri in iris)

    def add(self, turtle: str, *, hidden: bool = False) -> None:
        """Each subject must start a line."""
        if self._is_copy:
            self._note_changed(map(self._subject_iri, turtle.split("\n")[:-1]))
        self._write(INTERNAL if hidden else None, turtle)

    def _subject_iri(self, turtle: str) -> str:
        written = turtle[: turtle.index(" ")]
        if written.startswith("<"):
            return written.strip("<>")
        return self.base + written.removeprefix("data:").replace("\\", "")

    def add_nodes(self, nodes: Iterable[str], *, hidden: bool) -> None:
        """Shared nodes, each as Turtle. All start out public, and `finish` moves those that must not be."""
        new_nodes = [node for node in nodes if node not in self._nodes]
        if not new_nodes:
            return
        if hidden or self._has_hidden:
            self._suspects.update(ox.NamedNode(self._subject_iri(node)) for node in new_nodes)
        if len(self._nodes) > _MOST_NODES:
            self._nodes.clear()
        self._nodes.update(new_nodes)
        self.add("".join(new_nodes))

    def add_record(self, slug: str, triples: RecordTriples, *, hidden: bool) -> None:
        iri = f"{self.base}resource/{slug}"
        self.add(triples.public.replace(SELF, iri), hidden=hidden)
        if triples.internal:
            self.add(triples.internal.replace(SELF, iri), hidden=True)
        self.add_nodes(triples.nodes, hidden=hidden)
        for number in triples.classes:
            self.add_nodes(self._classes.turtle(number.vocabulary, number.text), hidden=hidden)
        self._unloaded.add(hash(slug))

    def _drain(self) -> None:
        for graph, stream in self._waiting.items():
            stream.close()
            path = Path(stream.name)
            size = path.stat().st_size
            load = self.store.bulk_load if size > _SMALL else self.store.load
            load(path=path, to_graph=graph, lenient=True)
            self._changed += size
            path.unlink()
        self._waiting.clear()
        self._unloaded.clear()

    def _remove(self, quads: Iterable[ox.Quad]) -> list[ox.NamedNode]:
        """Remove quads, and return the nodes that they pointed at."""
        objects = []
        removed = list(quads)
        self._note_changed({quad.subject.value for quad in removed if isinstance(quad.subject, ox.NamedNode)})
        for quad in removed:
            self.store.remove(quad)
            self._changed += _QUAD_BYTES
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

    def erase(self, iri: str, *, but: str = "") -> None:
        """Take out what the copied graph says of a node and what points at it, but for one property."""
        if not self._is_copy:
            return
        node = ox.NamedNode(iri)
        quads = [*self.store.quads_for_pattern(node, None, None), *self.store.quads_for_pattern(None, None, node)]
        self._remove(quad for quad in quads if quad.predicate.value != but)

    def unsay(self, iri: str, properties: Sequence[str] = ()) -> None:
        """Take out what the copied graph says of a node: all of it, or only with some properties."""
        said = self.store.quads_for_pattern(ox.NamedNode(iri), None, None)
        self._remove(quad for quad in said if not properties or quad.predicate.value in properties)

    def records_naming(self, iri: str) -> set[str]:
        """The slugs of those that point at a node, themselves or from one of their groups."""
        self._drain()
        start = self.base + "resource/"
        subjects = (quad.subject for quad in self.store.quads_for_pattern(None, None, ox.NamedNode(iri)))
        iris = (subject.value for subject in subjects if isinstance(subject, ox.NamedNode))
        return {iri.removeprefix(start).partition("#")[0] for iri in iris if iri.startswith(start)}

    def describes(self, iri: str) -> bool:
        self._drain()
        return any(self.store.quads_for_pattern(ox.NamedNode(iri), None, None))

    def empty(self, iri: str) -> None:
        """Take out what is said of a shared node, so that it can be written afresh."""
        self._drain()
        self._remove(self.store.quads_for_pattern(ox.NamedNode(iri), None, None))
        self._nodes.clear()

    def _is_permanent(self, quad: ox.Quad) -> bool:
        return isinstance(quad.subject, ox.NamedNode) and quad.subject.value in self._permanent

    def _home_of(self, node: ox.NamedNode) -> ox.NamedNode | ox.DefaultGraph | None:
        """The graph that a shared node belongs in: the most public of those that name it.

        The vocabularies name areas whether or not they are in use, so they don't count.
        """
        for graph in (ox.DefaultGraph(), INTERNAL):
            if not all(map(self._is_permanent, self.store.quads_for_pattern(None, None, node, graph))):
                return graph
        return None

    def _is_edge_to_record(self, quad: ox.Quad) -> bool:
        return isinstance(quad.object, ox.NamedNode) and quad.object.value.startswith(self.base + "resource/")

    def _settle(self, node: ox.NamedNode) -> None:
        home = self._home_of(node)
        if home is None:
            self._remove(self.store.quads_for_pattern(node, None, None))
            return
        other = INTERNAL if home != INTERNAL else ox.DefaultGraph()
        said = self.store.quads_for_pattern(node, None, None, other)
        misplaced = [quad for quad in said if not self._is_edge_to_record(quad)]  # an edge stays with its record
        self._remove(misplaced)
        for quad in misplaced:
            self.store.add(ox.Quad(quad.subject, quad.predicate, quad.object, home))

    def finish(self) -> None:
        """Load what is left, settle the shared nodes, and put it all on disk."""
        self._drain()
        while self._suspects:
            node = self._suspects.pop()
            if node.value not in self._permanent:
                self._settle(node)
        self.store.flush()
        if compaction.is_due(self.path, self._changed):
            self.store.optimize()

    def close(self) -> None:
        for stream in self._waiting.values():
            with suppress(OSError):  # the disk may be full
                stream.close()
        del self.store
