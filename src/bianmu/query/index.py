"""What the full-text index holds for a record.

FTS5's own tokenizers don't find a two-character word inside Chinese text, so every character is made a token and
words are searched as phrases.
"""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from bianmu.graph.iris import class_iri, digest
from bianmu.graph.triples import Description
from bianmu.model.folding import narrow, simplified
from bianmu.model.namespaces import BM, SKOS, VOCAB
from bianmu.model.profile import Element, Profile
from bianmu.model.record import WrittenRecord
from bianmu.values.reading import Reading, leaves
from bianmu.values.typed import Datum

BREAK = "¦"  # stands for a space or punctuation, so that 北京，剧场 doesn't hold 京剧
_WORDY = frozenset("title prose text code identifier heading agent place class period relation term language".split())


class _Tokens(dict[int, str]):
    def __missing__(self, code: int) -> str:
        folded = simplified(narrow(chr(code)).casefold())
        self[code] = f" {BREAK} " if not folded.isalnum() else folded if folded < "\u2e80" else f" {folded} "
        return self[code]


_TOKENS = _Tokens()


class Indexed(NamedTuple):
    title: str
    body: str
    tokens: str
    facets: str  # `name=value`, one to a line


def tokens(text: str) -> str:
    return text.translate(_TOKENS)


@lru_cache(maxsize=8192)
def facet_token(facet: str) -> str:
    return digest(facet)[:12]


def searchable(element: Element) -> bool:
    return element.kind in _WORDY and not element.internal


@cache
def _roles(profile: Profile) -> dict[Element, str]:
    """What each element gives to the index."""
    roles = {
        e: "title" if e.kind == "title" and not e.group else "body" for e in profile.elements.values() if searchable(e)
    }
    roles |= {e: "language" for e in profile.elements.values() if e.kind == "language" and not e.internal}
    return roles | {
        profile.elements[key]: "role" for key in profile.keys_for(BM + "role") if profile.elements[key] in roles
    }


@lru_cache(maxsize=8192)
def _class_facets(profile: Profile, term: Datum) -> tuple[str, ...]:
    """A class and its main class."""
    if term.form == "concept":
        iris = [term.text, *profile.ontology.above(term.text, SKOS + "broader")[-1:]]
    elif profile.ontology.value(VOCAB + term.vocabulary, BM + "notationStyle"):
        iris = [class_iri(term.vocabulary, number) for number in (term.text, term.text[0])]
    else:
        iris = []
    return tuple(f"class={iri}" for iri in iris)


@lru_cache(maxsize=8192)
def _class_name(profile: Profile, facet: str) -> str:
    names = profile.ontology.values(facet.removeprefix("class="), SKOS + "prefLabel")
    return " ".join(name for name in names if not name.isascii())


def indexed(unit: WrittenRecord, readings: Sequence[Reading], description: Description) -> Indexed:
    profile, roles = unit.profile, _roles(unit.profile)
    titles: list[str] = []
    body: list[str] = []
    facets = [f"profile={profile.id}", f"level={unit.level.id}"]
    if description.year is not None:
        facets.append(f"year={description.year}")
        body.append(str(description.year))
    for element, _, typed, _ in leaves(readings):
        role, term = roles.get(element), typed.datum
        if role is None or term is None:
            continue
        if role == "title":
            titles.append(typed.text)
            continue
        body.append(typed.text)
        if role != "body":
            facets.append(f"{role}={term.text if term.form == 'concept' else ' '.join(term.text.split())}")
        elif element.kind == "class" or term.form == "class":
            for found in [extra for _, extra in typed.extras] or [term]:
                facets += (classes := _class_facets(profile, found))
                body += (_class_name(profile, facet) for facet in classes[:1])
    facets = sorted(set(facets))
    return Indexed(
        tokens(" ".join(titles)),
        tokens(" ".join(sorted(set(body)))),
        " ".join(map(facet_token, facets)),
        "\n".join(facets),
    )
