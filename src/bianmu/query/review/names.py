"""Names that may be one, and the commonest names that nothing is known of yet."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations
from typing import NamedTuple

from bianmu.formats.review.writer import Question
from bianmu.graph.iris import node_path
from bianmu.linking.bearers import shared_name_path
from bianmu.linking.works.facts import bare_title
from bianmu.model import pinyin
from bianmu.model.decisions import Matter
from bianmu.model.folding import simplified
from bianmu.model.text import Text
from bianmu.query.review.context import MOST_ROWS, Context, Questions
from bianmu.values.typed import Datum, Form

_MOST_ALIKE = 20  # names under one key. More are alike by chance
_MOST_RECORDS_READ = 200  # of one name, for its colleagues
_MOST_AUTHORITIES = 200
_LONG_NAME = 5  # characters, from which one that differs may be a matter of spelling
_DOTS = re.compile("[·・•]")
# The strongest first.
_REASONS = (
    Text("They differ only in script.", "仅繁简字形不同。"),
    Text("They differ only in spacing, punctuation or case.", "仅空格、标点或大小写不同。"),
    Text("They have one parallel name.", "并列名相同。"),
    Text("Records of one work give them the same role.", "同一作品的不同记录中，两者的责任方式相同。"),
    Text("They are spelt or spoken alike, and share colleagues.", "写法或读音相近，且有共同的合作者。"),
)
_SCRIPT, _PADDING, _PARALLEL, _SAME_CREDIT, _COLLEAGUES = range(len(_REASONS))
_CREDITS_OF_ONE_WORK = """SELECT ?record ?other ?role ?agent {
    ?record bm:sameWork ?other . ?record bm:credit ?credit . ?credit bm:agent ?agent ; bm:role ?role }"""

_Pair = frozenset[str]  # of IRIs


class _Likely(NamedTuple):
    reason: int
    detail: str = ""


def _pairs(keyed: Iterable[tuple[str, str]]) -> Iterator[tuple[str, _Pair]]:
    """The names that share a key."""
    by_key = defaultdict(set)
    for key, iri in keyed:
        by_key[key].add(iri)
    for key, iris in by_key.items():
        if len(iris) <= _MOST_ALIKE:
            yield from ((key, frozenset(pair)) for pair in combinations(sorted(iris), 2))


def _loose_keys(name: str) -> Iterator[str]:
    """Its sound, itself with any one character left out, and the ends of a foreign name."""
    key = bare_title(name)
    if not key.isascii():
        yield "sound " + pinyin.sort_key(key)
    if len(key) >= _LONG_NAME and not any(map(str.isdigit, key)):
        yield key
        yield from (key[:place] + key[place + 1 :] for place in range(min(len(key), 40)))
    parts = _DOTS.split(simplified(name))
    if len(parts) > 1:
        yield f"ends {parts[0]} {parts[-1]}"


class Names:
    def __init__(self, context: Context) -> None:
        self._context = context
        labels = context.rows("SELECT ?agent ?name { ?agent a bm:Agent ; rdfs:label ?name }")
        self._labels = {iri: name for iri, name in labels if not shared_name_path(iri.removeprefix(context.base))}
        variants = context.rows("SELECT ?agent ?name { ?agent skos:altLabel ?name }")
        self._variants = [(iri, name) for iri, name in variants if iri in self._labels]
        self._records = cache(context.records_naming)
        self._colleagues = cache(self._look_up_colleagues)

    def _iri(self, name: str) -> str:
        return self._context.base + node_path(self._context.decided.datum_of(Datum(Form.AGENT, name)))

    def _look_up_colleagues(self, iri: str) -> set[str]:
        query = f"""SELECT DISTINCT ?other {{
            {{ SELECT ?record {{ ?credit bm:agent <{iri}> . ?record bm:credit ?credit }} LIMIT {_MOST_RECORDS_READ} }}
            LATERAL {{ ?record bm:credit ?theirs . ?theirs bm:agent ?other }} }}"""
        return {other for (other,) in self._context.rows(query) if other != iri}

    def _by_spelling(self) -> Iterator[tuple[_Pair, _Likely]]:
        spellings = [*self._labels.items(), *self._variants]
        for reason, fold in ((_SCRIPT, simplified), (_PADDING, bare_title)):
            yield from ((pair, _Likely(reason)) for _, pair in _pairs((fold(name), iri) for iri, name in spellings))

    def _by_parallel_name(self) -> Iterator[tuple[_Pair, _Likely]]:
        query = """SELECT DISTINCT ?agent ?name { ?holder bm:parallelName ?name ; bm:agent|bm:noteValue ?agent }"""
        parallel = [(name, iri) for iri, name in self._context.rows(query) if iri in self._labels]
        written = {bare_title(name): name for name, _ in parallel}
        named = [*parallel, *((name, iri) for iri, name in self._labels.items())]
        for key, pair in _pairs((bare_title(name), iri) for name, iri in named):
            if key in written:
                yield pair, _Likely(_PARALLEL, written[key])

    def _by_same_credit(self) -> Iterator[tuple[_Pair, _Likely]]:
        """Where two records of a work agree on a role's names but for one each."""
        credited = defaultdict(set)
        for record, other, role, agent in self._context.rows(_CREDITS_OF_ONE_WORK):
            credited[record, other, role].add(agent)
        for (record, other, role), own in credited.items():
            theirs = credited.get((other, record, role), set())
            if len(own - theirs) == len(theirs - own) == 1 and own ^ theirs <= self._labels.keys():
                yield frozenset(own ^ theirs), _Likely(_SAME_CREDIT)

    def _by_colleagues(self) -> Iterator[tuple[_Pair, _Likely]]:
        for _, pair in _pairs((key, iri) for iri, name in self._labels.items() for key in _loose_keys(name)):
            one, other = pair
            shared = self._colleagues(one) & self._colleagues(other)
            if shared and other not in self._colleagues(one):  # two who are credited together are two
                names = sorted(self._labels[iri] for iri in shared if iri in self._labels)
                yield pair, _Likely(_COLLEAGUES, "、".join(names[:3]))

    def _precedence(self, iri: str) -> tuple[object, ...]:
        """The name to keep comes first: one that has been reviewed, else the commoner, else the simplified."""
        name = self._labels[iri]
        return name not in self._context.decided.bearers, -len(self._records(iri)), name != simplified(name), iri

    def _question(self, pair: _Pair, likely: _Likely) -> Question:
        context = self._context
        iris = sorted(pair, key=self._precedence)
        lines = [f"{_REASONS[likely.reason].say(context.lang)} {likely.detail}".strip()]
        lines += [f"{self._labels[iri][:40]}: {context.usage(self._records(iri))}" for iri in iris]
        name, other_name = (self._labels[iri] for iri in iris)
        return Question({"name": name, "other_name": other_name, "evidence": "\n".join(lines)})

    def alike(self) -> Questions:
        found: dict[_Pair, _Likely] = {}
        for finder in (self._by_spelling, self._by_parallel_name, self._by_same_credit, self._by_colleagues):
            for pair, likely in finder():
                found.setdefault(pair, likely)
        for decision in self._context.answered(Matter.NAMES):
            found.pop(frozenset(map(self._iri, (decision.subject, decision.other))), None)

        def usefulness(pair: _Pair) -> tuple[object, ...]:
            return found[pair].reason, -sum(len(self._records(iri)) for iri in pair), sorted(pair)

        return [self._question(pair, found[pair]) for pair in sorted(found, key=usefulness)[:MOST_ROWS]], len(found)

    def undescribed(self) -> Questions:
        described = {self._iri(decision.subject) for decision in self._context.answered(Matter.AUTHORITY)}
        query = "SELECT ?agent (COUNT(*) AS ?n) { ?credit bm:agent ?agent } GROUP BY ?agent ORDER BY DESC(?n) ?agent"
        commonest = [iri for iri, _ in self._context.rows(query) if iri in self._labels and iri not in described]
        questions = [
            Question({"name": self._labels[iri], "evidence": self._context.usage(self._records(iri))})
            for iri in commonest[:_MOST_AUTHORITIES]
        ]
        return questions, len(questions)
