"""Whether a record that has been edited is still the same one. docs/identity.md gives these rules in words.

A wrong yes hands an IRI to another record, and a wrong no only costs a new IRI. So whatever is in doubt is a no.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from bianmu.ingest.identity.sketch import (
    SEGMENTS,
    SPAN,
    TITLE,
    Aspect,
    Comparison,
    Feature,
    Sketch,
    Titles,
    Topic,
    compare,
)

_RARE = 8  # a feature that more records have suggests no pairs, which keeps the work linear
_CROWDED = 200  # and features that each are this common single nothing out
_TELLING_PROSE = 20  # characters that two records don't share by chance
_LONGEST_TITLE = 60  # whose misspellings are looked for
_DETAILS = (Aspect.PROSE, Aspect.SEGMENT, Aspect.LENGTH, Aspect.OTHER)


def _how_many(*conditions: bool) -> int:
    return conditions.count(True)


def _titled(title: str, features: Iterable[Feature]) -> set[Feature]:
    """A title with each date, number and span. Either may be common while the two together are rare."""
    return {
        Feature(Topic(Aspect.ROUTINE, title), feature.text)
        for feature in features
        if feature.topic.aspect in (Aspect.DATE, Aspect.NUMBER) or feature.topic == SPAN
    }


def _all_features(one: Sketch) -> set[Feature]:
    features = one.features()
    return features | _titled(one.title, features)


class Crowd:
    """The records among which one must be told apart: a source's top-level records, or one parent's segments."""

    def __init__(self, sketches: Iterable[Sketch]) -> None:
        self._having: dict[Feature, set[int]] = defaultdict(set)
        self.size = 0
        for one in sketches:
            for feature in _all_features(one):
                self._having[feature].add(self.size)
            self.size += 1

    def is_unique(self, feature: Feature) -> bool:
        return len(self._having.get(feature, ())) <= 1

    def singles_out(self, member: Sketch, comparison: Comparison) -> bool:
        """Whether no other record has all that this one shares with its counterpart."""
        features = set(comparison.shared)
        for topic in comparison.reworded:
            features.update(Feature(topic, text) for text in member.says[topic])
        if TITLE in comparison.agreeing:
            features |= _titled(member.title, features)
        holders = sorted((self._having.get(feature, set()) for feature in features), key=len)
        if not holders or len(holders[0]) > _CROWDED:
            return False
        return len(holders[0].intersection(*holders[1:])) <= 1


class _Case:
    """One earlier record beside one incoming record."""

    def __init__(self, old: Sketch, new: Sketch, before: Crowd, after: Crowd) -> None:
        self._old = old
        self._new = new
        self._before = before
        self._after = after
        self.comparison = compare(old, new)

    def _theirs_alone(self, aspect: Aspect) -> list[Feature]:
        """What the two share, and no other record has."""
        shared = (feature for feature in self.comparison.shared if feature.topic.aspect is aspect)
        return [feature for feature in shared if self._before.is_unique(feature) and self._after.is_unique(feature)]

    def _is_vouched_for(self) -> bool:
        """By a description or by segments, which say which record it is even when its title or date is mended."""
        if self.comparison.differ(Aspect.PROSE, Aspect.SEGMENT):
            return False
        segments = max(len(self._old.says.get(SEGMENTS, ())), len(self._new.says.get(SEGMENTS, ())))
        if 2 * len(self._theirs_alone(Aspect.SEGMENT)) > segments:
            return True
        # Among a few records, even a short text is shown to be no stock phrase.
        shortest = 4 if self._before.size > 2 else _TELLING_PROSE
        return any(len(feature.text) >= shortest for feature in self._theirs_alone(Aspect.PROSE))

    def _mostly_agrees(self) -> bool:
        agreeing = self.comparison.agree(Aspect.TITLE, Aspect.ID, Aspect.NUMBER, Aspect.DATE, *_DETAILS)
        return self.comparison.differ(*_DETAILS) <= agreeing

    def _is_same_with_id(self) -> bool:
        """An identifier may be a tape's or a row's, and be used again for something else."""
        seen = self.comparison
        contradictions = _how_many(seen.dates_differ, seen.differ(Aspect.NUMBER) > 0, seen.differ(Aspect.PROSE) > 0)
        if TITLE in seen.agreeing:
            return contradictions < 2 or bool(self._old.published_codes & self._new.published_codes)
        return self._is_vouched_for() or (contradictions == 0 and self._mostly_agrees())

    def _is_mended_title(self) -> bool:
        """男子篮球 and 女子篮球 are one slip apart too, so next to nothing else may have changed."""
        seen = self.comparison
        agreeing = seen.agree(Aspect.DATE, Aspect.NUMBER, *_DETAILS)
        is_short = max(len(self._old.title), len(self._new.title)) < 3  # one is then half the title: 长江 is not 长城
        if seen.differ(Aspect.PROSE, Aspect.LENGTH) or (is_short and not agreeing):
            return False
        return 3 * seen.differ(*_DETAILS) <= agreeing

    def _is_same_by_title(self) -> bool:
        seen = self.comparison
        if self._is_vouched_for():
            return True
        if seen.titles is Titles.MISSPELT:
            return self._is_mended_title()
        is_placed = seen.agree(Aspect.DATE, Aspect.NUMBER) > 0
        if seen.differ(Aspect.PROSE) and not is_placed and not self._theirs_alone(Aspect.TITLE):
            return False
        return self._mostly_agrees()

    def _is_same_without_id(self) -> bool:
        seen = self.comparison
        if seen.differ(Aspect.NUMBER) or seen.titles is Titles.RENUMBERED:
            return False
        if not self._before.singles_out(self._old, seen) or not self._after.singles_out(self._new, seen):
            return False
        retitled = seen.titles is Titles.UNLIKE
        if _how_many(retitled, seen.dates_differ, seen.ids_differ) > 1:
            return False
        if retitled:
            return self._is_vouched_for()
        if seen.dates_differ:  # a mended date changes nothing else; another day's bulletin does
            return self._is_vouched_for() and not seen.differ(*_DETAILS)
        if seen.ids_differ:
            return self._is_vouched_for() or (seen.titles is Titles.SAME and not seen.differ(*_DETAILS))
        return self._is_same_by_title()

    @property
    def has_id(self) -> bool:
        return bool(self._theirs_alone(Aspect.ID))

    @property
    def is_same(self) -> bool:
        return self._is_same_with_id() if self.has_id else self._is_same_without_id()

    @property
    def is_same_by_its_words(self) -> bool:
        """Across a whole catalogue an identifier alone says little, since it may be a tape's."""
        return self.is_same and (TITLE in self.comparison.agreeing or self._is_vouched_for())

    @property
    def is_evident(self) -> bool:
        """Whether it would be the same record even if it came in another file."""
        seen = self.comparison
        return self.has_id or self._is_vouched_for() or seen.agree(Aspect.DATE) > 0 or not seen.differ(*_DETAILS)

    @property
    def resembles(self) -> bool:
        seen = self.comparison
        if seen.agree(Aspect.TITLE, Aspect.ID, Aspect.PROSE, Aspect.SEGMENT):
            return True
        only_retitled = not seen.dates_differ and not seen.differ(*_DETAILS)
        return only_retitled and (
            seen.agree(Aspect.DATE, Aspect.LENGTH, Aspect.OTHER) > 0 or seen.titles is Titles.RENUMBERED
        )

    @property
    def closeness(self) -> tuple[int, ...]:
        """Greater for a closer pair: fewer grave differences, then fewer of any kind, then more that is shared."""
        seen = self.comparison
        grave = seen.differ(Aspect.TITLE, Aspect.NUMBER) + _how_many(seen.dates_differ, seen.ids_differ)
        return -grave, -len(seen.differing), len(seen.shared)


