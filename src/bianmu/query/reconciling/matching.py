"""One query's candidates. A match has the very name, nothing against it, and no rival."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

from bianmu.linking.works.comparison import YEARS_APART, shared_names
from bianmu.linking.works.facts import bare_title, pattern
from bianmu.model.datafiles import word_lists
from bianmu.model.folding import identifier_key, narrow, title_key
from bianmu.query.reconciling import index
from bianmu.query.reconciling.entities import (
    AREA,
    NAME,
    WORK,
    Entities,
    Entity,
    Value,
    properties,
    text_of,
    type_of,
    types,
)
from bianmu.query.reconciling.index import EXACT, Found
from bianmu.store.snapshot import Snapshot
from bianmu.values.areas.area import lineage
from bianmu.values.areas.paths import placed
from bianmu.values.dates.plain import read_date

_MOST_WEIGHED = 200  # candidates. With more of one name there is no match
_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")
_NUMBER = re.compile(r"\d+(?:\.\d+)?")
_ROOM_FOR_AGREEMENT = 10  # of 100
_PENALTY = 30


class Asked(NamedTuple):
    text: str
    types: Sequence[str]  # none for any
    properties: Mapping[str, Sequence[str]]  # each value is a text or an entity's id
    limit: int


class Candidate(NamedTuple):
    entity: Entity
    score: float
    is_match: bool


class _Weighed(NamedTuple):
    found: Found
    entity: Entity
    agreed: int
    opposed: int


def _agrees(entities: Entities, name: str, given: str, value: Value) -> bool:
    if name == "year":
        return any(abs(int(year) - int(text_of(value))) <= YEARS_APART for year in _YEAR.findall(narrow(given)))
    if name == "identifier":
        return identifier_key(given) == identifier_key(text_of(value))
    if isinstance(value, int | float):
        return any(float(number) == value for number in _NUMBER.findall(narrow(given))[:1])
    if name in ("date", "began", "ended"):
        shorter, longer = sorted((read_date(narrow(given)).text or given, text_of(value)), key=len)
        return longer.startswith(shorter)
    if not isinstance(value, Entity):
        return bare_title(given) == bare_title(value)
    if entities.id_of(given) == value.id:
        return True
    if type_of(value.id) == AREA:
        return placed(given).code in (area.code for area in lineage(value.id.rpartition("/")[2]))
    names = (value, *entities.values(value, "variant"), *entities.values(value, "broader"))
    known = [title_key(text_of(one)) for one in names]
    written = [title_key(piece) for piece in re.split("[,，、/;；]", given)]
    return bool(shared_names(written, known)) if type_of(value.id) == NAME else not set(written).isdisjoint(known)


def _is_comparable(name: str, given: str, value: Value) -> bool:
    """不详 says nothing against a year, nor a name in Latin letters against one in characters."""
    if isinstance(value, int | float):
        return bool(_NUMBER.search(narrow(given)))
    is_name = name in ("director", "credited") and "agent/" not in given
    return not is_name or given.isascii() == text_of(value).isascii()


def _weighed(entities: Entities, found: Found, entity: Entity, asked: Asked) -> _Weighed:
    """What the catalogue doesn't say counts neither way."""
    outcomes = []
    for name, given in asked.properties.items():
        pairs = list(product(given, entities.values(entity, name)))
        if any(_agrees(entities, name, *pair) for pair in pairs):
            outcomes.append(True)
        elif any(_is_comparable(name, *pair) for pair in pairs):
            outcomes.append(False)
    return _Weighed(found, entity, sum(outcomes), len(outcomes) - sum(outcomes))


def _texts_to_look_up(property_name: str, given: Sequence[str]) -> list[str]:
    if property_name == "year":
        return _YEAR.findall(narrow(" ".join(given)))
    return list(given)


def _by_properties(now: Snapshot, type_id: str, asked: Asked) -> list[Found]:
    """Find candidates for a query that has no name. The more of its properties an entity has, the likelier it is."""
    agreements: Counter[str] = Counter()
    identified: set[str] = set()
    for name in asked.properties.keys() & properties(type_id).keys() - {"identifier"}:  # which has its own index
        texts = _texts_to_look_up(name, asked.properties[name])
        having = {entity_id for text in texts for entity_id in index.by_value(now, type_id, name, text)}
        agreements.update(having)
        if word_lists("reconcile")["properties"][name].get("identifies"):
            identified |= having
    found = [Found(entity_id, EXACT, is_sure=True) for entity_id in identified]
    for entity_id, count in agreements.items():
        found.append(Found(entity_id, index.PARTLY * count / len(asked.properties), is_sure=False))
    return found


def _found(now: Snapshot, asked: Asked) -> list[Found]:
    """Each once, the surest first."""
    wanted = asked.types or list(types())
    found: list[Found] = []
    for type_id in wanted:
        if asked.text:
            found += index.by_name(now, type_id, asked.text, asked.limit)
        else:
            found += _by_properties(now, type_id, asked)
    if WORK in wanted:
        found += index.by_identifier(now, asked.text) if asked.text and not asked.text.isdigit() else []
        for identifier in asked.properties.get("identifier", ()):
            # Another institution's shelf number may be ours too, so it is not sure against a title.
            for one in index.by_identifier(now, identifier):
                found.append(Found(one.id, index.PARTLY, is_sure=False) if asked.text else one)
    best: dict[str, Found] = {}
    for one in sorted(found, key=lambda one: (not one.is_sure, -one.likeness, one.id)):
        best.setdefault(one.id, one)
    return list(best.values())


def _score(one: _Weighed, asked: Asked) -> float:
    share = one.agreed / len(asked.properties) if asked.properties else float(one.found.is_sure)
    by_name = one.found.likeness * (EXACT - _ROOM_FOR_AGREEMENT) / EXACT
    return round(max(by_name + share * _ROOM_FOR_AGREEMENT - one.opposed * _PENALTY, 0), 1)


def _match(weighed: list[_Weighed], asked: Asked) -> Entity | None:
    rivals = [one for one in weighed if one.found.likeness == EXACT and not one.opposed]
    if all(type_of(one.entity.id).startswith("vocab/") for one in rivals):  # a term's own name beats a filing note
        rivals = [one for one in rivals if one.found.is_sure]
    if len(rivals) != 1:
        return None
    (only,) = rivals
    if type_of(only.entity.id) == WORK and pattern("untelling").fullmatch(bare_title(asked.text)) and not only.agreed:
        return None
    is_borne_out = only.agreed >= 2  # which a parallel or alternative title needs
    return only.entity if only.found.is_sure or is_borne_out else None


def candidates(now: Snapshot, asked: Asked) -> list[Candidate]:
    entities = Entities(now)
    found = _found(now, asked)
    weighed = [
        _weighed(entities, one, entity, asked) for one in found[:_MOST_WEIGHED] if (entity := entities.find(one.id))
    ]
    are_all_weighed = all(one.likeness < EXACT for one in found[_MOST_WEIGHED:])
    match = _match(weighed, asked) if are_all_weighed else None
    scored = [Candidate(one.entity, _score(one, asked), one.entity == match) for one in weighed]
    return sorted(scored, key=lambda one: (not one.is_match, -one.score))[: asked.limit]
