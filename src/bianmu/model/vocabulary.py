"""Finding concepts by their words."""

import difflib
from collections.abc import Iterator

from bianmu.model.folding import label_key
from bianmu.model.namespaces import BM, SKOS
from bianmu.model.statements import Statements

_EXACT = (SKOS + "prefLabel", SKOS + "altLabel", SKOS + "notation", SKOS + "hiddenLabel")


class Vocabulary:
    """One vocabulary as one standard's list sees it: where words clash, that list's terms win."""

    def __init__(self, terms: Statements, scheme: str, term_list: str) -> None:
        self._terms = terms
        self.scheme = scheme
        self.listed = terms.subjects(SKOS + "inScheme", term_list) if term_list else []
        self.allowed = self.listed + terms.subjects(BM + "toleratedIn", term_list)
        self.concepts = list(dict.fromkeys(self.listed + terms.subjects(SKOS + "inScheme", scheme)))
        self._index: dict[str, tuple[str, bool]] = {}
        for key, concept, covered in self._words():
            self._index.setdefault(key, (concept, covered))

    def _words(self) -> Iterator[tuple[str, str, bool]]:
        for predicate in (*_EXACT, BM + "covers"):
            for concept in self.concepts:
                for word in self._terms.values(concept, predicate):
                    yield label_key(word), concept, predicate not in _EXACT

    def find(self, word: str) -> tuple[str, bool] | None:
        """The concept for a word, and whether the word is only filed under it (总导演 under 导演)."""
        return self._index.get(label_key(word))

    def label(self, concept: str) -> str:
        label = self._terms.label(concept)
        return label.zh if label else concept

    def broader_listed(self, concept: str) -> str | None:
        return next((c for c in self._terms.above(concept, SKOS + "broader") if c in self.listed), None)

    def nearest(self, word: str) -> str | None:
        """The listed term that an unlisted word most likely means."""
        found = self.find(word)
        if found and (broader := self.broader_listed(found[0])):
            return self.label(broader)
        words = {key: concept for key, (concept, _) in self._index.items() if concept in self.listed}
        close = difflib.get_close_matches(label_key(word)[:40], words, n=1, cutoff=0.6 if word.isascii() else 0.5)
        return self.label(words[close[0]]) if close else None
