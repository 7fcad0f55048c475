"""A store that is pushed to: changing its graphs, and reading back what they hold."""

import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from itertools import product
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.model.errors import CatalogError
from bianmu.model.namespaces import XSD
from bianmu.query.stores import connection as connecting
from bianmu.query.stores.addresses import addresses, checked
from bianmu.query.stores.batches import Batches
from bianmu.query.stores.connection import Connection, Denied, OnlyAPage, Redirected, Refused
from bianmu.query.stores.endpoint import Endpoint, first_answering
from bianmu.query.stores.marks import MARKS, in_graph

MOST_CHECKSUMMED = 200_000  # triples. A store takes some seconds over so many
_CHINESE = '"编目"'  # a literal that shows whether a store reads UTF-8
_IN_AN_UPDATE = 1000  # triples. Virtuoso's parser refuses many more
_IN_A_DOCUMENT = 40_000  # about 7 MB, and Virtuoso takes 10
# The sum of six digits from each triple's hash. SPARQL can't read hexadecimal, so the letters are left out.
_CHECKSUM = f"""SUM(<{XSD}integer>(CONCAT("1", SUBSTR(REPLACE(
    MD5(ENCODE_FOR_URI(CONCAT(STR(?s), STR(?p), COALESCE(STR(?o), "")))), "[a-f]", ""), 1, 6))))"""


class Held(NamedTuple):
    """What a graph holds, as its store has said."""

    triples: int
    checksum: str = ""  # empty for a large graph, or a store that can't make one


class Trial(NamedTuple):
    """What trying a store out has shown."""

    graphs_url: str | None = None  # for the Graph Store Protocol
    shows_all_graphs: bool = False  # in its default graph


class UpdateAddress(NamedTuple):
    """Where a store takes updates, and whether as the protocol's direct POST or as forms."""

    url: str
    directly: bool


