"""New IRIs. A slug that is taken, even by a record long removed, gets a suffix."""

from typing import NamedTuple

from bianmu.store import resources
from bianmu.store.rows import Db


class Assigned(NamedTuple):
    """The resource that an incoming record has been given."""

    id: int
    slug: str
    fresh: bool  # minted just now
    hidden: bool = False
    clash: int | None = None  # the resource that had the slug it wanted


class Mint:
    def __init__(self, db: Db) -> None:
        self._db = db
        self._next_id = resources.next_id(db)
        self._unwritten: dict[str, int] = {}
        self._last_suffix: dict[str, int] = {}

    def existing(self, resource: int) -> Assigned:
        stored = resources.get(self._db, resource)
        return Assigned(resource, stored.slug, fresh=False, hidden=bool(stored.hidden))

    def _owner(self, slug: str, parent: Assigned | None) -> int | None:
        if slug in self._unwritten:
            return self._unwritten[slug]
        if parent and parent.fresh:
            return None  # nothing below a new parent can be in the database yet
        return resources.id_of(self._db, slug)

    def new(self, wanted: str, parent: Assigned | None) -> Assigned:
        if parent:
            wanted = f"{parent.slug}/{wanted}"
        slug = wanted
        clash = self._owner(wanted, parent)
        while clash and self._owner(slug, parent):
            self._last_suffix[wanted] = self._last_suffix.get(wanted, 1) + 1
            slug = f"{wanted}-{self._last_suffix[wanted]}"
        assigned = Assigned(self._next_id, slug, fresh=True, clash=clash)
        self._unwritten[slug] = assigned.id
        self._next_id += 1
        return assigned

    def written(self) -> None:
        """Note that everything minted so far is now in the database."""
        self._unwritten.clear()
