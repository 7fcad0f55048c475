"""Which resource each incoming record is: one that it was before, one that another source has too, or a new one."""

from collections import defaultdict, deque
from collections.abc import Callable, Sequence

from bianmu.store import entries, sources
from bianmu.store.entries import Keys, Known
from bianmu.store.rows import Db

Round = Callable[[Keys], object]
# From the surest to the loosest, so that a loose match never takes an IRI from its owner.
_SURE_ROUNDS: tuple[Round, ...] = (
    lambda keys: keys.worldwide,
    lambda keys: (keys.content, keys.wanted),
    lambda keys: keys.content,
    lambda keys: keys.named,
    lambda keys: (keys.wanted, keys.titled),
)
_TOP_ROUNDS: tuple[Round, ...] = (*_SURE_ROUNDS, lambda keys: keys.wanted, lambda keys: keys.titled)
# A segment's start moves whenever something is cut in before it, so its title is the surer sign.
_SEGMENT_ROUNDS: tuple[Round, ...] = (*_SURE_ROUNDS, lambda keys: keys.titled, lambda keys: keys.wanted)


def _match_round(key_of: Round, incoming: Sequence[Keys], before: Sequence[Known], matched: dict[int, int]) -> None:
    taken = set(matched.values())
    waiting: dict[object, deque[int]] = defaultdict(deque)
    for known in before:
        if known.resource not in taken and key_of(known.keys) is not None:
            waiting[key_of(known.keys)].append(known.resource)
    for place, keys in enumerate(incoming):
        if place not in matched and (queue := waiting.get(key_of(keys))):
            matched[place] = queue.popleft()


def _earlier(incoming: Sequence[Keys], before: Sequence[Known], rounds: Sequence[Round]) -> dict[int, int]:
    """For the place of each record that its source held before, the resource that it was."""
    matched: dict[int, int] = {}
    live = [known for known in before if known.live]
    removed = [known for known in before if not known.live]
    for candidates in (live, removed):
        for key_of in rounds:
            if candidates and len(matched) < len(incoming):
                _match_round(key_of, incoming, candidates, matched)
    return matched


def _agree(one: Keys, other: Keys) -> bool:
    same_id = one.worldwide is not None and one.worldwide == other.worldwide
    return same_id or one.content == other.content or bool(one.each_named & other.each_named)


def _choose(db: Db, source: int, was: int | None, same: list[Known]) -> int | None:
    """Between the resource that a record was and those under which other sources hold the same record."""
    same = sorted(same, key=lambda known: (known.resource, known.source))
    live = [known.resource for known in same if known.live]
    if live:
        return was if was in live else live[0]
    for resource in (was, *(known.resource for known in same)):
        if resource and set(entries.sources_holding(db, resource)) <= {source}:
            return resource
    return None


def _match(
    db: Db, source: int, incoming: Sequence[Keys], earlier: dict[int, int], others: Callable[[Keys], list[Known]]
) -> list[int | None]:
    taken: set[int | None] = set(earlier.values())  # one source never holds a resource twice
    chosen = []
    for place, keys in enumerate(incoming):
        was = earlier.get(place)
        free = [known for known in others(keys) if known.resource == was or known.resource not in taken]
        resource = _choose(db, source, was, [known for known in free if _agree(keys, known.keys)])
        chosen.append(resource)
        taken.add(resource)
    return chosen


def match_tops(db: Db, source: int, incoming: Sequence[Keys]) -> list[int | None]:
    """The existing resource, if any, for each of a source's top-level records."""
    earlier = _earlier(incoming, entries.tops_of(db, source), _TOP_ROUNDS)
    if sources.is_alone(db, source):
        return [earlier.get(place) for place in range(len(incoming))]
    return _match(db, source, incoming, earlier, lambda keys: entries.tops_sharing_a_key(db, keys, source))


def match_segments(db: Db, source: int, incoming: Sequence[Keys], parent: int) -> list[int | None]:
    """Likewise for the segments of one parent."""
    under_parent = entries.segments_of(db, parent)
    own = [known for known in under_parent if known.source == source]
    others = [known for known in under_parent if known.source != source]
    earlier = _earlier(incoming, own, _SEGMENT_ROUNDS)
    if not others:
        return [earlier.get(place) for place in range(len(incoming))]
    return _match(db, source, incoming, earlier, lambda keys: others)
