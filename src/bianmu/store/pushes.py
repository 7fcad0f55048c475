"""What a catalogue remembers of its pushes, in its folder `pushes`. If that is lost, the next push sends everything."""

import json
import os
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.graph.iris import digest
from bianmu.model.errors import CatalogError
from bianmu.store import database
from bianmu.store.graph import copy_graph, discard, open_graph
from bianmu.store.snapshot import Snapshot

_FOLDER = "pushes"
_IDENTITY = Path(_FOLDER, "identity.json")
_LAST = "last.json"


class LastPush(NamedTuple):
    token: str  # which the store has too
    version: str  # the name of the graph folder that was sent
    internal: bool
    triples: int
    held: int  # this and the next are as the store gave them afterwards
    checksum: str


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


def identity(folder: Path) -> str:
    """It stays when the folder is moved. A copy gets its own, since it may come to hold other records."""
    home = os.fspath(folder.resolve())
    stored = _identity_in(folder)
    if stored and stored["home"] == home:
        return stored["id"]
    is_moved = stored and _identity_in(Path(stored["home"])).get("id") != stored["id"]
    if not database.is_writable(folder):
        return stored["id"] if is_moved else digest(home)[:12]
    own = stored["id"] if is_moved else secrets.token_hex(6)
    (folder / _FOLDER).mkdir(exist_ok=True)
    _write(folder / _IDENTITY, {"id": own, "home": home})
    return own


class Memory:
    """Of one graph at one address. With no place of its own, as in a read-only catalogue, it keeps nothing."""

    def __init__(self, catalogue: Path, place: Path | None) -> None:
        self._catalogue = catalogue
        self._place = place
        self.last: LastPush | None = None
        self._last_graph: ox.Store | None = None
        if place:
            with suppress(OSError, ValueError, TypeError, CatalogError):
                last = LastPush(**json.loads((place / _LAST).read_bytes()))
                self._last_graph = open_graph(place, last.version)
                self.last = last
            self._keep_only(self.last.version if self.last else "")

    def _keep_only(self, version: str) -> None:
        assert self._place
        discard(path for path in self._place.glob("graph-*") if path.name != version)

    def last_graph(self) -> ox.Store:
        assert self._last_graph is not None
        return self._last_graph

    def keep(self, now: Snapshot) -> ox.Store:
        """A copy of the graph that is about to be sent. With hard links it takes no room until the graph changes."""
        if self._place is None:
            return now.store
        if not (self._place / now.version).is_dir():
            copy_graph(self._catalogue, now.version, self._place / now.version)
        return open_graph(self._place, now.version)

    def store(self, last: LastPush) -> None:
        if self._place:
            _write(self._place / _LAST, last._asdict())
            self._last_graph = None
            self._keep_only(last.version)


@contextmanager
def remembering(folder: Path, destination: str) -> Iterator[Memory]:
    """One push at a time to each destination. SQLite's lock goes with a process that is killed."""
    if not database.is_writable(folder):
        yield Memory(folder, None)
        return
    place = folder / _FOLDER / digest(destination)
    try:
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
    except OSError as error:
        raise CatalogError(
            f"{place} can't be written ({error.strerror or error})", f"无法写入 {place}（{error.strerror or error}）"
        ) from None
