"""Results that are kept until the catalogue changes."""

import pickle
import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import Any, TypeVar

from bianmu.graph.iris import digest
from bianmu.model.limits import MB

Result = TypeVar("Result")
_OVERHEAD = 200  # bytes that an entry takes besides its result


class Cache:
    """Past its size, what was asked for longest ago goes first. A key must hold the catalogue's version."""

    def __init__(self, megabytes: float) -> None:
        self._most_bytes = megabytes * MB
        self._bytes = 0
        self._entries: OrderedDict[str, bytes] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: object) -> Any:
        """None if it is not kept."""
        name = digest(repr(key))
        with self._lock:
            if name not in self._entries:
                return None
            self._entries.move_to_end(name)
            packed = self._entries[name]
        return pickle.loads(packed)  # made by `put`

    def put(self, key: object, result: object) -> None:
        name = digest(repr(key))
        packed = pickle.dumps(result)
        size = len(packed) + _OVERHEAD
        with self._lock:
            if name in self._entries or size > self._most_bytes:
                return
            self._entries[name] = packed
            self._bytes += size
            while self._bytes > self._most_bytes:
                _, oldest = self._entries.popitem(last=False)
                self._bytes -= len(oldest) + _OVERHEAD

    def kept(self, key: object, make: Callable[[], Result]) -> Result:
        result: Result | None = self.get(key)
        if result is None:
            result = make()
            self.put(key, result)
        return result
