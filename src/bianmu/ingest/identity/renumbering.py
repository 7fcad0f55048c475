"""Telling when the ids under a mapping's `namespace` are only row numbers, which a sort or a deletion shifts."""

from collections.abc import Sequence

from bianmu.ingest.identity.pairing import pair_up
from bianmu.ingest.identity.version import Version
from bianmu.model.identity import Cause


def is_renumbered(before: Version, after: Version, old: Sequence[int], new: Sequence[int]) -> bool:
    """Tell whether some record, judged without its id, is another than its id says."""
    old_by_id = {before.keys(member).worldwide: member for member in old}
    old_by_id.pop(None, None)
    by_id = {member: old_by_id[key] for member in new if (key := after.keys(member).worldwide) in old_by_id}
    unchanged = {member for member in by_id if after.keys(member).content == before.keys(by_id[member]).content}
    disputed = by_id.keys() - unchanged
    if not any(after.record(member).namespaced for member in sorted(disputed)):
        return False

    unchanged_old = {by_id[member] for member in unchanged}
    pairing = pair_up(
        earlier={member: before.features(member, with_own_id=False) for member in old if member not in unchanged_old},
        incoming={member: after.features(member, with_own_id=False) for member in new if member not in unchanged},
        unchanged=[],
    )
    closest = {member: match.old for member, match in pairing.matches.items()}
    closest |= {member: doubt.old for member, doubt in pairing.doubts.items() if doubt.cause is not Cause.RIVALS}
    disputed_old = {by_id[member] for member in disputed}
    for member, earlier in closest.items():
        if by_id.get(member) != earlier and (member in disputed or earlier in disputed_old):
            return True
    return False
