"""Any number of records into another profile, a batch at a time, with what depends on them all kept on disk."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, count

from bianmu.crosswalk.batch import Batch, all_records
from bianmu.crosswalk.defaults import checked_defaults, fill_default
from bianmu.crosswalk.fates import Account
from bianmu.crosswalk.finder import Finder
from bianmu.crosswalk.foreseen import foreseen_findings
from bianmu.crosswalk.grafts import Grafts
from bianmu.crosswalk.internal import without_internal
from bianmu.crosswalk.links import Retargeter, name_lost_parents
from bianmu.crosswalk.notes import write_notes
from bianmu.crosswalk.report import LossReport
from bianmu.crosswalk.restrictions import Restrictions
from bianmu.crosswalk.series import Series
from bianmu.crosswalk.transfer import sort_values
from bianmu.formats.assembly.kinship import ancestry
from bianmu.formats.assembly.row_keys import Scattered
from bianmu.formats.sources import Options, Source, read_source
from bianmu.model.garbage import SOME_COLLECTIONS, collecting
from bianmu.model.profile import Profile
from bianmu.model.record import WrittenRecord
from bianmu.store.scratch import Scratch, Shelf

_RECORDS_TO_A_BATCH = 500


class Converted:
    """The top-level records in the new profile, which can be gone through any number of times, and the report."""

    def __init__(self, profile: Profile, scratch: Scratch) -> None:
        self.profile = profile
        self.report = LossReport(scratch)
        self.record_count = 0  # segments too
        self._root_count = 0
        self._roots: Shelf[list[WrittenRecord]] = Shelf(scratch)

    def add(self, roots: list[WrittenRecord], account: Account) -> None:
        self._roots.append(roots)
        self._root_count += len(roots)
        self.record_count += sum(1 for _ in all_records(roots))
        self.report.add(account)

    def __len__(self) -> int:
        return self._root_count

    def __iter__(self) -> Iterator[WrittenRecord]:
        for roots in self._roots:
            yield from roots


class Converter:
    """Add all the records, then call `finish`. The defaults are texts by label."""

    def __init__(self, profile: Profile, defaults: Mapping[str, str], *, internal: bool = True) -> None:
        self._profile = profile
        self._defaults = checked_defaults(profile, defaults)
        self._with_internal = internal
        self._scratch = Scratch()
        self._numbers = count()
        self._sources: Shelf[Batch] = Shelf(self._scratch)
        self._before = Finder(self._scratch)
        self._after = Finder(self._scratch)
        self._series = Series(profile, self._scratch)
        self._restrictions = Restrictions(self._before, self._scratch)
        self._grafts = Grafts(self._before, self._scratch)
        self._has_loose_segments = False

    def _in_batches(self, roots: Iterable[WrittenRecord]) -> Iterator[Batch]:
        batch = Batch()
        for root in roots:
            kept = root if self._with_internal else without_internal(root, batch.account)
            self._has_loose_segments |= root.level.is_segment
            batch.numbers.update(zip(kept.walk(), self._numbers, strict=False))
            if len(batch.numbers) >= _RECORDS_TO_A_BATCH:
                yield batch
                batch = Batch()
        if batch.numbers:
            yield batch

    @collecting(SOME_COLLECTIONS)
    def add(self, roots: Iterable[WrittenRecord]) -> None:
        """All of them, or none if reading them fails."""
        with self._scratch.all_or_nothing():
            for batch in self._in_batches(roots):
                self._before.add(batch.numbers)
                self._sources.append(batch)

    def add_file(self, source: Source, options: Options) -> None:
        """A family at a time, and again as a whole if some segment turns out to lie far from its parent."""
        try:
            self.add(read_source(source, options, whole=False))
        except Scattered:
            self.add(read_source(source, options))

    def _transfer(self, batch: Batch) -> Batch:
        self._grafts.apply(batch)
        for source in batch.numbers:
            batch.convert(source, self._profile)
        self._after.add({record: batch.numbers[source] for source, record in batch.converted.items()})
        self._series.gather(batch)
        self._restrictions.gather(batch)
        return batch

    def _restrict(self, batch: Batch) -> Batch:
        self._restrictions.hand_down(batch)
        return batch

    def _shelved(self, batches: Iterable[Batch]) -> Shelf[Batch]:
        shelf: Shelf[Batch] = Shelf(self._scratch)
        for batch in batches:
            shelf.append(batch)
        return shelf

    def _series_batches(self) -> Iterator[Batch]:
        """A series' record stands as its own source."""
        for made in self._series.records():
            batch = Batch({made.record: next(self._numbers)}, {made.record: made.record}, Account(added=made.added))
            self._after.add(batch.numbers)
            yield batch

    def _complete(self, batch: Batch) -> None:
        self._series.explain(batch)
        self._restrictions.settle(batch)
        Retargeter(self._before, self._after, batch).mend_all()
        name_lost_parents(batch)
        for record in batch.converted.values():
            for label, text in self._defaults.items():
                fill_default(record, label, text, batch.account)
        write_notes(batch.account.values, batch.converted)
        for record in batch.converted.values():
            sort_values(record)

    @collecting(SOME_COLLECTIONS)
    def finish(self) -> Converted:
        """Each pass over the batches needs what the one before has learnt from them all."""
        if self._has_loose_segments:
            for batch in self._sources:
                self._grafts.gather(batch)
        batches = self._shelved(map(self._transfer, self._sources))
        if self._restrictions.exist:
            batches = self._shelved(map(self._restrict, batches))
        series = self._shelved(self._series_batches())
        result = Converted(self._profile, self._scratch)
        for batch in chain(series, batches):
            self._complete(batch)
            result.add(batch.roots, batch.account)
            for findings in foreseen_findings(batch, self._profile, self._after):
                result.report.add_findings(findings)
        return result


def convert(
    roots: Iterable[WrittenRecord], profile: Profile, defaults: Mapping[str, str], *, internal: bool = True
) -> Converted:
    converter = Converter(profile, defaults, internal=internal)
    converter.add(roots)
    return converter.finish()


def convert_lineage(record: WrittenRecord, profile: Profile) -> WrittenRecord | None:
    """One record, converted along with its ancestors. None if the profile has no level for it."""
    batch = Batch()
    for source in ancestry(record)[0].walk():
        batch.convert(source, profile)
    write_notes(batch.account.values, batch.converted)
    if converted := batch.converted.get(record):
        sort_values(converted)
    return converted
