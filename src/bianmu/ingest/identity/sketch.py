"""A record reduced to what tells it from others, and what two such sketches agree and disagree on."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, IntEnum, auto
from functools import cache
from typing import NamedTuple

from bianmu.graph.names import global_id
from bianmu.model.datafiles import word_lists
from bianmu.model.folding import identifier_key, published_code, title_key
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM
from bianmu.model.profile import Element, Profile
from bianmu.model.record import WrittenRecord
from bianmu.model.text import shared_start
from bianmu.values.reading import leaves, read_values
from bianmu.values.timespan import extent, spans

_NUMBERING = (BM + "episodeNumber", BM + "issueNumber")


class Aspect(IntEnum):
    """What a value is worth in telling records apart."""

    TITLE = auto()
    ID = auto()  # an identifier, the source system's id, or a segment's stretch of its programme
    NUMBER = auto()  # of an episode or an issue
    DATE = auto()
    PROSE = auto()
    SEGMENT = auto()
    LENGTH = auto()  # of a whole programme
    OTHER = auto()
    ROUTINE = auto()  # such as 彩色 or PAL, which most records share by chance


class Topic(NamedTuple):
    aspect: Aspect
    name: str  # mostly a property


class Feature(NamedTuple):
    topic: Topic
    text: str


TITLE = Topic(Aspect.TITLE, "title")
IDENTIFIER = Topic(Aspect.ID, "identifier")
OWN_ID = Topic(Aspect.ID, "own id")
SPAN = Topic(Aspect.ID, "span")
SEGMENTS = Topic(Aspect.SEGMENT, "segments")


@dataclass(frozen=True, slots=True)
class Sketch:
    level: tuple[str, ...]  # records of different sorts are never one
    title: str
    says: dict[Topic, set[str]]  # folded texts; dates come in the order in which they give a record its year
    published_codes: frozenset[str]

    def features(self) -> set[Feature]:
        return {Feature(topic, text) for topic, texts in self.says.items() for text in texts}

    def dates(self) -> set[str]:
        return {text for topic, texts in self.says.items() if topic.aspect is Aspect.DATE for text in texts}


def _aspect(element: Element, in_segment: bool) -> Aspect:
    if element.property in _NUMBERING:
        return Aspect.NUMBER
    if element.kind is Kind.DATE and not element.group:
        return Aspect.DATE
    if element.kind is Kind.PROSE:
        return Aspect.PROSE
    if element.kind.traits.listed or element.kind is Kind.BOOLEAN or (in_segment and element.kind.traits.timed):
        return Aspect.ROUTINE
    return Aspect.LENGTH if element.property == BM + "duration" else Aspect.OTHER


@cache
def _topic(profile: Profile, element: Element, in_segment: bool) -> Topic:
    """Named by property, so that a record is still itself under another profile."""
    if element.key in profile.title_keys:
        return TITLE
    if element.key in profile.identifier_keys:
        return IDENTIFIER
    within = element.group.property if element.group else ""
    return Topic(_aspect(element, in_segment), within + element.property)


@cache
def _date_topics(profile: Profile) -> list[Topic]:
    return [Topic(Aspect.DATE, iri) for iri in profile.ontology.items(BM + "year", BM + "firstOf")]


def _level(record: WrittenRecord) -> tuple[str, ...]:
    if record.level.is_segment:
        return ("segment", record.level.id)
    return ("collection",) if record.level.is_collection else ("item",)


def sketch(record: WrittenRecord, segments: Iterable[bytes] = (), *, with_own_id: bool = True) -> Sketch:
    """`segments` are the content keys of the record's segments."""
    profile = record.profile
    says: dict[Topic, set[str]] = defaultdict(set, {topic: set() for topic in _date_topics(profile)})
    readings = read_values(record)
    for element, _, typed, _ in leaves(readings):
        topic = _topic(profile, element, record.level.is_segment)
        if typed.datum:
            says[topic].add(identifier_key(typed.text) if topic is IDENTIFIER else title_key(typed.text))
    for unknown in record.unknown:
        says[Topic(Aspect.OTHER, unknown.name)].add(title_key(unknown.text))
    if record.source_id and with_own_id:
        says[OWN_ID].add(global_id(record) or record.source_id)
    if record.parent and (span := extent(spans(readings))).start is not None:
        says[SPAN].add(f"{span.start:.3f}+{span.duration or 0:.3f}")
    says[SEGMENTS].update(content.hex() for content in segments)
    codes = filter(None, map(published_code, record.texts(profile.identifier_keys)))
    given = {topic: texts for topic, texts in says.items() if texts}
    return Sketch(_level(record), title_key(record.title), given, frozenset(codes))


