"""The three rules by which an edited record keeps its IRI. docs/identity.md gives them in words.

A wrong yes hands an IRI to another record, and a wrong no only costs a question. So whatever is in doubt is a no.
"""

from collections import defaultdict
from collections.abc import Iterable

from bianmu.ingest.identity.comparison import Comparison, Wording, compare
from bianmu.ingest.identity.features import SEGMENTS, Aspect, Feature, Features
from bianmu.model.identity import Reason

_SHORTEST_DESCRIPTION = 20  # characters. A shorter one may be a stock phrase, such as 暂无简介
_DETAILS = (Aspect.PROSE, Aspect.SEGMENT, Aspect.LENGTH, Aspect.NAME, Aspect.OTHER)


def is_description(feature: Feature) -> bool:
    """Tell whether a feature is a text that two records don't share by chance."""
    return feature.topic.aspect is Aspect.PROSE and len(feature.text) >= _SHORTEST_DESCRIPTION


class Frequencies:
    """Which records have each feature, among a source's top-level records or one parent's segments."""

    def __init__(self, records: Iterable[Features]) -> None:
        self._having: dict[Feature, set[int]] = defaultdict(set)
        for number, record in enumerate(records):
            for feature in record.each():
                self._having[feature].add(number)

    def is_unique(self, feature: Feature) -> bool:
        return len(self._having[feature]) == 1

    def singles_out(self, record: Features, comparison: Comparison) -> bool:
        """Tell whether no other record has all that this one shares with its counterpart."""
        features = set(comparison.shared)
        for topic in comparison.reworded:
            features.update(Feature(topic, text) for text in record.says[topic])
        groups = sorted((self._having[feature] for feature in features), key=len)
        return len(set.intersection(*groups)) == 1


class Pair:
    """An earlier record beside an incoming one. A value is their *own* if both have it, and no other record has."""

    def __init__(self, old: Features, new: Features, before: Frequencies, after: Frequencies) -> None:
        self._old = old
        self._new = new
        self._before = before
        self._after = after
        self.comparison = compare(old, new)

    def _own(self, *aspects: Aspect) -> list[Feature]:
        shared = (feature for feature in self.comparison.shared if feature.topic.aspect in aspects)
        return [feature for feature in shared if self._before.is_unique(feature) and self._after.is_unique(feature)]

    def _has_own_description(self) -> bool:
        """Most of a record's segments count as a description of it."""
        if self.comparison.differ(Aspect.PROSE, Aspect.SEGMENT):
            return False
        segments = max(len(self._old.says.get(SEGMENTS, ())), len(self._new.says.get(SEGMENTS, ())))
        if 2 * len(self._own(Aspect.SEGMENT)) > segments:
            return True
        return any(map(is_description, self._own(Aspect.PROSE)))

    def _has_own_value(self) -> bool:
        """Tell whether the two have a name, a length, a keyword or the like to themselves."""
        return bool(self._own(Aspect.LENGTH, Aspect.NAME, Aspect.OTHER))

    def _has_same_details(self) -> bool:
        return not self.comparison.differ(*_DETAILS)

    def _mostly_agrees(self) -> bool:
        agreeing = self.comparison.agree(Aspect.TITLE, Aspect.ID, Aspect.NUMBER, Aspect.DATE, *_DETAILS)
        return self.comparison.differ(*_DETAILS) <= agreeing

    def _may_share_only_a_row_number(self) -> bool:
        identifiers = {identifier.text for identifier in self._own(Aspect.ID)}
        return all(map(str.isdigit, identifiers)) and identifiers.isdisjoint(self._old.published_codes)

    def _has_identifier_alone(self) -> bool:
        """Tell whether another list that is numbered in the same way might have such a record."""
        seen = self.comparison
        if self._has_own_description():
            return False
        return not seen.has_like_titles or (seen.has_other_date_or_episode and self._may_share_only_a_row_number())

    def _is_same_by_identifier(self) -> bool:
        """Rule 1. An identifier may be a tape's or a row's, and be used again, so it needs support."""
        seen = self.comparison
        if not self._own(Aspect.ID):
            return False
        if seen.has_like_titles and self._old.published_codes & self._new.published_codes:
            return True
        changes = sum([seen.dates_differ, seen.differ(Aspect.NUMBER) > 0, seen.differ(Aspect.PROSE) > 0])
        if seen.has_like_titles or self._has_own_description():
            return changes <= 1
        if self._may_share_only_a_row_number() and not self._has_own_value():
            return False
        return changes == 0 and self._mostly_agrees()

    def _is_same_by_description(self) -> bool:
        """Rule 2. A series may repeat its description, so another number or another day's details are a no."""
        seen = self.comparison
        if not self._has_own_description() or seen.differ(Aspect.NUMBER) or seen.titles is Wording.RENUMBERED:
            return False
        is_retitled = seen.titles is Wording.UNLIKE
        if sum([is_retitled, seen.dates_differ, seen.ids_differ]) > 1:
            return False
        if seen.dates_differ:
            return self._has_same_details()
        return not is_retitled or self._has_same_details() or self._has_own_value()

    def _shares_date_or_episode(self) -> bool:
        return self.comparison.agree(Aspect.DATE, Aspect.NUMBER) > 0

    def _may_be_a_namesake(self) -> bool:
        """A remake has other people, and another bulletin has another description."""
        seen = self.comparison
        return seen.names_differ or (seen.differ(Aspect.PROSE) > 0 and not self._own(Aspect.TITLE))

    def _is_same_by_title(self) -> bool:
        """Rule 3. The title must be the very same, since 走进山东 and 走进山西 are only a slip apart."""
        seen = self.comparison
        if seen.titles is not Wording.SAME or not seen.shared or seen.has_other_date_or_episode:
            return False
        if not self._before.singles_out(self._old, seen) or not self._after.singles_out(self._new, seen):
            return False
        if seen.ids_differ:
            return self._has_same_details()
        return self._mostly_agrees() and (self._shares_date_or_episode() or not self._may_be_a_namesake())

    def reason(self) -> Reason | None:
        """Return the rule by which the two are one record, if there is one."""
        if self._is_same_by_identifier():
            return Reason.IDENTIFIER_ALONE if self._has_identifier_alone() else Reason.IDENTIFIER
        if self._is_same_by_description():
            return Reason.DESCRIPTION
        if not self._is_same_by_title():
            return None
        if self._shares_date_or_episode() or self._has_same_details():
            return Reason.TITLE
        return Reason.TITLE_ALONE

    def is_alike(self) -> bool:
        """Tell whether the two are worth a question, if no rule makes them one."""
        seen = self.comparison
        if seen.has_like_titles or self._own(Aspect.ID, Aspect.SEGMENT):
            return True
        if any(map(is_description, self._own(Aspect.PROSE))):
            return True
        is_only_retitled = self._has_same_details() and not seen.dates_differ
        return is_only_retitled and (seen.titles is Wording.RENUMBERED or self._has_own_value())

    def closeness(self) -> tuple[int, ...]:
        """Rank a pair: first by fewer grave differences, then by fewer of any kind, then by more that is shared."""
        seen = self.comparison
        grave = seen.differ(Aspect.TITLE, Aspect.NUMBER) + sum([seen.dates_differ, seen.ids_differ])
        return -grave, -len(seen.differing), len(seen.shared)
