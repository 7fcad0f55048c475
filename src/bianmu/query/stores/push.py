"""Bringing a graph in another store up to date with the catalogue.

A push marks the graph as under way, changes it, reads back what it holds, and only then marks it as done. So one that
is killed leaves a mark which tells the next to send everything.
"""

import secrets
from collections.abc import Callable
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.graph.iris import NAMED_SPACES, digest, quoted
from bianmu.model.errors import CatalogError, UsageError
from bianmu.model.namespaces import BM, DCTERMS, RDF, RDFS, ROOT, SKOS, VOID, VOID_PATH
from bianmu.query.stores import marks, target
from bianmu.query.stores.marks import MARKS, Mark, in_graph
from bianmu.query.stores.remote import Held, Remote
from bianmu.query.stores.target import Target
from bianmu.store import graph_steps, pushes
from bianmu.store.differences import Shown, only_in
from bianmu.store.pushes import LastPush, Memory
from bianmu.store.snapshot import Snapshot, snapshot

# What a record or a name can be given by a catalogue. Another property on one is someone else's.
_OUR_PROPERTIES = (BM, DCTERMS, VOID, RDF + "type", RDF + "value", RDFS + "label", SKOS)


class Reason(Enum):
    """Why everything was sent."""

    FIRST = auto()
    NOT_AS_LEFT = auto()
    UNFINISHED = auto()
    FORGOTTEN = auto()  # the catalogue has no copy of what it sent last
    NEW_BASE = auto()


class Asked(NamedTuple):
    url: str
    graph: str | None = None
    query_url: str | None = None
    internal: bool = False


class Pushed(NamedTuple):
    target: Target
    triples: int  # the catalogue's
    held: int | None  # as read back, with anyone else's. None if the store can't be asked
    reason: Reason | None  # None if only changes were sent
    added: int = 0
    removed: int = 0


def _starts_with_any(variable: str, starts: list[str]) -> str:
    return " || ".join(f"STRSTARTS(STR({variable}), {quoted(start)})" for start in starts)


def _removing_stale(mark: Mark, staging: str, own_properties: list[str]) -> str:
    """For when it is not known just what was put there. It goes by the catalogue's subjects and properties."""
    spaces = [base + space for base in mark.bases for space in ("resource/", *NAMED_SPACES[:3], VOID_PATH)]
    is_our_data = (
        f"({_starts_with_any('?s', spaces)}) && ({_starts_with_any('?p', [*_OUR_PROPERTIES, *own_properties])})"
    )
    there = in_graph(mark.graph, "?s ?p ?o")
    return f"""DELETE {{ {there} }} WHERE {{ {there}
        FILTER(({is_our_data}) || {_starts_with_any("?s", [ROOT])})
        FILTER NOT EXISTS {{ {in_graph(staging, "?s ?p ?o")} }} }}"""


