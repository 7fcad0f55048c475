"""What search holds for a record: its words, and the values that it is counted under."""

from collections import defaultdict
from collections.abc import Sequence
from enum import StrEnum, auto
from functools import cache, lru_cache
from typing import NamedTuple

from bianmu.graph.iris import class_iri
from bianmu.graph.value_turtle import object_turtle
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM, DCTERMS, RDFS, SKOS, VOCAB
from bianmu.model.profile import Element, Profile
from bianmu.model.record import WrittenRecord
from bianmu.query.search.tokens import spelt_name, spelt_title, tokens
from bianmu.store.facets import Facet
from bianmu.store.fulltext import Words
from bianmu.values.reading import Reading, leaves
from bianmu.values.typed import Datum, Form, Typed

_CLASS_PROPERTIES = (BM + "class", BM + "subdivision")  # what a number is split into, or a name alone leads to
_FACET_OF_PROPERTY = {
    BM + "role": Facet.ROLE,
    BM + "shotSize": Facet.SHOT_SIZE,
    BM + "cameraAngle": Facet.CAMERA_ANGLE,
    BM + "cameraMotion": Facet.CAMERA_MOTION,
}


class Use(StrEnum):
    """How much a match in an element weighs."""

    TITLE = auto()
    NAME = auto()  # of a person, a body, a place or a series
    SUBJECT = auto()
    BODY = auto()


class Indexed(NamedTuple):
    words: Words
    facets: list[str]  # each is `name=value`


def _use(profile: Profile, element: Element) -> Use:
    if element.kind is Kind.TITLE and not element.group:
        return Use.TITLE
    if element.kind in (Kind.AGENT, Kind.PLACE, Kind.TITLE) or element.property == BM + "parallelName":
        return Use.NAME
    above = profile.ontology.above(element.property, RDFS + "subPropertyOf")
    if element.kind in (Kind.HEADING, Kind.CLASS) or DCTERMS + "subject" in above:
        return Use.SUBJECT
    return Use.BODY


@cache
def uses(profile: Profile) -> dict[Element, Use]:
    """The elements that are searched."""
    searched = [element for element in profile.elements.values() if element.kind.traits.searchable]
    return {element: _use(profile, element) for element in searched if not element.internal}


class _ClassWords(NamedTuple):
    facets: list[str]  # of the class and of its main class
    names: list[str]


@lru_cache(maxsize=8192)
def _class_words(profile: Profile, datum: Datum) -> _ClassWords:
    ontology = profile.ontology
    if datum.form is Form.CONCEPT:
        own = datum.text
        main = ontology.above(own, SKOS + "broader")[-1:]
    elif ontology.value(VOCAB + datum.vocabulary, BM + "notationStyle"):
        own = class_iri(datum.vocabulary, datum.text)
        main = [class_iri(datum.vocabulary, datum.text[0])]
    else:
        return _ClassWords([], [])
    chinese = [name for name in ontology.values(own, SKOS + "prefLabel") if not name.isascii()]
    facets = [f"{Facet.OWN_CLASS}={own}", *(f"{Facet.CLASS}={iri}" for iri in (own, *main))]
    return _ClassWords(facets, [" ".join(chinese)])


def _classes(profile: Profile, element: Element, typed: Typed) -> list[_ClassWords]:
    assert typed.datum
    numbers = [extra.datum for extra in typed.extras if extra.property in _CLASS_PROPERTIES]
    if not numbers and (element.kind is Kind.CLASS or typed.datum.form is Form.CLASS):
        numbers = [typed.datum]
    return [_class_words(profile, number) for number in numbers]


@cache
def _facet(element: Element) -> Facet | None:
    return Facet.LANGUAGE if element.kind is Kind.LANGUAGE else _FACET_OF_PROPERTY.get(element.property)


def _facet_value(datum: Datum) -> str:
    return datum.text if datum.form is Form.CONCEPT else " ".join(datum.text.split())


def _words(texts: dict[Use, list[str]]) -> Words:
    """Sorted but for the titles, so that the order in which values were written changes nothing."""
    names = sorted(set(texts[Use.NAME]))
    return Words(
        title=tokens(" ".join(texts[Use.TITLE])),
        names=tokens(" ".join([*names, *sorted(set(texts[Use.SUBJECT]))])),
        body=tokens(" ".join(sorted(set(texts[Use.BODY])))),
        title_pinyin="".join(map(spelt_title, texts[Use.TITLE])),
        name_pinyin="".join(map(spelt_name, names)),
    )


def indexed(record: WrittenRecord, readings: Sequence[Reading], year: int | None, variants: Sequence[str]) -> Indexed:
    """`variants` are further names that it is to be found by."""
    use_of = uses(record.profile)
    texts: defaultdict[Use, list[str]] = defaultdict(list)
    facets = {f"{Facet.PROFILE}={record.profile.id}", f"{Facet.LEVEL}={record.level.id}"}
    texts[Use.NAME] += variants
    if year is not None:
        texts[Use.BODY].append(str(year))
    for element, _, typed, _ in leaves(readings):
        use = use_of.get(element)
        if use is None or typed.datum is None:
            continue
        texts[use].append(typed.text)
        if facet := _facet(element):
            facets.add(f"{facet}={_facet_value(typed.datum)}")
        if facet is Facet.LANGUAGE:
            facets.add(f"{Facet.OWN_LANGUAGE}={object_turtle(typed.datum, as_text=False)}")
        if use is not Use.SUBJECT and not typed.extras:
            continue
        for words in _classes(record.profile, element, typed):
            facets.update(words.facets)
            texts[Use.SUBJECT] += words.names
    return Indexed(_words(texts), sorted(facets))
