"""A record reduced to the features that tell it from others."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum, auto
from functools import cache
from typing import NamedTuple

from bianmu.graph.names import global_id
from bianmu.model.folding import identifier_key, published_code, title_key
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM
from bianmu.model.profile import Element, Profile
from bianmu.model.record import WrittenRecord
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
    NAME = auto()  # of a person or a body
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
class Features:
    level: tuple[str, ...]  # records of different sorts are never one
    title: str
    says: dict[Topic, set[str]]  # folded texts; dates come in the order in which they give a record its year
    published_codes: frozenset[str]

    def each(self) -> set[Feature]:
        return {Feature(topic, text) for topic, texts in self.says.items() for text in texts}

    def texts(self, aspect: Aspect) -> set[str]:
        return {text for topic, texts in self.says.items() if topic.aspect is aspect for text in texts}


def _aspect(element: Element, in_segment: bool) -> Aspect:
    if element.property in _NUMBERING:
        return Aspect.NUMBER
    if element.kind is Kind.DATE and not element.group:
        return Aspect.DATE
    if element.kind is Kind.PROSE:
        return Aspect.PROSE
    if element.kind is Kind.AGENT:
        return Aspect.NAME
    if element.kind.traits.listed or element.kind is Kind.BOOLEAN or (in_segment and element.kind.traits.timed):
        return Aspect.ROUTINE
    return Aspect.LENGTH if element.property == BM + "duration" else Aspect.OTHER


@cache
def _topic(profile: Profile, element: Element, in_segment: bool) -> Topic:
    """Name a topic by its property, so that a record is still itself under another profile."""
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


def features_of(record: WrittenRecord, segments: Iterable[bytes] = (), *, with_own_id: bool = True) -> Features:
    """Reduce a record to its features. `segments` are the content keys of its segments."""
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
    return Features(_level(record), title_key(record.title), given, frozenset(codes))
