"""Finding each edited record's closest earlier one, for the rules to judge."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import NamedTuple

from bianmu.ingest.identity.features import SPAN, Aspect, Features
from bianmu.ingest.identity.rules import Frequencies, Pair
from bianmu.model.identity import Cause, Reason

_MOST_SHARING = 8  # a value that more edited records have suggests no pairs, which keeps the work linear
_TITLE_END = 2  # characters. A retouched title keeps its start or its end


class Match(NamedTuple):
    """The earlier record that an incoming one is."""

    old: int
    reason: Reason


class Doubt(NamedTuple):
    """The earlier record that an incoming one may be."""

    old: int
    cause: Cause
    differing: str = ""  # the names of the topics that the two differ in


class Pairing(NamedTuple):
    """Both are by incoming record."""

    matches: dict[int, Match]
    doubts: dict[int, Doubt]


class Candidate(NamedTuple):
    old: int
    new: int


def _search_keys(record: Features) -> set[Hashable]:
    """Return what may lead to a record's counterpart. A title and a date may each be common, and together rare."""
    features = record.each()
    keys: set[Hashable] = {*features, ("start", record.title[:_TITLE_END]), ("end", record.title[-_TITLE_END:])}
    for feature in features:
        if feature.topic.aspect in (Aspect.DATE, Aspect.NUMBER) or feature.topic == SPAN:
            keys.add((record.title, feature))
    return keys


def candidates(earlier: Mapping[int, Features], incoming: Mapping[int, Features]) -> Iterator[Candidate]:
    """Yield the pairs of records of one level that have something rare in common."""
    having: dict[Hashable, list[int]] = defaultdict(list)
    for old, record in earlier.items():
        for key in _search_keys(record):
            having[key].append(old)
    for new, record in incoming.items():
        groups = (having.get(key, []) for key in _search_keys(record))
        for old in sorted({old for group in groups if len(group) <= _MOST_SHARING for old in group}):
            if earlier[old].level == record.level:
                yield Candidate(old, new)


def _unrivalled(closeness: Mapping[Candidate, tuple[int, ...]]) -> set[Candidate]:
    """Return the pairs that are closer than any other pair of either of their records."""
    rivals: dict[tuple[str, int], list[Candidate]] = defaultdict(list)
    for candidate in closeness:
        rivals["old", candidate.old].append(candidate)
        rivals["new", candidate.new].append(candidate)
    beaten = set()
    for group in rivals.values():
        best, *others = sorted(group, key=closeness.__getitem__, reverse=True)
        beaten.update(others)
        if others and closeness[others[0]] == closeness[best]:
            beaten.add(best)
    return closeness.keys() - beaten


def _differing(pair: Pair) -> str:
    return " ".join(sorted(topic.name for topic in pair.comparison.differing))


def pair_up(
    earlier: Mapping[int, Features], incoming: Mapping[int, Features], unchanged: Iterable[Features]
) -> Pairing:
    """Pair records that have no exact counterpart. `unchanged` are their siblings that have one."""
    unchanged = list(unchanged)
    before = Frequencies([*earlier.values(), *unchanged])
    after = Frequencies([*incoming.values(), *unchanged])
    pairs = {}
    for candidate in candidates(earlier, incoming):
        pair = Pair(earlier[candidate.old], incoming[candidate.new], before, after)
        if pair.is_alike():
            pairs[candidate] = pair
    closeness = {candidate: pair.closeness() for candidate, pair in pairs.items()}
    unrivalled = _unrivalled(closeness)

    pairing = Pairing({}, {})
    paired_old = set()
    paired_new = set()
    for candidate in sorted(pairs, key=closeness.__getitem__, reverse=True):
        old, new = candidate
        if old in paired_old or new in paired_new:
            continue
        paired_old.add(old)
        paired_new.add(new)
        if candidate not in unrivalled:
            pairing.doubts[new] = Doubt(old, Cause.RIVALS, _differing(pairs[candidate]))
        elif reason := pairs[candidate].reason():
            pairing.matches[new] = Match(old, reason)
        else:
            pairing.doubts[new] = Doubt(old, Cause.EDITED, _differing(pairs[candidate]))
    return pairing