class Titles(Enum):
    SAME = auto()
    MISSPELT = auto()
    RENUMBERED = auto()  # 第1集 and 第2集, or a film and its sequel
    UNLIKE = auto()


@cache
def _numbering_pattern() -> re.Pattern[str]:
    return re.compile(f"[\\d{word_lists('values')['numbering']}]")


def _differing_parts(one: str, other: str) -> tuple[str, str]:
    """Both texts without the start and the end that they share."""
    start = shared_start(one, other)
    one, other = one[start:], other[start:]
    end = shared_start(one[::-1], other[::-1])
    return one[: len(one) - end], other[: len(other) - end]


def compare_titles(one: str, other: str) -> Titles:
    if one == other:
        return Titles.SAME
    own, theirs = _differing_parts(one, other)
    numbers = _numbering_pattern()
    if numbers.findall(own) != numbers.findall(theirs):
        shares_something = len(own) < len(one)
        return Titles.RENUMBERED if shares_something else Titles.UNLIKE
    longest = max(len(one), len(other))
    differing = max(len(own), len(theirs))
    is_swap = differing == 2 and own == theirs[::-1]
    if differing < longest and (is_swap or differing <= max(1, longest // 5)):
        return Titles.MISSPELT
    return Titles.UNLIKE


def _is_retouched(one: str, other: str) -> bool:
    """Whether one piece of prose is the other with a slip mended or some words added."""
    shorter, longer = sorted((one, other), key=len)
    if compare_titles(one, other) is Titles.MISSPELT:
        return True
    # 摘要1 is in 摘要12, but is no earlier form of it.
    return bool(re.search(rf"(?<!\d){re.escape(shorter)}(?!\d)", longer)) if len(shorter) < 200 else shorter in longer


def _dates_fit(ones: set[str], others: set[str]) -> bool:
    """1993 fits 1993-07-26."""
    return any(
        one == other or one.startswith(other + "-") or other.startswith(one + "-") for one in ones for other in others
    )


def _dates_differ(old: Sketch, new: Sketch) -> bool:
    """By the most telling date that both give, or else by any that they give."""
    for topic, texts in old.says.items():
        if topic.aspect is Aspect.DATE and topic in new.says:
            return not _dates_fit(texts, new.says[topic])
    return bool(old.dates() and new.dates()) and not _dates_fit(old.dates(), new.dates())


def _is_reworded(topic: Topic, ones: set[str], others: set[str]) -> bool:
    if topic.aspect is Aspect.DATE:
        return _dates_fit(ones, others)
    if topic.aspect is Aspect.PROSE:
        return any(_is_retouched(one, other) for one in ones for other in others)
    return False


class Comparison(NamedTuple):
    titles: Titles
    dates_differ: bool
    shared: set[Feature]
    reworded: set[Topic]  # both say the same of these, though not to the letter
    agreeing: set[Topic]  # those with anything shared or reworded
    differing: set[Topic]  # both say something of these, and nothing alike

    @property
    def ids_differ(self) -> bool:
        """A segment's span doesn't count, since time codes are often adjusted."""
        return any(topic.aspect is Aspect.ID and topic != SPAN for topic in self.differing)

    def agree(self, *aspects: Aspect) -> int:
        return sum(topic.aspect in aspects for topic in self.agreeing)

    def differ(self, *aspects: Aspect) -> int:
        return sum(topic.aspect in aspects for topic in self.differing)


def compare(old: Sketch, new: Sketch) -> Comparison:
    result = Comparison(compare_titles(old.title, new.title), _dates_differ(old, new), set(), set(), set(), set())
    for topic in old.says.keys() & new.says.keys():
        common = old.says[topic] & new.says[topic]
        result.shared.update(Feature(topic, text) for text in common)
        is_misspelt_title = topic == TITLE and result.titles is Titles.MISSPELT
        if common:
            result.agreeing.add(topic)
        elif is_misspelt_title or _is_reworded(topic, old.says[topic], new.says[topic]):
            result.agreeing.add(topic)
            result.reworded.add(topic)
        else:
            result.differing.add(topic)
    return result
