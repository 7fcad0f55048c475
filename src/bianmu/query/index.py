"""What the full-text index holds for a record.

FTS5's own tokenizers don't find a two-character word inside Chinese text, so every character is made a token and
words are searched as phrases.
"""

from collections.abc import Sequence
from enum import Enum
from functools import cache, lru_cache
from typing import NamedTuple

from bianmu.graph.iris import class_iri, digest
from bianmu.graph.triples import Description
from bianmu.model.folding import CharacterTable, narrow, simplified
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM, SKOS, VOCAB
from bianmu.model.profile import Element, Profile
from bianmu.model.record import WrittenRecord
from bianmu.values.reading import Reading, leaves
from bianmu.values.typed import Datum, Form

BREAK = "¦"  # stands for a space or punctuation, so that 北京，剧场 doesn't hold 京剧
FIRST_IDEOGRAPH = "\u2e80"  # letters before it run together into words


class _Use(Enum):
    """What an element gives to the index. The last two are text and a facet of that name."""

    TITLE = "title"
    BODY = "body"
    LANGUAGE = "language"
    ROLE = "role"


class Indexed(NamedTuple):
    title: str
    body: str
    facet_tokens: str
    facets: str  # `name=value`, one to a line


def _token(character: str) -> str:
    folded = simplified(narrow(character).casefold())
    if not folded.isalnum():
        return f" {BREAK} "
    return folded if folded < FIRST_IDEOGRAPH else f" {folded} "


_TOKENS = CharacterTable(_token)


def tokens(text: str) -> str:
    return text.translate(_TOKENS)


@lru_cache(maxsize=8192)
def facet_token(facet: str) -> str:
    return digest(facet)[:12]


def searchable(element: Element) -> bool:
    return element.kind.traits.searchable and not element.internal


def _use(element: Element) -> _Use:
    if element.property == BM + "role":
        return _Use.ROLE
    if element.kind is Kind.LANGUAGE:
        return _Use.LANGUAGE
    if element.kind is Kind.TITLE and not element.group:
        return _Use.TITLE
    return _Use.BODY


@cache
def _uses(profile: Profile) -> dict[Element, _Use]:
    return {element: _use(element) for element in profile.elements.values() if searchable(element)}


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
    return _ClassWords([f"class={iri}" for iri in (own, *main)], [" ".join(chinese)])


def _facet_value(datum: Datum) -> str:
    return datum.text if datum.form is Form.CONCEPT else " ".join(datum.text.split())


def indexed(record: WrittenRecord, readings: Sequence[Reading], description: Description) -> Indexed:
    uses = _uses(record.profile)
    titles: list[str] = []
    body: set[str] = set()
    facets = {f"profile={record.profile.id}", f"level={record.level.id}"}
    if description.year is not None:
        facets.add(f"year={description.year}")
        body.add(str(description.year))
    for element, _, typed, _ in leaves(readings):
        use = uses.get(element)
        if use is None or typed.datum is None:
            continue
        if use is _Use.TITLE:
            titles.append(typed.text)
            continue
        body.add(typed.text)
        if use is not _Use.BODY:
            facets.add(f"{use.value}={_facet_value(typed.datum)}")
        elif element.kind is Kind.CLASS or typed.datum.form is Form.CLASS:
            for datum in [extra.datum for extra in typed.extras] or [typed.datum]:
                words = _class_words(record.profile, datum)
                facets.update(words.facets)
                body.update(words.names)
    ordered = sorted(facets)
    return Indexed(
        title=tokens(" ".join(titles)),
        body=tokens(" ".join(sorted(body))),
        facet_tokens=" ".join(map(facet_token, ordered)),
        facets="\n".join(ordered),
    )
