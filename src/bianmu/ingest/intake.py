"""One file's records into the catalogue, in place of what its source gave before."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from bianmu.ingest.derive import Derived
from bianmu.ingest.identity.identities import Identities
from bianmu.ingest.identity.minting import Assigned, Mint
from bianmu.ingest.identity.version import Version, incoming_version
from bianmu.ingest.ledger import mention
from bianmu.ingest.pipeline import Loaded
from bianmu.ingest.publisher import Showable
from bianmu.ingest.update import Update
from bianmu.model.phrases import Phrase
from bianmu.model.text import Text, excerpt
from bianmu.store import entries, findings, resources, sources, withholding
from bianmu.store.encoding import wording
from bianmu.store.entries import Entry, EntryId
from bianmu.store.resources import Resource
from bianmu.store.sources import StoredSource


class Loss(NamedTuple):
    """The records that a file no longer has."""

    file: str
    resources: set[int]
    out_of: int


def _parent_name(version: Version, member: int) -> str | Text:
    parent = version.parent(member)
    if parent is None:
        return Text("no other record", "（无上层）")
    return excerpt(version.record(parent).title, 30)


class Intake:
    """`ghosts` are sources whose file is gone, and whose records are now in this one.

    With `may_take_holder`, a copy of a file beside it takes that file's holder.
    """

    def __init__(
        self,
        update: Update,
        source: StoredSource,
        loaded: Loaded,
        ghosts: Sequence[int] = (),
        *,
        may_take_holder: bool = False,
    ) -> None:
        self._db = update.db
        self._update = update
        self._ledger = update.ledger
        self._source = source
        self._loaded = loaded
        self._identities = Identities(self._db, source.id, incoming_version(self._db, loaded), ghosts)
        self._mint = Mint(self._db)
        self._may_take_holder = may_take_holder
        self._turn = 0  # taken when the first record turns out to be new or changed

    def run(self) -> Loss:
        self._follow_original()
        self._tell_doubts()
        self._tell_changed_parents()
        orders, likenesses = self._update.privacy.inherited(self._identities, self._source)
        withheld = {position for position in orders if orders[position]}
        self._update.put_source(self._source)
        findings.drop_of_source(self._db, self._source.id)
        for first, batch in self._loaded.batches():
            assigned = self._assign(first, batch)
            for position, to in enumerate(assigned, first):
                if position in withheld:
                    withholding.add_orders(self._ledger.journal, to.id, orders[position])
                if position in likenesses:
                    record = mention(self._identities.incoming.record(position))
                    self._update.privacy.tell_like(record, to.slug, likenesses[position])
            self._store(first, batch, assigned, withheld)
        loss = self._drop_the_rest()
        if self._turn or self._source.turn is None:
            self._update.put_source(self._source._replace(turn=self._own_turn()))
        return loss

    def _own_turn(self) -> int:
        self._turn = self._turn or sources.take_turn(self._db)
        return self._turn

    def _originals(self) -> Iterator[StoredSource]:
        """A new file that is mostly another source's records is a copy, or a later version, of that one."""
        tops = len(self._identities.incoming.children(None))
        for other_id, shared in self._identities.overlaps.items():
            other = sources.get(self._db, other_id)
            if other and self._source.turn is None and 2 * shared >= tops:
                yield other

    def _follow_original(self) -> None:
        for other in self._originals():
            if other.withheld and not self._source.withheld:
                self._source = self._source._replace(withheld=True)
                self._ledger.tell(Phrase.SOURCE_WITHHELD_LIKE.fill(file=self._source.name, other=other.name))
            is_beside = Path(other.path).parent == Path(self._source.path).parent
            if other.holder and is_beside and not self._source.holder and self._may_take_holder:
                self._source = self._source._replace(holder=other.holder)
                self._ledger.tell(Phrase.HELD_LIKE.fill(file=self._source.name, other=other.name, holder=other.holder))

    def _tell_doubts(self) -> None:
        own = self._identities.own
        held = set(self._identities.resource.values()) if own.doubts else set()
        for member, earlier in own.doubts.items():
            if member in self._identities.resource or member in own.was or earlier in held:
                continue
            new = mention(own.after.record(member))
            old = excerpt(own.before.record(earlier).title, 30)
            self._ledger.tell(Phrase.IN_DOUBT.fill(new=new, old=old, slug=resources.slug_of(self._db, earlier)))

    def _tell_changed_parents(self) -> None:
        own = self._identities.own
        for member, earlier in own.reparented.items():
            segment = mention(own.after.record(member))
            before = _parent_name(own.before, earlier)
            self._ledger.tell(
                Phrase.REPARENTED.fill(segment=segment, before=before, after=_parent_name(own.after, member))
            )

    def _assign(self, first: int, batch: Sequence[Derived]) -> list[Assigned]:
        assigned: list[Assigned] = []
        for position, derived in enumerate(batch, first):
            if resource := self._identities.resource.get(position):
                to = self._mint.existing(resource)
            else:
                to = self._mint.new(derived.keys.wanted, None if derived.parent is None else assigned[derived.parent])
            assigned.append(to)
            for former in self._identities.formerly(position):
                if former != to.id:
                    self._update.successors[former] = to.id
        return assigned

    def _turn_of(self, to: Assigned, derived: Derived) -> int:
        """A record that says what it said before keeps its turn, and so doesn't take precedence again."""
        entry_id = EntryId(to.id, self._source.id)
        before = None if to.fresh else entries.get(self._db, entry_id)
        if before is None:
            return self._own_turn()
        if before.body is None or before.content != derived.keys.content:
            self._ledger.journal.keep_entry(entry_id)
            return self._own_turn()
        if before.body != derived.body and wording(before.body) != wording(derived.body):
            self._ledger.journal.keep_entry(entry_id)
        return before.turn

    def _entry(self, position: int, to: Assigned, derived: Derived) -> Entry:
        return Entry(
            source=self._source.id,
            position=position,
            resource=to.id,
            top=derived.parent is None,
            turn=self._turn_of(to, derived),
            profile=derived.profile,
            worldwide=derived.keys.worldwide,
            named=derived.keys.named,
            content=derived.keys.content,
            wanted=derived.keys.wanted,
            body=derived.body,
        )

    def _resource(self, one: Showable, to: Assigned, parent: int | None) -> Resource:
        return Resource(
            id=to.id,
            slug=to.slug,
            parent=parent,
            clash=to.clash,
            source=one.source,
            changed=self._ledger.write,
            created=self._ledger.write,
            successor=None,
            unpublished=False,
            **one.state._asdict(),
        )

    def _store(self, first: int, batch: Sequence[Derived], assigned: Sequence[Assigned], withheld: set[int]) -> None:
        rows = []
        held: list[Showable] = []
        minted = []
        for position, (to, derived) in enumerate(zip(assigned, batch, strict=True), first):
            parent = None if derived.parent is None else held[derived.parent]
            hidden = to.hidden or position in withheld or bool(parent and parent.hidden)
            one = Showable(to.id, to.slug, self._source.id, (self._source.holder,), hidden, derived)
            held.append(one)
            rows.append(self._entry(position, to, derived))
            if to.fresh:
                minted.append(self._resource(one, to, parent.resource if parent else None))
        entries.put(self._db, rows)
        resources.add(self._db, minted)
        self._mint.written()
        self._update.add_derived(held)
        self._update.publisher.publish([one for one, to in zip(held, assigned, strict=True) if to.fresh])
        self._update.offer([one for one, to in zip(held, assigned, strict=True) if not to.fresh])

    def _drop_the_rest(self) -> Loss:
        before = self._identities.own.before
        gone = set(before) - set(self._identities.resource.values())
        self._update.drop(EntryId(resource, self._source.id) for resource in sorted(gone))
        return Loss(self._source.name, gone - set(self._identities.own.was.values()), len(before))
