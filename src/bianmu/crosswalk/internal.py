"""Leaving internal values out of records, before anything can be derived from them."""

from collections.abc import Sequence
from dataclasses import replace

from bianmu.crosswalk.fates import Account, Fate, Reason, Status
from bianmu.model.profile import Profile
from bianmu.model.record import Value, WrittenRecord


def public_values(profile: Profile, values: Sequence[Value]) -> list[Value]:
    """The values without those of internal elements, and without the groups that this leaves empty."""
    kept = []
    for value in values:
        if profile.elements[value.key].internal:
            continue
        parts = public_values(profile, value.parts)
        if value.text or parts:
            kept.append(value._replace(parts=parts))
    return kept


def without_internal(record: WrittenRecord, account: Account) -> WrittenRecord:
    """A copy of a record with its segments. What is left out goes into the account, but for its text."""
    for value in record.leaves():
        if record.profile.elements[value.key].internal:
            account.values.append(Fate(record, value._replace(text=""), Status.LOST, Reason.LEFT_OUT))
    copy = replace(record, values=public_values(record.profile, record.values), segments=[], parent=None)
    copy.unknown = [unknown._replace(text="") for unknown in record.unknown]  # it may be a misspelt internal one
    for segment in record.segments:
        copy.adopt(without_internal(segment, account))
    return copy
