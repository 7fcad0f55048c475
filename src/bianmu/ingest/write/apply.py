"""Carrying out a plan: storing one file's records in place of those that its source gave before. Nothing is guessed."""

from collections.abc import Sequence

from bianmu.ingest.changes import Guess
from bianmu.ingest.derive.current import CurrentVersion
from bianmu.ingest.derive.pipeline import Loaded
from bianmu.ingest.derive.records import Derived
from bianmu.ingest.identity.minting import Assigned, Mint
from bianmu.ingest.identity.plan import Plan
from bianmu.ingest.write.entries import drop_entries
from bianmu.ingest.write.notices import tell_of_plan
from bianmu.ingest.write.transaction import Transaction
from bianmu.model.identity import Reason
from bianmu.store import doubts, entries, findings, resources, sources, withholding
from bianmu.store.doubts import StoredDoubt
from bianmu.store.encoding import wording
from bianmu.store.entries import Entry, EntryId
from bianmu.store.resources import Resource
from bianmu.store.sources import StoredSource
from bianmu.store.withholding import Restriction


class _Application:
    def __init__(self, write: Transaction, source: StoredSource, plan: Plan) -> None:
        self._db = write.db
        self._changes = write.changes
        self._publisher = write.begin()
        self._source = source
        self._plan = plan
        self._mint = Mint(self._db)
        self._turn = 0  # taken when the first record turns out to be new or changed
        self._inherited = self._inherited_restrictions()

    def _inherited_restrictions(self) -> dict[int, set[Restriction]]:
        """Return, by incoming record, the restrictions of the other resources that it has been."""
        plan = self._plan
        earlier = [*plan.reparented.items(), *plan.swapped.items()]
        earlier += [(member, resource) for member, former in plan.former.items() for resource in former]
        inherited: dict[int, set[Restriction]] = {}
        for member, resource in earlier:
            restrictions = withholding.in_force(self._db, resource)
            if member in plan.matches and member not in plan.swapped:  # it was held back only for being unknown
                restrictions = {restriction for restriction in restrictions if not restriction.by_write}
            inherited.setdefault(member, set()).update(restrictions)
        return inherited

    def run(self, loaded: Loaded) -> None:
        changes = self._changes
        changes.put_source(self._source)
        findings.drop_of_source(self._db, self._source.id)
        for first, batch in loaded.batches():
            self._store(first, batch)
        gone = set(self._plan.before) - self._plan.resources()
        drop_entries(changes, (EntryId(resource, self._source.id) for resource in sorted(gone)))
        changes.continued.update(EntryId(resource, self._source.id) for resource in self._plan.moved())
        if self._turn or self._source.turn is None:
            changes.put_source(self._source._replace(turn=self._own_turn()))

    def _own_turn(self) -> int:
        self._turn = self._turn or sources.take_turn(self._db)
        return self._turn

    def _assign(self, position: int, derived: Derived, parent: Assigned | None) -> Assigned:
        """Give a record its resource, and note the redirects, the guess or the doubt that go with that."""
        plan, changes = self._plan, self._changes
        match = plan.matches.get(position)
        assigned = self._mint.existing(match.old) if match else self._mint.new(derived.keys.wanted, parent)
        for former in plan.former.get(position, ()):
            changes.successors[former] = assigned.id
        if match and match.reason.is_guess and match.old < changes.first_minted:
            changes.guesses[match.old] = Guess(assigned.slug, derived.title, match.reason)
        if match and match.reason in (Reason.GLOBAL_ID, Reason.IDENTIFIER_ALONE):
            changes.kept_by_id.add(match.old)
        if doubt := plan.doubts.get(position):
            doubts.add(
                self._db, [StoredDoubt(doubt.old, assigned.id, changes.write, doubt.cause.name, doubt.differing)]
            )
        return assigned

    def _restrict(self, position: int, derived: Derived, resource: int) -> bool:
        """Put a record under its source's restriction and those that it inherits, and tell whether there is any."""
        restrictions = self._inherited.get(position, set())
        if self._source.withheld and derived.parent is None:
            restrictions = restrictions | {Restriction(by_source=self._source.id)}
        if restrictions:
            withholding.add(self._changes.journal, resource, restrictions)
        return bool(restrictions)

    def _turn_of(self, assigned: Assigned, derived: Derived) -> int:
        """Return an entry's turn. What the catalogue has had before is as old as that, and so beats no later edit."""
        if assigned.fresh:
            return self._own_turn()
        journal = self._changes.journal
        entry_id = EntryId(assigned.id, self._source.id)
        before = entries.get(self._db, entry_id)
        if before and before.body and before.content == derived.keys.content:
            if before.body != derived.body and wording(before.body) != wording(derived.body):
                journal.keep_entry(entry_id)
            return before.turn
        own_turn = self._own_turn()
        journal.keep_entry(entry_id)
        first_said = entries.turn_of_content(self._db, entry_id, derived.keys.content, self._changes.first_turn)
        if first_said is None:
            return own_turn
        journal.keep_absence(entry_id)
        return max(first_said, before.turn if before and before.body else 0)

    def _entry(self, position: int, assigned: Assigned, derived: Derived) -> Entry:
        return Entry(
            source=self._source.id,
            position=position,
            resource=assigned.id,
            top=derived.parent is None,
            turn=self._turn_of(assigned, derived),
            profile=derived.profile,
            body=derived.body,
            **derived.keys._asdict(),
        )

    def _resource(self, version: CurrentVersion, assigned: Assigned, parent: Assigned | None) -> Resource:
        return Resource(
            id=assigned.id,
            slug=assigned.slug,
            parent=parent.id if parent else None,
            clash=assigned.clash,
            source=version.source,
            changed=self._changes.write,
            created=self._changes.write,
            successor=None,
            unpublished=False,
            **version.state._asdict(),
        )

    def _store(self, first: int, batch: Sequence[Derived]) -> None:
        """Store whole families, of which the first record has the position `first` in the file."""
        source = self._source
        all_assigned: list[Assigned] = []
        versions: list[CurrentVersion] = []
        rows = []
        minted = []
        for position, derived in enumerate(batch, first):
            parent = None if derived.parent is None else all_assigned[derived.parent]
            assigned = self._assign(position, derived, parent)
            is_restricted = self._restrict(position, derived, assigned.id)
            has_hidden_parent = derived.parent is not None and versions[derived.parent].hidden
            hidden = is_restricted or has_hidden_parent or assigned.hidden
            version = CurrentVersion(assigned.id, assigned.slug, source.id, (source.holder,), hidden, derived)
            all_assigned.append(assigned)
            versions.append(version)
            rows.append(self._entry(position, assigned, derived))
            if assigned.fresh:
                minted.append(self._resource(version, assigned, parent))
        entries.put(self._db, rows)
        resources.add(self._db, minted)
        self._mint.written()
        self._publisher.store_keys_and_findings(versions)
        pairs = list(zip(versions, all_assigned, strict=True))
        self._publisher.add([version for version, assigned in pairs if assigned.fresh])
        self._publisher.offer([version for version, assigned in pairs if not assigned.fresh])


def apply_plan(write: Transaction, source: StoredSource, loaded: Loaded, plan: Plan) -> None:
    tell_of_plan(write.changes, source, plan)  # while the earlier records can still be read
    _Application(write, source, plan).run(loaded)
