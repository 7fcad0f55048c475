"""Outward views: the graph in another vocabulary, as the files in ontology/alignments/ describe it."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.model.datafiles import data_folder
from bianmu.model.errors import UsageError
from bianmu.model.namespaces import BM, PREFIXES, RDFS
from bianmu.model.statements import Statements

_AS_TEXT = """CONSTRUCT {{ ?s <{1}> ?text }} WHERE {{ ?s <{0}> ?v .
  OPTIONAL {{ ?v skos:prefLabel|rdfs:label|dcterms:title ?label . FILTER(LANG(?label) != "en") }}
  OPTIONAL {{ ?v skos:notation ?notation }}
  BIND(STR(COALESCE(?label, ?notation, ?v)) AS ?text) }}"""
_TEMPLATES = {
    RDFS + "subClassOf": "CONSTRUCT {{ ?s a <{1}> }} WHERE {{ ?s a <{0}> }}",
    RDFS + "subPropertyOf": "CONSTRUCT {{ ?s <{1}> ?o }} WHERE {{ ?s <{0}> ?o }}",
    BM + "viewAsText": _AS_TEXT,
}


class View(NamedTuple):
    prefixes: dict[str, str]
    queries: list[str]


def view_names() -> list[str]:
    return sorted(path.stem for path in (data_folder("ontology") / "alignments").glob("*.ttl"))


@cache
def view(name: str) -> View:
    if name not in view_names():
        known = ", ".join(view_names())
        raise UsageError(f"no vocabulary {name!r}; use {known}", f"没有词表 {name!r}，可用 {known}")
    parser = ox.parse((data_folder("ontology") / "alignments" / f"{name}.ttl").read_bytes(), ox.RdfFormat.TURTLE)
    axioms = Statements(parser)
    queries = [
        template.format(ours, theirs)
        for predicate, template in _TEMPLATES.items()
        for ours in axioms.subjects(predicate)
        for theirs in axioms.values(ours, predicate)
    ]
    queries += [
        query for subject in axioms.subjects(BM + "viewQuery") for query in axioms.values(subject, BM + "viewQuery")
    ]
    return View(PREFIXES | parser.prefixes, queries)


def viewed(store: ox.Store, name: str) -> Iterator[ox.Triple]:
    """A store's public triples in the vocabulary. Two rules may give the same triple."""
    prefixes, queries = view(name)
    for query in queries:
        triples = store.query(query, prefixes=prefixes)
        assert isinstance(triples, ox.QueryTriples)
        yield from triples
