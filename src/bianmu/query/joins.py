"""How much of a catalogue is linked: its places, its names and its works."""

from collections import Counter
from typing import NamedTuple
from urllib.parse import urlsplit

import pyoxigraph as ox

from bianmu.query import sparql
from bianmu.store.snapshot import Snapshot

_REVIEWED = "{ ?agent a bm:Agent ; skos:altLabel ?said } UNION { ?agent a bm:Agent ; skos:exactMatch ?said }"


class Joins(NamedTuple):
    places: int
    places_in_areas: int
    names: int
    names_linked: int  # to a variant, or to an outside IRI
    records_with_same_work: int
    same_work_triples: int
    outside_links: dict[str, int]  # by the site that they lead to


def joins(now: Snapshot, *, internal: bool) -> Joins:
    def first_column(query: str) -> list[str]:
        results = sparql.run(now.store, query, base=now.base, internal=internal)
        assert isinstance(results, ox.QuerySolutions)
        return [sparql.plain(row[0]) for row in results]

    def count(what: str, pattern: str) -> int:
        return int(first_column(f"SELECT (COUNT({what}) AS ?count) {{ {pattern} }}")[0])

    outside = map(
        urlsplit, first_column("SELECT ?iri { ?agent skos:exactMatch ?iri FILTER EXISTS { ?agent a bm:Agent } }")
    )
    return Joins(
        places=count("*", "?place a bm:Place"),
        places_in_areas=count("*", "?place bm:within ?area"),
        names=count("*", "?agent a bm:Agent"),
        names_linked=count("DISTINCT ?agent", _REVIEWED),
        records_with_same_work=count("DISTINCT ?record", "?record bm:sameWork ?other"),
        same_work_triples=count("*", "?record bm:sameWork ?other"),
        outside_links=Counter(f"{iri.scheme}://{iri.netloc}/" for iri in outside),
    )
