"""Outward views: the graph in another vocabulary, as the files in ontology/alignments/ describe it."""

from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.model.datafiles import data_folder
from bianmu.model.errors import UsageError
from bianmu.model.namespaces import BM, PREFIXES, RDFS
from bianmu.model.statements import Statements

_AS_TEXT = """CONSTRUCT {{ ?s <{theirs}> ?text }} WHERE {{ ?s <{ours}> ?v .
  OPTIONAL {{ ?v skos:prefLabel|rdfs:label|dcterms:title ?label . FILTER(LANG(?label) != "en") }}
  OPTIONAL {{ ?v skos:notation ?notation }}
  BIND(STR(COALESCE(?label, ?notation, ?v)) AS ?text) }}"""
# The query that each kind of alignment stands for.
_TEMPLATES = {
    RDFS + "subClassOf": "CONSTRUCT {{ ?s a <{theirs}> }} WHERE {{ ?s a <{ours}> }}",
    RDFS + "subPropertyOf": "CONSTRUCT {{ ?s <{theirs}> ?o }} WHERE {{ ?s <{ours}> ?o }}",
    BM + "viewAsText": _AS_TEXT,
}


class View(NamedTuple):
    prefixes: dict[str, str]
    queries: list[str]


def _folder() -> Path:
    return data_folder("ontology") / "alignments"


def view_names() -> list[str]:
    return sorted(path.stem for path in _folder().glob("*.ttl"))


def _queries(alignment: Statements) -> list[str]:
    """One for each aligned pair, and then those that the file writes out."""
    queries = []
    for predicate, template in _TEMPLATES.items():
        for ours in alignment.subjects(predicate):
            for theirs in alignment.values(ours, predicate):
                queries.append(template.format(ours=ours, theirs=theirs))
    for subject in alignment.subjects(BM + "viewQuery"):
        queries += alignment.values(subject, BM + "viewQuery")
    return queries


@cache
def view(name: str) -> View:
    if name not in view_names():
        known = ", ".join(view_names())
        raise UsageError(f"no vocabulary {name!r}; use {known}", f"没有词表 {name!r}，可用 {known}")
    parser = ox.parse((_folder() / f"{name}.ttl").read_bytes(), ox.RdfFormat.TURTLE)
    alignment = Statements(parser)  # the parser knows the file's prefixes only once it has been read
    return View(PREFIXES | parser.prefixes, _queries(alignment))


def viewed(store: ox.Store, name: str) -> Iterator[ox.Triple]:
    """A store's public triples in the vocabulary. Two rules may give the same triple."""
    prefixes, queries = view(name)
    for query in queries:
        triples = store.query(query, prefixes=prefixes)
        assert isinstance(triples, ox.QueryTriples)
        yield from triples


def viewed_records(store: ox.Store, name: str, iris: Sequence[str]) -> Iterator[ox.Quad]:
    """The same for some records alone, by a view whose queries all call the record ?r and have no subquery."""
    prefixes, queries = view(name)
    records = " ".join(str(ox.NamedNode(iri)) for iri in iris)
    for query in queries:
        template, _, pattern = query.partition("WHERE")
        triples = store.query(f"{template} WHERE {{ VALUES ?r {{ {records} }} LATERAL {pattern} }}", prefixes=prefixes)
        assert isinstance(triples, ox.QueryTriples)
        yield from ox.parse(triples.serialize(format=ox.RdfFormat.N_TRIPLES), ox.RdfFormat.N_TRIPLES, lenient=True)
