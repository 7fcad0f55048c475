"""Files through the workers, coming out in order and each only once all of it has been read."""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from bianmu.formats.assembly.nesting import Scattered
from bianmu.formats.sources import Options, Source, read_source
from bianmu.ingest.derive import BATCH, Batch, Job, derive_files, derive_packed
from bianmu.ingest.keys import Keys
from bianmu.ingest.workers import Call, Workers
from bianmu.model.errors import InputError
from bianmu.model.record import WrittenRecord
from bianmu.store.encoding import Packed, pack

LARGE = 2_000_000  # a file past this is read here, piece by piece, and its records are shared out
_PARCEL = 1_000_000
Progress = Callable[[int, int], None]  # more files done, and more records


class Loaded(NamedTuple):
    source: Source
    tops: list[Keys]
    batches: Iterable[Batch]


def _parcels(sources: Iterable[Source]) -> Iterator[list[Source]]:
    parcel: list[Source] = []
    size = 0
    for source in sources:
        parcel.append(source)
        size += source.size + 4000
        if size > _PARCEL:
            yield parcel
            parcel, size = [], 0
    if parcel:
        yield parcel


def _sent(source: Source) -> Source:
    try:
        return source if source.data is not None else Source(source.name, Path(source.name).read_bytes())
    except OSError:
        return source  # the worker reports it


def _small(
    sources: Iterable[Source], options: Options, job: Job, pool: Workers, progress: Progress
) -> Iterator[Loaded | InputError]:
    calls = (
        (parcel, (derive_files, [_sent(s) for s in parcel] if pool.remote else parcel, options, job))
        for parcel in _parcels(sources)
    )
    for parcel, results in pool.map(calls):
        for source, result in zip(parcel, results, strict=True):
            failed = isinstance(result, InputError)
            yield result if failed else Loaded(source, [keys for batch in result for keys in batch.tops], result)
            progress(1, 0 if failed else sum(batch.size for batch in result))


def _packed(roots: Iterable[WrittenRecord]) -> Iterator[list[Packed]]:
    batch: list[WrittenRecord] = []
    size = 0
    for root in roots:
        batch.append(root)
        size += sum(1 for _ in root.walk())
        if size >= BATCH:
            yield pack(batch)
            batch, size = [], 0
    if batch:
        yield pack(batch)


def _large(
    source: Source, options: Options, job: Job, pool: Workers, progress: Progress, scratch: Path | None
) -> Iterator[Loaded | InputError]:
    """Batches wait on disk, so that a fault on the last line leaves nothing half loaded."""
    for whole in (False, True):
        with tempfile.TemporaryFile(dir=scratch) as spill:
            tops: list[Keys] = []
            sizes: list[tuple[int, int]] = []
            roots = read_source(source, options, whole=whole)
            calls: Iterator[tuple[None, Call]] = ((None, (derive_packed, batch, job)) for batch in _packed(roots))
            try:
                for _, batch in pool.map(calls):
                    tops += batch.tops
                    sizes.append((batch.size, spill.write(batch.data)))
                    progress(0, batch.size)
            except (Scattered, InputError) as error:
                progress(0, -sum(size for size, _ in sizes))
                if isinstance(error, Scattered):
                    continue
                yield error
            else:
                spill.seek(0)
                yield Loaded(source, tops, (Batch(size, [], spill.read(length)) for size, length in sizes))
            progress(1, 0)
            return


def derive_sources(
    sources: Sequence[Source],
    options: Options,
    job: Job,
    pool: Workers,
    progress: Progress,
    scratch: Path | None = None,
) -> Iterator[Loaded | InputError]:
    for large, run in groupby(sources, key=lambda source: source.size > LARGE):
        if large:
            for source in run:
                yield from _large(source, options, job, pool, progress, scratch)
        else:
            yield from _small(run, options, job, pool, progress)
