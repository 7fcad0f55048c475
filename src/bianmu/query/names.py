"""The name in a library question's parameter: its spellings in both scripts, and the nearest names if it is missed."""

from collections.abc import Callable, Iterable, Iterator
from enum import StrEnum
from itertools import product
from math import prod

import pyoxigraph as ox

from bianmu.model.errors import UsageError
from bianmu.model.folding import in_either_script, simplified, title_key, traditional_forms
from bianmu.model.namespaces import VOCAB
from bianmu.query import sparql
from bianmu.store import resources
from bianmu.store.snapshot import Snapshot
from bianmu.values.areas.area import AREAS, code_of, full_name
from bianmu.values.areas.paths import placed

Ask = Callable[[str], sparql.Results]  # runs a query on some store

_MOST_SPELLINGS = 512  # past which only the usual ones are tried
_MOST_UNCHECKED = 16
_LONGEST = 500
_SUGGESTED = 5
_LEAST_LIKENESS = 50  # of 100


class NameKind(StrEnum):
    TITLE = "title"
    SERIES = "series"
    AGENT = "agent"
    PLACE = "place"  # it may be any part of the name
    AREA = "area"
    ROLE = "role"
    LANGUAGE = "language"
    CLASS = "class"
    KEYWORD = "keyword"
    PROFILE = "profile"


_CONCEPT_NAMES = "skos:prefLabel|skos:altLabel|skos:notation|bm:covers ?text"
# The pattern that gives all the names of a kind. Titles come sooner from SQLite.
_ALL_NAMES = {
    NameKind.SERIES: "{ SELECT DISTINCT ?whole { ?episode bm:inSeries ?whole } } ?whole dcterms:title ?text",
    NameKind.AGENT: "?agent a bm:Agent ; rdfs:label|skos:altLabel ?text",
    NameKind.PLACE: "?place a bm:Place ; rdfs:label ?text",
    NameKind.AREA: f"?area skos:inScheme <{AREAS}> ; skos:prefLabel|skos:notation ?text",
    NameKind.ROLE: f"?role skos:inScheme <{VOCAB}role> ; {_CONCEPT_NAMES}",
    NameKind.LANGUAGE: f"?language skos:inScheme <{VOCAB}language> ; {_CONCEPT_NAMES}",
    NameKind.CLASS: f"?scheme a bm:ClassificationScheme . ?class skos:inScheme ?scheme ; {_CONCEPT_NAMES}",
    NameKind.KEYWORD: "?concept a skos:Concept ; skos:prefLabel ?text FILTER EXISTS { ?r dcterms:subject ?concept }",
    NameKind.PROFILE: "?profile a bm:Profile ; skos:notation ?text",
}


def _texts(results: sparql.Results) -> Iterator[str]:
    assert isinstance(results, ox.QuerySolutions)
    return (sparql.plain(row[0]) for row in results)


def _possible_spellings(name: str, most: int) -> list[str]:
    """The name itself comes first. A text may mix the scripts, so each character varies by itself."""
    choices = list(map(in_either_script, name))
    if prod(map(len, choices)) <= most:
        return list(dict.fromkeys([name, *map("".join, product(*choices))]))
    return list(dict.fromkeys([name, simplified(name), *traditional_forms(simplified(name))]))


def _area_code(name: str) -> str:
    """Or the name as it is, if no area has it."""
    placing = placed(code_of(name) or name)
    if len(placing.candidates) > 1 and not placing.outside:
        fitting = ", ".join(f"{full_name(code)} ({code})" for code in placing.candidates)
        raise UsageError(f"{name} fits several areas: {fitting}", f"{name} 对应多个地区：{fitting}")
    if placing.candidates and not placing.outside:  # an everyday word, though here it can only be the area
        return placing.candidates[0]
    return placing.code if placing.is_exact else name


def spellings(ask: Ask, kind: NameKind, name: str) -> list[str]:
    """Those that the store has, or else the name as it was given."""
    if len(name) > _LONGEST:
        return [name]
    if kind is NameKind.AREA:
        return [_area_code(name)]
    if kind is NameKind.PLACE:
        return _possible_spellings(name, _MOST_UNCHECKED)
    possible = _possible_spellings(name, _MOST_SPELLINGS)
    if len(possible) == 1:
        return possible
    plain_and_tagged = " ".join(f"{ox.Literal(text)} {ox.Literal(text, language='zh')}" for text in possible)
    query = f"SELECT ?text {{ VALUES ?text {{ {plain_and_tagged} }} FILTER EXISTS {{ ?node ?property ?text }} }}"
    return sorted(set(_texts(ask(query)))) or [name]


def _all_names(now: Snapshot, kind: NameKind, *, internal: bool) -> Iterable[str]:
    if kind is NameKind.TITLE:
        return resources.titles(now.db, internal=internal)
    return _texts(sparql.run(now.store, f"SELECT ?text {{ {_ALL_NAMES[kind]} }}", base=now.base, internal=internal))


def _is_among(names: list[str], kind: NameKind, name: str) -> bool:
    if kind is NameKind.AREA:
        return _area_code(name) in names
    if kind is NameKind.PLACE:
        return any(part in place for part in _possible_spellings(name, _MOST_UNCHECKED) for place in names)
    return not set(_possible_spellings(name, _MOST_SPELLINGS)).isdisjoint(names)


def nearest(now: Snapshot, kind: NameKind, name: str, *, internal: bool) -> list[str] | None:
    """The likest first, or None if the catalogue has that very name."""
    from rapidfuzz import fuzz, process  # slow to import

    names = sorted(set(_all_names(now, kind, internal=internal)))
    if len(name) > _LONGEST:
        return []
    if _is_among(names, kind, name):
        return None
    keys = list(map(title_key, names))
    wanted = title_key(name)
    alike = process.extract(wanted, keys, scorer=fuzz.ratio, limit=_SUGGESTED, score_cutoff=_LEAST_LIKENESS)
    longer = sorted((place for place, key in enumerate(keys) if wanted and wanted in key), key=lambda at: len(keys[at]))
    places = dict.fromkeys([*(place for _, _, place in alike), *longer[:_SUGGESTED]])
    return [names[place] for place in places][:_SUGGESTED]
