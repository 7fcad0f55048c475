"""A segment whose parent is in another file is put into that parent, so that the two are converted as one family."""

from bianmu.crosswalk.batch import Batch
from bianmu.crosswalk.fates import Fate, Reason, Status
from bianmu.crosswalk.finder import Finder
from bianmu.formats.assembly.kinship import may_hold, part_of_keys
from bianmu.model import limits
from bianmu.model.namespaces import BM
from bianmu.model.record import WrittenRecord
from bianmu.store.scratch import Index, Scratch

_Family = dict[WrittenRecord, int]  # each record's number, with the top one first


class Grafts:
    """Take every batch through `gather`, and then every one through `apply`."""

    def __init__(self, finder: Finder, scratch: Scratch) -> None:
        self._finder = finder
        self._any = False
        self._waiting: Index[_Family] = Index(scratch)  # by the parent's number

    def _named_parent(self, top: WrittenRecord, number: int) -> int | None:
        named = top.texts(part_of_keys(top.profile)) if top.level.is_segment else []
        found = self._finder.find(number, BM + "partOf", named[0]) if len(named) == 1 else None
        parent = None if found is None else self._finder.record(found)
        if parent is None or parent.level.is_collection:
            return None
        return found if parent.profile is not top.profile or may_hold(parent, top) else None

    def _parent(self, top: WrittenRecord, number: int) -> int | None:
        """None too where the parents' parents never end, as in a circle."""
        parent = above = self._named_parent(top, number)
        for _ in range(limits.FILES_DEEP):
            if above is None:
                return parent
            number = self._finder.top_of(above)
            record = self._finder.record(number)
            above = self._named_parent(record, number) if record else None
        return None

    def gather(self, batch: Batch) -> None:
        for top, number in batch.numbers.items():
            parent = None if top.parent else self._parent(top, number)
            if parent is not None:
                self._any = True
                self._waiting.add([(str(parent), {record: batch.numbers[record] for record in top.walk()})])

    def _grow(self, family: _Family, batch: Batch) -> _Family:
        """With all that is grafted onto it, at any depth."""
        grown = dict(family)
        for parent, number in family.items():
            for graft in self._waiting.get(str(number)):
                top = next(iter(graft))
                parent.adopt(top)
                keys = part_of_keys(top.profile)
                naming = [value for value in top.values if value.key in keys]
                batch.account.values += [Fate(top, value, Status.DERIVED, Reason.NESTED) for value in naming]
                top.values = [value for value in top.values if value.key not in keys]
                grown |= self._grow(graft, batch)
        return grown

    def apply(self, batch: Batch) -> None:
        """Take out the families that go elsewhere, and bring in those that belong here."""
        if not self._any:
            return
        tops = [top for top, number in batch.numbers.items() if not top.parent and self._parent(top, number) is None]
        numbers = self._grow({record: batch.numbers[record] for top in tops for record in top.walk()}, batch)
        batch.numbers = {record: numbers[record] for top in tops for record in top.walk()}
