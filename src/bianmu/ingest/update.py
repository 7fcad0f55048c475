"""One change to a catalogue's entries, and choosing what each resource then shows."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from bianmu.graph.entailment import Entailments
from bianmu.ingest.derive import Derived, Job, derive_packed
from bianmu.ingest.ledger import Ledger
from bianmu.ingest.lineage import Lineage
from bianmu.ingest.pipeline import Progress
from bianmu.ingest.privacy import Privacy
from bianmu.ingest.publisher import Publisher, Showable
from bianmu.ingest.showing import derive_shown
from bianmu.ingest.workers import Call, Workers
from bianmu.model.decisions import Decision
from bianmu.model.phrases import Phrase
from bianmu.store import (
    datestamps,
    decisions,
    entries,
    findings,
    media,
    records,
    resources,
    schema,
    sources,
    withholding,
)
from bianmu.store.database import setting
from bianmu.store.decisions import decided_in
from bianmu.store.entries import EntryId
from bianmu.store.findings import StoredFinding
from bianmu.store.graph import GraphWriter
from bianmu.store.journal import Subject
from bianmu.store.records import StoredBatch
from bianmu.store.resources import Resource, State
from bianmu.store.sources import StoredSource


def _but_for_its_reading(source: StoredSource) -> StoredSource:
    return source._replace(name="", digest="", fingerprint="")


class Update:
    """Change entries through it or through an `Intake`, then call `finish`."""

    def __init__(self, ledger: Ledger, job: Job, graph: GraphWriter | None = None) -> None:
        self.db = ledger.db
        self.ledger = ledger
        self.job = job
        self.publisher = Publisher(ledger, job.table or Entailments(), graph, job.decided)
        self.privacy = Privacy(ledger)
        self.successors: dict[int, int] = {}  # by resource, the one that its record has become
        self.media_shown_anew: set[str] = set()  # by token, once the write is finished
        self._graph = graph
        self.stirred_media: set[str] = set()  # by token, those to look at though nothing stored of them has changed
        self._is_comparable = bool(setting(self.db, "stamp"))  # format 1 made its digests in another way
        self._unsettled: set[int] = set()  # resources whose record must be chosen again from their entries
        self._checked_anew: set[str] = set()  # the slugs of loose segments whose findings were stored afresh

    def put_source(self, source: StoredSource) -> None:
        """Store a source. What only says how its file was last found and read is nothing to undo."""
        before = sources.get(self.db, source.id)
        is_as_before = before is not None and _but_for_its_reading(before) == _but_for_its_reading(source)
        if not is_as_before:
            self.ledger.journal.keep_source(source)
        sources.put(self.db, source)

    def add_derived(self, held: Sequence[Showable]) -> None:
        """Store what follows from entries, whether or not they are the ones shown."""
        entries.index_named(self.db, [(one.resource, one.derived.keys) for one in held if one.derived.parent is None])
        rows = [StoredFinding(one.source, one.resource, *finding) for one in held for finding in one.derived.findings]
        findings.add(self.db, rows)
        self._checked_anew.update(one.slug for one in held if one.derived.may_be_adopted)

    def offer(self, held: Sequence[Showable]) -> None:
        """Show those of some entries that take precedence. One with several holders has to wait for them all."""
        shown = []
        for one in held:
            holders = entries.sources_holding(self.db, one.resource)
            if len({holder.name for holder in holders}) == 1 and holders[0].source == one.source:
                self._unsettled.discard(one.resource)
                shown.append(one)
            elif not self._stays_as_it_is(one, holders):
                self._unsettled.add(one.resource)
        self.publisher.show(shown)

    def _stays_as_it_is(self, one: Showable, holders: list[entries.Holder]) -> bool:
        """Whether another source's entry was shown and still is, with the one holder that they all have."""
        resource = resources.get(self.db, one.resource)
        had_and_has_one_holder = resource.holders == 1 and len({holder.name for holder in holders}) == 1
        return had_and_has_one_holder and resource.source == holders[0].source

    def drop(self, dropped: Iterable[EntryId]) -> None:
        for entry in dropped:
            self.ledger.journal.keep_entry(entry)
            entries.drop(self.db, entry)
            findings.drop_of_entry(self.db, entry)
            self._unsettled.add(entry.resource)

    def remove(self, removed: Sequence[EntryId]) -> int:
        """Remove entries, and the sources that are left with none. Gives how many resources had one."""
        self.drop(removed)
        for source_id in {entry.source for entry in removed}:
            source = sources.get(self.db, source_id)
            assert source
            turn = source.turn if entries.count_of_source(self.db, source_id) else None
            self.put_source(source._replace(turn=turn, fingerprint=""))  # so that its file is read again
        return len({entry.resource for entry in removed})

    def put_decisions(self, source: StoredSource, answers: Sequence[Decision]) -> None:
        self.put_source(source)
        decisions.replace(self.ledger.journal, source.id, answers)

    def remove_source(self, source: StoredSource) -> None:
        if source.decides:
            count = len(decisions.of_source(self.db, source.id))
            self.ledger.tell(Phrase.DECISIONS_REMOVED.fill(file=source.name, count=count))
            self.put_decisions(source._replace(turn=None, fingerprint=""), [])
        self.remove(entries.of_source(self.db, source.id))

    def _derive_stored(
        self, which: Sequence[StoredSource], pool: Workers
    ) -> Iterator[tuple[StoredBatch, list[Showable]]]:
        """Work out keys and findings again from stored records."""
        holders = {source.id: (source.holder,) for source in which}
        batches = (batch for source in which for batch in records.batches(self.db, source.id))
        for stored, batch in pool.map(Call(stored, derive_packed, (stored.packed, self.job)) for stored in batches):
            derived: list[Derived] = batch.open()
            held = [
                Showable(entry.resource, entry.slug, entry.source, holders[entry.source], entry.hidden, one)
                for entry, one in zip(stored.entries, derived, strict=True)
            ]
            entries.set_keys(self.db, [(EntryId(one.resource, one.source), one.derived.keys) for one in held])
            self.add_derived(held)
            yield stored, held

    def derive_sources_again(self, which: Sequence[StoredSource], pool: Workers) -> None:
        """After their entries have been put back as they were."""
        for source in which:
            findings.drop_of_source(self.db, source.id)
        for _, held in self._derive_stored(which, pool):
            self.offer(held)

    def _note_if_changed(self, before: Resource, now: State) -> None:
        """The same record may come out differently, as under a new version of its profile."""
        if before.digest == now.digest:
            return
        self.ledger.will_change(before)
        if not before.hidden:
            datestamps.stamp(self.db, before.id, self.ledger.write)

    def _restate(self, shown: Sequence[Showable]) -> None:
        for one in shown:
            state = one.state
            if self._is_comparable:
                self._note_if_changed(resources.get(self.db, one.resource), state)
            resources.set_state(self.db, one.resource, state)
        self.publisher.publish(shown)

    def derive_all_again(self, pool: Workers, progress: Progress) -> None:
        """Work out everything from the stored records, into an empty graph."""
        schema.clear_derived(self.db)
        shared = entries.with_several_holders(self.db)
        for stored, held in self._derive_stored(sources.current(self.db), pool):
            pairs = zip(held, stored.entries, strict=True)
            self._restate([one for one, entry in pairs if entry.shown and one.resource not in shared])
            progress(0, len(held))
        for shown in derive_shown(self.db, self.job, shared, {}):
            self._restate(shown)

    def _settle(self, hidden: dict[int, bool]) -> None:
        """Show what is to be shown of each unsettled resource, and of each that is to be hidden or no longer."""
        held = []
        for resource in sorted(self._unsettled | hidden.keys()):
            if entries.sources_holding(self.db, resource):
                held.append(resource)
                continue
            self.publisher.retract(resources.get(self.db, resource))
            if resource in hidden:
                resources.set_hidden(self.db, resource, hidden[resource])
        self._unsettled.clear()
        for shown in derive_shown(self.db, self.job, held, hidden):
            self.publisher.show(shown)

    def set_successor(self, resource: int, successor: int | None) -> None:
        before = resources.get(self.db, resource).successor
        if before != successor:
            self.ledger.journal.keep(Subject.SUCCESSOR, resource, before)
            resources.set_successor(self.db, resource, successor)

    def _settle_successors(self) -> None:
        """Only a resource with no record redirects."""
        for resource, successor in self.successors.items():
            if resources.get(self.db, resource).source is None:
                self.set_successor(resource, successor)
        for resource in self.ledger.changed_resources():
            if resources.get(self.db, resource).source is not None:
                self.set_successor(resource, None)

    def _follow_decisions(self) -> None:
        """Until here, the write has gone by the decisions that were in force as it began."""
        before = self.job.decided
        self.job = replace(self.job, decided=decided_in(self.db))
        for shown in derive_shown(self.db, self.job, self.publisher.redecide(self.job.decided), {}):
            self.publisher.show(shown, anew=True)
        told = {(overruled.says, by.says) for overruled, by, _ in before.clashes}
        for overruled, by, why in self.job.decided.clashes:
            if (overruled.says, by.says) not in told:
                self.ledger.tell(Phrase.DECISION_OVERRULED.fill(one=overruled.where, other=by.where, why=why))

    def _tell_decisions_left_idle(self) -> None:
        """Those about a record that this write has removed, or has given a new IRI with no redirect."""
        in_force = [decision for decision in decisions.in_force(self.db) if decision.slugs]
        changed = (resources.get(self.db, resource) for resource in self.ledger.changed_resources())
        gone = {resource.slug for resource in changed if resource.source is None} if in_force else set()
        for decision in in_force:
            lost = gone.intersection(decision.slugs)
            for slug in sorted(lost.intersection(decisions.absent_records(self.db, decision)) if lost else ()):
                self.ledger.tell(Phrase.DECISION_IDLE.fill(place=decision.where, what=f"resource/{slug}"))

    def put_frames(self, version: str, numbers: set[int]) -> None:
        """Say which frames have been made from a file."""
        media.set_made_frames(self.db, version, numbers)
        self.stirred_media.update(file.token for file in media.of_version(self.db, version))

    def _settle_media(self) -> None:
        if media.any_attached(self.db):
            from bianmu.ingest.media.projection import Projection  # a check, which must start quickly, never needs it

            self.media_shown_anew = Projection(self.ledger, self._graph).settle(self.stirred_media)

    def finish(self) -> None:
        flips = withholding.flips(self.db)
        while True:
            self._settle(dict(flips))
            self.privacy.withhold_loose_segments()
            flips = withholding.flips(self.db)
            if not flips:
                break
        self._settle_successors()
        withholding.settle_unpublished(self.db, self.ledger.first_minted)
        self._follow_decisions()
        self._tell_decisions_left_idle()
        self.publisher.settle_links()
        self.publisher.settle_works()
        Lineage(self.db, self.publisher).settle(self._checked_anew)
        self._settle_media()
        self.publisher.finish()
