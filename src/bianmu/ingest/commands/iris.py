"""`iris`: give a loaded sheet back with its records' IRIs in a column. It only reads the catalogue."""

from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from bianmu.formats.iri_column import with_iris
from bianmu.formats.sources import Options, Source, read_source
from bianmu.ingest.sources.options import ReadOptions, file_digest
from bianmu.ingest.sources.paths import source_path
from bianmu.ingest.sources.relocation import mover
from bianmu.model.errors import InputError, UsageError, within
from bianmu.model.record import WrittenRecord
from bianmu.store import database, datestamps, entries, records, resources, sources
from bianmu.store.rows import Db
from bianmu.store.sources import StoredSource


class SheetWithIris(NamedTuple):
    data: bytes
    records: int
    replaced: int  # the cells that had another IRI


def _loaded_source(db: Db, folder: Path, file: Source) -> StoredSource:
    path_now = mover(db, folder)
    path, digest = source_path(file), file_digest(file)
    for source in sources.current(db):
        if path_now(source.path) == path and source.digest == digest and digest and not source.decides:
            return source
    raise InputError(
        "it hasn't been loaded as it is now. Load it first, so that each of its rows has an IRI",
        "该文件尚未载入，或载入后已有改动。请先载入，使每一行都有 IRI",
    )


def _said(record: WrittenRecord) -> tuple[object, ...]:
    """Return all that a record says, and where it starts, without its IRI."""
    return record.origin.sheet, record.origin.row, record.values, record.unknown


def _check_reads_the_same(
    file: Source, edited: Source, options: Options, iris: dict[tuple[str | None, int], str]
) -> None:
    old = (record for root in read_source(file, options) for record in root.walk())
    new = (record for root in read_source(edited, options) for record in root.walk())
    for before, after in zip_longest(old, new):
        origin = (before or after).origin
        iri = iris.get((origin.sheet, origin.row), "")
        if not before or not after or _said(before) != _said(after) or (iri and after.claim != iri):
            place = f"{origin.sheet or ''} {origin.row}".strip()
            raise InputError(
                f"with a column of IRIs, row {place} would be read otherwise, so nothing was written. "
                "Give each table a sheet of its own with one header row, and load it first",
                f"加入 IRI 列后，第 {place} 行的解读会改变，因此未写入。"
                "请将每张表放在单独的工作表中，只保留一行表头，并先载入",
            )


def _refuse_to_replace_another(db: Db, file: Source, out: Path) -> None:
    out_path = source_path(Source(str(out)))
    if out_path != source_path(file) and out.exists() and sources.at_path(db, out_path):
        raise UsageError(
            f"{out} is another of the catalogue's files, and would be lost. Give -o a new name, or {file.shown} itself",
            f"{out} 是目录库的另一个来源文件，写入会将其覆盖。请为 -o 另取文件名，或直接写回 {file.shown}",
        )


def sheet_with_iris(folder: Path, path: Path, out: Path) -> SheetWithIris:
    """Return a loaded sheet with its IRIs, which is to be saved as `out`."""
    file = Source(str(path))
    try:
        with database.reading(folder) as db:
            _refuse_to_replace_another(db, file, out)
            source = _loaded_source(db, folder, file)
            options = ReadOptions().or_that_of(source).parsed(db)
            base = database.setting(db, "base")
            bases = [base, *datestamps.former_bases(db)]
            iris = {}
            for entry in entries.of_source(db, source.id):
                origin = records.written(db, *entry).origin
                iris[origin.sheet, origin.row] = f"{base}resource/{resources.slug_of(db, entry.resource)}"
        edited = with_iris(file, options, iris, bases)
        _check_reads_the_same(file, Source(file.name, edited.data), options, iris)
    except InputError as error:
        raise within(file.shown, error) from None
    return SheetWithIris(edited.data, len(iris), edited.replaced)
