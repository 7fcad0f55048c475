"""When a graph folder is worth compacting.

Every look-up reads each file whose keys overlap the others', and bulk loads and small writes both leave such files.
Compacting merges them, and makes queries two to four times as fast. It rewrites the whole store, so it waits until a
write is large for that store, or until small ones have left many files.
"""

from contextlib import suppress
from pathlib import Path

_FILES_WHEN_EMPTY = 11  # one for each index
_FILE_SIZE = 64_000_000  # of a compacted file, in bytes
_SPARE_FILES = 12
_BYTES_FOR_A_SPARE_FILE = 250_000_000  # a larger store is allowed more, since it costs more to compact
_LARGE_SHARE = 0.05
_SMALLEST_LARGE_WRITE = 2_000_000  # bytes


def _file_sizes(folder: Path) -> list[int]:
    sizes = []
    for path in folder.glob("*.sst"):
        with suppress(FileNotFoundError):  # the store merges small files by itself meanwhile
            sizes.append(path.stat().st_size)
    return sizes


def is_due(folder: Path, changed_bytes: int) -> bool:
    sizes = _file_sizes(folder)
    total = sum(sizes)
    if changed_bytes > max(_LARGE_SHARE * total, _SMALLEST_LARGE_WRITE):
        return True
    files_if_compacted = _FILES_WHEN_EMPTY + total // _FILE_SIZE
    return len(sizes) > files_if_compacted + _SPARE_FILES + total // _BYTES_FOR_A_SPARE_FILE
