"""What a catalogue remembers of its pushes, in its folder `pushes`. If that is lost, the next push sends everything."""

import json
import os
import platform
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from bianmu.graph.iris import digest
from bianmu.model.errors import CatalogError
from bianmu.store import database
from bianmu.store.differences import Shown
from bianmu.store.graph import copy_graph, discard, open_graph
from bianmu.store.snapshot import Snapshot

_FOLDER = "pushes"
_IDENTITY = Path(_FOLDER, "identity.json")
_TRAIL = "trail.json"


class Copy(NamedTuple):
    """A graph as it was sent."""

    version: str  # the name of its folder
    internal: bool


class Outcome(NamedTuple):
    """Of a push that ended."""

    sent: int  # the catalogue's triples
    held: int  # this and the next are as the store gave them afterwards
    checksum: str


class Trail(NamedTuple):
    """The last push to one graph that ended, and those that were begun after it."""

    tokens: list[str]  # the store has one of them, if nothing else has been there since
    copies: list[Copy]
    is_whole: bool  # the catalogue has put nothing there that the copies lack
    outcome: Outcome | None = None  # None once another has been begun


def _write(path: Path, value: object) -> None:
    unfinished = path.with_suffix(f".{secrets.token_hex(4)}")
    unfinished.write_text(json.dumps(value), "utf-8")
    unfinished.replace(path)


def _identity_in(folder: Path) -> dict[str, str]:
    try:
        found = json.loads((folder / _IDENTITY).read_bytes())
        return {"id": str(found["id"]), "home": str(found["home"])}
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def identity_by_place(folder: Path, base: str) -> str:
    """The one that a catalogue starts with. So one that is loaded afresh in the same folder is the same to a store."""
    return digest(f"{platform.node()} {folder.resolve().as_uri()} {base}")[:12]


def identity(folder: Path, base: str) -> str:
    """It stays when the folder is moved. A copy gets its own, since it may come to hold other records."""
    home = os.fspath(folder.resolve())
    stored = _identity_in(folder)
    if stored and stored["home"] == home:
        return stored["id"]
    is_moved = stored and _identity_in(Path(stored["home"])).get("id") != stored["id"]
    own = stored["id"] if is_moved else identity_by_place(folder, base)
    if database.is_writable(folder):
        with _naming_faults(folder):
            (folder / _FOLDER).mkdir(exist_ok=True)
            _write(folder / _IDENTITY, {"id": own, "home": home})
    return own


def _trail_in(place: Path) -> Trail | None:
    try:
        tokens, copies, is_whole, outcome = json.loads((place / _TRAIL).read_bytes())
        trail = Trail(tokens, [Copy(*copy) for copy in copies], is_whole, outcome and Outcome(*outcome))
    except (OSError, ValueError, TypeError):
        return None
    return trail if all((place / copy.version).is_dir() for copy in trail.copies) else None


class Memory:
    """Of one graph of one store. With no place of its own, as in a read-only catalogue, it keeps nothing."""

    def __init__(self, catalogue: Path, place: Path | None) -> None:
        self._catalogue = catalogue
        self._place = place
        self.trail = _trail_in(place) if place else None
        self._discard_all_but(self.trail.copies if self.trail else [])

    def _discard_all_but(self, copies: list[Copy]) -> None:
        kept = {copy.version for copy in copies}
        if self._place:
            discard(path for path in self._place.glob("graph-*") if path.name not in kept)

    def open(self, copy: Copy) -> Shown:
        assert self._place
        return Shown(open_graph(self._place, copy.version), copy.internal)

    def keep(self, now: Snapshot, *, internal: bool) -> Shown:
        """Copy the graph that is about to be sent. With hard links that takes no room until the graph changes."""
        if self._place is None:
            return Shown(now.store, internal)
        if not (self._place / now.version).is_dir():
            copy_graph(self._catalogue, now.version, self._place / now.version)
        return self.open(Copy(now.version, internal))

    def store(self, trail: Trail) -> None:
        if self._place:
            _write(self._place / _TRAIL, trail)
            self._discard_all_but(trail.copies)


@contextmanager
def _naming_faults(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = error.strerror or error
        raise CatalogError(f"{folder / _FOLDER}: {cause}", f"无法读写 {folder / _FOLDER}（{cause}）") from None


def _place(folder: Path, destination: str, token: str) -> Path:
    """By the store's token if it is known, since one store may have several addresses."""
    for place in sorted((folder / _FOLDER).glob("*/")):
        if (trail := _trail_in(place)) and token in trail.tokens:
            return place
    return folder / _FOLDER / digest(destination)


@contextmanager
def remembering(folder: Path, destination: str, token: str) -> Iterator[Memory]:
    """One push at a time to each destination. SQLite's lock goes with a process that is killed."""
    if not database.is_writable(folder):
        yield Memory(folder, None)
        return
    with _naming_faults(folder):
        place = _place(folder, destination, token)
        place.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(place / "lock", timeout=0, isolation_level=None)) as lock:
            try:
                lock.execute("BEGIN EXCLUSIVE")
            except sqlite3.OperationalError:
                raise CatalogError(
                    "another push to that graph is under way. Try again when it has finished",
                    "另一个推送正在写入该图，请等它结束后再试",
                ) from None
            yield Memory(folder, place)