class Remote:
    """`url` takes updates. `endpoint` is None if the store has no address for queries that we can find."""

    def __init__(
        self,
        connection: Connection,
        updates: UpdateAddress,
        endpoint: Endpoint | None,
        scratch: str,
        progress: Callable[[int], None],
    ) -> None:
        self.url = updates.url
        self.endpoint = endpoint
        self._directly = updates.directly
        self._connection = connection
        self._scratch = scratch  # a graph to try things in
        self._progress = progress
        self._batches = Batches()
        self._trial: Trial | None = None

    def update(self, text: str, *, patiently: bool = True, size: int = 0) -> None:
        self._connection.update(self.url, text, directly=self._directly, patiently=patiently, size=size)

    def prefer_direct_updates(self) -> None:
        """Send later updates by direct POST, if one that is sent so can be read back with its Chinese intact."""
        if self._directly or self.endpoint is None:
            return
        about = f"<{self._scratch}> <{MARKS}#direct>"
        insert = f"INSERT DATA {{ {in_graph(self._scratch, f'{about} {_CHINESE}')} }}"
        try:
            self._connection.update(self.url, insert, directly=True, patiently=False)
        except CatalogError:
            return
        self._directly = self.endpoint.has(in_graph(self._scratch, f"{about} ?o FILTER(STR(?o) = {_CHINESE})"))
        self.drop(self._scratch)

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

    def _takes_documents(self, url: str, endpoint: Endpoint, subject: str) -> bool:
        """Whether an address adds to a graph, and reads UTF-8."""
        try:
            self._connection.add_to_graph(url, self._scratch, f"{subject} {_CHINESE} .\n", patiently=False)
        except Refused:
            return False
        values = endpoint.rows(f"SELECT ?o WHERE {{ {in_graph(self._scratch, f'{subject} ?o')} }}")
        return sorted(values) == [["1"], ["编目"]]

    def try_out(self) -> Trial:
        """It is done once, and from then on `add` uses the Graph Store Protocol if it can."""
        endpoint = self.endpoint
        if self._trial or endpoint is None:
            return self._trial or Trial()
        subject = f"<{self._scratch}> <{MARKS}#tried>"
        self.update(f"INSERT DATA {{ {in_graph(self._scratch, f'{subject} 1')} }}")
        try:
            self.check_arrival(lambda _: endpoint.has(in_graph(self._scratch, f"{subject} ?o")))
            working = (url for url in addresses(self.url).graphs if self._takes_documents(url, endpoint, subject))
            self._trial = Trial(next(working, None), shows_all_graphs=endpoint.has(f"{subject} ?o"))
        finally:
            self.drop(self._scratch)
        return self._trial

    def ignores_removals(self) -> CatalogError:
        return CatalogError(
            f"{self.url} still has triples that it was told to delete. Check its permissions, and push again",
            f"{self.url} 中仍有已要求删除的三元组。请检查权限后重新推送",
        )

    def _change_data(self, operation: str, graph: str | None, lines: str, size: int) -> None:
        self.update(f"{operation} DATA {{ {in_graph(graph, lines)} }}", size=size)

    def _add_document(self, url: str, graph: str | None, lines: str, size: int) -> None:
        self._connection.add_to_graph(url, graph, lines, size=size)

    def _still_has(self, graph: str | None, batch: list[str]) -> bool:
        """Tell whether the graph has the batch's shortest triple, which makes the smallest request."""
        shortest = min(batch, key=len)
        return bool(self.endpoint and self.endpoint.has(in_graph(graph, shortest + " BIND(1 AS ?one)")))

    def remove(self, graph: str | None, triples: Iterable[ox.Triple]) -> int:
        count = 0
        for batch in self._batches.send(triples, _IN_AN_UPDATE, partial(self._change_data, "DELETE", graph)):
            if not count and self._still_has(graph, batch):
                raise self.ignores_removals()
            self._progress(len(batch))
            count += len(batch)
        return count

    def add(self, graph: str | None, triples: Iterable[ox.Triple]) -> int:
        graphs_url = self._trial.graphs_url if self._trial else None
        if graphs_url:
            sent = self._batches.send(triples, _IN_A_DOCUMENT, partial(self._add_document, graphs_url, graph))
        else:
            sent = self._batches.send(triples, _IN_AN_UPDATE, partial(self._change_data, "INSERT", graph))
        count = 0
        for batch in sent:
            self._progress(len(batch))
            count += len(batch)
        return count

    def count_of(self, pattern: str) -> int:
        assert self.endpoint
        rows = self.endpoint.rows(f"SELECT (COUNT(*) AS ?count) WHERE {{ {pattern} }}")
        return int(rows[0][0]) if rows and rows[0][0].isdecimal() else 0

    def count(self, graph: str | None) -> int:
        return self.count_of(in_graph(graph, "?s ?p ?o"))

    def held(self, graph: str | None) -> Held:
        """The checksum is only ever compared with an earlier one of the same store's."""
        assert self.endpoint
        count = self.count(graph)
        if count <= MOST_CHECKSUMMED:
            with suppress(Refused, IndexError):
                query = f"SELECT ({_CHECKSUM} AS ?sum) WHERE {{ {in_graph(graph, '?s ?p ?o')} FILTER(!isBlank(?s)) }}"
                return Held(count, self.endpoint.rows(query, patiently=False)[0][0])
        return Held(count)


def _first_taking_updates(connection: Connection, given: str, scratch: str) -> UpdateAddress:
    """Find the address for updates. Forms are tried first, since a store may answer a direct POST and do nothing."""
    refusals: dict[str, Refused] = {}
    for directly, url in product((False, True), addresses(given).update):
        try:
            connection.update(url, f"CLEAR SILENT GRAPH <{scratch}>", directly=directly, patiently=False)
        except Refused as refusal:
            if url == given and isinstance(refusal, Denied | Redirected):
                raise
            refusals.setdefault(url, refusal)
        else:
            return UpdateAddress(url, directly)
    denials = [refusal for refusal in refusals.values() if isinstance(refusal, Denied)]
    if denials:
        raise denials[0]
    raise refusals.get(given) or next(iter(refusals.values()))


def connect(given: str, query_url: str | None, scratch: str, progress: Callable[[int], None]) -> Remote:
    """Find a store's addresses from the one that was given."""
    connection = Connection()
    query_urls = [checked(query_url)] if query_url else addresses(given).query
    updates = _first_taking_updates(connection, checked(given), scratch)
    try:
        endpoint = first_answering(connection, query_urls, query_url or "")
    except Refused as refusal:
        if query_url or isinstance(refusal, OnlyAPage):
            raise
        endpoint = None
    remote = Remote(connection, updates, endpoint, scratch, progress)
    remote.prefer_direct_updates()
    return remote
