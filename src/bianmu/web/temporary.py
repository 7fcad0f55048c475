"""Temporary files, on a machine that cleans its temporary folder while the server runs.

None of them has a name. So no cleaner can delete one, no other user can read or replace one, and none is left behind
however the server ends.
"""

import tempfile
import threading
import weakref
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import BinaryIO, cast

_CHUNK_BYTES = 1 << 18


def keep_folder_usable() -> None:
    """Python chooses the temporary folder once. If that one has gone, have it choose again."""
    if tempfile.tempdir and not Path(tempfile.tempdir).is_dir():
        tempfile.tempdir = None


class SharedFile:
    """A file that is written once, is read by many at a time, and goes when the last of them lets go of it."""

    def __init__(self, write: Callable[[BinaryIO], None]) -> None:
        keep_folder_usable()
        self._file = tempfile.TemporaryFile(prefix="bianmu-")  # noqa: SIM115 - it is closed with this object
        self._position_lock = threading.Lock()
        weakref.finalize(self, self._file.close)
        write(cast(BinaryIO, self._file))
        self._file.flush()
        self.size = self._file.tell()

    def chunks(self, span: range) -> Iterator[bytes]:
        for start in span[::_CHUNK_BYTES]:
            with self._position_lock:
                self._file.seek(start)
                chunk = self._file.read(min(_CHUNK_BYTES, span.stop - start))
            yield chunk


class LatestFile:
    """The file for the latest key that was asked for. An earlier one lasts only while someone still reads it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._held: dict[str, SharedFile] = {}

    def get(self, key: str, write: Callable[[BinaryIO], None]) -> SharedFile:
        with self._lock:
            if key not in self._held:
                self._held.clear()
                self._held[key] = SharedFile(write)
            return self._held[key]
