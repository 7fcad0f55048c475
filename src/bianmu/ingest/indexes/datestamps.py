"""Moving the datestamp of every record whose public description a write has changed, whatever the cause.

A record that was edited, removed or withheld is stamped for that. The rest are found by comparing the graph
before with the graph after: a new part that names the record, a class that has got its name, a merged person.
"""

import hashlib
from collections.abc import Iterable
from functools import cache, lru_cache, partial

import pyoxigraph as ox

from bianmu.ingest.indexes.index import GraphIndex
from bianmu.model.datafiles import data_folder
from bianmu.model.errors import CatalogError
from bianmu.model.namespaces import DCTERMS, RDFS, SKOS
from bianmu.store import datestamps, resources
from bianmu.store.database import setting, store_setting
from bianmu.store.differences import Shown
from bianmu.store.graph import GraphWriter, open_graph
from bianmu.store.resources import Resource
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


def _is_public(resource: Resource) -> bool:
    return resource.source is not None and not resource.hidden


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


class DatestampIndex(GraphIndex):
    """This index runs before the commit, while the settings still name the old graph."""

    def _stamp_changed_records(self) -> None:
        """Stamp only what is public before or after, so that harvesters learn nothing of the rest."""
        for before in self.changes.before.values():
            after = resources.get(self.db, before.id)
            is_changed = (before.digest, before.hidden) != (after.digest, after.hidden)
            if is_changed and (_is_public(before) or _is_public(after)):
                datestamps.stamp(self.db, before.id, self.changes.write)

    def _stamp_the_rest(self) -> None:
        is_rebuilt = self.graph.changed_subjects is None
        gives_the_same_graph = is_rebuilt and self.changes.job.stamp == setting(self.db, "stamp")
        try:
            old = open_graph(self.graph.path.parent, setting(self.db, "graph"))
            if not gives_the_same_graph:
                _stamp_by_comparing(self.db, self.changes.write, self.graph, old)
        except (CatalogError, OSError, RuntimeError):  # the old graph is lost or damaged, so what was served is unknown
            datestamps.stamp_all(self.db, self.changes.write)

    def finish(self) -> None:
        has_new_view = serves_otherwise(self.db)
        store_setting(self.db, "served", _view_digest())
        if not setting(self.db, "graph"):
            return
        self._stamp_changed_records()
        old_base = self.changes.base_before
        if old_base != self.graph.base:
            datestamps.change_base(self.db, self.changes.write, old_base, self.graph.base, self.changes.first_minted)
        if has_new_view:
            datestamps.stamp_all(self.db, self.changes.write)
        else:
            self._stamp_the_rest()
