"""Checking the records that name one of the catalogue's IRIs as their own. It judges no likeness."""

from collections import Counter
from collections.abc import Container
from typing import NamedTuple

from bianmu.ingest.identity.pairing import Doubt
from bianmu.ingest.identity.version import Version
from bianmu.model.identity import Cause
from bianmu.store import entries, resources
from bianmu.store.rows import Db
from bianmu.store.sources import StoredSource


class Claims(NamedTuple):
    """Both are by incoming record. One whose claim is refused is matched as if it had made none."""

    accepted: dict[int, int]
    refused: dict[int, Doubt]


def _claimed(db: Db, version: Version) -> dict[int, int]:
    """Return the resource that each record names, after any redirect."""
    claimed = {}
    for member in version:
        slug = version.keys(member).claim
        if slug and (resource := resources.id_of(db, slug)):
            claimed[member] = resources.following_redirects(db, resources.get(db, resource)).id
    return claimed


def _is_another_holders(db: Db, source: StoredSource, resource: int) -> bool:
    return bool(source.holder) and source.holder not in entries.holders_ever(db, resource)


def check_claims(
    db: Db, source: StoredSource, before: Version, incoming: Version, claimed_elsewhere: Container[int]
) -> Claims:
    """Accept each claim that nothing speaks against. Other files of the same load have `claimed_elsewhere`."""
    claimed = _claimed(db, incoming)
    claims = Claims({}, {})
    if not claimed:
        return claims
    repeated = {resource for resource, count in Counter(claimed.values()).items() if count > 1}
    # A copied row must not get the IRI once its original is deleted, so a refusal stands while the claim does.
    refused_before = {resource for claimant, resource in _claimed(db, before).items() if claimant != resource}

    def objection(member: int, resource: int) -> Cause | None:
        if resource in repeated or resource in refused_before:
            return Cause.CLAIMED_TWICE
        if resource in before:
            return None
        if not incoming.record(member).claim:
            return Cause.EXPORT
        if _is_another_holders(db, source, resource):
            return Cause.OTHER_HOLDER
        if resource in claimed_elsewhere:
            return Cause.CLAIMED_TWICE
        return None

    for member, resource in claimed.items():
        if cause := objection(member, resource):
            claims.refused[member] = Doubt(resource, cause)
        else:
            claims.accepted[member] = resource
    return claims
