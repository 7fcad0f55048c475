"""Some whole families into another profile, as far as that can be done without the rest."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from bianmu.crosswalk.fates import Account, Addition, Reason
from bianmu.crosswalk.routes import crosswalk
from bianmu.crosswalk.transfer import lose_all, transfer
from bianmu.model.profile import Level, Profile
from bianmu.model.record import WrittenRecord


def all_records(roots: Iterable[WrittenRecord]) -> Iterator[WrittenRecord]:
    for root in roots:
        yield from root.walk()


def _may_hold(outer: Level, inner: Level) -> bool:
    return outer.rank < inner.rank or (outer.id == inner.id and inner.nests)


@dataclass
class Batch:
    numbers: dict[WrittenRecord, int] = field(default_factory=dict)  # of the sources, parents first, among all batches
    converted: dict[WrittenRecord, WrittenRecord] = field(default_factory=dict)  # by source
    account: Account = field(default_factory=Account)

    @property
    def roots(self) -> list[WrittenRecord]:
        return [record for record in self.converted.values() if record.parent is None]

    def _new_parent(self, source: WrittenRecord, level: Level) -> WrittenRecord | None:
        """The nearest converted ancestor that may hold a record of that level."""
        ancestor = source.parent
        while ancestor:
            counterpart = self.converted.get(ancestor)
            if counterpart and _may_hold(counterpart.level, level):
                return counterpart
            ancestor = ancestor.parent
        return None

    def convert(self, source: WrittenRecord, profile: Profile) -> None:
        """One record, after its parent."""
        walk = crosswalk(source.profile, profile)
        level = walk.level(source.level)
        if level is None:
            lose_all(source, self.account)
            return
        record = WrittenRecord(
            profile, level, origin=source.origin, source_id=source.source_id, namespaced=source.namespaced
        )
        self.converted[source] = record
        transfer(walk, source, record, self.account)

        parent = self._new_parent(source, level)
        if parent:
            parent.adopt(record)
        kept_its_parent = source.parent in self.converted and self.converted[source.parent] is parent
        if source.parent and not kept_its_parent:
            self.account.added.append(Addition(source, Reason.MOVED, None, parent.title if parent else ""))
