"""The answers of the reconciliation service, made in a worker process."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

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
from bianmu.query.reconciling.matching import Asked, candidates
from bianmu.store.snapshot import Edition, snapshot
from bianmu.web.errors import not_found

Json = dict[str, Any]
_SUGGESTED = 10
_VALUES_PREVIEWED = 5
_NOT_PREVIEWED = ("iri", "title", "subject", "abstract", "sameWork", "date", "broader")
_TYPE_OF_VALUES = {"director": NAME, "credited": NAME, "holder": NAME, "sameWork": WORK, "works": WORK, "area": AREA}


class Preview(NamedTuple):
    entity: Entity
    lines: list[tuple[str, str]]


def typed(type_id: str, lang: str) -> Json:
    return {"id": type_id, "name": types()[type_id].say(lang)}


def _described(entities: Entities, entity: Entity) -> Json:
    return {"id": entity.id, "name": entity.name, "description": entities.description(entity)}


def results(edition: Edition, batch: Mapping[str, Asked], lang: str) -> Json:
    answers: Json = {}
    with snapshot(edition.folder) as now:
        entities = Entities(now)
        for name, asked in batch.items():
            result = []
            for entity, score, is_match in candidates(now, asked):
                verdict = {"score": score, "match": is_match, "type": [typed(type_of(entity.id), lang)]}
                result.append(_described(entities, entity) | verdict)
            answers[name] = {"result": result}
    return answers


def _cell(value: Value) -> Json:
    if isinstance(value, Entity):
        return value._asdict()
    if isinstance(value, str):
        return {"str": value}
    return {"int": value} if isinstance(value, int) else {"float": value}


def extension(edition: Edition, ids: Sequence[str], wanted: Sequence[str], lang: str) -> Json:
    meta = []
    for name in wanted:
        of_values = {"type": typed(_TYPE_OF_VALUES[name], lang)} if name in _TYPE_OF_VALUES else {}
        meta.append({"id": name, "name": properties()[name].say(lang)} | of_values)
    rows = {}
    with snapshot(edition.folder) as now:
        entities = Entities(now)
        for given in ids:
            entity = entities.find(given)
            rows[given] = {name: list(map(_cell, entities.values(entity, name))) if entity else [] for name in wanted}
    return {"meta": meta, "rows": rows}


def suggestions(edition: Edition, prefix: str, type_id: str, skipped: int, lang: str) -> Json:
    most = skipped + _SUGGESTED
    with snapshot(edition.folder) as now:
        entities = Entities(now)
        ids = [one for own in ([type_id] if type_id else types()) for one in index.by_start(now, own, prefix, most)]
        found = list(dict.fromkeys(filter(None, map(entities.find, [prefix, *ids]))))
        found = [entity for entity in found if type_of(entity.id) in types()]
        if not type_id:
            found.sort(key=lambda entity: (not entity.name.startswith(prefix), len(entity.name)))
        notable = {entity: {"notable": [typed(type_of(entity.id), lang)]} for entity in found[skipped:most]}
        return {"result": [_described(entities, entity) | types_of for entity, types_of in notable.items()]}


def preview(edition: Edition, given: str, lang: str) -> Preview:
    with snapshot(edition.folder) as now:
        entities = Entities(now)
        entity = entities.find(given)
        if entity is None:
            raise not_found()
        lines = []
        for name, label in properties(type_of(entity.id)).items():
            if name not in _NOT_PREVIEWED and (values := entities.values(entity, name)):
                more = "…" if values[_VALUES_PREVIEWED:] else ""
                lines.append((label.say(lang), "、".join(map(text_of, values[:_VALUES_PREVIEWED])) + more))
        return Preview(entity, lines)
