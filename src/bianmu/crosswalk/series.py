"""A record for each series, where the target has a level for one and the source only says it of the episodes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from bianmu.crosswalk.batch import Batch
from bianmu.crosswalk.fates import Addition, Fate, Reason, Status
from bianmu.model.folding import title_key
from bianmu.model.namespaces import BM
from bianmu.model.profile import Element, Level, Profile
from bianmu.model.record import Value, WrittenRecord
from bianmu.store.scratch import Index, Scratch
from bianmu.values.reading import parse


class _Offer(NamedTuple):
    """An episode's value that describes its series."""

    series: str  # its key
    target: Element  # of the series' record
    text: str


class Made(NamedTuple):
    record: WrittenRecord
    added: list[Addition]


def _collection_level(profile: Profile) -> Level | None:
    for level in profile.levels.values():
        if level.is_collection:
            return level
    return None


def _series_key(episode: WrittenRecord) -> str | None:
    """None if the record names no series, or its own profile could have given the series a record."""
    titles = episode.texts(episode.profile.keys_for(BM + "seriesTitle"))
    if not titles or episode.level.is_segment or _collection_level(episode.profile):
        return None
    return title_key(titles[0])


def _agreed(offers: Iterable[_Offer]) -> list[Value]:
    """Episodes that disagree about their series leave that value out."""
    by_target: dict[Element, dict[str, str]] = defaultdict(dict)
    for _, target, text in offers:
        by_target[target].setdefault(title_key(text), text)
    values = []
    for target, texts in by_target.items():
        if target.repeatable or len(texts) == 1:
            values += [Value(target.key, text) for text in texts.values()]
    return values


class Series:
    """Take every batch through `gather`, then make the `records`, and then take every batch through `explain`."""

    def __init__(self, profile: Profile, scratch: Scratch) -> None:
        self._profile = profile
        self._level = _collection_level(profile)
        elements = profile.at(self._level.id) if self._level else []
        self._targets = {one.property: one for one in elements if one.holds_values and not one.group}
        self._offers: Index[_Offer] = Index(scratch)
        self._described: Index[bool] = Index(scratch)  # the series that are among the converted records
        self._made: Index[list[Value]] = Index(scratch)

    def _offer(self, fate: Fate) -> _Offer | None:
        element = fate.element
        if element is None or element.internal or fate.reason is Reason.NO_VALUE:
            return None
        target = self._targets.get(self._profile.ontology.value(element.property, BM + "ofSeries"))
        series = _series_key(fate.record) if target else None
        if target is None or series is None:
            return None
        typed = parse(self._profile, target, fate.value.text)
        return _Offer(series, target, typed.text) if typed.valid else None

    def gather(self, batch: Batch) -> None:
        offers = dict.fromkeys(filter(None, map(self._offer, batch.account.values)))
        self._offers.add((offer.series, offer) for offer in offers)
        collections = [record for record in batch.converted.values() if record.level.is_collection]
        self._described.add((title_key(record.title), True) for record in collections)

    def records(self) -> Iterator[Made]:
        for key in self._offers.all_keys():
            if self._described.first(key):
                continue
            assert self._level
            record = WrittenRecord(self._profile, self._level, _agreed(self._offers.get(key)))
            self._made.add([(key, record.values)])
            elements = self._profile.elements
            yield Made(record, [Addition(record, Reason.SERIES, elements[one.key], one.text) for one in record.values])

    def explain(self, batch: Batch) -> None:
        """A value that an episode has no element for isn't lost, if its series' record has it."""
        for fate in batch.account.values:
            offer = self._offer(fate) if fate.status is Status.LOST else None
            if offer is None:
                continue
            for value in self._made.first(offer.series) or ():
                if value.key == offer.target.key and title_key(value.text) == title_key(offer.text):
                    fate.revise(Status.DERIVED, Reason.SERIES, offer.target, value.text)
