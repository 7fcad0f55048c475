"""Finding concepts by their words."""

import difflib
from typing import NamedTuple

from bianmu.model.folding import label_key
from bianmu.model.namespaces import BM, SKOS
from bianmu.model.statements import Statements

_EXACT = (SKOS + "prefLabel", SKOS + "altLabel", SKOS + "notation", SKOS + "hiddenLabel")
_COVERS = (BM + "covers",)


class Match(NamedTuple):
    concept: str
    covered: bool  # the word is only filed under the concept, as 总导演 is under 导演


class Vocabulary:
    """One vocabulary as one standard's list sees it: where words clash, that list's terms win."""

    def __init__(self, ontology: Statements, scheme: str, term_list: str) -> None:
        self._ontology = ontology
        self.scheme = scheme
        self.listed = ontology.subjects(SKOS + "inScheme", term_list) if term_list else []
        self.allowed = self.listed + ontology.subjects(BM + "toleratedIn", term_list)
        self.concepts = list(dict.fromkeys(self.listed + ontology.subjects(SKOS + "inScheme", scheme)))
        self._index: dict[str, Match] = {}
        # A list's own terms come first, then its filing notes, and then the rest of the vocabulary.
        noted_here = [concept for concept in self.concepts if term_list in ontology.values(concept, BM + "coversIn")]
        noted_anywhere = [concept for concept in self.concepts if not ontology.values(concept, BM + "coversIn")]
        self._add_words(self.allowed, _EXACT)
        self._add_words(noted_here, _COVERS)
        self._add_words(self.concepts, _EXACT)
        self._add_words(noted_anywhere, _COVERS)
        self._filed = {label_key(word) for concept in self.concepts for word in ontology.values(concept, BM + "covers")}

    def _add_words(self, concepts: list[str], predicates: tuple[str, ...]) -> None:
        for predicate in predicates:
            for concept in concepts:
                for word in self._ontology.values(concept, predicate):
                    self._index.setdefault(label_key(word), Match(concept, covered=predicate in _COVERS))

    def find(self, word: str) -> Match | None:
        return self._index.get(label_key(word))

    def has_word(self, word: str) -> bool:
        """Whether any standard uses the word so, even if only in a filing note of another list."""
        key = label_key(word)
        return key in self._index or key in self._filed

    def label(self, concept: str) -> str:
        label = self._ontology.label(concept)
        return label.zh if label else concept

    def broader_listed(self, concept: str) -> str | None:
        for broader in self._ontology.above(concept, SKOS + "broader"):
            if broader in self.listed:
                return broader
        return None

    def nearest(self, word: str) -> str | None:
        """The listed term that an unlisted word most likely means."""
        found = self.find(word)
        if found and (broader := self.broader_listed(found.concept)):
            return self.label(broader)
        listed = {key: match.concept for key, match in self._index.items() if match.concept in self.listed}
        cutoff = 0.6 if word.isascii() else 0.5
        close = difflib.get_close_matches(label_key(word)[:40], listed, n=1, cutoff=cutoff)
        return self.label(listed[close[0]]) if close else None
