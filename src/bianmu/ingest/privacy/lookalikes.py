"""The second net for withheld records: finding one that returns, edited, in a later write or under another's id.

Where identity errs towards "another record", this errs towards "the same one". It can still miss.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from bianmu.graph.names import title_name
from bianmu.ingest.changes import Changes
from bianmu.ingest.identity.comparison import Wording, compare
from bianmu.ingest.identity.features import Features, features_of
from bianmu.ingest.identity.pairing import candidates
from bianmu.ingest.identity.rules import is_description
from bianmu.store import links, records, resources
from bianmu.store.encoding import decode_record
from bianmu.store.profiles import stored_profile
from bianmu.store.rows import Db


def find_lookalikes(
    withheld: Mapping[int, Features], added: Mapping[int, Features], has_namesakes: Callable[[int, int], bool]
) -> dict[int, int]:
    """Return, by new record, a withheld one that it may be.

    `has_namesakes` takes a withheld record and a new one, and tells whether any third record has their title.
    """
    found = {}
    for old, new in candidates(withheld, added):
        seen = compare(withheld[old], added[new])
        if seen.has_other_date_or_episode and has_namesakes(old, new):
            continue  # one bulletin of many
        has_its_title = seen.titles is Wording.SAME or (seen.has_like_titles and not seen.has_other_date_or_episode)
        if has_its_title or any(map(is_description, seen.shared)):
            found[new] = old
    return found


def _by_parent(db: Db, wanted: Iterable[int]) -> dict[int | None, list[int]]:
    by_parent = defaultdict(list)
    for resource in sorted(wanted):
        by_parent[resources.get(db, resource).parent].append(resource)
    return by_parent


def _features_now(db: Db, resource: int) -> Features:
    return features_of(records.versions(db, resource)[0].record, with_own_id=False)


def _features_before(changes: Changes, resource: int) -> Features | None:
    """Return a resource's features as they were before this write, or when it last had a record."""
    db = changes.db
    earlier = max(changes.journal.entries_before(resource), key=lambda entry: entry.turn, default=None)
    if earlier:
        record = decode_record(stored_profile(db, earlier.profile), earlier.body or "", "")
        return features_of(record, with_own_id=False)
    last = records.last_written(db, resource)
    return features_of(last, with_own_id=False) if last else None


class Rewritten(NamedTuple):
    """The public records that have kept their IRIs through a write, though they may be other records now."""

    retitled: set[int]
    redated: set[int]


def rewritten(changes: Changes) -> Rewritten:
    found = Rewritten(set(), set())
    for before in changes.before.values():
        after = resources.get(changes.db, before.id)
        if before.hidden or after.hidden or not before.digest or after.digest in (None, before.digest):
            continue
        earlier = _features_before(changes, before.id)
        assert earlier
        seen = compare(earlier, _features_now(changes.db, before.id))
        if any(map(is_description, seen.shared)):
            continue
        if not seen.has_like_titles:
            found.retitled.add(before.id)
        elif seen.has_other_date_or_episode:
            found.redated.add(before.id)
    return found


def lookalikes(changes: Changes, added: Iterable[int], withheld: Iterable[int]) -> dict[int, int]:
    """Return, by new or rewritten resource, a withheld one under the same parent that it may be."""
    db = changes.db

    def has_namesakes(old: int, new: int) -> bool:
        namesakes = links.namesakes(db, title_name(resources.get(db, new).title), 3, internal=True)
        return any(namesake.id not in (old, new) for namesake in namesakes)

    added_by_parent = _by_parent(db, added)
    if not added_by_parent:
        return {}
    found: dict[int, int] = {}
    for parent, siblings in _by_parent(db, withheld).items():
        if parent not in added_by_parent:
            continue
        earlier = {resource: features for resource in siblings if (features := _features_before(changes, resource))}
        later = {resource: _features_now(db, resource) for resource in added_by_parent[parent]}
        found |= find_lookalikes(earlier, later, has_namesakes)
    return found
