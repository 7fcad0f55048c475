"""What two records agree and differ in."""

import re
from enum import Enum, auto
from functools import cache
from typing import NamedTuple

from bianmu.ingest.identity.features import SPAN, Aspect, Feature, Features, Topic
from bianmu.model.datafiles import word_lists
from bianmu.model.text import shared_start

_CHARACTERS_TO_A_SLIP = 5  # a slip spoils at most one character in this many, or else just one


class Wording(Enum):
    """How one title or description stands to another."""

    SAME = auto()
    RETOUCHED = auto()  # a slip is mended, or words are added before or after
    RENUMBERED = auto()  # 第1集 and 第2集, or a film and its sequel
    UNLIKE = auto()


@cache
def _numerals() -> re.Pattern[str]:
    return re.compile(f"[\\d{word_lists('values')['numbering']}]")


def _differing_parts(old: str, new: str) -> tuple[str, str]:
    """Return both texts without the start and the end that they share."""
    start = shared_start(old, new)
    old, new = old[start:], new[start:]
    end = shared_start(old[::-1], new[::-1])
    return old[: len(old) - end], new[: len(new) - end]


def compare_titles(old: str, new: str) -> Wording:
    if old == new:
        return Wording.SAME
    shorter, longer = sorted((old, new), key=len)
    was, now = _differing_parts(shorter, longer)
    if was == shorter and not (shorter and shorter in longer):
        return Wording.UNLIKE
    if _numerals().findall(was) != _numerals().findall(now):
        return Wording.RENUMBERED
    is_swap = len(now) == 2 and was == now[::-1]
    is_slip = len(now) <= max(1, len(longer) // _CHARACTERS_TO_A_SLIP)
    if is_swap or is_slip or shorter in longer:
        return Wording.RETOUCHED
    return Wording.UNLIKE


def _is_retouched(old: str, new: str) -> bool:
    return compare_titles(old, new) is Wording.RETOUCHED


def _is_retouched_prose(old: str, new: str) -> bool:
    """Tell whether one description is the other with a slip mended, or with sentences added."""
    if _is_retouched(old, new):
        return True
    shorter, longer = sorted((old, new), key=len)
    _, found, after = longer.partition(shorter)
    return bool(found) and not re.match(r"\d", after)  # 摘要1 is in 摘要12, but is no earlier form of it


def _dates_fit(old: set[str], new: set[str]) -> bool:
    """Tell whether two sets have a date in common, where 1993 fits 1993-07-26."""
    return any(f"{was}-".startswith(f"{now}-") or f"{now}-".startswith(f"{was}-") for was in old for now in new)


def _dates_differ(old: Features, new: Features) -> bool:
    """Go by the most telling date that both records give, or else by any that they give."""
    for topic, texts in old.says.items():
        if topic.aspect is Aspect.DATE and topic in new.says:
            return not _dates_fit(texts, new.says[topic])
    was, now = old.texts(Aspect.DATE), new.texts(Aspect.DATE)
    return bool(was and now) and not _dates_fit(was, now)


def _is_reworded(topic: Topic, old: set[str], new: set[str]) -> bool:
    if topic.aspect is Aspect.DATE:
        return _dates_fit(old, new)
    if topic.aspect is Aspect.PROSE:
        return any(_is_retouched_prose(was, now) for was in old if was for now in new if now)
    return False


class Comparison(NamedTuple):
    titles: Wording
    dates_differ: bool
    shared: set[Feature]
    reworded: set[Topic]  # both say the same of these, though not to the letter
    agreeing: set[Topic]  # those with anything shared or reworded
    differing: set[Topic]  # both say something of these, and nothing alike
    names_differ: bool  # they credit mostly other people

    @property
    def has_like_titles(self) -> bool:
        return self.titles in (Wording.SAME, Wording.RETOUCHED)

    @property
    def ids_differ(self) -> bool:
        """A segment's span doesn't count, since time codes are often adjusted."""
        return any(topic.aspect is Aspect.ID and topic != SPAN for topic in self.differing)

    @property
    def has_other_date_or_episode(self) -> bool:
        return self.dates_differ or self.differ(Aspect.NUMBER) > 0

    def agree(self, *aspects: Aspect) -> int:
        return sum(topic.aspect in aspects for topic in self.agreeing)

    def differ(self, *aspects: Aspect) -> int:
        return sum(topic.aspect in aspects for topic in self.differing)


def _names_differ(old: Features, new: Features) -> bool:
    """Tell whether the record with fewer names has most of them to itself. A mended name counts as shared."""
    fewer, more = sorted((old.texts(Aspect.NAME), new.texts(Aspect.NAME)), key=len)
    others = more - fewer
    unshared = [name for name in fewer - more if not any(_is_retouched(name, other) for other in others)]
    return 2 * len(unshared) > len(fewer)


def compare(old: Features, new: Features) -> Comparison:
    result = Comparison(
        titles=compare_titles(old.title, new.title),
        dates_differ=_dates_differ(old, new),
        shared=set(),
        reworded=set(),
        agreeing=set(),
        differing=set(),
        names_differ=_names_differ(old, new),
    )
    for topic in old.says.keys() & new.says.keys():
        common = old.says[topic] & new.says[topic]
        result.shared.update(Feature(topic, text) for text in common)
        if common:
            result.agreeing.add(topic)
        elif _is_reworded(topic, old.says[topic], new.says[topic]):
            result.agreeing.add(topic)
            result.reworded.add(topic)
        else:
            result.differing.add(topic)
    return result
