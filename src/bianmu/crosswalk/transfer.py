"""One record's values into its counterpart, with a fate for each."""

from functools import cache

from bianmu.crosswalk.fates import Account, Reason
from bianmu.crosswalk.groups import GroupCarrier
from bianmu.crosswalk.ledger import Ledger
from bianmu.crosswalk.placing import Placer
from bianmu.crosswalk.routes import Crosswalk
from bianmu.crosswalk.times import complete_times
from bianmu.model.profile import Profile
from bianmu.model.record import WrittenRecord
from bianmu.values.reading import frame_rate, leaves, read_values


@cache
def _places(profile: Profile) -> dict[str, int]:
    return {key: place for place, key in enumerate(profile.elements)}


def sort_values(record: WrittenRecord) -> None:
    """Into the order of its profile's table."""
    order = _places(record.profile)
    record.values.sort(key=lambda value: order[value.key])


def transfer(walk: Crosswalk, source: WrittenRecord, target: WrittenRecord, account: Account) -> None:
    readings = read_values(source)
    ledger = Ledger(source, account)
    placer = Placer(walk, target, ledger, frame_rate(source))
    groups = GroupCarrier(placer)
    for reading in leaves(readings):
        if reading.typed.datum is None:
            ledger.lose(reading, Reason.NO_VALUE)
    # Where several elements lead to one that is single, the exact one gets it.
    for reading in sorted(readings, key=placer.is_inexact):
        members = [part for part in reading.parts if part.typed.datum]
        if members:
            groups.carry(reading.element, members)
        elif reading.typed.datum:
            placer.carry_value(reading)
    complete_times(walk, source, readings, target, ledger)
    ledger.close(readings)


def lose_all(source: WrittenRecord, account: Account) -> None:
    """Account for a record whose level the target lacks."""
    readings = read_values(source)
    ledger = Ledger(source, account)
    for reading in leaves(readings):
        ledger.lose(reading, Reason.NO_LEVEL if reading.typed.datum else Reason.NO_VALUE)
    ledger.close(readings)
