"""Lists and indexes that spill to a temporary file, so that a job's memory doesn't grow with its input."""

import io
import pickle
import sqlite3
import weakref
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import Any, Generic, TypeVar

from bianmu.model.errors import UsageError
from bianmu.model.profile import Element, Level, Profile

T = TypeVar("T")
_SHARED = (Profile, Level, Element)  # they are compared by identity, so they must come back as themselves
_TABLE = "CREATE TABLE item (place INTEGER PRIMARY KEY, owner INTEGER NOT NULL, key TEXT NOT NULL, data BLOB NOT NULL)"


def _no_room(error: sqlite3.Error) -> UsageError:
    return UsageError(
        f"a temporary file can't be written ({error}). Free some space, or set TMPDIR to another folder",
        f"无法写入临时文件（{error}）。请腾出空间，或用 TMPDIR 指定其他文件夹",
    )


def _shared_thing(reference: int) -> object:
    """Stands in a pickle for the look-up that `_Unpacker` supplies."""
    raise LookupError(reference)


class _Unpacker(pickle.Unpickler):
    def __init__(self, data: bytes, shared: dict[int, object]) -> None:
        super().__init__(io.BytesIO(data))
        self._shared = shared

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) == (__name__, _shared_thing.__name__):
            return self._shared.__getitem__
        return super().find_class(module, name)


class Scratch:
    """One temporary database. Nobody else can open its file, which goes when this object does."""

    def __init__(self) -> None:
        self._db = sqlite3.connect("", isolation_level=None, check_same_thread=False)
        weakref.finalize(self, self._db.close)
        self._db.execute(_TABLE)
        self._db.execute("CREATE INDEX item_key ON item (owner, key)")
        self._db.execute("BEGIN")
        self._shared: dict[int, object] = {}
        self.owners = count()

    def _by_reference(self, thing: object) -> tuple[Any, ...]:
        self._shared[id(thing)] = thing
        return _shared_thing, (id(thing),)

    def _packed(self, thing: object) -> bytes:
        out = io.BytesIO()
        packer = pickle.Pickler(out)
        packer.dispatch_table = dict.fromkeys(_SHARED, self._by_reference)
        packer.dump(thing)
        return out.getvalue()

    def _unpacked(self, data: bytes) -> Any:
        return _Unpacker(data, self._shared).load()  # made by `_packed`, never read from a user's file

    def put(self, owner: int, pairs: Iterable[tuple[str, object]]) -> None:
        rows = [(owner, key, self._packed(thing)) for key, thing in pairs]
        try:
            self._db.executemany("INSERT INTO item (owner, key, data) VALUES (?, ?, ?)", rows)
        except sqlite3.OperationalError as error:
            raise _no_room(error) from None

    def get(self, owner: int, key: str, limit: int = -1) -> Iterator[Any]:
        query = "SELECT data FROM item WHERE owner = ? AND key = ? ORDER BY place LIMIT ?"
        for (data,) in self._db.execute(query, (owner, key, limit)):
            yield self._unpacked(data)

    def keys(self, owner: int) -> Iterator[str]:
        for (key,) in self._db.execute("SELECT key FROM item WHERE owner = ? GROUP BY 1 ORDER BY min(place)", (owner,)):
            yield key

    @contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        """What is added meanwhile is taken back if an exception comes through."""
        (last,) = self._db.execute("SELECT coalesce(max(place), 0) FROM item").fetchone()
        try:
            yield
        except Exception:
            self._db.execute("DELETE FROM item WHERE place > ?", (last,))
            raise


class Index(Generic[T]):
    """Things by key, in the order in which they were added. Each comes back as a copy."""

    def __init__(self, scratch: Scratch) -> None:
        self._scratch = scratch
        self._owner = next(scratch.owners)

    def add(self, pairs: Iterable[tuple[str, T]]) -> None:
        self._scratch.put(self._owner, pairs)

    def get(self, key: str, limit: int = -1) -> Iterator[T]:
        return self._scratch.get(self._owner, key, limit)

    def first(self, key: str) -> T | None:
        return next(self.get(key, 1), None)

    def all_keys(self) -> Iterator[str]:
        return self._scratch.keys(self._owner)


class Shelf(Generic[T]):
    """A list that is added to at its end, and read from its start as often as needed."""

    def __init__(self, scratch: Scratch) -> None:
        self._index: Index[T] = Index(scratch)

    def append(self, thing: T) -> None:
        self._index.add([("", thing)])

    def __iter__(self) -> Iterator[T]:
        return self._index.get("")