def _leads(one: Sketch, titles_opposite: set[str]) -> set[object]:
    """What may lead to a record's counterpart. Two titles one slip apart are alike with a character left out."""
    leads: set[object] = set(_all_features(one))
    title = one.title
    if title not in titles_opposite and len(title) <= _LONGEST_TITLE:
        leads.update(title[:gap] + title[gap + 1 :] for gap in range(len(title) + 1))
    return leads


class _Pair(NamedTuple):
    old: int
    new: int


def _pairs_to_try(earlier: Mapping[int, Sketch], incoming: Mapping[int, Sketch]) -> Iterator[_Pair]:
    old_titles = {one.title for one in earlier.values()}
    new_titles = {one.title for one in incoming.values()}
    having: dict[object, list[int]] = defaultdict(list)
    for old, one in earlier.items():
        for lead in _leads(one, new_titles):
            having[lead].append(old)
    for new, one in incoming.items():
        groups = (having.get(lead, []) for lead in _leads(one, old_titles))
        for old in sorted({old for group in groups if len(group) <= _RARE for old in group}):
            if earlier[old].level == one.level:
                yield _Pair(old, new)


def _closest(cases: Mapping[_Pair, _Case], side: str) -> set[_Pair]:
    """For each record of one side, its pair that is closer than all its others."""
    rivals: dict[int, list[_Pair]] = defaultdict(list)
    for pair in cases:
        rivals[getattr(pair, side)].append(pair)
    closest = set()
    for pairs in rivals.values():
        best, *others = sorted(pairs, key=lambda pair: cases[pair].closeness, reverse=True)
        if not others or cases[others[0]].closeness < cases[best].closeness:
            closest.add(best)
    return closest


