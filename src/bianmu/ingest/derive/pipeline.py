"""Files through the workers, coming out in order and each only once all of it has been read."""

import io
import tempfile
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from pathlib import Path
from typing import IO, NamedTuple

from bianmu.formats.assembly.nesting import Scattered
from bianmu.formats.sources import Options, Source, read_source
from bianmu.ingest.derive.records import Batch, Derived, Job, derive_files, derive_packed, in_batches
from bianmu.ingest.derive.workers import Call, Workers
from bianmu.model.errors import InputError
from bianmu.store import records
from bianmu.store.encoding import Packed, pack
from bianmu.store.entries import Outline
from bianmu.store.rows import Db
from bianmu.store.sources import StoredSource

LARGE = 2_000_000  # bytes past which a file is read here, piece by piece, and its records are shared out
_PARCEL = 1_000_000  # bytes of small files that go to a worker together
_COST_OF_A_FILE = 4000  # opening one takes about as long as reading this many bytes
Progress = Callable[[int, int], None]  # more files done, and more records


def no_progress(files: int, records: int) -> None:
    """The progress of work that nobody is watching."""


def is_worth_sharing_out(files: Iterable[Source]) -> bool:
    """Starting processes takes longer than a small load does."""
    return sum(file.size for file in files) > LARGE


class _Extent(NamedTuple):
    first: int  # the position of its first record
    offset: int  # in bytes
    length: int


class Loaded:
    """A file that has been read to its end. Its batches wait in a stream, which for a large file is on disk.

    So a fault on a file's last line leaves nothing half loaded.
    """

    def __init__(self, file: Source, stream: IO[bytes]) -> None:
        self.file = file
        self.outlines: list[Outline] = []  # with parents by their position in the file
        self._stream = stream
        self._extents: list[_Extent] = []
        self._open = lru_cache(maxsize=2)(self._read)

    def add(self, batch: Batch) -> None:
        first = len(self.outlines)
        offset = self._stream.seek(0, io.SEEK_END)
        self._extents.append(_Extent(first, offset, self._stream.write(batch.data)))
        for parent, keys in batch.outlines:
            self.outlines.append(Outline(None if parent is None else first + parent, keys))

    def _read(self, extent: _Extent) -> list[Derived]:
        self._stream.seek(extent.offset)
        return Batch([], self._stream.read(extent.length)).open()

    def batches(self) -> Iterator[tuple[int, list[Derived]]]:
        """Each with the position of its first record."""
        for extent in self._extents:
            yield extent.first, self._open(extent)

    def derived_at(self, position: int) -> Derived:
        extent = self._extents[bisect_right(self._extents, position, key=lambda extent: extent.first) - 1]
        return self._open(extent)[position - extent.first]

    def release(self) -> None:
        """Let go of the open batches at once. The cache refers back to this object, and collections are rare."""
        self._open.cache_clear()
        self._stream.close()


def _parcels(sources: Iterable[Source]) -> Iterator[list[Source]]:
    parcel: list[Source] = []
    size = 0
    for source in sources:
        parcel.append(source)
        size += source.size + _COST_OF_A_FILE
        if size > _PARCEL:
            yield parcel
            parcel = []
            size = 0
    if parcel:
        yield parcel


def _with_bytes(source: Source) -> Source:
    """A file for a worker on another machine."""
    if source.data is not None:
        return source
    try:
        return Source(source.name, Path(source.name).read_bytes())
    except OSError:
        return source  # the worker reports it


@dataclass(frozen=True)
class Pipeline:
    job: Job
    pool: Workers
    progress: Progress
    scratch: Path | None = None  # where a large file's batches wait

    def read(self, sources: Sequence[Source], options: Options) -> Iterator[Loaded | InputError]:
        for is_large, run in groupby(sources, key=lambda source: source.size > LARGE):
            if not is_large:
                yield from self._small(run, options)
                continue
            for source in run:
                yield from self._large(source, options)
                self.progress(1, 0)

    def _parcel_call(self, parcel: list[Source], options: Options) -> Call[list[Source]]:
        sent = list(map(_with_bytes, parcel)) if self.pool.remote else parcel
        return Call(parcel, derive_files, (sent, options, self.job))

    def _small(self, sources: Iterable[Source], options: Options) -> Iterator[Loaded | InputError]:
        calls = (self._parcel_call(parcel, options) for parcel in _parcels(sources))
        for parcel, results in self.pool.map(calls):
            for source, result in zip(parcel, results, strict=True):
                if isinstance(result, InputError):
                    yield result
                    self.progress(1, 0)
                    continue
                loaded = Loaded(source, io.BytesIO())
                for batch in result:
                    loaded.add(batch)
                yield loaded
                self.progress(1, len(loaded.outlines))
                loaded.release()

    def _fill(self, loaded: Loaded, batches: Iterable[Sequence[Packed]]) -> None:
        try:
            for _, batch in self.pool.map(Call(None, derive_packed, (packed, self.job)) for packed in batches):
                loaded.add(batch)
                self.progress(0, len(batch.outlines))
        except (Scattered, InputError):
            self.progress(0, -len(loaded.outlines))
            raise

    @contextmanager
    def _on_disk(self, file: Source) -> Iterator[Loaded]:
        with tempfile.TemporaryFile(dir=self.scratch) as stream:
            loaded = Loaded(file, stream)
            yield loaded
            loaded.release()

    def _large(self, source: Source, options: Options) -> Iterator[Loaded | InputError]:
        """A family at a time, and again as a whole if some segment turns out to lie far from its parent."""
        for whole in (False, True):
            with self._on_disk(source) as loaded:
                try:
                    self._fill(loaded, map(pack, in_batches(read_source(source, options, whole=whole))))
                except Scattered:
                    continue
                except InputError as error:
                    yield error
                else:
                    yield loaded
                return

    @contextmanager
    def read_stored(self, db: Db, source: StoredSource) -> Iterator[Loaded]:
        """A source's stored records, as if its file had just been read."""
        with self._on_disk(Source(source.name)) as loaded:
            self._fill(loaded, (batch.packed for batch in records.batches(db, source.id)))
            yield loaded
