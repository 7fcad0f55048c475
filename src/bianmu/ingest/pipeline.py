"""Files through the workers, coming out in order and each only once all of it has been read."""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import IO, NamedTuple

from bianmu.formats.assembly.nesting import Scattered
from bianmu.formats.sources import Options, Source, read_source
from bianmu.ingest.derive import Batch, Job, derive_files, derive_packed, in_batches
from bianmu.ingest.workers import Call, Workers
from bianmu.model.errors import InputError
from bianmu.store.encoding import pack
from bianmu.store.entries import Keys

LARGE = 2_000_000  # bytes past which a file is read here, piece by piece, and its records are shared out
_PARCEL = 1_000_000  # bytes of small files that go to a worker together
_COST_OF_A_FILE = 4000  # opening one takes about as long as reading this many bytes
Progress = Callable[[int, int], None]  # more files done, and more records


def no_progress(files: int, records: int) -> None:
    """The progress of work that nobody is watching."""


def jobs_for(sources: Sequence[Source], jobs: int) -> int:
    """Starting processes takes longer than a small load does."""
    if sum(source.size for source in sources) > LARGE:
        return jobs
    return min(jobs, 1)


class Loaded(NamedTuple):
    """A file that has been read to its end."""

    source: Source
    tops: list[Keys]
    batches: Iterable[Batch]


class _Extent(NamedTuple):
    records: int
    length: int  # in bytes


class _Spill:
    """Batches waiting on disk, so that a fault on a file's last line leaves nothing half loaded."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._extents: list[_Extent] = []
        self.tops: list[Keys] = []

    @property
    def records(self) -> int:
        return sum(extent.records for extent in self._extents)

    def add(self, batch: Batch) -> None:
        self.tops += batch.tops
        self._extents.append(_Extent(batch.size, self._file.write(batch.data)))

    def __iter__(self) -> Iterator[Batch]:
        self._file.seek(0)
        for extent in self._extents:
            yield Batch(extent.records, [], self._file.read(extent.length))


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
                else:
                    yield Loaded(source, [keys for batch in result for keys in batch.tops], result)
                    self.progress(1, sum(batch.size for batch in result))

    def _fill(self, spill: _Spill, source: Source, options: Options, whole: bool) -> None:
        batches = in_batches(read_source(source, options, whole=whole))
        calls = (Call(None, derive_packed, (pack(records), self.job)) for records in batches)
        try:
            for _, batch in self.pool.map(calls):
                spill.add(batch)
                self.progress(0, batch.size)
        except (Scattered, InputError):
            self.progress(0, -spill.records)
            raise

    def _large(self, source: Source, options: Options) -> Iterator[Loaded | InputError]:
        """A family at a time, and again as a whole if some segment turns out to lie far from its parent."""
        for whole in (False, True):
            with tempfile.TemporaryFile(dir=self.scratch) as file:
                spill = _Spill(file)
                try:
                    self._fill(spill, source, options, whole)
                except Scattered:
                    continue
                except InputError as error:
                    yield error
                else:
                    yield Loaded(source, spill.tops, spill)
                return