class Pairing(NamedTuple):
    """By incoming record, the earlier one."""

    same: dict[int, int]
    evident: set[int]  # those of `same` that would be so in any file
    doubts: dict[int, int]  # it resembles that one, which has no counterpart, but may be another record


def _doubts(earlier: Mapping[int, Sketch], incoming: Mapping[int, Sketch], alike: Iterable[_Pair]) -> dict[int, int]:
    """Among those that are left without a counterpart."""
    doubts: dict[int, int] = {}
    for pair in alike:
        if pair.old in earlier and pair.new in incoming:
            doubts.setdefault(pair.new, pair.old)
    by_title = {(one.level, one.title): old for old, one in earlier.items()}
    for new, one in incoming.items():
        if (one.level, one.title) in by_title:
            doubts.setdefault(new, by_title[one.level, one.title])
    return doubts


def pair_up(earlier: Mapping[int, Sketch], incoming: Mapping[int, Sketch], unchanged: list[Sketch]) -> Pairing:
    """Pair records that have no exact counterpart. `unchanged` are their siblings that have one."""
    before = Crowd([*earlier.values(), *unchanged])
    after = Crowd([*incoming.values(), *unchanged])
    cases = {}
    for pair in _pairs_to_try(earlier, incoming):
        case = _Case(earlier[pair.old], incoming[pair.new], before, after)
        if case.resembles:
            cases[pair] = case
    settled = [pair for pair in _closest(cases, "old") & _closest(cases, "new") if cases[pair].is_same]
    same = {pair.new: pair.old for pair in settled}
    taken = set(same.values())
    old_left = {old: one for old, one in earlier.items() if old not in taken}
    new_left = {new: one for new, one in incoming.items() if new not in same}
    closest_first = sorted(cases, key=lambda pair: cases[pair].closeness, reverse=True)
    evident = {pair.new for pair in settled if cases[pair].is_evident}
    return Pairing(same, evident, _doubts(old_left, new_left, closest_first))


def lookalikes(earlier: Mapping[int, Sketch], incoming: Mapping[int, Sketch], *, faint: bool) -> dict[int, int]:
    """By incoming record, an earlier one that it could be. With `faint`, any resemblance counts."""
    nobody = Crowd([])
    alike = []
    for pair in _pairs_to_try(earlier, incoming):
        case = _Case(earlier[pair.old], incoming[pair.new], nobody, nobody)
        is_alike = case.resembles if faint else case.is_same_by_its_words
        if is_alike:
            alike.append(pair)
    if faint:
        return _doubts(earlier, incoming, alike)
    return {pair.new: pair.old for pair in alike}
