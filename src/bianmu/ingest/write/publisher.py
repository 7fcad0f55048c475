"""Choosing each resource's current version from its entries, and handing that to the indexes."""

from collections.abc import Iterable, Iterator, Sequence

from bianmu.ingest.changes import Changes
from bianmu.ingest.derive.current import CurrentVersion, derive_current
from bianmu.ingest.derive.pipeline import Progress
from bianmu.ingest.derive.records import Derived, derive_packed
from bianmu.ingest.derive.workers import Call, Workers
from bianmu.ingest.indexes.index import Index
from bianmu.store import entries, findings, records, resources, schema, sources, withholding
from bianmu.store.database import setting
from bianmu.store.entries import EntryId, Holder
from bianmu.store.findings import StoredFinding
from bianmu.store.records import StoredBatch
from bianmu.store.resources import Resource
from bianmu.store.sources import StoredSource


class Publisher:
    def __init__(self, changes: Changes, indexes: Sequence[Index]) -> None:
        self._db = changes.db
        self._changes = changes
        self._indexes = indexes

    def add(self, versions: Sequence[CurrentVersion]) -> None:
        """Hand the indexes records that they don't have. Their resources must have their new state."""
        self._changes.touch(version.resource for version in versions)
        for index in self._indexes:
            index.add(versions)

    def _retract(self, resource: Resource) -> None:
        self._changes.will_change(resource)
        if resource.source is None:
            return
        self._changes.retracted.add(resource.id)
        for index in self._indexes:
            index.remove(resource)
        resources.vacate(self._db, resource.id)

    def _replace(self, versions: Sequence[CurrentVersion], *, even_if_unchanged: bool = False) -> None:
        """Publish these in place of what their resources have. One that says the same is left alone."""
        changed = []
        for version in versions:
            before = resources.get(self._db, version.resource)
            state = version.state
            is_changed = (before.digest, before.names, before.hidden) != (state.digest, state.names, state.hidden)
            if is_changed or even_if_unchanged:
                self._retract(before)
                resources.set_state(self._db, version.resource, state)
                changed.append(version)
            elif before.holders != state.holders:  # a source with no holder has come or gone
                resources.set_holders(self._db, version.resource, state.holders)
            elif before.source == version.source:
                continue
            resources.set_source(self._db, version.resource, version.source)
        self.add(changed)

    def store_keys_and_findings(self, versions: Sequence[CurrentVersion]) -> None:
        """Store what follows from entries, whether or not they are the current versions."""
        tops = [(version.resource, version.derived.keys) for version in versions if version.derived.parent is None]
        entries.index_named(self._db, tops)
        rows = []
        for version in versions:
            rows += [StoredFinding(version.source, version.resource, *finding) for finding in version.derived.findings]
            if version.derived.may_be_adopted:
                self._changes.rechecked.add(version.slug)
        findings.add(self._db, rows)

    def offer(self, versions: Sequence[CurrentVersion]) -> None:
        """Publish each entry that is its record's current version. One with several holders waits for them all."""
        current = []
        for version in versions:
            holders = entries.sources_holding(self._db, version.resource)
            if len({holder.name for holder in holders}) == 1 and holders[0].source == version.source:
                self._changes.pending.discard(version.resource)
                current.append(version)
            elif not self._stays_as_it_is(version.resource, holders):
                self._changes.pending.add(version.resource)
        self._replace(current)

    def _stays_as_it_is(self, resource_id: int, holders: list[Holder]) -> bool:
        """Tell whether another source's entry was published and still is, with the one holder that they all have."""
        resource = resources.get(self._db, resource_id)
        had_and_has_one_holder = resource.holders == 1 and len({holder.name for holder in holders}) == 1
        return had_and_has_one_holder and resource.source == holders[0].source

    def publish_pending(self) -> None:
        """Publish the pending resources, and those whose restrictions have been given or lifted."""
        hidden = dict(withholding.flips(self._db))
        with_entries = []
        for resource in sorted(self._changes.pending | hidden.keys()):
            if entries.sources_holding(self._db, resource):
                with_entries.append(resource)
                continue
            self._retract(resources.get(self._db, resource))
            if resource in hidden:
                resources.set_hidden(self._db, resource, hidden[resource])
        self._changes.pending.clear()
        for versions in derive_current(self._db, self._changes.job, with_entries, hidden):
            self._replace(versions)

    def publish_again(self, wanted: Iterable[int]) -> None:
        for versions in derive_current(self._db, self._changes.job, wanted, {}):
            self._replace(versions, even_if_unchanged=True)

    def _derive_stored(
        self, which: Sequence[StoredSource], pool: Workers
    ) -> Iterator[tuple[StoredBatch, list[CurrentVersion]]]:
        """Work out keys and findings again from stored records."""
        holders = {source.id: (source.holder,) for source in which}
        batches = (batch for source in which for batch in records.batches(self._db, source.id))
        calls = (Call(stored, derive_packed, (stored.packed, self._changes.job)) for stored in batches)
        for stored, batch in pool.map(calls):
            all_derived: list[Derived] = batch.open()
            versions = [
                CurrentVersion(entry.resource, entry.slug, entry.source, holders[entry.source], entry.hidden, derived)
                for entry, derived in zip(stored.entries, all_derived, strict=True)
            ]
            keys = [(EntryId(version.resource, version.source), version.derived.keys) for version in versions]
            entries.set_keys(self._db, keys)
            self.store_keys_and_findings(versions)
            yield stored, versions

    def derive_sources_again(self, which: Sequence[StoredSource], pool: Workers) -> None:
        """Publish sources whose entries have been put back as they were."""
        for source in which:
            findings.drop_of_source(self._db, source.id)
        for _, versions in self._derive_stored(which, pool):
            self.offer(versions)

    def _add_with_new_state(self, versions: Sequence[CurrentVersion]) -> None:
        """The same record may come out differently, as under a new version of its profile."""
        has_comparable_digests = bool(setting(self._db, "stamp"))  # format 1 made them in another way
        for version in versions:
            before = resources.get(self._db, version.resource)
            state = version.state
            if has_comparable_digests and before.digest != state.digest:
                self._changes.will_change(before)
            resources.set_state(self._db, version.resource, state)
        self.add(versions)

    def derive_all_again(self, pool: Workers, progress: Progress) -> None:
        """Work out everything from the stored records, into an empty graph."""
        schema.clear_derived(self._db)
        shared = entries.with_several_holders(self._db)
        for stored, versions in self._derive_stored(sources.current(self._db), pool):
            pairs = zip(versions, stored.entries, strict=True)
            self._add_with_new_state(
                [version for version, entry in pairs if entry.shown and entry.resource not in shared]
            )
            progress(0, len(versions))
        for versions in derive_current(self._db, self._changes.job, shared, {}):
            self._add_with_new_state(versions)
