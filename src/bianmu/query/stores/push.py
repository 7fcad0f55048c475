"""Bringing a graph in another store up to date with the catalogue.

A push marks the graph as under way, changes it, reads back what it holds, and only then marks it as ended. So one that
is killed leaves a mark which tells the next to send everything.
"""

import secrets
from collections.abc import Callable, Iterator
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.model.errors import UsageError
from bianmu.query.stores import marks, target
from bianmu.query.stores.marks import MARKS, Mark
from bianmu.query.stores.remote import Held, Remote, connect
from bianmu.query.stores.replacing import Replacing, incomplete, own_properties
from bianmu.query.stores.target import Pusher, Target
from bianmu.store import datestamps, graph_steps, pushes
from bianmu.store.differences import only_in
from bianmu.store.pushes import Copy, Memory, Outcome, Trail
from bianmu.store.snapshot import Snapshot, snapshot


class Reason(Enum):
    """Why everything was sent."""

    FIRST = auto()
    NOT_AS_LEFT = auto()
    UNFINISHED = auto()
    FORGOTTEN = auto()  # the catalogue has no copy of what was sent last
    NEW_BASE = auto()


class Options(NamedTuple):
    url: str
    graph: str | None = None
    query_url: str | None = None
    internal: bool = False


class Sent(NamedTuple):
    triples: int  # that the catalogue has there now
    held: Held | None  # with anyone else's. None if the store can't be asked
    reason: Reason | None = None  # None if only changes were sent
    added: int = 0
    removed: int = 0
    guessed: int = 0  # removed for looking like the catalogue's


class Report(NamedTuple):
    target: Target
    sent: Sent
    elsewhere: list[str | None]  # the store's other graphs that this catalogue has been pushed to


class _Push:
    def __init__(self, remote: Remote, now: Snapshot, memory: Memory, before: Mark | None, *, internal: bool) -> None:
        self._remote = remote
        self._now = now
        self._memory = memory
        self._before = before
        self._copy = Copy(now.version, internal)
        self._shown = memory.keep(now, internal=internal)
        is_continuous = before and memory.trail and before.token in memory.trail.tokens
        self._trail = memory.trail if is_continuous else None  # of what is in the graph

    def _mark(self, mark: Mark) -> None:
        self._remote.update(marks.writing(mark))
        self._remote.check_arrival(lambda endpoint: mark in marks.read_marks(endpoint))

    def _obstacle(self) -> Reason | None:
        """What shows, before anything is counted, that changes alone won't do."""
        if self._before is None:
            return Reason.NOT_AS_LEFT if self._memory.trail and self._remote.endpoint else Reason.FIRST
        if not self._before.has_ended:
            return Reason.UNFINISHED
        if self._trail is None:
            return Reason.NOT_AS_LEFT if self._memory.trail else Reason.FORGOTTEN
        if self._trail.outcome is None:
            return Reason.UNFINISHED
        return Reason.NEW_BASE if self._before.bases != [self._now.base] else None

    def _changed_since(self, copy: Copy) -> set[str] | None:
        return graph_steps.since(self._now.db, copy.version) if copy.internal == self._copy.internal else None

    def _gone(self, copies: list[Copy]) -> Iterator[ox.Triple]:
        for copy in copies:
            yield from only_in(self._memory.open(copy), self._shown, self._changed_since(copy))

    def _send_changes(self, mark: Mark, copy: Copy, last: Outcome) -> Sent | None:
        """None if the graph turns out not to be as it was left. A large one is counted only afterwards."""
        if mark.owns_graph and last.held != last.sent:
            return None
        if last.checksum and self._remote.held(mark.graph) != Held(last.held, last.checksum):
            return None
        removed = self._remote.remove(mark.graph, self._gone([copy]))
        added = self._remote.add(mark.graph, only_in(self._shown, self._memory.open(copy), self._changed_since(copy)))
        held = self._remote.held(mark.graph)
        if held.triples != last.held + added - removed:
            return None
        return Sent(last.sent + added - removed, held, added=added, removed=removed)

    def _send_everything(self, mark: Mark, trail: Trail, to: Target, reason: Reason) -> Sent:
        self._remote.try_out()
        gone = self._gone(trail.copies) if trail.is_whole else None
        sent, guessed = Replacing(self._remote, mark, self._shown).run(gone, has_ours=to.has_ours)
        held = self._remote.held(mark.graph) if self._remote.endpoint else None
        if held and (held.triples < sent or (mark.owns_graph and held.triples > sent)):
            raise incomplete(self._remote.url, held.triples, sent)
        return Sent(sent, held, reason, guessed=guessed)

    def _send(self, mark: Mark, trail: Trail, to: Target) -> Sent:
        reason = self._obstacle()
        if reason is None and trail.outcome and (sent := self._send_changes(mark, trail.copies[0], trail.outcome)):
            return sent
        return self._send_everything(mark, trail, to, reason or Reason.NOT_AS_LEFT)

    def run(self, to: Target, pusher: Pusher, *, owns_graph: bool) -> Sent:
        properties = own_properties(self._shown)
        done = Mark(to.graph, pusher.identities[0], [self._now.base], properties, owns_graph, _token(), has_ended=True)
        earlier = self._before or done._replace(bases=pusher.bases[1:] if to.has_ours else [])
        begun = done._replace(
            bases=[*(base for base in earlier.bases if base != self._now.base), self._now.base],
            properties=sorted({*earlier.properties, *properties}),
            token=_token(),
            has_ended=False,
        )
        trail = self._trail or Trail([], [], is_whole=not to.has_ours)
        self._memory.store(
            Trail([*trail.tokens, begun.token], [*dict.fromkeys([*trail.copies, self._copy])], trail.is_whole)
        )
        self._mark(begun)
        sent = self._send(begun, trail, to)
        outcome = Outcome(sent.triples, *sent.held) if sent.held else None
        self._memory.store(Trail([done.token], [self._copy], is_whole=True, outcome=outcome))
        self._mark(done)
        return sent


