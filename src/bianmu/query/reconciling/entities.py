"""What can be reconciled. An entity's id is its path on the site, such as `resource/P001` or `vocab/area/510700`."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.graph.iris import prologue
from bianmu.linking.areas import concept_turtle
from bianmu.model.datafiles import word_lists
from bianmu.model.errors import UsageError
from bianmu.model.namespaces import DEFAULT_BASE, PREFIXES, RDF, ROOT, SKOS, VOCAB
from bianmu.model.profiles import shipped_ontology
from bianmu.model.text import Text, excerpt
from bianmu.query import sparql
from bianmu.store.snapshot import Snapshot
from bianmu.values.areas.area import code_of, find_area, full_name, lineage

WORK, NAME, AREA = "work", "name", "area"
MOST_VALUES = 1000  # of one property of one entity
_NAMING = "?s skos:prefLabel|rdfs:label|dcterms:title|skos:notation ?v"
_DESCRIBING = {WORK: ("year", "episode", "director", "holder"), NAME: ("began", "ended", "works")}


class Entity(NamedTuple):
    id: str
    name: str


Value = Entity | str | int | float


@cache
def types() -> dict[str, Text]:
    ontology = shipped_ontology()
    found = {name: Text(**said) for name, said in word_lists("reconcile")["types"].items()}
    for scheme in ontology.subjects(RDF + "type", SKOS + "ConceptScheme"):
        name = scheme.removeprefix(VOCAB)
        if "/" not in name and name != AREA and (label := ontology.label(scheme)):
            found[f"vocab/{name}"] = label
    return found


def checked_type(type_id: str) -> str:
    if type_id not in types():
        raise UsageError(f"there is no type {excerpt(type_id)!r}", f"没有类型 {excerpt(type_id)!r}")
    return type_id


def type_of(entity_id: str) -> str:
    start, _, rest = entity_id.partition("/")
    if start == "vocab":
        return AREA if rest.startswith("area/") else f"vocab/{rest.partition('/')[0]}"
    return {"resource": WORK, "agent": NAME}.get(start, "")


def properties(type_id: str = "") -> dict[str, Text]:
    """Those of a type, or of any."""
    kind, _, _ = type_id.partition("/")
    table = word_lists("reconcile")["properties"]
    return {name: Text(said["en"], said["zh"]) for name, said in table.items() if not kind or kind in said["of"]}


def checked_property(name: str) -> str:
    if name not in properties():
        known = ", ".join(properties())
        raise UsageError(
            f"there is no property {excerpt(name)!r}; there are {known}", f"没有属性 {excerpt(name)!r}，可用 {known}"
        )
    return name


@lru_cache(maxsize=256)
def _area_store(code: str) -> ox.Store:
    """The graph has only the areas that are in use."""
    store = ox.Store()
    store.load(prologue(DEFAULT_BASE) + "".join(map(concept_turtle, lineage(code))), ox.RdfFormat.TURTLE)
    return store


class Entities:
    """It reads the default graph alone, so nothing internal or withheld comes out of it."""

    def __init__(self, now: Snapshot) -> None:
        self._now = now

    def id_of(self, iri: str) -> str:
        """An IRI is taken in place of an id too."""
        return iri.removeprefix(ROOT if iri.startswith(VOCAB) else self._now.base)

    def _terms(self, entity_id: str, pattern: str) -> list[object]:
        iri = (ROOT if entity_id.startswith("vocab/") else self._now.base) + entity_id
        try:
            subject = ox.NamedNode(iri)
        except ValueError:
            return []
        store = _area_store(code_of(iri)) if find_area(code_of(iri)) else self._now.store
        about_it = re.sub(r"\?s\b", lambda _: str(subject), pattern)
        results = store.query(f"SELECT DISTINCT ?v {{ {about_it} }} LIMIT {MOST_VALUES}", prefixes=PREFIXES)
        assert isinstance(results, ox.QuerySolutions)
        return [row[0] for row in results]

    def find(self, given: str) -> Entity | None:
        entity_id = self.id_of(given)
        names = [name for name in self._terms(entity_id, _NAMING) if isinstance(name, ox.Literal)]
        if not names:
            return None
        is_concept = entity_id.startswith(("vocab/", "term/"))
        best = min(names, key=lambda name: (is_concept and name.language != "zh", name.value))
        return Entity(entity_id, best.value)

    def _value(self, term: object) -> Value:
        text = sparql.plain(term)
        if isinstance(term, ox.NamedNode) and text.startswith((self._now.base, VOCAB)):
            return self.find(text) or text
        if isinstance(term, ox.Literal) and term.datatype.value.endswith("#integer"):
            return int(text)
        if isinstance(term, ox.Literal) and term.datatype.value.endswith("#decimal"):
            return float(text)
        return text

    def values(self, entity: Entity, name: str) -> list[Value]:
        if name not in properties(type_of(entity.id)):
            return []
        terms = self._terms(entity.id, word_lists("reconcile")["properties"][name]["pattern"])
        return sorted(map(self._value, terms), key=text_of)

    def description(self, entity: Entity) -> str:
        """Enough to tell it from its namesakes."""
        type_id = type_of(entity.id)
        if type_id == AREA:
            code = code_of(ROOT + entity.id)
            return f"{full_name(code)} {code}"
        names = _DESCRIBING.get(type_id, ("english",))
        parts = ("、".join(map(text_of, self.values(entity, name)[:3])) for name in names)
        return " · ".join(filter(None, parts))


def text_of(value: Value) -> str:
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    return value.name if isinstance(value, Entity) else str(value)
