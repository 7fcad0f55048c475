"""The catalogue's time lines: each top-level record with its segments, also those that other files describe."""

from collections import defaultdict
from typing import NamedTuple

from bianmu.media.programme import Member
from bianmu.store import adoptions, media, records, resources
from bianmu.store.media import Owned
from bianmu.store.rows import Db


class _Loose(NamedTuple):
    slug: str
    item: str
    rate: float | None


class Ownership(NamedTuple):
    by_root: dict[str, list[Owned]]
    orphans: list[Owned]  # whose record is gone


def _top(slug: str) -> str:
    return slug.partition("/")[0]


class TimeLines:
    def __init__(self, db: Db) -> None:
        self._db = db
        self._roots: dict[str, str] = {}
        self._loose: dict[str, list[_Loose]] = defaultdict(list)
        for slug, adoption in sorted(adoptions.by_slug(db).items()):
            if adoption.item:
                item = resources.slug_of(db, adoption.item)
                self._roots[slug] = _top(item)
                self._loose[_top(item)].append(_Loose(slug, item, adoption.rate))

    def root_of(self, slug: str) -> str:
        return self._roots.get(_top(slug), _top(slug))

    def ownership(self) -> Ownership:
        """A file follows its record to a new IRI."""
        found = Ownership(defaultdict(list), [])
        for owned in media.owned(self._db):
            slug = owned.slug if owned.has_record else resources.heir(self._db, owned.resource)
            if slug:
                found.by_root[self.root_of(slug)].append(owned._replace(slug=slug))
            else:
                found.orphans.append(owned)
        return found

    def _family(self, top: str, rate: float | None) -> dict[str, Member]:
        hidden = {one.slug: one.hidden for one in resources.in_family(self._db, top)}
        family = sorted(records.family(self._db, top, internal=True).items())
        return {slug: Member(slug, record, bool(hidden[slug]), rate) for slug, record in family}

    def members(self, root: str) -> list[Member]:
        members = self._family(root, None)
        parents = adoptions.loose_in(self._db, {loose.item for loose in self._loose.get(root, ())})
        for loose in self._loose.get(root, ()):
            members |= self._family(loose.slug, loose.rate)
        for slug, member in members.items():
            parent = members.get(parents.get(slug) or slug.rpartition("/")[0])
            if parent and member.record.level.is_segment:
                member.parent = parent
                parent.segments.append(member)
        return list(members.values())
