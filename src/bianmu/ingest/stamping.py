"""Moving the datestamp of every record whose public description a write has changed, whatever the cause.

A record that was edited, removed or withheld is stamped as that happens. This finds the rest, by comparing the graph
before with the graph after: a new part that names the record, a class that has got its name, a merged person.
"""

import hashlib
from collections.abc import Iterable
from functools import cache, lru_cache, partial
from pathlib import Path

import pyoxigraph as ox

from bianmu.model.datafiles import data_folder
from bianmu.model.errors import CatalogError
from bianmu.model.namespaces import DCTERMS, RDFS, SKOS
from bianmu.store import datestamps
from bianmu.store.database import setting, store_setting
from bianmu.store.differences import Shown
from bianmu.store.graph import GraphWriter, open_graph
from bianmu.store.rows import Db

_SERVING = 1  # raise it when code changes what a harvester gets from the same graph
_NAMING = [ox.NamedNode(iri) for iri in (SKOS + "prefLabel", SKOS + "notation", RDFS + "label", DCTERMS + "title")]


@cache
def _view_digest() -> str:
    view = (data_folder("ontology") / "alignments" / "dc.ttl").read_bytes()
    return hashlib.sha256(str(_SERVING).encode() + view).hexdigest()


def serves_otherwise(db: Db) -> bool:
    """Whether this release gives harvesters something else than the last one that wrote."""
    return setting(db, "served") != _view_digest()


def _names(shown: Shown, node: ox.NamedNode) -> list[ox.Triple]:
    return [triple for triple in shown.triples(node) if triple.predicate in _NAMING]


class _Descriptions:
    """What one graph says of records in public."""

    def __init__(self, store: ox.Store, base: str) -> None:
        self._shown = Shown(store, internal=False)
        self._start = base + "resource/"
        # A cache that called a method would be a cycle, and keep the store open after the commit.
        self._names = lru_cache(maxsize=100_000)(partial(_names, self._shown))

    def record(self, slug: str) -> set[ox.Triple]:
        """Its own triples, and the names of what they point at. Another record is given by its IRI alone."""
        triples = self._shown.document(self._start + slug)
        for node in {triple.object for triple in triples}:
            if isinstance(node, ox.NamedNode) and not node.value.startswith(self._start):
                triples.update(self._names(node))
        return triples


def _suspects(db: Db, write: int, graph: GraphWriter) -> Iterable[tuple[int, str]]:
    if graph.changed_subjects is None:
        return datestamps.unstamped(db, write)
    start = graph.base + "resource/"
    slugs = [subject.removeprefix(start) for subject in graph.changed_subjects if subject.startswith(start)]
    return datestamps.unstamped(db, write, among=slugs)


def _stamp_by_comparing(db: Db, write: int, graph: GraphWriter, old: ox.Store) -> None:
    before, after = _Descriptions(old, graph.base), _Descriptions(graph.store, graph.base)
    for resource, slug in _suspects(db, write, graph):
        if before.record(slug) != after.record(slug):
            datestamps.stamp(db, resource, write)


def stamp_changed(db: Db, write: int, graph: GraphWriter, folder: Path, *, is_derived_as_before: bool) -> None:
    """Before the commit, while the settings still name the old graph."""
    has_new_view = serves_otherwise(db)
    store_setting(db, "served", _view_digest())
    if not setting(db, "graph"):
        return
    if has_new_view:
        datestamps.stamp_all(db, write)
        return
    is_a_plain_rebuild = graph.changed_subjects is None and is_derived_as_before  # which gives the graph that there was
    try:
        old = open_graph(folder, setting(db, "graph"))
        if not is_a_plain_rebuild:
            _stamp_by_comparing(db, write, graph, old)
    except (CatalogError, OSError, RuntimeError):  # the old graph is lost or damaged, so what was served is not known
        datestamps.stamp_all(db, write)
