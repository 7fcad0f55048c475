"""Records that may be of one work, though the evidence is not strong enough to link them."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from rapidfuzz import fuzz

from bianmu.formats.review.writer import Question
from bianmu.linking.works import groups
from bianmu.linking.works.comparison import YEARS_APART, Verdict, compare, share_credits
from bianmu.linking.works.facts import Work
from bianmu.query.review.context import MOST_ROWS, Context, Questions
from bianmu.store import resources, works
from bianmu.store.works import Pair

_LIKE_TITLE = 70  # of 100


def _sharing_a_key(context: Context, decided: dict[Pair, bool]) -> Iterator[tuple[Pair, Verdict]]:
    for key in works.shared_keys(context.db):
        public = {one.resource: context.works[one.resource] for one in works.members(context.db, key) if not one.hidden}
        yield from groups.verdicts(key, public, decided).items()


def _have_like_titles(one: Work, other: Work) -> bool:
    shorter, longer = sorted((one.title, other.title), key=len)
    return (len(shorter) > 1 and shorter in longer) or fuzz.ratio(shorter, longer) >= _LIKE_TITLE


def _sharing_a_director(context: Context) -> Iterator[tuple[Pair, Verdict]]:
    directed = defaultdict(list)
    for resource, work in sorted(context.works.items()):
        for director in work.directors:
            directed[director, work.episode].append(resource)
    for lot in directed.values():
        for pair in combinations(lot, 2) if len(lot) <= groups.MOST_COMPARED else ():
            one, other = (context.works[resource] for resource in pair)
            is_near = one.year is None or other.year is None or abs(one.year - other.year) <= YEARS_APART
            if is_near and one.title != other.title and _have_like_titles(one, other):
                yield pair, compare(one, other)


def _question(context: Context, pair: Pair, verdict: Verdict) -> Question:
    one, other = (context.works[resource] for resource in pair)
    if not set(one.isrcs).isdisjoint(other.isrcs):
        shared = context.say("They share an ISRC", "ISRC 相同")
    elif not set(one.keys).isdisjoint(other.keys):
        shared = context.say("They share a title", "题名相同")
    else:
        shared = context.say("They have like titles and one director", "题名相近，导演相同")
    cells = {
        "evidence": context.say(f"{shared}. In doubt: {verdict.value.en}.", f"{shared}。存疑：{verdict.value.zh}。")
    }
    for resource, (work_column, iri_column) in zip(pair, (("work", "iri"), ("other_work", "other_iri")), strict=True):
        cells[work_column] = context.record(resource)
        cells[iri_column] = f"resource/{resources.slug_of(context.db, resource)}"
    return Question(cells)


def doubtful_works(context: Context) -> Questions:
    decided = works.by_resource(context.db, context.decided.works)
    doubts = {
        pair: verdict
        for pair, verdict in (*_sharing_a_director(context), *_sharing_a_key(context, decided))
        if verdict not in (Verdict.SAME, Verdict.APART)
        and pair not in decided
        and not works.is_linked(context.db, pair)
    }

    def usefulness(pair: Pair) -> tuple[object, ...]:
        one, other = (context.works[resource] for resource in pair)
        return one.title != other.title, not share_credits(one, other), one.title, pair

    ranked = sorted(doubts, key=usefulness)[:MOST_ROWS]
    return [_question(context, pair, doubts[pair]) for pair in ranked], len(doubts)
