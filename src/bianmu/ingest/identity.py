"""Which resource each incoming record is: one that it was before, one that another source has too, or a new one."""

import sqlite3
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from bianmu.ingest.keys import Keys, each_named

_KEYS = "e.worldwide, e.named, e.content, e.wanted, e.titled"
# From the surest to the loosest, so that a loose match never takes an IRI from its owner.
_ROUNDS: tuple[Callable[[Keys], object], ...] = (
    lambda keys: keys.worldwide,
    lambda keys: (keys.content, keys.slug),
    lambda keys: keys.content,
    lambda keys: keys.named,
    lambda keys: (keys.slug, keys.titled),
    lambda keys: keys.slug,
    lambda keys: keys.titled,
)
# A segment's start moves whenever something is cut in before it, so its title is the surer sign.
_SEGMENT_ROUNDS = (*_ROUNDS[:-2], _ROUNDS[-1], _ROUNDS[-2])


class Known(NamedTuple):
    resource: int
    source: int
    live: bool
    keys: Keys


class Minted(NamedTuple):
    id: int
    slug: str
    fresh: bool
    clash: int | None = None


def _earlier(incoming: Sequence[Keys], before: Sequence[Known], segments: bool) -> dict[int, int]:
    """For the place of each record that its source held before, the resource that it was."""
    matched: dict[int, int] = {}
    for live in (True, False):
        left = [known for known in before if known.live == live]
        for key_of in _SEGMENT_ROUNDS if segments else _ROUNDS:
            if not left or len(matched) == len(incoming):
                break
            waiting: dict[object, deque[int]] = defaultdict(deque)
            for known in left:
                waiting[key_of(known.keys)].append(known.resource)
            waiting.pop(None, None)
            for place, keys in enumerate(incoming):
                if place not in matched and (queue := waiting.get(key_of(keys))):
                    matched[place] = queue.popleft()
            used = set(matched.values())
            left = [known for known in left if known.resource not in used]
    return matched


def _agree(one: Keys, other: Keys) -> bool:
    same_id = one.worldwide is not None and one.worldwide == other.worldwide
    return same_id or one.content == other.content or bool(each_named(one.named) & each_named(other.named))


class Identities:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._next: int = db.execute("SELECT coalesce(max(id), 0) + 1 FROM resource").fetchone()[0]
        self._unwritten: dict[str, int] = {}
        self._suffixes: dict[str, int] = {}

    def _known(self, condition: str, *arguments: object) -> list[Known]:
        rows = self._db.execute(
            f"SELECT e.resource, e.source, e.body IS NOT NULL, {_KEYS} FROM entry e WHERE {condition}", arguments
        )
        return [Known(resource, source, bool(live), Keys(*keys)) for resource, source, live, *keys in rows]

    def _elsewhere(self, keys: Keys, source: int) -> list[Known]:
        named = each_named(keys.named)
        found = self._known(
            "e.rowid IN (SELECT rowid FROM entry WHERE top AND worldwide = ?"
            " UNION ALL SELECT rowid FROM entry WHERE top AND content = ?"
            " UNION ALL SELECT x.rowid FROM named n CROSS JOIN entry x ON x.resource = n.resource"
            f" WHERE n.key IN ({', '.join('?' * len(named))})) AND +e.source != ?",
            keys.worldwide,
            keys.content,
            *named,
            source,
        )
        return [known for known in found if _agree(keys, known.keys)]

    def remember(self, tops: Iterable[tuple[int, bytes | None]]) -> None:
        """Index top-level records by each of their identifiers with their title."""
        rows = [(key, resource) for resource, named in tops for key in each_named(named)]
        self._db.executemany("INSERT OR IGNORE INTO named VALUES (?, ?)", rows)

    def _held_elsewhere(self, resource: int, source: int) -> bool:
        query = "SELECT 1 FROM entry WHERE resource = ? AND source != ? AND body IS NOT NULL"
        return self._db.execute(query, (resource, source)).fetchone() is not None

    def match(self, incoming: Sequence[Keys], source: int, parent: int | None) -> list[int | None]:
        """The existing resource, if any, for each of a source's top-level records or one parent's segments."""
        if parent is None:
            own = self._known("e.source = ? AND +e.top ORDER BY e.position", source)
            alone = self._db.execute("SELECT 1 FROM source WHERE id != ?", (source,)).fetchone() is None
            siblings: list[Known] = []
        else:
            under = self._known("e.resource IN (SELECT id FROM resource WHERE parent = ?) ORDER BY e.position", parent)
            own = [known for known in under if known.source == source]
            siblings = [known for known in under if known.source != source]
            alone = not siblings
        earlier = _earlier(incoming, own, parent is not None)
        if alone:
            return [earlier.get(place) for place in range(len(incoming))]
        taken = set(earlier.values())  # one source never holds a resource twice
        chosen: list[int | None] = []
        for place, keys in enumerate(incoming):
            was = earlier.get(place)
            same = [k for k in siblings if _agree(keys, k.keys)] if parent else self._elsewhere(keys, source)
            same = sorted((k for k in same if k.resource == was or k.resource not in taken), key=lambda k: k[:2])
            live = [known.resource for known in same if known.live]
            if live:
                resource: int | None = was if was in live else live[0]
            else:
                free = (r for r in (was, *(k.resource for k in same)) if r and not self._held_elsewhere(r, source))
                resource = next(free, None)
            chosen.append(resource)
            taken.add(resource or 0)
        return chosen

    def existing(self, resource: int) -> Minted:
        return Minted(
            resource, self._db.execute("SELECT slug FROM resource WHERE id = ?", (resource,)).fetchone()[0], False
        )

    def _holder(self, slug: str, unseen: bool) -> int | None:
        if slug in self._unwritten or unseen:
            return self._unwritten.get(slug)
        row = self._db.execute("SELECT id FROM resource WHERE slug = ?", (slug,)).fetchone()
        return row[0] if row else None

    def mint(self, wanted: str, parent: Minted | None) -> Minted:
        wanted = slug = f"{parent.slug}/{wanted}" if parent else wanted
        unseen = bool(parent and parent.fresh)
        clash = self._holder(slug, unseen)
        while clash and self._holder(slug, unseen):
            self._suffixes[wanted] = self._suffixes.get(wanted, 1) + 1
            slug = f"{wanted}-{self._suffixes[wanted]}"
        self._unwritten[slug] = self._next
        self._next += 1
        return Minted(self._next - 1, slug, True, clash)

    def written(self) -> None:
        """Note that everything minted so far is now in the database."""
        self._unwritten.clear()
