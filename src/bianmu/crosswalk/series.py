"""A record for each series, where the target has a level for one and the source only says it of the episodes."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from bianmu.crosswalk.account import Account
from bianmu.crosswalk.fates import Addition, Fate, Reason, Status
from bianmu.crosswalk.transfer import sort_values
from bianmu.model.folding import title_key
from bianmu.model.namespaces import BM
from bianmu.model.profile import Element, Level, Profile
from bianmu.model.record import Value, WrittenRecord
from bianmu.values.reading import parse


class _Offer(NamedTuple):
    """An episode's value that describes its series."""

    fate: Fate
    target: Element  # of the series' record


def _collection_level(profile: Profile) -> Level | None:
    for level in profile.levels.values():
        if level.is_collection:
            return level
    return None


def _offers_by_episode(profile: Profile, level: Level, account: Account) -> dict[WrittenRecord, list[_Offer]]:
    plain = [element for element in profile.at(level.id) if element.holds_values and not element.group]
    targets = {element.property: element for element in plain}
    offers = defaultdict(list)
    for fate in account.values:
        element = fate.element
        if element is None or element.internal or fate.reason is Reason.NO_VALUE:
            continue
        if target := targets.get(profile.ontology.value(element.property, BM + "ofSeries")):
            offers[fate.record].append(_Offer(fate, target))
    return offers


def _series_key(episode: WrittenRecord) -> str | None:
    """None if the record names no series, or its own profile could have given the series a record."""
    titles = episode.texts(episode.profile.keys_for(BM + "seriesTitle"))
    if not titles or episode.level.is_segment or _collection_level(episode.profile):
        return None
    return title_key(titles[0])


def _add_value(series: WrittenRecord, target: Element, agreeing: list[Fate], account: Account) -> None:
    text = parse(series.profile, target, agreeing[0].value.text).text
    series.values.append(Value(target.key, text))
    account.added.append(Addition(series, Reason.SERIES, target, text))
    for fate in agreeing:
        if fate.status is Status.LOST:
            fate.revise(Status.DERIVED, Reason.SERIES, target, text)


def _series_record(profile: Profile, level: Level, offers: list[_Offer], account: Account) -> WrittenRecord:
    by_target: dict[Element, dict[str, list[Fate]]] = defaultdict(dict)
    for fate, target in offers:
        typed = parse(profile, target, fate.value.text)
        if typed.valid:
            by_target[target].setdefault(title_key(typed.text), []).append(fate)
    series = WrittenRecord(profile, level)
    for target, by_text in by_target.items():
        if len(by_text) > 1 and not target.repeatable:
            continue  # episodes that disagree about their series leave that value out
        for agreeing in by_text.values():
            _add_value(series, target, agreeing, account)
    sort_values(series)
    return series


def series_records(converted: Iterable[WrittenRecord], profile: Profile, account: Account) -> list[WrittenRecord]:
    """Made from the values in the account. A series that is among the converted records gets no second one."""
    level = _collection_level(profile)
    if level is None:
        return []
    described = {title_key(record.title) for record in converted if record.level.is_collection}
    by_series: dict[str, list[_Offer]] = defaultdict(list)
    for episode, offers in _offers_by_episode(profile, level, account).items():
        key = _series_key(episode)
        if key is not None and key not in described:
            by_series[key] += offers
    return [_series_record(profile, level, offers, account) for offers in by_series.values()]
