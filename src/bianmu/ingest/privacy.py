"""Keeping a withheld record withheld when it comes back under a new IRI, in another file or in another programme.

Where identity errs towards "another record", this errs towards "the same one", and says so.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, cached_property, partial
from typing import NamedTuple

from bianmu.ingest.identity.identities import Identities
from bianmu.ingest.identity.likeness import lookalikes
from bianmu.ingest.identity.sketch import Sketch, sketch
from bianmu.ingest.ledger import Ledger
from bianmu.model.namespaces import BM
from bianmu.model.phrases import Phrase
from bianmu.model.text import excerpt
from bianmu.store import links, records, resources, withholding
from bianmu.store.decisions import decided_in
from bianmu.store.profiles import stored_profile
from bianmu.store.rows import Db
from bianmu.store.sources import StoredSource
from bianmu.store.withholding import Order

Sketches = dict[int, Sketch]
_ByParent = dict[int | None, Sketches]


class Inheritance(NamedTuple):
    """By incoming record."""

    orders: dict[int, set[Order]]  # those that it is to be under
    likenesses: dict[int, int]  # the withheld resource that it has them from, where it only looks like that one


def _sketches(db: Db, wanted: Iterable[int]) -> _ByParent:
    """Of resources as they are, or as they last were."""
    by_parent: _ByParent = defaultdict(dict)
    for resource in wanted:
        if record := records.last_written(db, resource):
            by_parent[resources.get(db, resource).parent][resource] = sketch(record, with_own_id=False)
    return by_parent


def _is_segment(db: Db, resource_id: int) -> bool:
    resource = resources.get(db, resource_id)
    level = stored_profile(db, resource.profile).levels.get(resource.level)
    return bool(level and level.is_segment)


class Privacy:
    """For one write."""

    def __init__(self, ledger: Ledger) -> None:
        self._db = ledger.db
        self._ledger = ledger

    @cached_property
    def _withheld(self) -> _ByParent:
        return _sketches(self._db, withholding.with_own_orders(self._db))

    def _arrivals(self, identities: Identities) -> dict[int | None, list[int]]:
        """The incoming records that aren't shown yet, by their parent's resource, or 0 for a new parent."""
        arrivals = defaultdict(list)
        for member in identities.incoming:
            resource = identities.resource.get(member)
            if resource and (resource in identities.own.before or resources.get(self._db, resource).source):
                continue
            parent = identities.incoming.parent(member)
            arrivals[None if parent is None else identities.resource.get(parent, 0)].append(member)
        return arrivals

    def _missing(self, identities: Identities) -> _ByParent:
        """The withheld records that this file might have been expected to hold, and doesn't."""
        related = identities.related_sources()
        expected = {resource for source in related for resource in withholding.hidden_of_source(self._db, source)}
        return _sketches(self._db, expected - set(identities.resource.values()))

    def _strayed(self, missing: _ByParent, identities: Identities) -> Sketches:
        """The missing segments that didn't simply go with a withheld parent, and so may be under another."""
        held = set(identities.resource.values())
        strayed = {}
        for parent, sketches in missing.items():
            for resource, one in sketches.items():
                if parent is not None and (parent in held or withholding.orders(self._db, resource)):
                    strayed[resource] = one
        return strayed

    def _lookalikes(self, identities: Identities) -> dict[int, int]:
        """By arriving record, the withheld one that it may be."""
        missing = self._missing(identities)
        strayed = self._strayed(missing, identities)
        found: dict[int, int] = {}
        for parent, members in self._arrivals(identities).items():
            if not strayed and not missing.get(parent) and not self._withheld.get(parent):
                continue
            arriving = {member: identities.incoming.sketch(member, with_own_id=False) for member in members}
            found |= lookalikes(strayed, arriving, faint=False)
            found |= lookalikes(self._withheld.get(parent, {}), arriving, faint=False)
            found |= lookalikes(missing.get(parent, {}), arriving, faint=True)
        return found

    def _predecessors(self, identities: Identities) -> Iterator[tuple[int, int]]:
        """Each record that has left a resource for another, with the one that it left."""
        for member in identities.incoming:
            for former in identities.formerly(member):
                if former != identities.resource.get(member):
                    yield member, former
        yield from identities.own.reparented.items()

    def inherited(self, identities: Identities, source: StoredSource) -> Inheritance:
        orders: dict[int, set[Order]] = defaultdict(set)
        likenesses: dict[int, int] = {}
        if source.withheld:
            for top in identities.incoming.children(None):
                orders[top].add(Order(by_source=source.id))
        if not withholding.any_withheld(self._db):
            return Inheritance(orders, likenesses)
        for member, former in self._predecessors(identities):
            orders[member] |= withholding.orders_in_force(self._db, former)
        if source.withheld:
            return Inheritance(orders, likenesses)
        for member, other in self._lookalikes(identities).items():
            more = withholding.orders_in_force(self._db, other) - orders[member]
            if more and identities.resource.get(member) != other:
                orders[member] |= more
                likenesses[member] = other
        return Inheritance(orders, likenesses)

    def tell_like(self, record: str, slug: str, other: int) -> None:
        other_name = f"resource/{resources.slug_of(self._db, other)}"
        self._ledger.tell(Phrase.WITHHELD_LIKE.fill(record=record, slug=slug, other=other_name))

    def _decided_parts(self) -> dict[int | None, set[int]]:
        """By resource, the public top-level ones that a review has said are part of it."""
        parts = defaultdict(set)
        for (slug, text), target in decided_in(self._db).relations.items():
            if part := links.public_top_with(self._db, slug, text, edge=BM + "partOf"):
                parts[resources.id_of(self._db, target)].add(part)
        return parts

    def withhold_loose_segments(self) -> None:
        """A segment whose parent is in another file is only linked to it, and must follow it all the same."""
        parts_by_key = cache(partial(links.public_tops_linking_to, self._db, edge=BM + "partOf"))
        hidden = withholding.hidden_names(self._db)
        decided_parts = self._decided_parts() if hidden else {}
        for whole, keys in hidden.items():
            parts = {part for key in keys for part in parts_by_key(key)} | decided_parts.get(whole, set())
            for part in sorted(parts):
                if _is_segment(self._db, part):
                    withholding.add_orders(self._ledger.journal, part, withholding.orders_in_force(self._db, whole))
                    segment = resources.get(self._db, part)
                    self.tell_like(excerpt(segment.title, 30), segment.slug, whole)
