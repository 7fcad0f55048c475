"""The second net for withheld records: finding one that returns, edited, in a later write.

Where identity errs towards "another record", this errs towards "the same one". It can still miss.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping

from bianmu.graph.names import title_name
from bianmu.ingest.identity.comparison import Wording, compare
from bianmu.ingest.identity.features import Features, features_of
from bianmu.ingest.identity.pairing import candidates
from bianmu.ingest.identity.rules import is_description
from bianmu.store import links, records, resources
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


def _features(db: Db, wanted: Iterable[int]) -> dict[int, Features]:
    """Return the features of resources as they are, or as they last were."""
    written = ((resource, records.last_written(db, resource)) for resource in wanted)
    return {resource: features_of(record, with_own_id=False) for resource, record in written if record}


def lookalikes(db: Db, added: Iterable[int], withheld: Iterable[int]) -> dict[int, int]:
    """Return, by new resource, a withheld one under the same parent that it may be."""

    def has_namesakes(old: int, new: int) -> bool:
        namesakes = links.namesakes(db, title_name(resources.get(db, new).title), 3, internal=True)
        return any(namesake.id not in (old, new) for namesake in namesakes)

    added_by_parent = _by_parent(db, added)
    if not added_by_parent:
        return {}
    found: dict[int, int] = {}
    for parent, siblings in _by_parent(db, withheld).items():
        if parent in added_by_parent:
            found |= find_lookalikes(_features(db, siblings), _features(db, added_by_parent[parent]), has_namesakes)
    return found
