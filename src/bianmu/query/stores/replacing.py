"""Sending a catalogue's whole graph. It is filled in on the side and counted before the old is touched."""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.graph.iris import digest, quoted
from bianmu.model.errors import CatalogError
from bianmu.model.namespaces import BM, DCTERMS, RDF, RDFS, ROOT, SKOS, VOID, VOID_PATH
from bianmu.query.stores.connection import Refused
from bianmu.query.stores.marks import MARKS, Mark, in_graph
from bianmu.query.stores.remote import Remote
from bianmu.store.differences import Shown

_OUR_SPACES = ("resource/", "agent/", "place/", "term/", VOID_PATH)  # under a base
_OUR_PROPERTIES = (BM, DCTERMS, VOID, SKOS, RDF + "type", RDF + "value", RDFS + "label")
_OUR_AXIOMS = (RDF, RDFS + "sub", RDFS + "domain", RDFS + "range", RDFS + "isDefinedBy")
_MOST_IN_A_TRANSACTION = 50_000  # triples. Virtuoso refuses one of millions
_MOST_COPIED = 200_000


class Replaced(NamedTuple):
    sent: int
    guessed: int = 0  # triples that were removed for looking like the catalogue's


def incomplete(url: str, arrived: int, sent: int) -> CatalogError:
    return CatalogError(
        f"{url} holds {arrived} triples where {sent} were sent. Push again",
        f"已发送 {sent} 条三元组，{url} 中却有 {arrived} 条。请重新推送",
    )


def own_properties(shown: Shown) -> list[str]:
    """Those that an institution's own profiles add."""
    quads = shown.store.quads_for_pattern(None, ox.NamedNode(BM + "property"), None)
    iris = {quad.object.value for quad in quads if isinstance(quad.object, ox.NamedNode)}
    return sorted(iri for iri in iris if not iri.startswith(_OUR_PROPERTIES))


def _starts_with_any(variable: str, starts: Iterable[str]) -> str:
    return " || ".join(f"STRSTARTS(STR({variable}), {quoted(start)})" for start in starts)


def _looks_like_ours(mark: Mark) -> str:
    """A filter for when it is not known just what was put there."""
    spaces = [base + space for base in mark.bases for space in _OUR_SPACES]
    subjects = _starts_with_any("?s", [*spaces, ROOT, *mark.properties])
    return f"FILTER(({subjects}) && ({_starts_with_any('?p', [*_OUR_PROPERTIES, *_OUR_AXIOMS, *mark.properties])}))"


class Replacing:
    def __init__(self, remote: Remote, mark: Mark, shown: Shown) -> None:
        self._remote = remote
        self._mark = mark
        self._shown = shown
        self._staging = f"{MARKS}/incoming-{digest(mark.graph or '')}"
        self._destination = f"<{mark.graph}>" if mark.graph else "DEFAULT"

    def _fill_empty(self, graph: str | None) -> int:
        sent = self._remote.add(graph, self._shown.triples())
        arrived = self._remote.count(graph) if self._remote.endpoint else sent
        if arrived != sent:
            raise incomplete(self._remote.url, arrived, sent)
        return sent

    def _remove_unstaged(self, only: str = "") -> int:
        """What the graph has and the staged one lacks. Gives how many that was, if the store can be asked."""
        there = in_graph(self._mark.graph, "?s ?p ?o")
        stale = f"{there} {only} FILTER NOT EXISTS {{ {in_graph(self._staging, '?s ?p ?o')} }}"
        if self._remote.endpoint is None:
            self._remote.update(f"DELETE {{ {there} }} WHERE {{ {stale} }}")
            return 0
        count = self._remote.count_of(stale)
        for _ in range(0, count, _MOST_IN_A_TRANSACTION):
            some = f"SELECT ?s ?p ?o WHERE {{ {stale} }} LIMIT {_MOST_IN_A_TRANSACTION}"
            self._remote.update(f"DELETE {{ {there} }} WHERE {{ {{ {some} }} }}")
        if count and self._remote.endpoint.has(stale):
            raise self._remote.ignores_removals()
        return count

    def _add_staged(self) -> None:
        """ADD would be simpler, but takes a store many minutes and gigabytes for millions of triples."""
        remote = self._remote
        if remote.endpoint is None:
            remote.update(f"ADD <{self._staging}> TO {self._destination}")
            return
        there = in_graph(self._mark.graph, "?s ?p ?o")
        missing = f"{in_graph(self._staging, '?s ?p ?o')} FILTER NOT EXISTS {{ {there} }}"
        count = remote.count_of(missing)
        if count > _MOST_IN_A_TRANSACTION:
            remote.add(self._mark.graph, self._shown.triples())
        elif count:
            remote.update(f"INSERT {{ {there} }} WHERE {{ {missing} }}")
        if count and remote.endpoint.has(missing):
            raise CatalogError(
                f"{remote.url} lacks some of what was sent. Push again",
                f"{remote.url} 中缺少部分已发送的数据，请重新推送",
            )

    def _replace_graph(self, triples: int) -> None:
        """At one stroke, if it is small enough."""
        if triples <= _MOST_COPIED or self._remote.endpoint is None:
            with suppress(Refused):
                self._remote.update(f"COPY <{self._staging}> TO {self._destination}", patiently=False)
                return
        self._add_staged()
        self._remove_unstaged()

    def _has_stray_records(self) -> bool:
        """Under the catalogue's bases, as after an old export was loaded there."""
        starts = _starts_with_any("?s", [base + "resource/" for base in self._mark.bases])
        there, staged = (in_graph(graph, "?s a bm:Resource") for graph in (self._mark.graph, self._staging))
        stray = f"{there} FILTER({starts}) FILTER NOT EXISTS {{ {staged} }}"
        return bool(self._remote.endpoint and self._remote.endpoint.has(stray))

    def _replace_own_triples(self, gone: Iterable[ox.Triple] | None, *, has_ours: bool) -> int:
        self._add_staged()
        if gone is not None:
            self._remote.remove(self._mark.graph, gone)
        if gone is None or (has_ours and self._has_stray_records()):
            return self._remove_unstaged(_looks_like_ours(self._mark))
        return 0

    def run(self, gone: Iterable[ox.Triple] | None, *, has_ours: bool) -> Replaced:
        """`gone` is what the catalogue has put there and has no more, or None if that is not known."""
        remote = self._remote
        remote.drop(self._staging)
        if remote.endpoint and not remote.endpoint.has(in_graph(self._mark.graph, "?s ?p ?o")):
            return Replaced(self._fill_empty(self._mark.graph))
        replaced = Replaced(self._fill_empty(self._staging))
        if self._mark.owns_graph:
            self._replace_graph(replaced.sent)
        else:
            replaced = replaced._replace(guessed=self._replace_own_triples(gone, has_ours=has_ours))
        remote.drop(self._staging)
        return replaced
