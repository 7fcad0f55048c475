"""A store that is pushed to: changing its graphs, and reading back what they hold."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.model.errors import CatalogError
from bianmu.model.namespaces import ROOT, XSD
from bianmu.query.stores import connection as connecting
from bianmu.query.stores.addresses import addresses, checked
from bianmu.query.stores.connection import Connection, Denied, Redirected, Refused
from bianmu.query.stores.endpoint import Endpoint, first_answering
from bianmu.query.stores.marks import MARKS, in_graph

MOST_CHECKSUMMED = 200_000  # triples. A store takes some seconds over so many
_IN_AN_UPDATE = 1000  # triples. Virtuoso's parser refuses many more
_IN_A_DOCUMENT = 40_000  # about 7 MB, and Virtuoso takes 10
_LARGEST_REQUEST = 9_000_000  # bytes of triples
_CHECKSUM = f"""SUM(<{XSD}integer>(CONCAT("1", SUBSTR(REPLACE(
    MD5(ENCODE_FOR_URI(CONCAT(STR(?s), STR(?p), COALESCE(STR(?o), "")))), "[a-f]", ""), 1, 6))))"""


class Held(NamedTuple):
    """What a graph holds, as its store has said."""

    triples: int
    checksum: str = ""  # empty for a large graph, or a store that can't make one


def _written(node: object) -> str:
    """Blank nodes (the ontology has a few) get IRIs, since one can't be shared between requests."""
    return f"<{ROOT}.well-known/genid/{node.value}>" if isinstance(node, ox.BlankNode) else str(node)


def _line(triple: ox.Triple) -> str:
    line = str(triple)
    if "_:" in line:
        line = " ".join(map(_written, triple))
    if "\\\\" in line:  # some stores read \u0041 as A before they parse, even after a backslash
        line = line.replace("\\\\", "\0").replace("\0u", "\0\\u0075").replace("\0U", "\0\\u0055").replace("\0", "\\\\")
    return line + " .\n"


def _batches(triples: Iterable[ox.Triple], most: int) -> Iterator[list[str]]:
    lines = map(_line, triples)
    while batch := list(islice(lines, most)):
        yield from _halved(batch)


def _halved(batch: list[str]) -> Iterator[list[str]]:
    """Until each part is small enough, as where the values are long."""
    if len(batch) == 1 or sum(len(line.encode()) for line in batch) <= _LARGEST_REQUEST:
        yield batch
        return
    yield from _halved(batch[: len(batch) // 2])
    yield from _halved(batch[len(batch) // 2 :])


class Remote:
    """`endpoint` is None if the store has no address for queries that we can find."""

    def __init__(self, url: str, query_url: str | None, scratch: str, progress: Callable[[int], None]) -> None:
        self._connection = Connection()
        self._addresses = addresses(url)
        self._scratch = scratch  # a graph to try things in
        self._progress = progress
        self._graphs_url: str | None = None
        query_urls = [checked(query_url)] if query_url else self._addresses.query
        self.url = self._first_taking_updates(url)
        self.endpoint: Endpoint | None = None
        try:
            self.endpoint = first_answering(self._connection, query_urls, query_url or "")
        except Refused:
            if query_url:
                raise

    def _first_taking_updates(self, given: str) -> str:
        refusals = {}
        for url in self._addresses.update:
            try:
                self._connection.update(url, f"CLEAR SILENT GRAPH <{self._scratch}>", patiently=False)
            except Refused as refusal:
                if url == given and isinstance(refusal, Denied | Redirected):
                    raise
                refusals[url] = refusal
            else:
                return url
        raise next((refusal for refusal in refusals.values() if isinstance(refusal, Denied)), refusals[given])

    def update(self, text: str) -> None:
        self._connection.update(self.url, text)

    def drop(self, graph: str) -> None:
        self.update(f"CLEAR SILENT GRAPH <{graph}>")
        self.update(f"DROP SILENT GRAPH <{graph}>")

    def check_arrival(self, has_arrived: Callable[[Endpoint], bool]) -> None:
        """A page that isn't a store may answer any request with success."""
        if self.endpoint is None:
            return
        for pause in (*connecting.PAUSES, 0):
            if has_arrived(self.endpoint):
                return
            time.sleep(pause)
        raise CatalogError(
            f"{self.url} took an update, but {self.endpoint.url} doesn't show it. Check that they are one store's "
            "addresses, and give the one for queries with --query-endpoint",
            f"{self.url} 接受了更新，但 {self.endpoint.url} 中查不到。"
            "请确认两者属于同一存储，并用 --query-endpoint 指定查询地址",
        )

    def try_out(self) -> bool:
        """See that updates arrive, and find an address for whole graphs. Gives whether the default graph shows all."""
        if self.endpoint is None:
            return False
        subject = f"<{self._scratch}> <{MARKS}#tried>"
        self.update(f"INSERT DATA {{ {in_graph(self._scratch, f'{subject} 1')} }}")
        self.check_arrival(lambda endpoint: endpoint.has(in_graph(self._scratch, f"{subject} ?o")))
        for url in self._addresses.graphs:
            with suppress(Refused):
                self._connection.add_to_graph(url, self._scratch, f'{subject} "编目" .\n', patiently=False)
                values = self.endpoint.rows(f"SELECT ?o WHERE {{ {in_graph(self._scratch, f'{subject} ?o')} }}")
                if sorted(values) == [["1"], ["编目"]]:  # so it adds, and reads UTF-8
                    self._graphs_url = url
                    break
        shows_all = self.endpoint.has(f"{subject} ?o")
        self.drop(self._scratch)
        return shows_all

    def _in_updates(self, operation: str, graph: str | None, triples: Iterable[ox.Triple]) -> int:
        count = 0
        for batch in _batches(triples, _IN_AN_UPDATE):
            self.update(f"{operation} DATA {{ {in_graph(graph, ''.join(batch))} }}")
            self._progress(len(batch))
            count += len(batch)
        return count

    def remove(self, graph: str | None, triples: Iterable[ox.Triple]) -> int:
        return self._in_updates("DELETE", graph, triples)

    def add(self, graph: str | None, triples: Iterable[ox.Triple]) -> int:
        if self._graphs_url is None:
            return self._in_updates("INSERT", graph, triples)
        count = 0
        for batch in _batches(triples, _IN_A_DOCUMENT):
            self._connection.add_to_graph(self._graphs_url, graph, "".join(batch))
            self._progress(len(batch))
            count += len(batch)
        return count

    def count(self, graph: str | None) -> int:
        assert self.endpoint
        rows = self.endpoint.rows(f"SELECT (COUNT(*) AS ?count) WHERE {{ {in_graph(graph, '?s ?p ?o')} }}")
        return int(rows[0][0]) if rows and rows[0][0].isdecimal() else 0

    def held(self, graph: str | None) -> Held:
        """The checksum is only ever compared with an earlier one of the same store's."""
        assert self.endpoint
        count = self.count(graph)
        if count <= MOST_CHECKSUMMED:
            with suppress(Refused, IndexError):
                query = f"SELECT ({_CHECKSUM} AS ?sum) WHERE {{ {in_graph(graph, '?s ?p ?o')} FILTER(!isBlank(?s)) }}"
                return Held(count, self.endpoint.rows(query, patiently=False)[0][0])
        return Held(count)
