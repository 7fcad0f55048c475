"""The version of a record that is published, and deriving it from the stored entries."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from bianmu.ingest.derive.records import Derived, Job, derive_packed
from bianmu.model.holdings import combined
from bianmu.model.record import WrittenRecord
from bianmu.store import entries, records, resources
from bianmu.store.encoding import Packed, encode_record
from bianmu.store.records import BATCH
from bianmu.store.resources import Resource, State
from bianmu.store.rows import Db


class CurrentVersion(NamedTuple):
    """A resource with the record that is published for it, and all that is derived from that record."""

    resource: int
    slug: str
    source: int
    holders: tuple[str, ...]  # sorted, with an empty one for sources that name none
    hidden: bool
    derived: Derived

    @property
    def state(self) -> State:
        derived = self.derived
        names = [name for name in derived.names if name != derived.claim_name]  # stating its IRI changes no record
        return State(
            hidden=self.hidden,
            digest=derived.keys.content + "\n".join((*filter(None, self.holders), *names)).encode(),
            profile=derived.profile,
            level=derived.level,
            title=derived.title,
            year=derived.year,
            names="\n".join(derived.names),
            facets=derived.facets,
            sort_title=derived.sort_title,
            milliseconds=derived.milliseconds,
            holders=len(self.holders),
        )


class _Wanted(NamedTuple):
    place: int  # in the batch
    resource: Resource
    source: int
    holders: tuple[str, ...]


class _Batch:
    """Records with their ancestors in the same source, which their time codes depend on."""

    def __init__(self, db: Db) -> None:
        self._db = db
        self.packed: list[Packed] = []
        self._ancestors: dict[tuple[int, int], int] = {}

    def add(self, record: WrittenRecord, parent: int | None, source: int) -> int:
        place = None if parent is None else self._ancestor(parent, source)
        self.packed.append(Packed(record.profile, place, encode_record(record)))
        return len(self.packed) - 1

    def _ancestor(self, resource: int, source: int) -> int:
        if (resource, source) not in self._ancestors:
            record = records.written(self._db, resource, source)
            self._ancestors[resource, source] = self.add(record, resources.get(self._db, resource).parent, source)
        return self._ancestors[resource, source]


def _derive(db: Db, job: Job, some: list[int], hidden: Mapping[int, bool]) -> list[CurrentVersion]:
    batch = _Batch(db)
    wanted = []
    for resource_id in some:
        resource = resources.get(db, resource_id)
        holders = entries.sources_holding(db, resource_id)
        source = holders[0].source
        place = batch.add(combined(records.versions(db, resource_id)), resource.parent, source)
        wanted.append(_Wanted(place, resource, source, tuple(sorted({holder.name for holder in holders}))))
    derived = derive_packed(batch.packed, job, {one.place: one.resource.slug for one in wanted}).open()
    shown = []
    for place, resource, source, names in wanted:
        is_hidden = hidden.get(resource.id, bool(resource.hidden))
        shown.append(CurrentVersion(resource.id, resource.slug, source, names, is_hidden, derived[place]))
    return shown


def derive_current(
    db: Db, job: Job, wanted: Iterable[int], hidden: Mapping[int, bool]
) -> Iterator[list[CurrentVersion]]:
    """Resources that have entries, in batches. Each is hidden as `hidden` says, or else as it was."""
    remaining = iter(sorted(wanted))
    while some := list(islice(remaining, BATCH)):
        yield _derive(db, job, some, hidden)
