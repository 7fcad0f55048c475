"""The verdicts among the records that share one key. The cost of each record is bounded, however many share it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations

from bianmu.linking.works.comparison import Verdict, compare
from bianmu.linking.works.facts import ISRC_KEY, Work

MOST_COMPARED = 100  # records, each with every other
_MOST_TITLES_OF_AN_ISRC = 2  # as when one is a translation. With more, the code is a whole set's
Pair = tuple[int, int]  # the lower first


def _lots(key: str, works: Mapping[int, Work]) -> Iterator[list[int]]:
    """The records, in lots within which each is compared with every other."""
    is_of_a_set = key.startswith(ISRC_KEY) and len({work.title for work in works.values()}) > _MOST_TITLES_OF_AN_ISRC
    lots = defaultdict(list)
    for resource, work in sorted(works.items()):
        in_common = [work.title] if is_of_a_set else []
        if len(works) > MOST_COMPARED:  # as the days of a bulletin are, or the first episodes of many series
            in_common += [min(work.occasions or work.releases or [""]), work.series, work.subtitle]
        lots[tuple(in_common)].append(resource)
    return (lot for lot in lots.values() if 1 < len(lot) <= MOST_COMPARED)


def _by_record(pairs: Iterable[Pair]) -> dict[int, set[int]]:
    """Each record with those that it is paired with, and with itself."""
    paired: dict[int, set[int]] = defaultdict(set)
    for pair in pairs:
        for resource in pair:
            paired[resource].update(pair)
    return paired


def _torn(alike: list[Pair], said_to_be_one: list[Pair]) -> set[int]:
    """The records that fit two which don't fit each other."""
    fitting = _by_record(alike + said_to_be_one)
    return {one for one, fits in _by_record(alike).items() if any(not fits <= fitting[other] for other in fits)}


def verdicts(key: str, works: Mapping[int, Work], decided: Mapping[Pair, bool]) -> dict[Pair, Verdict]:
    """By resource, for the pairs that no person has decided on."""
    found: dict[Pair, Verdict] = {}
    for lot in _lots(key, works):
        pairs = list(combinations(lot, 2))
        of_lot = {pair: compare(works[pair[0]], works[pair[1]]) for pair in pairs if pair not in decided}
        alike = [pair for pair, verdict in of_lot.items() if verdict is Verdict.SAME]
        torn = _torn(alike, [pair for pair in pairs if decided.get(pair)])
        found |= of_lot | {pair: Verdict.RIVALS for pair in alike if not torn.isdisjoint(pair)}
    return found
