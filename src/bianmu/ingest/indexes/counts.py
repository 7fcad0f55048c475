"""Keeps the facets up to date, and with them the counts that the graph holds as VoID partitions.

Each level of each profile has a partition, with a subset for each element, year, class, language and holder. What is
internal is counted apart, in the internal graph, so a query adds up the partitions that it can see.
"""

from collections.abc import Iterator
from typing import NamedTuple

from pyroaring import AbstractBitMap

from bianmu.graph.iris import decimal, digest, node_path
from bianmu.ingest.indexes.index import GraphIndex
from bianmu.linking.decided import Decided
from bianmu.model.namespaces import BM, DCTERMS, PROFILE, VOID, VOID_PATH, short
from bianmu.query.search.members import gathered
from bianmu.store import facets, resources
from bianmu.store.facets import Facet, Faceted, Members
from bianmu.store.graph import GraphWriter
from bianmu.store.resources import Tallied
from bianmu.store.rows import Db
from bianmu.values.typed import Datum, Form

_COUNTED_PROPERTIES = {
    Facet.OWN_YEAR: BM + "year",
    Facet.OWN_CLASS: DCTERMS + "subject",
    Facet.OWN_LANGUAGE: DCTERMS + "language",
    Facet.HOLDER: BM + "heldBy",
}


class _Partition(NamedTuple):
    of: Tallied
    iri: str
    records: AbstractBitMap


class _Subset(NamedTuple):
    says: str  # Turtle for what its records have in common
    records: int


class _Counts:
    def __init__(self, db: Db, graph: GraphWriter, decided: Decided) -> None:
        self._graph = graph
        self._decided = decided
        self._members = Members(db, {})
        self._dataset = f"{graph.base}{VOID_PATH}#dataset"
        self._milliseconds = resources.durations(db)

    def _at_level(self, of: Tallied) -> AbstractBitMap:
        return self._members.having(Facet.PROFILE, of.profile) & self._members.having(Facet.LEVEL, of.level)

    def partitions(self) -> Iterator[_Partition]:
        """Also those that have been emptied."""
        for profile, level in sorted({(tallied.profile, tallied.level) for tallied in self._milliseconds}):
            iri = f"{self._graph.base}{VOID_PATH}#{profile}-{level}"
            for audience, suffix in (("public", ""), ("internal", ".internal")):
                of = Tallied(profile, level, hidden=bool(suffix))
                yield _Partition(of, iri + suffix, self._at_level(of) & self._members.having(Facet.AUDIENCE, audience))

    def _rdf_term(self, facet: Facet, value: str) -> str:
        if facet is Facet.HOLDER:
            return f"<{self._graph.base}{node_path(self._decided.datum_of(Datum(Form.AGENT, value)))}>"
        if facet is Facet.OWN_CLASS:
            return f"<{value}>"
        return value

    def of_value(self, partition: _Partition, facet: Facet, value: str) -> _Subset:
        says = f"void:property {short(_COUNTED_PROPERTIES[facet])}; rdf:value {self._rdf_term(facet, value)}"
        return _Subset(says, partition.records.intersection_cardinality(self._members.having(facet, value)))

    def of_element(self, partition: _Partition, clause: str) -> _Subset:
        records = partition.records.intersection_cardinality(self._members.having(Facet.ELEMENT, clause))
        if partition.of.hidden:
            internally = self._members.having(Facet.INTERNAL_ELEMENT, clause)
            records += self._at_level(partition.of).intersection_cardinality(internally)
        return _Subset(f"bm:countedElement <{PROFILE}{partition.of.profile}#{clause}>", records)

    def write_subset(self, partition: _Partition, key: str, subset: _Subset) -> None:
        iri = f"{partition.iri}-{digest(key)[:12]}"
        self._graph.erase(iri)
        if subset.records:
            turtle = f"<{partition.iri}> void:subset <{iri}>.\n<{iri}> {subset.says}; void:entities {subset.records}.\n"
            self._graph.add(turtle, hidden=partition.of.hidden)

    def _has_internal_values(self, of: Tallied) -> bool:
        return any(map(self._at_level(of).intersect, self._members.of(Facet.INTERNAL_ELEMENT).values()))

    def write_partition(self, partition: _Partition) -> None:
        of = partition.of
        self._graph.erase(partition.iri, but=VOID + "subset")
        if not partition.records and not (of.hidden and self._has_internal_values(of)):
            return
        seconds = decimal(self._milliseconds.get(of, 0) / 1000)
        self._graph.add(
            f"<{self._dataset}> void:classPartition <{partition.iri}>.\n"
            f"<{partition.iri}> void:class <{PROFILE}{of.profile}#{of.level}>; "
            f"void:entities {len(partition.records)}; bm:totalSeconds {seconds}.\n",
            hidden=of.hidden,
        )


def _with_holders_as_decided(record: Faceted, decided: Decided) -> Faceted:
    if not record.holders:
        return record
    labels = [decided.bearers[name].label if name in decided.bearers else name for name in record.holders]
    return record._replace(holders=labels)


class CountIndex(GraphIndex):
    def _refresh_facets(self) -> dict[Facet, list[str]]:
        """Update the facets of the touched and the retracted resources, and return the values that they have or had."""
        decided = self.changes.job.decided
        stale = facets.begin_refreshing(self.db) | self.changes.retracted
        fresh = gathered(_with_holders_as_decided(record, decided) for record in facets.refreshed_records(self.db))
        return {facet: facets.replace(self.db, facet, stale, fresh[facet]) for facet in Facet}

    def finish(self) -> None:
        affected = self._refresh_facets()
        counts = _Counts(self.db, self.graph, self.changes.job.decided)
        for partition in counts.partitions():
            counts.write_partition(partition)
            for clause in {*affected[Facet.ELEMENT], *affected[Facet.INTERNAL_ELEMENT]}:
                counts.write_subset(partition, clause, counts.of_element(partition, clause))
            for facet in _COUNTED_PROPERTIES:
                for value in affected[facet]:
                    counts.write_subset(partition, f"{facet}={value}", counts.of_value(partition, facet, value))
