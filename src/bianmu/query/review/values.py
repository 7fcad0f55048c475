"""Terms that no vocabulary lists, and places that lie in no known area."""

import re
from functools import cache
from typing import NamedTuple

from rapidfuzz import fuzz, process

from bianmu.formats.review.layout import MOST_CANDIDATES
from bianmu.formats.review.writer import Question
from bianmu.model.decisions import Matter
from bianmu.model.folding import label_key
from bianmu.model.namespaces import VOCAB
from bianmu.model.phrases import Phrase
from bianmu.model.profiles import shipped_ontology
from bianmu.model.vocabulary import Vocabulary
from bianmu.query.review.context import MOST_ROWS, Context, Questions, numbered
from bianmu.values.areas.area import full_name
from bianmu.values.areas.likeness import like_areas
from bianmu.values.areas.paths import placed
from bianmu.values.languages import language_code

_LIKE_TERM = 55  # of 100
_LANGUAGE_ENDING = re.compile("(方言|语|话)$")
_MOST_CHOICES = 300  # a longer vocabulary is typed, not chosen from
_UNPLACED = "SELECT ?place ?name { ?place a bm:Place ; rdfs:label ?name FILTER NOT EXISTS { ?place bm:within ?area } }"


class _Unlisted(NamedTuple):
    term: str
    vocabulary: str
    nearest: str
    slugs: list[str]


@cache
def _terms(vocabulary: str) -> tuple[str, ...]:
    terms = Vocabulary(shipped_ontology(), VOCAB + vocabulary, "")
    return tuple(map(terms.label, terms.concepts))


def _telling_part(term: str) -> str:
    """The term without its ending, by which every dialect would be like every other."""
    return _LANGUAGE_ENDING.sub("", label_key(term))


def _nearest(term: str, vocabulary: str) -> str:
    like = process.extractOne(
        term, _terms(vocabulary), scorer=fuzz.ratio, processor=_telling_part, score_cutoff=_LIKE_TERM
    )
    return like[0] if like else ""


def unlisted_terms(context: Context) -> Questions:
    """A language that has an ISO code is known, though no standard lists it."""
    answered = {(decision.subject, decision.other) for decision in context.answered(Matter.TERM)}
    start = context.base + "term/"
    found = []
    for iri, term in context.rows("SELECT ?concept ?term { ?concept a skos:Concept ; skos:prefLabel ?term }"):
        vocabulary, _, _ = iri.removeprefix(start).partition("/")
        is_known = vocabulary == "language" and language_code(term)
        if iri.startswith(start) and _terms(vocabulary) and (term, vocabulary) not in answered and not is_known:
            found.append(_Unlisted(term, vocabulary, _nearest(term, vocabulary), context.records_naming(iri)))
    found.sort(key=lambda one: (not one.nearest, -len(one.slugs), one.term, one.vocabulary))
    questions = []
    for term, vocabulary, nearest, slugs in found[:MOST_ROWS]:
        label = shipped_ontology().label(VOCAB + vocabulary)
        evidence = f"{label.say(context.lang) if label else vocabulary}\n{context.usage(slugs)}"
        cells = {"term": term, "vocabulary": vocabulary, "nearest": nearest, "evidence": evidence}
        questions.append(Question(cells, _terms(vocabulary) if len(_terms(vocabulary)) <= _MOST_CHOICES else ()))
    return questions, len(found)


def _place_question(context: Context, place: str, slugs: list[str]) -> Question:
    placing = placed(place)
    if placing.outside:
        inner, outer = map(full_name, placing.outside)
        why = Phrase.NOT_IN_AREA.fill(inner=inner, outer=outer).say(context.lang)
    elif placing.candidates:
        why = context.say("It may mean more than one place.", "可能指不止一个地方。")
    else:
        why = context.say("No area has that name.", "没有同名的地区。")
    codes = (placing.candidates or like_areas(place, MOST_CANDIDATES))[:MOST_CANDIDATES]
    cells = numbered([f"{full_name(code)} {code}" for code in codes])
    return Question(cells | {"place": place, "evidence": f"{why}\n{context.usage(slugs)}"}, tuple(cells))


def unresolved_places(context: Context) -> Questions:
    unplaced = {place: iri for iri, place in context.rows(_UNPLACED) if place not in context.decided.places}
    records = {place: context.records_naming(iri) for place, iri in unplaced.items()}
    ranked = sorted(records, key=lambda place: (-len(records[place]), not placed(place).candidates, place))
    return [_place_question(context, place, records[place]) for place in ranked[:MOST_ROWS]], len(ranked)
