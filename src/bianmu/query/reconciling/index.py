"""All the names of one type of entity, to be looked up exactly, by their start, or by likeness."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import pyoxigraph as ox
from rapidfuzz import fuzz, process

from bianmu.linking.works.facts import bare_title
from bianmu.model.datafiles import word_lists
from bianmu.model.folding import identifier_key
from bianmu.model.namespaces import ROOT, VOCAB
from bianmu.query import sparql
from bianmu.query.reconciling.entities import AREA, NAME, WORK, Entities
from bianmu.store.snapshot import Snapshot
from bianmu.values.areas.area import area_iri, find_area
from bianmu.values.areas.likeness import like_areas
from bianmu.values.areas.paths import placed

EXACT = 100
_LEAST_LIKENESS = 60
PARTLY = 80  # the likeness of an area that a place only lies in, or of a work that has only the identifier
_WORKS = "{ ?s a bm:Item } UNION { ?s a bm:Collection }"
# Each gives a node, a text, and whether that text names it for sure.
_TITLES = """{ ?node a bm:Item } UNION { ?node a bm:Collection }
    LATERAL { { ?node bm:properTitle ?text BIND(true AS ?sure) }
    UNION { ?node bm:parallelTitle|bm:alternativeTitle ?text BIND(false AS ?sure) } }"""
_NAMES = "?node a bm:Agent LATERAL { ?node rdfs:label|skos:altLabel ?text } BIND(true AS ?sure)"
_TERMS = """?node skos:inScheme <{scheme}> LATERAL {{
    {{ ?node skos:prefLabel|skos:altLabel|skos:hiddenLabel|skos:notation ?text BIND(true AS ?sure) }}
    UNION {{ ?node bm:covers ?text BIND(false AS ?sure) }} }}"""
_IDENTIFIERS = """{ ?node a bm:Item } UNION { ?node a bm:Collection }
    LATERAL { ?node dcterms:identifier ?text } BIND(true AS ?sure)"""

_VALUES = """{members} LATERAL {{ {pattern} }} LATERAL {{
    {{ BIND(STR(?v) AS ?text) }} UNION {{ ?v rdfs:label|skos:prefLabel|skos:altLabel|dcterms:title ?text }} }}
    BIND(?s AS ?node) BIND(true AS ?sure)"""


class Found(NamedTuple):
    id: str
    likeness: float  # to 100
    is_sure: bool  # the text is one of its very names


_Index = dict[str, dict[str, bool]]  # by folded text, and then by id
_built: dict[tuple[str, str], _Index] = {}  # by the catalogue's version and the pattern


def _index(now: Snapshot, pattern: str, fold: Callable[[str], str] = bare_title) -> _Index:
    if (now.version, pattern) not in _built:
        for stale in [key for key in _built if key[0] != now.version]:
            del _built[stale]
        index: _Index = defaultdict(dict)
        entities = Entities(now)
        results = sparql.run(now.store, f"SELECT ?node ?text ?sure {{ {pattern} }}", base=now.base, internal=False)
        assert isinstance(results, ox.QuerySolutions)
        for node, text, sure in results:
            named = index[fold(text.value)]
            entity_id = entities.id_of(node.value)
            named[entity_id] = named.get(entity_id) or sure.value == "true"
        _built[now.version, pattern] = dict(index)
    return _built[now.version, pattern]


def _names(now: Snapshot, type_id: str) -> _Index:
    return _index(now, {WORK: _TITLES, NAME: _NAMES}.get(type_id) or _TERMS.format(scheme=ROOT + type_id))


def _area_id(code: str) -> str:
    return area_iri(code).removeprefix(ROOT)


def _areas(text: str, most: int) -> Iterator[Found]:
    placing = placed(text)
    if placing.code:
        yield Found(_area_id(placing.code), EXACT if placing.is_exact else PARTLY, placing.is_exact)
    are_rivals = len(placing.candidates) > 1 and not placing.outside  # a lone candidate is an everyday word
    for code in placing.candidates:
        yield Found(_area_id(code), EXACT if are_rivals else PARTLY, is_sure=are_rivals)
    for code in like_areas(text, most):
        yield Found(_area_id(code), _LEAST_LIKENESS, is_sure=False)


def by_identifier(now: Snapshot, text: str) -> list[Found]:
    return [
        Found(entity_id, EXACT, is_sure=True)
        for entity_id in _index(now, _IDENTIFIERS, identifier_key).get(identifier_key(text), ())
    ]


def _members(type_id: str) -> str:
    """Return the pattern that gives each entity of a type as ?s."""
    scheme = VOCAB + type_id.removeprefix("vocab/")
    return {WORK: _WORKS, NAME: "?s a bm:Agent"}.get(type_id) or f"?s skos:inScheme <{scheme}>"


def by_value(now: Snapshot, type_id: str, property_name: str, text: str) -> list[str]:
    """Return the ids of the entities of a type whose property has this text, name or entity as a value."""
    entities = Entities(now)
    definition = word_lists("reconcile")["properties"][property_name]

    def key_of(value: str) -> str:
        """A value that identifies an entity is compared exactly, and any other as a title is."""
        text_or_id = entities.id_of(value)
        return text_or_id if definition.get("identifies") else bare_title(text_or_id)

    if type_id == AREA and property_name in ("code", "iri"):  # the graph has only the areas that are in use
        code = text.removeprefix(area_iri(""))
        return [_area_id(code)] if find_area(code) else []
    index = _index(now, _VALUES.format(members=_members(type_id), pattern=definition["pattern"]), key_of)
    return list(index.get(key_of(text), ()))


def by_name(now: Snapshot, type_id: str, text: str, most: int) -> Iterator[Found]:
    """All that have the very name, and then some of the likest."""
    if type_id == AREA:
        yield from _areas(text, most)
        return
    index = _names(now, type_id)
    key = bare_title(text)
    yield from (Found(entity_id, EXACT, is_sure) for entity_id, is_sure in index.get(key, {}).items())
    for like, likeness, _ in process.extract(
        key, index.keys(), scorer=fuzz.ratio, limit=most, score_cutoff=_LEAST_LIKENESS
    ):
        yield from (Found(entity_id, likeness, is_sure=False) for entity_id in islice(index[like], most))


def by_start(now: Snapshot, type_id: str, text: str, most: int) -> list[str]:
    """The ids of those with a name that begins so, the shortest name first."""
    if type_id == AREA:
        return list(dict.fromkeys(found.id for found in _areas(text, most)))[:most]
    index = _names(now, type_id)
    start = bare_title(text)
    keys = sorted((key for key in index if start and key.startswith(start)), key=lambda key: (len(key), key))
    return list(dict.fromkeys(entity_id for key in keys[:most] for entity_id in sorted(index[key])))[:most]