def _token() -> str:
    return secrets.token_hex(8)


def _check_graph_name(graph: str) -> None:
    try:
        ox.NamedNode(graph)
    except ValueError:
        raise UsageError(f"{graph!r} is not an IRI", f"{graph!r} 不是 IRI") from None
    if graph.startswith(MARKS):
        raise UsageError(f"{graph} is kept for bianmu's own use", f"{graph} 留作 bianmu 自用")


def _pusher(folder: Path, now: Snapshot) -> Pusher:
    bases = [now.base, *datestamps.former_bases(now.db)]
    by_place = [pushes.identity_by_place(folder, base) for base in bases]
    return Pusher(now.db, [pushes.identity(folder, now.base), *by_place], bases)


def _target(remote: Remote, found: list[Mark], pusher: Pusher, graph: str | None) -> Target:
    if graph:
        return Target(graph, has_ours=True)
    if remote.endpoint is None:
        return target.unverifiable_target(pusher)
    if own := target.marked_target(found, pusher):
        return own
    return target.new_target(remote.endpoint, found, pusher, may_use_default=not remote.try_out().shows_all_graphs)


def push(folder: Path, options: Options, progress: Callable[[int], None]) -> Report:
    if options.graph:
        _check_graph_name(options.graph)
    with snapshot(folder) as now:
        pusher = _pusher(folder, now)
        remote = connect(options.url, options.query_url, f"{MARKS}/trial-{pusher.identities[0]}", progress)
        found = marks.read_marks(remote.endpoint) if remote.endpoint else []
        to = _target(remote, found, pusher, options.graph)
        before = next((mark for mark in found if mark.graph == to.graph), None)
        with pushes.remembering(folder, f"{remote.url} {to.graph}", before.token if before else "") as memory:
            pushing = _Push(remote, now, memory, before, internal=options.internal)
            sent = pushing.run(to, pusher, owns_graph=bool(options.graph))
    elsewhere = [mark.graph for mark in found if mark.catalogue in pusher.identities and mark.graph != to.graph]
    return Report(to, sent, elsewhere)
