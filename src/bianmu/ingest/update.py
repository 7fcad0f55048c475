"""One change to a catalogue's entries: records in and out of SQLite, each with its resource."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from bianmu.formats.sources import Source
from bianmu.graph.entailment import Entailments
from bianmu.ingest import identity
from bianmu.ingest.derive import Derived, Job, derive_packed
from bianmu.ingest.minting import Assigned, Mint
from bianmu.ingest.pipeline import Loaded, Progress
from bianmu.ingest.publisher import Publisher, Shown
from bianmu.ingest.workers import Call, Workers
from bianmu.store import database, datestamps, entries, findings, records, resources, sources
from bianmu.store.entries import Entry, EntryId
from bianmu.store.findings import StoredFinding
from bianmu.store.graph import GraphWriter
from bianmu.store.records import StoredBatch
from bianmu.store.resources import Resource
from bianmu.store.rows import Db
from bianmu.store.sources import Scope


def source_path(source: Source) -> str:
    """What a source is known by: its resolved path, or for an upload its name."""
    if source.data is not None:
        return source.shown
    return Source(str(Path(source.name).resolve())).shown


class Update:
    def __init__(self, db: Db, job: Job, graph: GraphWriter | None = None) -> None:
        self._db = db
        self._job = job
        self.write = datestamps.begin_write(db)
        self._mint = Mint(db)
        self._publisher = Publisher(db, self.write, job.table or Entailments(), graph)
        self._vacant: set[int] = set()  # resources whose shown record has gone
        sources.begin_loading(db)

    def load(self, loaded: Loaded, holder: str = "", mapping: str = "") -> None:
        """Replace what a source gave before with what it gives now."""
        path = source_path(loaded.source)
        source = sources.register(self._db, path=path, name=loaded.source.shown, holder=holder, mapping=mapping)
        findings.drop_of_source(self._db, source)
        gone = set(entries.of_source(self._db, source))
        tops = iter(identity.match_tops(self._db, source, loaded.tops))
        position = 0
        for batch in loaded.batches:
            derived = batch.open()
            assigned = self._assign(derived, tops, source)
            shown = [Shown(to.id, to.slug, source, holder, one) for to, one in zip(assigned, derived, strict=True)]
            self._put_entries(shown, position)
            self._add_findings(shown)
            self._add_resources(shown, assigned)
            self._show([one for one, to in zip(shown, assigned, strict=True) if not to.fresh])
            gone.difference_update(EntryId(to.id, source) for to in assigned)
            position += len(derived)
        self._drop(sorted(gone))

    def _assign(self, derived: Sequence[Derived], tops: Iterator[int | None], source: int) -> list[Assigned]:
        """A resource for each record of a batch. Segments are matched once their parent has been."""
        segments: dict[int | None, list[int]] = defaultdict(list)
        for place, one in enumerate(derived):
            segments[one.parent].append(place)
        assigned: list[Assigned] = []
        matches: dict[int, int | None] = {}
        for place, one in enumerate(derived):
            parent = None if one.parent is None else assigned[one.parent]
            resource = matches.get(place) if parent else next(tops)
            if resource is None:
                assigned.append(self._mint.new(one.keys.wanted, parent))
                continue
            assigned.append(self._mint.existing(resource))
            if place in segments:
                incoming = [derived[segment].keys for segment in segments[place]]
                found = identity.match_segments(self._db, source, incoming, resource)
                matches.update(zip(segments[place], found, strict=True))
        return assigned

    def _put_entries(self, shown: Sequence[Shown], first_position: int) -> None:
        rows = []
        for position, one in enumerate(shown, first_position):
            derived = one.derived
            is_top = derived.parent is None
            rows.append(Entry(one.source, position, one.resource, is_top, derived.profile, *derived.keys, derived.body))
        entries.put(self._db, rows)
        self._index_named(shown)

    def _index_named(self, shown: Sequence[Shown]) -> None:
        entries.index_named(self._db, [(one.resource, one.derived.keys) for one in shown if one.derived.parent is None])

    def _add_findings(self, shown: Sequence[Shown]) -> None:
        rows = [StoredFinding(one.source, one.resource, *finding) for one in shown for finding in one.derived.findings]
        findings.add(self._db, rows)

    def _add_resources(self, shown: Sequence[Shown], assigned: Sequence[Assigned]) -> None:
        """Store and publish those of a batch that were minted just now."""
        rows = []
        fresh = []
        for one, to in zip(shown, assigned, strict=True):
            if to.fresh:
                parent = None if one.derived.parent is None else assigned[one.derived.parent].id
                rows.append(Resource(to.id, to.slug, parent, to.clash, one.source, self.write, *one.state))
                fresh.append(one)
        resources.add(self._db, rows)
        self._mint.written()
        self._publisher.publish(fresh)

    def _show(self, shown: Sequence[Shown]) -> None:
        self._vacant.difference_update(one.resource for one in shown)
        self._publisher.show(shown)

    def _drop(self, dropped: Iterable[EntryId]) -> None:
        for entry in dropped:
            entries.drop(self._db, entry)
            findings.drop_of_entry(self._db, entry)
            if resources.get(self._db, entry.resource).source == entry.source:
                self._vacant.add(entry.resource)

    def remove(self, removed: Sequence[EntryId]) -> int:
        """Remove entries, and say how many resources had one."""
        self._drop(removed)
        sources.retire_if_empty(self._db, {entry.source for entry in removed})
        return len({entry.resource for entry in removed})

    def _as_shown(self, batch: StoredBatch, derived: Sequence[Derived]) -> list[Shown]:
        holder = sources.holder(self._db, batch.entries[0].source)
        pairs = zip(batch.entries, derived, strict=True)
        return [Shown(entry.resource, entry.slug, entry.source, holder, one) for entry, one in pairs]

    def _fill_vacancies(self) -> None:
        """Show the latest other source's record of each resource that lost its own, or else remove the resource."""
        heirs: dict[int, set[int]] = defaultdict(set)
        for resource in sorted(self._vacant):
            if holding := entries.sources_holding(self._db, resource):
                heirs[holding[0]].add(resource)
            else:
                self._publisher.retract(resource)
        for source, inherited in heirs.items():
            for batch in records.batches(self._db, source):
                if any(entry.resource in inherited for entry in batch.entries):
                    shown = self._as_shown(batch, derive_packed(batch.packed, self._job).open())
                    self._show([one for one in shown if one.resource in inherited])

    def _stored_calls(self) -> Iterator[Call[StoredBatch]]:
        for source in sources.names(self._db, Scope.EVERY):
            for batch in records.batches(self._db, source):
                yield Call(batch, derive_packed, (batch.packed, self._job))

    def derive_again(self, pool: Workers, progress: Progress) -> None:
        """Work out everything from the stored records, into an empty graph."""
        database.clear_derived(self._db)
        for stored, batch in pool.map(self._stored_calls()):
            held = self._as_shown(stored, batch.open())
            entries.set_keys(self._db, [(EntryId(one.resource, one.source), one.derived.keys) for one in held])
            self._index_named(held)
            self._add_findings(held)
            shown = [one for one, entry in zip(held, stored.entries, strict=True) if entry.shown]
            for one in shown:
                resources.set_state(self._db, one.resource, one.state)
            self._publisher.publish(shown)
            progress(0, len(held))

    def finish(self) -> None:
        self._fill_vacancies()
        self._publisher.finish()