class _Push:
    def __init__(self, remote: Remote, now: Snapshot, memory: Memory, asked: Asked, identity: str) -> None:
        self._remote = remote
        self._now = now
        self._memory = memory
        self._asked = asked
        self._identity = identity
        self._shown = Shown(memory.keep(now), asked.internal)
        self._has_tried_out = False

    def _try_out(self) -> bool:
        self._has_tried_out = True
        return self._remote.try_out()

    def _target(self, found: list[Mark]) -> Target:
        endpoint = self._remote.endpoint
        if self._asked.graph:
            return Target(self._asked.graph, has_ours=True)
        if endpoint is None:
            return target.unverifiable_target(self._now.base, self._identity)
        if own := target.own_mark(found, self._identity):
            return Target(own.graph, has_ours=True)
        return target.new_target(endpoint, found, self._now, self._identity, shows_all=self._try_out())

    def _mark(self, mark: Mark) -> None:
        self._remote.update(marks.writing(mark))
        self._remote.check_arrival(lambda endpoint: mark in marks.read_marks(endpoint))

    def _obstacle(self, before: Mark | None) -> Reason | None:
        """What shows, before anything is counted, that changes alone won't do."""
        last = self._memory.last
        if before is None:
            return Reason.NOT_AS_LEFT if last else Reason.FIRST
        if not before.push:
            return Reason.UNFINISHED
        if last is None:
            return Reason.FORGOTTEN
        if last.token != before.push:
            return Reason.NOT_AS_LEFT
        return Reason.NEW_BASE if before.bases != (self._now.base,) else None

    def _changed_subjects(self, last: LastPush) -> set[str] | None:
        return graph_steps.since(self._now.db, last.version) if last.internal == self._asked.internal else None

    def _remove_what_has_gone(self, graph: str | None, last: LastPush) -> int:
        earlier = Shown(self._memory.last_graph(), last.internal)
        return self._remote.remove(graph, only_in(earlier, self._shown, self._changed_subjects(last)))

    def _send_changes(self, to: Target, last: LastPush) -> tuple[Pushed, Held] | None:
        """None if the graph turns out not to be as it was left. A large one is counted only afterwards."""
        if last.checksum and self._remote.held(to.graph) != Held(last.held, last.checksum):
            return None
        removed = self._remove_what_has_gone(to.graph, last)
        earlier = Shown(self._memory.last_graph(), last.internal)
        added = self._remote.add(to.graph, only_in(self._shown, earlier, self._changed_subjects(last)))
        held = self._remote.held(to.graph)
        if held.triples != last.held + added - removed:
            return None
        return Pushed(to, last.triples + added - removed, held.triples, None, added, removed), held

    def _fill(self, graph: str | None) -> int:
        """An empty one."""
        sent = self._remote.add(graph, self._shown.triples())
        arrived = self._remote.count(graph) if self._remote.endpoint else sent
        if arrived != sent:
            raise self._incomplete(arrived, sent)
        return sent

    def _incomplete(self, arrived: int, sent: int) -> CatalogError:
        return CatalogError(
            f"{self._remote.url} holds {arrived} triples where {sent} were sent. Push again",
            f"已发送 {sent} 条三元组，{self._remote.url} 中却有 {arrived} 条。请重新推送",
        )

    def _own_properties(self) -> list[str]:
        """Those of an institution's own profiles."""
        quads = self._shown.store.quads_for_pattern(None, ox.NamedNode(BM + "property"), None)
        return sorted({quad.object.value for quad in quads if isinstance(quad.object, ox.NamedNode)} - {BM})

    def _send_everything(self, to: Target, mark: Mark, known: LastPush | None) -> int:
        """`known` is the last push, if the store still has its mark. Old data stays whole until the new has arrived."""
        remote = self._remote
        if not self._has_tried_out:
            self._try_out()
        staging = f"{MARKS}/incoming-{digest(to.graph or '')}"
        remote.drop(staging)
        if remote.endpoint and not remote.endpoint.has(in_graph(to.graph, "?s ?p ?o")):
            return self._fill(to.graph)
        sent = self._fill(staging)
        destination = f"<{to.graph}>" if to.graph else "DEFAULT"
        remote.update(f"{'COPY' if mark.is_named else 'ADD'} <{staging}> TO {destination}")
        if known and not mark.is_named:
            self._remove_what_has_gone(to.graph, known)
        elif to.has_ours and not mark.is_named:
            own_properties = [iri for iri in self._own_properties() if not iri.startswith(_OUR_PROPERTIES)]
            remote.update(_removing_stale(mark, staging, own_properties))
        remote.drop(staging)
        return sent

    def _send(self, to: Target, mark: Mark, before: Mark | None) -> tuple[Pushed, Held | None]:
        reason = self._obstacle(before)
        known = None if reason else self._memory.last
        if known and (outcome := self._send_changes(to, known)):
            return outcome
        sent = self._send_everything(to, mark, known)
        if self._remote.endpoint is None:
            return Pushed(to, sent, None, Reason.FIRST), None
        held = self._remote.held(to.graph)
        if held.triples < sent or (mark.is_named and held.triples > sent):
            raise self._incomplete(held.triples, sent)
        return Pushed(to, sent, held.triples, reason or Reason.NOT_AS_LEFT), held

    def run(self) -> Pushed:
        base = self._now.base
        found = marks.read_marks(self._remote.endpoint) if self._remote.endpoint else []
        to = self._target(found)
        before = next((mark for mark in found if mark.graph == to.graph and to.has_ours), None)
        bases = tuple(dict.fromkeys((*(before.bases if before else ()), base)))
        mark = Mark(to.graph, self._identity, bases, is_named=bool(self._asked.graph))
        self._mark(mark)
        pushed, held = self._send(to, mark, before)
        token = secrets.token_hex(8)
        if held:
            self._memory.store(LastPush(token, self._now.version, self._asked.internal, pushed.triples, *held))
        self._mark(mark._replace(bases=(base,), push=token))
        return pushed


def _check_graph_name(graph: str) -> None:
    try:
        ox.NamedNode(graph)
    except ValueError:
        raise UsageError(f"{graph!r} is not an IRI", f"{graph!r} 不是 IRI") from None
    if graph.startswith(MARKS):
        raise UsageError(f"{graph} is kept for bianmu's own use", f"{graph} 留作 bianmu 自用")


def push(folder: Path, asked: Asked, progress: Callable[[int], None]) -> Pushed:
    if asked.graph:
        _check_graph_name(asked.graph)
    with snapshot(folder) as now:
        identity = pushes.identity(folder)
        remote = Remote(asked.url, asked.query_url, f"{MARKS}/trial-{identity}", progress)
        with pushes.remembering(folder, f"{remote.url} {asked.graph or ''}") as memory:
            return _Push(remote, now, memory, asked, identity).run()
